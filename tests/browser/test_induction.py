"""Learning a lexicon on its page, and using the result."""

import io
import zipfile

from playwright.sync_api import expect

from support import call

NAMES = ("ann", "bob", "<b>")
CORPUS = "".join(
    f"{name} {verb}s\t[x==n{n}:e|e=={verb}:es|p==subj(e,x):t|head==e:es]\n"
    for n, name in enumerate(NAMES)
    for verb in ("run", "sing")
)


def upload(bench, label, text):
    file = {"name": "mine.txt", "mimeType": "text/plain", "buffer": text.encode()}
    bench.page.locator(f"input[name={label}]").set_input_files(file)


def test_from_a_corpus_to_a_grammar_that_steps_edits_generates_and_exports(bench, address):
    page = bench.page
    page.goto("/induce")
    upload(bench, "corpus", "not a corpus")
    bench.button("Learn").click()
    bench.expect("#error", "mine.txt:1:1")
    assert bench.serious_violations() == []
    upload(bench, "corpus", CORPUS + "Sent : lost\nSent : headless\nSem : [x:e]\n")
    upload(bench, "test", CORPUS)
    bench.button("Learn").click()
    bench.expect("#score", "5 words learned from 7 pairs")
    expect(bench.button("Save")).to_be_visible()
    page.wait_for_load_state()
    bench.expect("#malformed", "line 7")
    bench.expect("#unexplained", "headless")
    bench.expect(".scores", "100%")
    expect(page.locator("#curve polyline")).to_be_visible()
    page.get_by_label("Word", exact=True).select_option("runs")
    bench.expect("#word", "e==run:es")
    page.get_by_label("Word", exact=True).select_option("<b>")
    bench.expect("#word h3", "<b>")
    page.reload()
    bench.expect("#word", "x==n2:e")
    assert bench.serious_violations() == []

    page.get_by_label("Save as a grammar").fill("runners")
    bench.button("Save").click()
    bench.expect("#readings .probability", "%")
    bench.expect("#readings", "run")
    bench.open(grammar="runners", text="bob sings", at="sings")
    bench.expect("#action", "probability")
    _, generated = call(f"{address}/api/v1/generate", {"grammar": "runners", "from": "bob sings"})
    assert generated["strings"] == ["bob sings"]
    archive = zipfile.ZipFile(io.BytesIO(page.request.get("/grammars/runners/export").body()))
    (name,) = [path.split("/")[1] for path in archive.namelist() if "lex-top" in path]

    lines = bench.saved("runners")[name].splitlines()
    line = next(n for n, text in enumerate(lines, start=1) if "ttrput([x==n0:e" in text)
    page.goto("/edit?grammar=runners&text=ann+runs")
    bench.expect("#code", "A learned lexicon")
    bench.edit(name, line, "ttrput([x==annie:e|head==x:e])")
    bench.expect("#readings", "annie")


def test_a_stored_grammar_can_be_the_seed(bench):
    name = "name(WHO)\nIF ?ty(e)\nTHEN put(ty(e))\nttrput([x==WHO:e|head==x:e])"
    bench.create("names", {"lexical-actions.txt": name, "lexicon.txt": "ann name n0\nbob name n1"})
    bench.page.goto("/induce")
    upload(bench, "corpus", CORPUS)
    bench.page.get_by_text("Options").click()
    bench.page.get_by_label("Seed lexicon").select_option("names")
    bench.button("Learn").click()
    bench.expect("#score", "3 words learned from 6 pairs")


def test_learning_can_be_cancelled(bench):
    bench.page.goto("/induce")
    bench.button("Try the demo").click()
    bench.button("Cancel").click()
    bench.expect("#results", "Learning was cancelled.")
    expect(bench.button("Learn")).to_be_visible()
