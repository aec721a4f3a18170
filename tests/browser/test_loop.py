"""The linguist's loop, from the first edit to a colleague's phone."""

from playwright.sync_api import expect

from support import INTRO, TEMPLATES, free_port, serving

TRIGGER = INTRO[TEMPLATES].splitlines().index("transitive(PRED)") + 2


def test_the_whole_loop(visit, tmp_path):
    with serving(tmp_path / "w.db") as address:
        bench = visit(address)
        page = bench.page
        bench.open(grammar="english-intro", text="john likes mary")
        page.get_by_role("link", name="Edit", exact=True).click()

        bench.edit(TEMPLATES, TRIGGER, "IF ?typ(e>t)")
        bench.expect("#editor-note", "your own copy, my-english-intro")
        expect(page.locator(".cm-lintRange-error")).to_have_text("typ")
        bench.expect("#reason", "There is no label called typ. Did you mean “ty”?")
        bench.edit(TEMPLATES, TRIGGER, "IF ?ty(cn)")
        bench.expect("#nearest-miss", "needs ?Ty(cn); the pointer is at 01, which has ?Ty(e→t)")
        expect(page.locator(".cm-lintRange-error")).to_have_count(0)
        bench.edit(TEMPLATES, TRIGGER, "IF ?ty(e>t)")
        bench.expect("#status", "Complete")

        bench.parse("john likes tom")
        page.get_by_role("link", name="Add a row for").click()
        bench.expect("#readings", "like(john, tom)")
        bench.button("Add to suite").click()
        bench.expect("#editor-note", "Added to the suite")
        bench.save("Add Tom")
        bench.button("compare by the suite").click()
        bench.expect("#gained", "john likes tom")
        bench.expect("#score", "9 of 9")

        page.locator("#gained a").click()
        bench.expect("#status", "Complete")
        page.wait_for_load_state()
        bench.press("o", *["ArrowLeft"] * 12)
        shared = bench.tree(), bench.pointer(), bench.text("#counter")
        bench.button("Share").click()
        path = page.locator("#permanent-link").input_value().removeprefix(address)
        with page.expect_download() as download:
            page.get_by_role("link", name="Download as one HTML file").click()
        download.value.save_as(tmp_path / "trace.html")

        page.goto("/edit?grammar=my-english-intro")
        bench.edit(TEMPLATES, TRIGGER, "IF ?ty(e")
        bench.save("A broken grammar can be saved")
        bench.expect("#editor-note", "Saved as version 3")

    with serving(tmp_path / "w.db") as address:
        phone = visit(address, 375, 700)
        for url in (path, (tmp_path / "trace.html").as_uri()):
            phone.page.goto(url)
            assert (phone.tree(), phone.pointer(), phone.text("#counter")) == shared
            assert phone.page.evaluate("document.documentElement.scrollWidth") <= 375
            assert phone.serious_violations() == []
            phone.click("#last")
            assert "like(john, tom)" in phone.tree()["0"]
        phone.page.goto(path)
        phone.button("Fork and edit").click()
        phone.expect("#readings", "like(john, tom)")
        assert "grammar=my-english-intro-2" in phone.page.url


def test_a_link_to_a_draft_outlives_the_draft_and_the_grammar(bench):
    bench.create("fleeting")
    bench.page.goto("/edit?grammar=fleeting&text=tom+sleeps")
    bench.edit("lexicon.txt", 3, "tom name thomas")
    bench.expect("#status", "Complete")
    bench.button("Share").click()
    link = bench.page.locator("#permanent-link").input_value()
    bench.button("Close").click()
    bench.button("Discard").click()
    bench.expect("#status", "Unknown word")
    bench.page.goto("/grammars/fleeting/history")
    bench.button("Archive").click()
    bench.expect(".notice", "is archived")
    bench.page.goto(link)
    bench.expect("#readings", "sleep(thomas)")


def test_the_workbench_works_under_a_path_prefix(visit, tmp_path):
    port = free_port()
    public = f"http://127.0.0.1:{port}/ds"
    with serving(tmp_path / "w.db", port=port, flags=["--public-url", public]):
        bench = visit(public)
        bench.page.goto(f"{public}/edit?text=tom+sleeps")
        bench.edit("lexicon.txt", 3, "tom name tom")
        bench.expect("#next-words", "Nothing")
        bench.save("")
        bench.expect("#editor-note", "Saved as version 2")
        bench.button("Share").click()
        assert bench.page.locator("#permanent-link").input_value().startswith(f"{public}/t/")
        bench.button("Close").click()
        bench.button("Run the suite").click()
        bench.expect("#score", "8 of 8")
