import os
import shutil
from pathlib import Path
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect, sync_playwright

from support import serving, unavailable, write_grammar

INSTALLED_BROWSERS = [
    *("chromium", "chromium-browser", "google-chrome"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
]


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        candidates = [os.environ.get("CHROMIUM", ""), *INSTALLED_BROWSERS]
        found = next(filter(None, map(shutil.which, candidates)), None)
        if not found and not Path(playwright.chromium.executable_path).exists():
            unavailable(
                "No Chromium was found. Install Chromium or Chrome, set CHROMIUM to its path, "
                "or run `playwright install chromium` from .venv."
            )
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture(scope="session")
def address(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server") / "w.db") as url:
        yield url


class Workbench:
    """The pages, as a user works them."""

    def __init__(self, page, folder):
        self.page = page
        self.folder = folder

    def open(self, **query):
        self.page.goto("/?" + urlencode(query))

    def import_folder(self, name, files):
        self.page.goto("/grammars")
        self.page.get_by_label("A folder").set_input_files(write_grammar(self.folder / name, files))
        self.page.get_by_role("button", name="Import").click()
        expect(self.page.locator("#about")).to_contain_text(f"Imported as {name}")
        self.page.wait_for_load_state()

    def settle(self):
        expect(self.page.locator("#workbench")).not_to_have_attribute("aria-busy", "true")

    def parse(self, text):
        self.page.get_by_label("Sentence", exact=True).fill(text)
        self.press("Enter")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def click(self, selector):
        self.page.locator(selector).click()
        self.settle()

    def text(self, selector):
        return " ".join(self.page.locator(selector).text_content().split())

    def tree(self):
        """The labels of each node, by address."""
        titles = self.page.locator("#tree .node:not(.gone) > title").all_text_contents()
        return {t.split(":")[0].split(",")[0]: t.split(": ", 1)[1] for t in titles}

    def pointer(self):
        return self.page.locator("#tree .pointed").get_attribute("data-address")


@pytest.fixture
def bench(browser, address, tmp_path):
    context = browser.new_context(base_url=address, viewport={"width": 1366, "height": 768})
    page = context.new_page()
    problems = []
    page.on("pageerror", lambda error: problems.append(error))
    page.on("dialog", lambda dialog: (problems.append(dialog), dialog.dismiss()))
    page.on("console", lambda m: "Content Security Policy" in m.text and problems.append(m.text))
    page.on("request", lambda r: r.url.startswith(address) or problems.append(r.url))
    yield Workbench(page, tmp_path)
    context.close()
    assert problems == []
