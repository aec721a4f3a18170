import re
from html import unescape

import pytest

from support import DIALOGUE, ENDLESS_RULE, INTRO, RULES, TEMPLATES, extended


def page(client, files, text, **query):
    client.post("/api/v1/grammars", json={"name": "g", "files": files})
    html = client.get("/", query_string={"grammar": "g", "text": text, **query}).text
    return " ".join(unescape(re.sub("<[^>]*>", "", html.replace("</li>", " "))).split())


def broken(old, new):
    assert old in INTRO[TEMPLATES]
    return INTRO | {TEMPLATES: INTRO[TEMPLATES].replace(old, new)}


def line_of(text, file=TEMPLATES):
    return INTRO[file][: INTRO[file].rindex(text)].count("\n") + 1


@pytest.mark.parametrize(
    ("files", "text", "reason"),
    [
        (
            INTRO,
            "john likes likes",
            f"likes (transitive, line {line_of('?ty(e>t)')}) needs ?Ty(e→t); "
            "the pointer is at 010, which has ?Ty(e).",
        ),
        (
            broken("make(\\/0)", "do_nothing"),
            "john likes",
            "but the pointer is at 01, and there is no node 010. Make it first.",
        ),
        (
            broken("THEN    make", "THEN put(!)\n make"),
            "john likes",
            "01 has the bottom restriction",
        ),
        (
            broken("put(fo(WHO))", "abort"),
            "john",
            f"reaches abort at line {line_of('put(fo(WHO))')}",
        ),
        (
            broken("IF      ?ty(e)\n", "IF ?ty(e)\n </\\0>+Q\n"),
            "john",
            "needs ⟨↑₀⟩+Q; the pointer is at 0*, from which no node lies that way",
        ),
        (
            broken("X^PRED(X)))", "PRED))"),
            "john sleeps",
            "The functor's formula is not a function.",
        ),
        (broken("(e>(e>t))", "(e>(e>e))"), "john likes mary", "?Ty(e→t) at 01"),
        (
            broken("IF      ?ty(e)\n", "IF <Y>?ty(e)\n <Y>+Q\n"),
            "john",
            "+Q; the pointer is at 0*, which has ?Ty(e)",
        ),
        (DIALOGUE, "a: john likes likes", "needs ?Ty(e→t); the pointer is at 010"),
        (
            INTRO,
            "john likez",
            "Try likes. Add a row for likez, as name, intransitive or transitive",
        ),
        (extended(INTRO, {RULES: ENDLESS_RULE}), "john", "What repeats without end sprout (line"),
        (
            extended(INTRO, {RULES: "*on\nIF ¬+A\nTHEN put(+A)\n\n*off\nIF +A\nTHEN delete(+A)"}),
            "john",
            "Then on applies again",
        ),
    ],
)
def test_a_failure_is_explained(client, files, text, reason):
    assert reason in page(client, files, text)


def test_every_rule_and_entry_is_listed_with_those_that_apply_first(client):
    listed = page(client, INTRO, "sue leaves", step=0, why=1).partition("Why not?")[2]
    names = re.findall(r"([\w-]+) \((?:name, )?line \d+\) (applies|needs)", listed)
    assert names[:3] == [
        ("sue", "needs"),
        ("introduction", "applies"),
        ("star-adjunction", "applies"),
    ]
    assert len(names) == 1 + len(re.findall("(?m)^IF", INTRO[RULES]))
