import pytest

from engine import load_grammar
from engine.notation.files import read_path
from support import INTRO, LEXICON, readings, write_grammar, zipped

WITHOUT_LEXICON = {name: INTRO[name] for name in INTRO if name not in (LEXICON, "test-set.txt")}
ROWS = [["john", "name", "f(a,b)"], ["true", "name", "true"], ["sees", "transitive", "see"]]
TABLES = {
    "padded": "john\tname\tf(a,b)\t\t\nTRUE\tname\tTRUE\t\t\n\t\t\t\t\nsees\ttransitive\tsee\t\t\n",
    "tabs": 'john\tname\t"f(a,b)"\nTRUE\tname\tTRUE\nsees\ttransitive\tsee',
    "commas": 'john,name,"f(a, b)",\r\n"// a, b",,,\r\nTRUE,name,TRUE,\r\nsees,,transitive,see\r\n',
    "semicolons": "sep=;\njohn;name;f(a,b)\n;;\ntrue; name; true\nsees;transitive;see\n",
    "all quoted": '"john","name","f(a,b)"\n"true","name","true"\n"sees","transitive","see"\n',
    "one column": '"john name f(a,b)",,\ntrue name true,,\nsees transitive see,,\n',
    "header": "Word\tTemplate\tArg 1\njohn\tname\tf(a,b)\ntrue\tname\tTRUE\nsees\ttransitive\tsee",
    "other columns": ',template,gloss,word,arg\n1,name,a man,john,"f(a,b)"\n2,name,,TRUE,TRUE\n'
    "3,transitive,looks at,sees,see\n",
    "title": "My words;;\n\nword;template;x\njohn;name;f(a,b)\ntrue;name;true\nsees;transitive;see",
}


def rows(source):
    found = load_grammar(source).lexicon.rows
    return [[row.word, row.template_name, *row.arguments] for row in found]


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
@pytest.mark.parametrize("name", [LEXICON, "Lexicon.CSV", "lexicon.tsv"])
def test_a_lexicon_from_a_spreadsheet(tmp_path, name, table):
    files = WITHOUT_LEXICON | {name: table}
    (tmp_path / "g.zip").write_bytes(zipped(files))
    for source in (files, write_grammar(tmp_path / "g", files), tmp_path / "g.zip"):
        assert rows(source) == ROWS


def test_rows_keep_their_lines():
    lexicon = load_grammar(INTRO | {LEXICON: TABLES["title"]}).lexicon
    assert [row.line for row in lexicon.rows] == [4, 5, 6]


@pytest.mark.parametrize(
    "text",
    [
        ", name comma\n; name semicolon\n",
        "a name f(x,y)\nb name f(y,x)\n",
        '"\tname\tquote\nsaid\tname\t"x"\nyes\tname\tTRUE\n"\tname\tunquote',
        "word name word\n",
    ],
)
def test_a_plain_lexicon_is_left_as_it_is(tmp_path, text):
    assert read_path(write_grammar(tmp_path, INTRO | {LEXICON: text}))[LEXICON] == text


def test_a_table_beside_a_lexicon_is_a_note(tmp_path):
    folder = write_grammar(tmp_path, INTRO | {"lexicon.csv": "john,name,other"})
    assert readings(folder, "john sleeps") == ["sleep(john)"]


def test_a_cell_that_the_spreadsheet_spoilt_is_reported():
    faults = load_grammar(INTRO | {LEXICON: "john,name,john\nsue,name,#NAME?"}).diagnostics
    assert [fault.place.line for fault in faults if "spreadsheet" in fault.message] == [2]


@pytest.mark.parametrize("word", ["zoë", "café", "jürgen", "straße", "garçon"])
@pytest.mark.parametrize("encoding", ["mac-roman", "latin-1"])
@pytest.mark.parametrize("end", ["\n", "\r"])
def test_accents_tell_mac_roman_from_latin_1(tmp_path, word, encoding, end):
    lexicon = f"{word} name x{end}".encode(encoding)
    assert rows(write_grammar(tmp_path, INTRO | {LEXICON: lexicon})) == [[word, "name", "x"]]


def test_where_accents_cannot_tell_the_rules_do(tmp_path):
    files = INTRO | {LEXICON: "señor name x\n"}
    saved = {name: text.encode("mac-roman", "replace") for name, text in files.items()}
    assert rows(write_grammar(tmp_path, saved)) == [["señor", "name", "x"]]
