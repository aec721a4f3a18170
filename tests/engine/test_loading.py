import codecs
import re
import unicodedata

import pytest

import engine
from engine import InputError, load_grammar
from support import (
    CONTEXT,
    DIALOGUE,
    INTRO,
    LEXICON,
    MACROS,
    RULES,
    TEMPLATES,
    extended,
    readings,
    write_grammar,
    zipped,
)

LIKES = ["like(john,mary)"]


def faults(files):
    """Without what a cut-down grammar leaves unused, which test_lint.py covers."""
    idle = re.compile("^No word uses|^Nothing calls|never used")
    found = [d for d in load_grammar(files).diagnostics if not idle.search(d.message)]
    return [(str(d.place), d.severity, f"{d.message} {d.hint}") for d in found]


@pytest.mark.parametrize("files", [CONTEXT, DIALOGUE])
def test_the_test_grammars_only_override_what_they_extend(files):
    assert [fault for fault in faults(files) if "overrides" not in fault[2]] == []


@pytest.mark.parametrize(
    ("rule", "place", "message"),
    [
        ("r\nIF ?ty(e\nTHEN abort", "2:9", "Expected “)”"),
        ("r\nIF\t?tyy(e)\nTHEN abort", "2:5", "Did you mean “ty”?"),
        ("r\nIF ?ty(e)\nTHEN //* c *// pt(!)", "3:16", "Did you mean “put”?"),
        ("r\nIF ?ty(e)\nTHEN put(!) put(!)", "3:13", "one label or one effect"),
        ("r\nIF <\\/>+a\nTHEN abort", "2:5", "does not say where"),
        ("r\nIF +a\nTHEN make(/\\0)", "3:11", "single step down"),
        ("r\nIF +a\nthen abort", "3:1", "capitals"),
        ("r\nIF +a\nELSE abort", "3:1", "before a THEN"),
        ("r\nIF +a\nTHEN abort\nELSE abort\nELSE abort", "5:1", "has no IF"),
        ("r\nIF +a\nTHEN put(+b)\n\nput(+c)\nELSE abort", "5:1", "belong to no definition"),
        ("r\nIF " + "¬" * 500 + "+a\nTHEN abort", "2:54", "nested more than"),
        ("r\nIF +a\nTHEN ttrput([x==a:e|x:e])", "3:21", "occurs twice"),
    ],
)
def test_a_broken_rule_is_located(rule, place, message):
    ((where, severity, text),) = faults(INTRO | {RULES: rule})
    assert (where, severity) == (f"{RULES}:{place}", "error")
    assert message in text


def test_every_fault_is_reported_and_what_is_sound_still_runs():
    broken = "a\nIF ty(\n  fo(\nTHEN abort\n\nb\nIF +a\nTHEN nothing\n\n"
    files = INTRO | {RULES: broken + INTRO[RULES]}
    assert [place.split(":")[1] for place, _, _ in faults(files)] == ["2", "3", "8"]
    assert readings(files, "john likes mary") == LIKES


def test_a_column_is_that_of_the_file_though_parameters_change_the_line():
    files = {RULES: "", TEMPLATES: "t(P)\nIF +a\nTHEN put(fo(P))oops", LEXICON: "w t a-long-name"}
    assert faults(files)[0][:2] == (f"{TEMPLATES}:3:16", "error")


def test_one_bad_argument_among_many_good_rows_is_found():
    rows = "".join(f"w{n} name n{n}\n" for n in range(50)) + "odd name a)b\n"
    ((_, severity, text),) = faults(extended(INTRO, {LEXICON: rows}))
    assert severity == "error"
    assert "“odd”" in text


def test_thousands_of_dead_rows_give_one_summary():
    rows = "".join(f"w{n} missing{n % 40} x\n" for n in range(4000))
    ((place, severity, text),) = faults(INTRO | {LEXICON: rows})
    assert (place, severity) == (f"{LEXICON}:1:4", "warning")
    assert "4,000 rows" in text


def test_rows_with_too_few_or_too_many_arguments_are_kept():
    files = INTRO | {LEXICON: "john name john surplus\nsleeps intransitive"}
    assert [place for place, _, _ in faults(files)] == [f"{LEXICON}:1:16", f"{LEXICON}:2:20"]
    assert readings(files, "john sleeps") == ["PRED(john)"]


def test_a_blank_line_that_cuts_a_template_short_is_an_error():
    files = INTRO | {TEMPLATES: INTRO[TEMPLATES].replace("put(fo(WHO))", "\nput(fo(WHO))")}
    ((_, severity, text),) = faults(files)
    assert (severity, "blank line" in text) == ("error", True)


def test_a_template_may_be_named_like_an_effect():
    template = "do(PRED)\nIF ?ty(e>t)\nTHEN put(ty(e>t))\n put(fo(X^PRED(X)))"
    files = extended(INTRO, {TEMPLATES: template, LEXICON: "does do act"})
    assert faults(files) == []
    assert readings(files, "john does") == ["act(john)"]


def test_a_blank_line_that_cuts_a_macro_short_is_an_error():
    ((place, severity, text),) = faults(INTRO | {MACROS: "finish\n put(!)\n\n beta-reduce"})
    assert (place, severity, "blank line" in text) == (f"{MACROS}:4:2", "error", True)


def test_a_code_page_of_another_script_is_not_guessed(tmp_path):
    rows = "john name john\nмария name mary".encode("cp1251")
    with pytest.raises(InputError, match=r"lexicon\.txt, line 2"):
        load_grammar(write_grammar(tmp_path, INTRO | {LEXICON: rows}))


def test_a_broken_template_that_no_word_uses_is_only_a_warning():
    files = extended(INTRO, {TEMPLATES: "unused(P)\nIF ?ty(e\nTHEN go(P)"})
    assert [severity for _, severity, _ in faults(files)] == ["warning"]


def test_a_word_with_a_broken_template_says_so():
    files = INTRO | {TEMPLATES: INTRO[TEMPLATES].replace("put(fo(WHO))", "put(fo(WHO)")}
    failure = engine.parse(load_grammar(files), "john sleeps").failure
    assert "no usable entry" in failure.reason
    assert INTRO[TEMPLATES].splitlines()[failure.place.line - 1].strip() == "put(fo(WHO))"


@pytest.mark.parametrize(
    ("macros", "message"),
    [
        ("m0\n m1\n\nm1\n m0", "calls itself"),
        ("".join(f"m{n}\n m{n + 1}\n m{n + 1}\n\n" for n in range(25)) + "m25\n abort", "steps"),
    ],
)
def test_macros_cannot_expand_without_end(macros, message):
    found = faults(extended(INTRO, {MACROS: macros, RULES: "r\nIF +a\nTHEN m0"}))
    assert any(message in text for _, _, text in found)


def test_the_last_definition_wins_and_equal_rows_collapse():
    template = "name(WHO)\nIF ?ty(e)\nTHEN put(ty(e))\n put(fo(the(WHO)))"
    files = extended(INTRO, {TEMPLATES: template, LEXICON: "john name john"})
    assert readings(files, "john sleeps") == ["sleep(the(john))"]
    assert len(load_grammar(files).lexicon.entries("john")) == 1


def test_comments():
    rows = "john name john // a note\n//* mary name mary\n\nbill name bill *// sue name sue\n//*x"
    grammar = load_grammar(INTRO | {LEXICON: rows})
    assert grammar.lexicon.words == ("john", "sue")
    assert "never closed" in grammar.diagnostics[-1].message


SAVED = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252", "replace"),
    "old mac": lambda text: text.replace("\n", "\r").encode("mac-roman", "replace"),
    "no final newline": lambda text: text.rstrip().encode(),
    "no-break spaces": lambda text: text.replace("  ", "\u00a0\u00a0").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_files_as_people_save_them(tmp_path, save):
    files = extended(INTRO, {LEXICON: "zoë name zoë"})
    folder = write_grammar(tmp_path, {name.title(): save(text) for name, text in files.items()})
    assert faults(folder) == []
    assert readings(folder, "zoë john likes") == ["like(john,zoë)"]


def test_a_zip_from_the_finder(tmp_path):
    members = {f"mine/{name}": text for name, text in INTRO.items()}
    members |= {"__MACOSX/mine/lexicon.txt": "\0", "mine/old/lexicon.txt": "", "mine/a.lex": "\0"}
    (tmp_path / "g.zip").write_bytes(zipped(members))
    assert readings(tmp_path / "g.zip", "john likes mary") == LIKES


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"not a zip", "not a readable zip"),
        (zipped(INTRO)[:-300], "not a readable zip"),
        (zipped({"notes.txt": ""}), "No grammar was found"),
        (zipped({"../lexicon.txt": ""}), "leads outside"),
        (zipped({"a/lexicon.txt": "", "b/lexicon.txt": ""}), "2 grammars"),
        (zipped({LEXICON: " " * 20_000_000}), "larger than"),
        (zipped({LEXICON: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR."}), "not a text file"),
    ],
    ids=range(7),
)
def test_an_unusable_zip_is_refused(tmp_path, data, message):
    (tmp_path / "g.zip").write_bytes(data)
    with pytest.raises(InputError, match=message):
        load_grammar(tmp_path / "g.zip")


LEARNED = """[0.75,0]
john
IF    ?Ty(e)
      ¬Ex.Fo(META)
THEN  put(Ty(e))
      ttrput([x==john : e|head==x : e])
ELSE  abort

[2.5E-1,1]
john
IF    ?Ty(t)
THEN  put(+name)
ELSE  abort
IF    ¬Fo(X=null[1189367926])
THEN  put(+nameless)
ELSE  abort"""


def test_a_learned_lexicon_loads_with_its_probabilities():
    files = {RULES: INTRO[RULES], "lexicon.lex-top-7.txt": LEARNED}
    grammar = load_grammar(files)
    entries = grammar.lexicon.entries("john")
    assert grammar.diagnostics == ()
    assert [(entry.probability, len(entry.blocks)) for entry in entries] == [(0.75, 1), (0.25, 2)]


def test_the_choice_among_learned_lexicons():
    files = {"lexicon.lex-top-2.txt": LEARNED, "lexicon.lex-top-1.txt": LEARNED.split("\n\n")[0]}
    assert len(load_grammar(files).lexicon.entries("john")) == 1
    assert len(load_grammar(files, top=2).lexicon.entries("john")) == 2
    with pytest.raises(InputError, match="top-3"):
        load_grammar(files, top=3)
