"""Each reader of users' input as a function of bytes, with samples to start a fuzzer from.

A reader may refuse its input with a `DSError`. Any other exception is a fault.
"""

import io
import zipfile
from contextlib import suppress

import engine
from engine import Budget, Conventions, DSError, as_ascii, as_unicode
from engine.explanation.attempts import attempt
from engine.generation.goal_notation import read_goal, write_goal
from engine.notation.decoding import decode, split_lines
from engine.notation.files import read_zip
from engine.notation.lexicon_tables import as_plain_rows
from engine.notation.suite_tables import read_any_suite
from engine.notation.suites import read_suite, with_items
from engine.results import read_utterances
from engine.suites.running import judge
from support import CONTEXT, DIALOGUE, INTRO, LEXICON, MACROS, RULES, TEMPLATES, label, zipped

SMALL = Budget(trees=60, steps=3000)
INTRO_GRAMMAR, DIALOGUE_GRAMMAR = engine.load_grammar(INTRO), engine.load_grammar(DIALOGUE)
FILE_BREAK = "\f"


def text_of(data):
    return data.decode(errors="ignore")


def use(files, words):
    grammar = engine.load_grammar(files)
    for fault in grammar.diagnostics:
        assert fault.place.line <= len(split_lines(files.get(fault.place.file, "")))
    for dialogue in (False, True):
        result = engine.parse(grammar, words, dialogue=dialogue, budget=SMALL)
        assert (result.as_json().get("failure") is None) == (result.status == "complete")
        for state in result.state.history:
            for current in state.tuples[:1]:
                context = state._search().context(current.setting)
                for action in (*grammar.rules, *grammar.lexicon.entries("w")):
                    attempt(action, current, context)


def grammar(data):
    names = (TEMPLATES, LEXICON, MACROS, RULES)
    use(dict(zip(names, text_of(data).split(FILE_BREAK), strict=False)), "w w")


def learned(data):
    use({"lexicon.lex-top-1.txt": text_of(data)}, "w w")


def labels(data):
    for records in (False, True):
        with suppress(DSError):
            read = label(text_of(data).strip(), records)
            assert as_ascii(read) and as_unicode(read)


def lexicon(data):
    text = text_of(data)
    assert len(split_lines(as_plain_rows(text))) == len(split_lines(text))
    use({TEMPLATES: "t(A)\nIF ?ty(t)\nTHEN put(fo(A))", LEXICON: text}, "w")


def decoding(data):
    with suppress(DSError):
        # What cannot be encoded again could not be stored.
        "".join(split_lines(decode(data, "file"))).encode()


def zips(data):
    with suppress(DSError):
        read_zip(data, "file")


def suites(data):
    for name in ("suite.txt", "suite.csv"):
        with suppress(DSError):
            items = read_any_suite(text_of(data), name)
            judge(INTRO_GRAMMAR, items[0])
            read_suite(with_items(text_of(data), items))


def tokeniser(data):
    for dialogue in (False, True):
        with suppress(DSError):
            turns = read_utterances(DIALOGUE_GRAMMAR, text_of(data), dialogue, Conventions())
            assert all(word.strip() for turn in turns for word in turn.words)
    with suppress(DSError):
        engine.parse(DIALOGUE_GRAMMAR, text_of(data), dialogue=True, budget=SMALL).as_json()


def goals(data):
    for loaded in (INTRO_GRAMMAR, DIALOGUE_GRAMMAR):
        with suppress(DSError):
            goal = read_goal(text_of(data), loaded)
            assert write_goal(goal, loaded)
            engine.generate(loaded, text_of(data), budget=SMALL).as_json()


def stored_zip():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("é/lexicon.csv", "w,t")
    return buffer.getvalue()


DEFINITIONS = [
    part.partition("\nIF")[2]
    for files in (CONTEXT, DIALOGUE)
    for name in (RULES, TEMPLATES)
    for part in files[name].split("\n\n")
    if "\nIF" in part
]
OPENING = "IF ?ty(t)\nTHEN make(\\/0)\n put(ty(e>t))\n put(fo(X^f(X)))\n m(a)\n"
OTHER_FILES = "\fw t a\fm(A)\n put(+A)\f*r\nIF ?X\n X\nTHEN delete(?X)"

SAMPLES = {
    grammar: [f"t(PRED)\n{OPENING}IF{body}{OTHER_FILES}" for body in DEFINITIONS],
    learned: [f"[0.5,1]\nw\nIF{body}\n\n[1E-2,2]\nw\nIF ¬Fo(X=null[1])" for body in DEFINITIONS],
    labels: [
        "?⟨↑₁L⁻¹⟩∃x.(Fo(λy.(ε, y, a ⊆ y)) ∨ [↓]⊥)",
        "W<<(R ++ [x==a:e|r:[y:e>t]|p==f(r.y):t])",
        "sa:info(X, colour : red)",
        "(Scope(a<b), triggered_by(Y, ~tn(0*)))",
    ],
    lexicon: ['sep=;\nword;template\n"w";"t";"f(a, b)";;\n', "w\tt\tTRUE\t\n", "w,t,a\n// x,,"],
    decoding: ["¬é\r\n".encode(name) for name in ("utf-8-sig", "utf-16", "mac-roman", "cp1252")],
    zips: [zipped({f"g/{LEXICON}": "w t", f"g/{RULES}": "r"}), stored_zip()],
    suites: [
        "@dialogue\n> a: john sleeps\nmary sleeps\nsleep(mary)\n<< [x:e]\n--\n*john\n",
        'sentence;judgement;readings\njohn sleeps;yes;"sleep(john)"\n',
        "1\tjohn sleeps\t*\n",
    ],
    goals: [
        "like(john,mary)",
        "[x==john:e|e==leave:es|p==subj(e,x):t|r:[y:e]]",
        "0 ty(t), fo(sleep(john))\n 00 ty(e), fo(john), ...\n 01: Ty(e→t),\n ?<\\/0>+a\nsay 01",
    ],
    tokeniser: ["a: john, uh sorry… mary leaves. <rt>\nDr B: I don’t (okay)?! -- note"],
}


def samples(reader):
    return [text if isinstance(text, bytes) else text.encode() for text in SAMPLES[reader]]
