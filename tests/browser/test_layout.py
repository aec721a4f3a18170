"""What the user is looking at stays in view."""

import pytest
from playwright.sync_api import expect

from support import INTRO, LEXICON, TEMPLATES

RELATIVE = "the man who mary likes sleeps"
PHONE = {"width": 375, "height": 700}
INSIDE = """([parts, whole]) => {
  const room = document.querySelector(whole).getBoundingClientRect();
  const boxes = [...document.querySelectorAll(parts)].map((part) => part.getBoundingClientRect());
  return boxes.length && boxes.every((box) => box.left >= room.left - 1
    && box.right <= room.right + 1 && box.top >= room.top - 1 && box.bottom <= room.bottom + 1);
}"""


def expect_inside(bench, parts, whole):
    bench.page.wait_for_function(INSIDE, arg=[parts, whole], timeout=5000)


def test_the_small_beginning_of_a_large_tree_is_shown_whole(bench):
    bench.open(grammar="english", text=RELATIVE, at="man", lesson="link.1")
    expect_inside(bench, "#tree .node", ".tree-card .canvas")
    expect(bench.page.locator(".tree-card .more")).to_be_hidden()
    bench.press("End")
    expect(bench.page.locator(".tree-card .more")).to_be_visible()


def test_an_input_of_several_lines_leaves_the_stepper_in_the_window(bench):
    bench.open(grammar="english", text=f"john arrived\nhe slept\n{RELATIVE}")
    expect(bench.page.locator(".stepper")).to_be_in_viewport(ratio=1)


def test_faults_do_not_cover_the_line_being_typed(bench):
    bench.create("covered")
    bench.page.goto(f"/edit?grammar=covered#{TEMPLATES}:9999")
    expect(bench.page.locator("#code .cm-content")).to_be_focused()
    bench.page.keyboard.insert_text("\n\nnoun(PRED)\nIF ?ty(cn)\nTHEN putt(ty(cn))\nELSE abort")
    bench.expect("#faults", "putt")
    expect_inside(bench, "#code .cm-activeLine", "#code")


@pytest.mark.parametrize(
    ("grammar", "completes"), [("english-intro", True), ("ddg-english", False)]
)
def test_the_editor_mentions_completion_only_where_there_is_some(bench, grammar, completes):
    bench.page.goto(f"/edit?grammar={grammar}")
    expect(bench.page.locator("#code .cm-line").first).to_be_visible()
    hint = bench.page.locator("#editor-note").evaluate(
        "note => getComputedStyle(note, '::before').content"
    )
    assert ("Ctrl+Space" in hint) == completes


def test_a_phone_shows_every_tab_and_the_whole_history(visit, address):
    phone = visit(address, **PHONE)
    phone.create("pocket")
    phone.page.goto("/edit?grammar=pocket")
    expect_inside(phone, "#tabs button", "#tabs")
    phone.edit(LEXICON, len(INTRO[LEXICON].splitlines()) + 1, "tom name tom")
    phone.save("Add a name to the lexicon")
    phone.expect("#standing", "Version 2")
    phone.page.goto("/grammars/pocket/history")
    expect_inside(phone, "#versions :is(a, button, time)", "body")


def test_on_a_phone_the_controls_of_a_presentation_leave_its_caption_clear(visit, address):
    phone = visit(address, **PHONE)
    phone.open()
    phone.button("Present").click()
    phone.expect("#caption", "The axiom")
    caption, controls = (phone.page.locator(x).bounding_box() for x in ("#caption", "#controls"))
    assert caption["y"] + caption["height"] <= controls["y"] + 1


def test_on_a_phone_the_downloaded_file_shows_the_tree_and_its_legend(visit, address, tmp_path):
    phone = visit(address, **PHONE)
    phone.open(grammar="english", text=RELATIVE)
    phone.button("Share").click()
    with phone.page.expect_download() as download:
        phone.page.get_by_role("link", name="Download as one HTML file").click()
    download.value.save_as(tmp_path / "trace.html")
    phone.page.goto((tmp_path / "trace.html").as_uri())
    expect_inside(phone, "#tree :is([data-address='01'], [data-address='000'])", "#tree")
    phone.expect(".legend", "LINK")


@pytest.mark.parametrize(("text", "scrolls"), [(RELATIVE, False), ("john arrived", True)])
def test_a_finger_drags_a_cropped_tree_and_otherwise_scrolls(visit, address, text, scrolls):
    phone = visit(address, **PHONE, has_touch=True, is_mobile=True)
    phone.open(grammar="english", text=text)
    expect(phone.page.locator(".tree-card .more")).to_be_visible(visible=not scrolls)
    root = phone.page.locator("#tree [data-address='0']")
    top = root.bounding_box()["y"]
    screen = phone.page.context.new_cdp_session(phone.page)
    for kind, y in [("touchStart", 520), *(("touchMove", y) for y in range(500, 300, -20))]:
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 280, "y": y}]})
    phone.page.wait_for_function(
        "([root, top]) => root.getBoundingClientRect().y < top - 100",
        arg=[root.element_handle(), top],
    )
    assert (phone.page.evaluate("scrollY") > 0) == scrolls
