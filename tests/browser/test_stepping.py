import pytest
from playwright.sync_api import expect

from support import CONTEXT, DIALOGUE, INTRO, LEXICON, TEMPLATES, extended, zipped


def test_the_first_page_shows_a_whole_tree_without_scrolling(bench):
    bench.open()
    assert bench.tree()["0"] == "Ty(t), Fo(like(john, mary))"
    for element in [*bench.page.locator("#tree .node").all(), bench.page.locator("#forward")]:
        expect(element).to_be_in_viewport(ratio=0.99)


def test_import_parse_step_at_every_grain_and_click_both_graphs(bench):
    bench.import_folder("walk", INTRO)
    bench.parse("john likes mary")
    assert bench.text("#status") == "✓ Complete"

    bench.click("[data-grain=word]")
    bench.press("Home", "ArrowRight")
    assert (bench.tree()["00"], bench.pointer()) == ("Ty(e), Fo(john), [↓]⊥", "01")
    bench.press("ArrowRight")
    assert (bench.tree()["010"], bench.text("#counter")) == ("?Ty(e)", "word 2 of 3")
    bench.press("ArrowLeft")
    assert "010" not in bench.tree()

    bench.click("[data-grain=operation]")
    bench.click("#forward")
    assert (bench.text(".listing .current code"), bench.tree()["011"]) == (r"make(\/1)", "")
    bench.click("#forward")
    assert (bench.text(".listing .current code"), bench.pointer()) == (r"go(\/1)", "011")
    bench.click("#forward")
    assert bench.text("#tree .added") == "Ty(e→(e→t))"
    bench.click("#back")
    assert bench.tree()["011"] == ""

    bench.press("a", "ArrowRight")
    assert (bench.text("#action-name"), bench.pointer()) == ("transitive", "010")
    bench.press("ArrowRight", "ArrowRight")
    assert (bench.text("#action-name"), bench.text("#tree .removed")) == ("thinning", "?Ty(e)")
    assert bench.text(".binding") == "X = Ty(e)"
    bench.press("ArrowLeft")
    assert bench.text("#action-name") == "name"

    bench.click("#state-0")
    assert bench.tree() == {"0": "?Ty(t)"}
    bench.click("#tree-1")
    assert bench.text("#action-name") == "introduction"
    bench.click("#fold-0")
    bench.click("#tree-2")
    assert (bench.text("#action-name"), bench.pointer()) == ("star-adjunction", "0*")
    expect(bench.page.locator("#tree .edge.unfixed path")).to_have_css(
        "stroke-dasharray", "6px, 4px"
    )


def test_reload_back_and_forward(bench):
    bench.open()
    bench.parse("sue sleeps")
    bench.press("ArrowLeft")
    before = bench.tree()
    bench.page.reload()
    assert bench.tree() == before
    bench.click("#example-3")
    expect(bench.page.get_by_label("Sentence", exact=True)).to_have_value("mary john likes")
    bench.page.go_back()
    expect(bench.page.get_by_label("Sentence", exact=True)).to_have_value("sue sleeps")
    assert bench.tree() == before
    bench.page.go_forward()
    expect(bench.page.locator("#readings")).to_contain_text("like(john, mary)")


def test_forward_counts_though_the_page_has_not_yet_loaded_its_script(bench):
    bench.open(text="sue sleeps")
    bench.parse("bill snores")
    held, script = [], "**/navigation.js"
    bench.page.route(script, lambda route: route.continue_() if held else held.append(route))
    with bench.page.expect_request(script):
        bench.page.evaluate("history.back()")
    bench.expect("#readings", "sleep(sue)")
    bench.page.evaluate("history.forward()")
    bench.page.wait_for_function("() => location.search.includes('snores')")
    held[0].continue_()
    expect(bench.page.locator("#readings")).to_contain_text("snore(bill)")


def test_a_slow_reply_never_overwrites_a_newer_one(bench):
    bench.open()
    held = []
    bench.page.route("**/*text=sue*", lambda route: held.append(route))
    with bench.page.expect_event("requestfailed"):
        bench.page.get_by_label("Sentence", exact=True).fill("sue sleeps")
        bench.page.keyboard.press("Enter")
        bench.parse("bill snores")
    assert bench.text("#readings ol") == "snore(bill)"


def test_the_slider_and_play(bench):
    bench.open(text="sue sleeps", by="word")
    bench.page.locator("#slider").fill("1")
    expect(bench.page.locator("#counter")).to_have_text("word 1 of 2")
    bench.click("#play")
    expect(bench.page.locator("#counter")).to_have_text("word 2 of 2")
    expect(bench.page.locator("#play")).to_have_text("Play")


def test_zoom_lasts_through_a_step_and_fit_undoes_it(bench):
    def width():
        bench.page.evaluate("new Promise(done => setTimeout(() => requestAnimationFrame(done)))")
        return round(bench.page.locator("#tree svg").bounding_box()["width"])

    bench.open()
    fitted = width()
    bench.click(".tree-card [data-zoom=in]")
    zoomed = width()
    bench.press("ArrowLeft")
    assert width() == zoomed > fitted
    bench.click(".tree-card [data-zoom=fit]")
    assert width() == fitted


def test_the_tree_can_have_the_whole_window(bench):
    bench.open()
    bench.click("#enlarge")
    assert bench.page.locator(".tree-card").bounding_box()["height"] == 768
    bench.press("Escape")
    assert bench.page.locator(".tree-card").bounding_box()["height"] < 700


def test_the_parse_link_leads_back_to_the_last_parse(bench):
    bench.open()
    bench.parse("bill snores")
    bench.page.get_by_role("link", name="Grammars").click()
    bench.page.wait_for_url("**/grammars")
    bench.page.get_by_role("link", name="Parse", exact=True).click()
    expect(bench.page.locator("#readings")).to_contain_text("snore(bill)")


def test_a_graph_is_walked_with_the_keyboard(bench):
    bench.open()
    bench.page.locator("#state-3").focus()
    bench.press("ArrowUp", "Enter")
    assert bench.text(".word[aria-current]") == "likes"


def test_context_readings_and_next_words(bench):
    bench.import_folder("context", CONTEXT)
    bench.parse("tom likes himself\nsam")
    bench.click("#next-words a:text-is('does')")
    roots = set()
    for reading in ("#reading-1", "#reading-2"):
        bench.click(reading)
        roots.add(bench.tree()["0"])
    assert roots == {"Ty(t), Fo(like(sam, tom))", "Ty(t), Fo(like(sam, sam))"}


def test_the_source_link_leads_to_the_line(bench):
    bench.open()
    bench.page.locator("#action .note a").click()
    expect(bench.page.locator(".cm-activeLine")).to_have_text("*thinning")


def test_errors_keep_what_was_typed(bench):
    bench.open()
    bench.parse("john lkes mary")
    assert bench.text(".word.stuck") == "lkes"
    assert bench.tree()["00"].startswith("Ty(e), Fo(john)")
    bench.parse("")
    assert "nothing to parse" in bench.text("#error")
    bench.page.route("**/*text=*", lambda route: route.abort())
    bench.parse("sue sleeps")
    assert "does not answer" in bench.text("#error")
    expect(bench.page.get_by_label("Sentence", exact=True)).to_have_value("sue sleeps")


def test_a_refused_import_keeps_the_form(bench):
    def send(data):
        file = {"name": "g.zip", "mimeType": "application/zip", "buffer": data}
        bench.page.locator("#loose").set_input_files(file)
        bench.page.get_by_role("button", name="Import").click()

    bench.page.goto("/grammars")
    bench.page.get_by_label("Name").fill("second try")
    send(b"no zip")
    expect(bench.page.locator("#error")).to_contain_text("not a readable zip")
    send(zipped(INTRO))
    expect(bench.page.locator("#about")).to_contain_text("Imported as second try")


def test_markup_in_a_grammar_stays_text(bench):
    word = '<script>alert("&\\")</script>'
    template = 'odd(P)\nIF ?ty(e)\nTHEN put(ty(e))\n put(fo(<b>"&amp;\\N</b>))'
    bench.import_folder("markup", extended(INTRO, {LEXICON: f"{word} odd x", TEMPLATES: template}))
    bench.parse(f"{word} sleeps")
    assert bench.tree()["00"] == 'Ty(e), Fo(<b>"&amp;\\N</b>)'
    assert "<script>alert(" in bench.text("#state-graph")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(bench, scheme):
    bench.page.emulate_media(color_scheme=scheme)
    bench.import_folder("axe", extended(DIALOGUE, {LEXICON: "dead row"}))
    dialogue = "/?grammar=axe&text=a:+john+uh+mary+arrives+.%0Ab:+okay+zzz&step=20"
    for path in ("/", "/?text=mary+john+likes&step=40", dialogue, "/grammars", "/grammars/axe"):
        bench.page.goto(path)
        assert bench.serious_violations() == [], path


def test_the_theme_is_remembered(bench):
    bench.open()
    bench.click("#theme")
    bench.page.reload()
    expect(bench.page.locator("body")).to_have_css("background-color", "rgb(22, 24, 28)")


def test_a_phone_needs_no_sideways_scrolling(bench):
    bench.page.set_viewport_size({"width": 375, "height": 700})
    for path in ("/", "/grammars", "/grammars/english-intro"):
        bench.page.goto(path)
        assert bench.page.evaluate("document.documentElement.scrollWidth") == 375
