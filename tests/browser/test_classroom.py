import re

import pytest
from playwright.sync_api import expect

from app.lessons import lessons

LEGIBILITY = """() => {
  const box = (selector) => document.querySelector(selector).getBoundingClientRect();
  const [node, view] = [box("#scene .pointed"), box("#view")];
  const caption = document.querySelector("#caption");
  return {
    type: (13 * document.querySelector("#scene svg").getScreenCTM().a) / innerHeight,
    isInView: node.left >= view.left - 1 && node.right <= view.right + 1
      && node.top >= view.top - 1 && node.bottom <= view.bottom + 1,
    isCaptionWhole: caption.scrollHeight <= caption.clientHeight + 2,
    moving: document.getAnimations().length,
  };
}"""


def present(bench, **query):
    bench.open(**query)
    bench.button("Present").click()
    bench.expect("#caption", "We start with one goal")


@pytest.mark.parametrize("size", [(1024, 768), (1920, 1080)])
@pytest.mark.parametrize(
    ("grammar", "text"),
    [("english", "the man who mary likes sleeps"), ("english-ttr", "john likes mary today")],
)
def test_every_step_of_a_presentation_is_legible(visit, address, size, grammar, text):
    bench = visit(address, *size, reduced_motion="reduce")
    present(bench, grammar=grammar, text=text)
    for _ in range(int(bench.text("#counter").split()[-1])):
        bench.page.keyboard.press("PageDown")
        seen = bench.page.evaluate(LEGIBILITY)
        assert seen.pop("type") >= 0.023
        assert seen == {"isInView": True, "isCaptionWhole": True, "moving": 0}
    assert bench.text("#sentence [aria-current]") == text.split()[-1]


def test_a_presentation_grows_plays_and_shows_its_link(bench):
    present(bench, text="mary john likes")
    keys = bench.page.keyboard
    keys.press("ArrowRight")
    assert bench.page.evaluate(LEGIBILITY)["moving"] > 0
    keys.press("p")
    bench.expect("#caption", "the meaning mary")
    keys.press("q")
    expect(bench.page.locator("#large-code p").first).to_have_text(
        bench.page.url.removesuffix("/present")
    )
    keys.press("Escape")
    keys.press("b")
    expect(bench.page.locator("#caption")).to_be_hidden()
    keys.press("Home")
    bench.page.emulate_media(reduced_motion="reduce")
    # Controls that are halfway through fading have no contrast to measure.
    expect(bench.page.locator("#controls")).to_have_css("opacity", "0")
    assert bench.serious_violations() == []


def test_a_lesson_moves_the_live_parse(bench):
    bench.page.goto("/learn")
    assert bench.serious_violations() == []
    bench.page.get_by_role("link", name="Unfixed nodes").click()
    for _ in range(3):
        bench.click("#lesson-next")
    assert bench.text("#action-name") == "merge"
    bench.press("ArrowLeft")
    bench.expect("#lesson", "4 of 7")
    for _ in range(3):
        bench.click("#lesson-next")
    expect(bench.page.get_by_title("Grammar", exact=True)).to_have_value("japanese")
    assert bench.serious_violations() == []


def test_the_last_lesson_works_when_followed(bench):
    bench.page.goto("/learn")
    bench.page.get_by_role("link", name="Write your own template").click()
    for stop in lessons()["own-template"].stops:
        bench.expect("#lesson", f"{stop.number} of")
        expect(bench.page.locator("#code .cm-content")).to_be_focused()
        for typed in re.findall(r"(?s)```\S+\n(.*?)```", stop.says):
            bench.page.keyboard.press("Enter")
            bench.page.keyboard.insert_text(typed)
            bench.expect("#version", "Draft")
        if stop.goal:
            bench.expect("#lesson", "It works")
        if stop.beside(1):
            bench.page.locator("#lesson-next").click()
    with bench.page.expect_popup() as reference:
        bench.page.get_by_role("link", name="Reference").click()
    bench.page = reference.value
    bench.expect("h1", "The action language")
    assert bench.serious_violations() == []


def test_a_tree_downloads(bench):
    bench.open(text="sue sleeps")
    bench.button("Export").click()
    with bench.page.expect_download() as download:
        bench.button("This tree as LaTeX").click()
    assert r"\begin{forest}" in download.value.path().read_text()
