"""What a busy server leaves out arrives by itself."""

from threading import Event, Thread

import pytest
from playwright.sync_api import expect
from werkzeug.serving import make_server

from app import create_app


@pytest.fixture
def busy(tmp_path, monkeypatch):
    """A server on which every request counts as late."""
    monkeypatch.setattr("app.views.bench.is_late", lambda: True)
    server = make_server("127.0.0.1", 0, create_app(str(tmp_path / "w.db")), threaded=True)
    Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.port}"
    server.shutdown()


@pytest.mark.parametrize("keys", [(), ("ArrowLeft",)])
def test_the_tree_comes_first_and_the_graphs_follow_without_disturbing_it(visit, busy, keys):
    bench, is_reachable = visit(busy), Event()

    def pass_on(route):
        is_for_graphs = route.request.headers.get("graphs-shown") == "awaited"
        route.abort() if is_for_graphs and not is_reachable.is_set() else route.continue_()

    bench.open()
    expect(bench.page.locator("#tree-graph svg")).to_be_attached()
    bench.page.route("**/*snores*", pass_on)
    with bench.page.expect_event("requestfailed", lambda request: request.method == "GET"):
        bench.parse("bill snores")
        bench.press(*keys)
    assert bench.text("#readings ol") == "snore(bill)"
    for graph in ("#tree-graph", "#state-graph"):
        bench.expect(graph, "This graph follows in a moment")
    bench.button("Export").click()
    shown = bench.page.url, bench.page.evaluate("history.length"), bench.tree()

    is_reachable.set()
    for graph in ("#tree-graph", "#state-graph"):
        bench.expect(graph, "snores")
        expect(bench.page.locator(f"{graph} .current")).to_have_count(1)
    expect(bench.page.locator("#exports")).to_be_visible()
    assert (bench.page.url, bench.page.evaluate("history.length"), bench.tree()) == shown
