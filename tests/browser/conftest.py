import os
import shutil
from pathlib import Path
from urllib.parse import quote, urlencode

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from support import INTRO, serving, unavailable, write_grammar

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

    def edit(self, file, line, text):
        """Type `text` in place of a line."""
        self.page.evaluate("place => location.hash = place", f"{file}:{line}")
        expect(self.page.locator("#code .cm-content")).to_be_focused()
        self.page.wait_for_function("() => !/:\\d/.test(location.hash)")
        self.page.keyboard.press("Shift+End")
        self.page.keyboard.insert_text(text)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def save(self, message):
        self.page.get_by_label("What changed").fill(message)
        self.button("Save").click()

    def expect(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text, timeout=20_000)

    def create(self, name, files=INTRO):
        assert self.page.request.post("/api/v1/grammars", data={"name": name, "files": files}).ok

    def saved(self, name):
        return self.page.request.get(f"/api/v1/grammars/{quote(name)}").json()["files"]

    def serious_violations(self):
        found = Axe().run(self.page).response["violations"]
        return [
            (v["id"], v["nodes"][0]["html"])
            for v in found
            if v["impact"] in ("serious", "critical")
        ]


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a fresh browser on a server. The test fails if a page errs or asks another host."""
    contexts, problems = [], []

    def open_browser(address, width=1366, height=768, **options):
        size = {"width": width, "height": height}
        contexts.append(browser.new_context(base_url=address, viewport=size, **options))
        own = (address, "file:", "data:", "blob:")
        contexts[-1].on("weberror", lambda error: problems.append(error.error))
        contexts[-1].on("dialog", lambda dialog: (problems.append(dialog), dialog.dismiss()))
        contexts[-1].on(
            "console", lambda m: "Content Security" in m.text and problems.append(m.text)
        )
        contexts[-1].on("request", lambda r: r.url.startswith(own) or problems.append(r.url))
        return Workbench(contexts[-1].new_page(), tmp_path)

    yield open_browser
    for context in contexts:
        context.close()
    assert problems == []


@pytest.fixture
def bench(visit, address):
    return visit(address)
