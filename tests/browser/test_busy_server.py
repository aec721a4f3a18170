"""What a busy server leaves out arrives by itself."""

from threading import Event, Thread

import pytest
from playwright.sync_api import expect
from werkzeug.serving import make_server

from app import create_app


@pytest.fixture
def busy(tmp_path, monkeypatch):
    """Every request counts as late until the event is cleared."""
    is_busy = Event()
    is_busy.set()
    monkeypatch.setattr("app.views.bench.is_late", is_busy.is_set)
    server = make_server("127.0.0.1", 0, create_app(str(tmp_path / "w.db")), threaded=True)
    Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.port}", is_busy
    server.shutdown()


@pytest.mark.parametrize("keys", [(), ("ArrowLeft",)])
def test_the_tree_comes_first_and_the_graphs_follow(visit, busy, keys):
    address, is_busy = busy
    bench = visit(address)
    bench.open()
    expect(bench.page.locator("#tree-graph svg")).to_be_attached()
    bench.parse("bill snores")
    assert bench.text("#readings ol") == "snore(bill)"
    for graph in ("#tree-graph", "#state-graph"):
        bench.expect(graph, "This graph follows in a moment")
    bench.press(*keys)
    shown = bench.page.url, bench.page.evaluate("history.length"), bench.tree()

    is_busy.clear()
    for graph in ("#tree-graph", "#state-graph"):
        bench.expect(graph, "snores")
        expect(bench.page.locator(f"{graph} .current")).to_have_count(1)
    assert (bench.page.url, bench.page.evaluate("history.length"), bench.tree()) == shown
