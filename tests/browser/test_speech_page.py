import gzip

from playwright.sync_api import expect

SLF = "I=0\nI=1\nI=2\nJ=0 S=0 E=1 W=from a=-1\nJ=1 S=1 E=2 W=vienna a=-2\n"


def test_a_typed_graph_is_drawn_reweighed_stepped_through_and_traced(bench):
    page = bench.page
    page.goto("/speech")
    page.get_by_label("Word graph", exact=True).fill("oh to paris/5|parish/3 today/1|tomorrow/2")
    page.keyboard.press("Enter")
    bench.expect("#said .fragment", "to paris today")
    bench.expect("#said .skip", "oh")
    expect(page.locator("#drawing .graph .heard text")).to_have_text(["to", "paris", "today"])
    assert bench.serious_violations() == []

    page.get_by_label("Words heard").press("ArrowLeft")
    expect(page.locator(".moment:visible mark")).to_have_text("paris")
    expect(page.locator(".moment:visible")).not_to_contain_text("today")
    bench.button("Play").click()
    expect(page.locator(".moment:visible mark")).to_have_text("today")

    page.locator("#rank-2").check()
    bench.expect("#units", "⟨assert, day, tomorrow⟩")
    page.get_by_label("Method").select_option("speech")
    bench.expect("#said", "oh to parish today")
    page.go_back()
    bench.expect("#said", "to paris tomorrow")
    page.locator("#fragments a").click()
    bench.expect("#status", "Complete")


def test_an_upload_and_a_fault_on_a_phone(visit, address):
    bench = visit(address, width=390, height=800)
    page, box = bench.page, bench.page.get_by_label("Word graph", exact=True)
    page.goto("/speech")
    file = {"name": "a.slf.gz", "mimeType": "application/gzip"}
    page.locator("#file").set_input_files({**file, "buffer": gzip.compress(SLF.encode())})
    bench.expect("#units", "⟨assert, origin, vienna⟩")
    expect(box).to_have_value(SLF)
    box.fill(SLF.replace("E=2", "E=7"))
    bench.button("Find the best path").click()
    bench.expect("#error", "graph:5:9: E=7 dangles")
    expect(box).to_have_value(SLF.replace("E=2", "E=7"))
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_failed_sentence_offers_fragments_that_open_as_parses(bench):
    bench.open(text="sleeps zzz likes mary")
    expect(bench.page.locator("#fragments .skip")).to_have_text("zzz (skipped)")
    assert bench.serious_violations() == []
    bench.click("#fragment-3")
    bench.expect("#status", "Complete")
    expect(bench.page.get_by_label("Sentence", exact=True)).to_have_value("?ty(e>t) likes mary")


def test_frames_are_edited_checked_and_saved_with_the_grammar(bench):
    bench.create("framed")
    bench.page.goto("/edit?grammar=framed#domain-frames.txt")
    bench.page.locator("#code .cm-content").click()
    bench.page.keyboard.insert_text("alne t")
    bench.expect("#faults", "A line cannot start with “alne”")
    bench.edit("domain-frames.txt", 1, "alone t")
    bench.save("Only sentences stand alone")
    bench.expect("#editor-note", "version 2")
    assert bench.saved("framed")["domain-frames.txt"] == "alone t"
