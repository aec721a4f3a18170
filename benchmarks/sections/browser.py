"""Median ms in Chromium, from a key to the next painted frame that shows its result."""

import shutil
from pathlib import Path
from statistics import median
from urllib.parse import urlencode

from playwright.sync_api import Page, sync_playwright

from engine.notation.files import LEXICON
from harness import print_table, yardstick_ms
from inputs import bundled_files
from serving import server

_SENTENCES = {
    "english-intro": "mary john likes",
    "english": "the man who mary likes sleeps",
    "english-ttr": "john likes mary today",
    "japanese": "hon o john ga mary ni ageta",
}
_KEYS = 15
_STOPWATCH = """() => {
  let pressed;
  addEventListener("keydown", (event) => (pressed = event.timeStamp), true);
  window.times = [];
  new MutationObserver(() => requestAnimationFrame(() => setTimeout(() => {
    times.push(performance.now() - pressed);
  }))).observe(document.getElementById("place"), { childList: true });
}"""


def _median_ms(page: Page, address: str, key: str) -> str:
    page.goto(address)
    page.evaluate(_STOPWATCH)
    for count in range(1, _KEYS + 1):
        page.wait_for_timeout(100)
        page.keyboard.press(key)
        page.wait_for_function("count => times.length >= count", arg=count, polling=20)
    return f"{median(page.evaluate('times')):.0f}"


def _place_of_john(grammar: str) -> str:
    """Typing in his constant changes the grammar, the parse and the layout of the tree."""
    rows = enumerate(bundled_files(grammar)[LEXICON].splitlines(), start=1)
    number, row = next((number, row) for number, row in rows if row.startswith("john"))
    return f"{LEXICON}:{number}:{row.rindex('john') + 2}"


def run(_shared: Path) -> None:
    with server() as (_, port), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        rows = []
        for grammar, text in _SENTENCES.items():
            root, query = f"http://127.0.0.1:{port}", urlencode({"grammar": grammar, "text": text})
            step = _median_ms(page, f"{root}/?{query}&step=0", "ArrowRight")
            edit = _median_ms(page, f"{root}/edit?{query}#{_place_of_john(grammar)}", "x")
            rows.append([f"`{grammar}`", text, step, edit, f"{yardstick_ms():.0f}"])
    print_table(["Grammar", "Sentence", "A step", "An edit", "Yardstick"], rows)
