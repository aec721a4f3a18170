import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from support import ENDLESS_RULE, INTRO, LEXICON, MACROS, RULES, TEMPLATES, extended

JOHN = INTRO[LEXICON].splitlines().index("john        name            john") + 1


@pytest.fixture
def editor(bench, request):
    bench.name = re.sub(r"\W", "-", request.node.name)[:70]
    bench.create(bench.name, INTRO | {MACROS: "leaf(WHAT)\n put(fo(WHAT))\n put(!)\n"})
    bench.page.goto(f"/edit?grammar={bench.name}&text=john+sleeps")
    return bench


def second_tab(editor):
    tab = type(editor)(editor.page.context.new_page(), editor.folder)
    tab.page.goto(f"/edit?grammar={editor.name}&text=john+sleeps")
    return tab


def test_a_draft_survives_a_reload_and_a_server_that_is_down(editor):
    editor.edit(LEXICON, JOHN, "john name johann")
    editor.expect("#readings", "johann")
    editor.page.reload()
    editor.expect("#readings", "johann")
    editor.page.route("**/edit/draft", lambda route: route.abort())
    editor.edit(LEXICON, JOHN, "john name jean")
    editor.expect("#editor-note", "This browser keeps your changes")
    context = editor.page.context
    editor.page.close()
    editor.page = context.new_page()
    editor.page.goto(f"/edit?grammar={editor.name}&text=john+sleeps")
    editor.expect("#readings", "sleep(jean)")


def test_two_tabs_lose_nothing(editor):
    other = second_tab(editor)
    editor.edit(LEXICON, JOHN, "john name johann")
    editor.edit(LEXICON, JOHN + 3, "sue name susan")
    other.edit(LEXICON, JOHN, "john name jean")
    editor.save("German")
    editor.expect("#editor-note", "Saved as version 2")
    other.save("French")
    other.expect("#conflict-note", "You both changed the same lines of lexicon.txt")
    other.expect(".cm-merge-a", "john name johann")
    other.expect(".cm-merge-b", "john name jean")
    assert other.serious_violations() == []
    other.button("Save the merged text").click()
    other.expect("#editor-note", "Saved as version 3")
    assert re.findall("johann|jean|susan", other.saved(editor.name)[LEXICON]) == ["jean", "susan"]

    editor.edit(LEXICON, JOHN, "john name ivan")
    editor.save("Russian")
    editor.button("Save mine as another grammar").click()
    editor.expect("#editor-note", f"Saved as {editor.name}-2")
    assert "ivan" in editor.saved(f"{editor.name}-2")[LEXICON]


def test_completion_definitions_and_negation(editor):
    keys, options = editor.page.keyboard, editor.page.get_by_role("listbox")
    line = INTRO[TEMPLATES].splitlines().index("        put(fo(WHO))") + 1
    for file, number, typed, offered in (
        (LEXICON, 3, "naps intr", "intransitive"),
        (TEMPLATES, line - 2, "IF subs", "subsumes"),
        (TEMPLATES, line, " gof", "gofirst"),
        (TEMPLATES, line, " lea", "leaf"),
    ):
        editor.edit(file, number, typed[:-1])
        keys.type(typed[-1])
        expect(options).to_contain_text(offered)
        keys.press("Escape")
    keys.type("f(WHO)")
    for _ in range(6):
        keys.press("ArrowLeft")
    keys.press("F12")
    expect(editor.page.locator(".cm-activeLine")).to_have_text("leaf(WHAT)")
    editor.button("Type ¬").click()
    expect(editor.page.locator(".cm-activeLine")).to_have_text("¬leaf(WHAT)")


def test_the_table_edits_the_lexicon_and_keeps_the_rest(editor):
    page = editor.page
    editor.button("Lexicon").click()
    editor.button("Table").click()
    page.get_by_label("Search the lexicon").fill("john")
    page.get_by_label("WHO", exact=True).fill("johann")
    editor.expect("#readings", "sleep(johann)")
    editor.expect("#entries", "put(fo(johann))")
    assert editor.serious_violations() == []
    page.get_by_label("Search the lexicon").fill("snore")
    editor.button("Delete the row for snores").click()
    editor.save("")
    editor.expect("#editor-note", "Saved")
    expected = re.sub("snores.*\n", "", INTRO[LEXICON]).replace("john\n", "johann\n")
    assert editor.saved(editor.name)[LEXICON] == expected


def test_a_run_shows_progress_and_can_be_cancelled(bench):
    slow = extended(INTRO, {RULES: ENDLESS_RULE}) | {"test-set.txt": "john sleeps\n" * 500}
    bench.create("slow", slow)
    bench.page.goto("/grammars/slow/suite")
    bench.button("Run the suite").click()
    bench.expect("#results", "of 500")
    bench.button("Cancel").click()
    bench.expect("#results", "cancelled")


def test_a_sentence_and_a_spreadsheet_join_the_suite(bench):
    bench.create("growing")
    bench.open(grammar="growing", text="sleeps sue")
    bench.button("Add to suite as *bad").click()
    bench.expect(".notice", "Added 1 item")
    bench.page.goto("/grammars/growing/suite")
    table = {
        "name": "s.csv",
        "mimeType": "text/csv",
        "buffer": b"Sentence;OK\r\nbill laughs;yes\r\n",
    }
    bench.page.get_by_label("Import a file").set_input_files(table)
    bench.button("Import").click()
    bench.expect(".notice", "in version 3")
    assert bench.saved("growing")["test-set.txt"].endswith("*sleeps sue\n--\nbill laughs\n--\n")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_markup_stays_text_and_every_page_is_accessible(visit, address, scheme):
    bench, word = visit(address, color_scheme=scheme), "<script>alert(1)</script>"
    name = f"<img src=x onerror=alert(1)><script>{scheme}"
    rows = f"{word} name tom\nodd {word}"
    files = extended(INTRO, {LEXICON: rows, "test-set.txt": f"{word} sleeps"})
    bench.create(name, files)
    grammar = quote(name)
    bench.page.goto(f"/edit?grammar={grammar}&text={quote(word)}+sleeps&why=1")
    bench.edit(LEXICON, 3, f"// {word}")
    bench.save(word)
    bench.expect("#editor-note", "Saved")
    assert bench.serious_violations() == []
    bench.button("Share").click()
    link = bench.page.locator("#permanent-link").input_value()
    with bench.page.expect_download() as download:
        bench.page.get_by_role("link", name="Download as one HTML file").click()
    download.value.save_as(bench.folder / "t.html")
    bench.button("Close").click()
    bench.button("Run the suite").click()
    bench.expect("#score", "9 of 9")
    own_pages = [
        f"/grammars/{grammar}{page}" for page in ("?file=lexicon.txt", "/history", "/diff")
    ]
    for url in (bench.page.url, link, (bench.folder / "t.html").as_uri(), *own_pages):
        bench.page.goto(url)
        bench.expect("main", word)
        bench.expect("main", name)
        assert bench.serious_violations() == []
