"""Caches, screening and fused effects change how long a parse takes, and nothing else."""

import gc
import weakref

import pytest

import engine
from engine.actions.blocks import operations
from engine.actions.interpreter import Compiler
from engine.budget import Budget, Meter
from engine.formulae.records import freshened, merge
from engine.memo import Memo
from engine.notation.files import TEST_SET, read_path
from engine.notation.suites import read_suite
from engine.parsing.closure import Search
from engine.parsing.prediction import next_words
from support import INTRO, LEXICON, MACROS, ROOT, RULES, TEMPLATES, extended, record

GRAMMARS = [("english", False), ("english-ttr", True), ("japanese", False)]


def parses(name, dialogue):
    files = read_path(ROOT / "grammars" / name)
    grammar, items = engine.load_grammar(files), read_suite(files[TEST_SET])
    short = [item for item in items if len(" ".join(item.utterances).split()) <= 6]
    sample = short[:: len(short) // 8]
    return [engine.parse(grammar, item.utterances, dialogue=dialogue) for item in sample]


def written(tree):
    nodes = [(at, [*map(engine.as_ascii, node.labels)]) for at, node in tree.nodes.items()]
    return tree.pointer, nodes, tree.counters


@pytest.mark.parametrize(("name", "dialogue"), GRAMMARS)
def test_a_rule_does_what_it_does_when_run_line_by_line_and_is_never_screened_out(name, dialogue):
    results = parses(name, dialogue)
    grammar, screened_out = results[0].state.grammar, 0
    plain = {r: Compiler(r.exhaustive, traced=True).sequence(r.blocks) for r in grammar.rules}
    for result in results:
        for made in result.state.tree_graph().nodes[:80]:
            context = Search(grammar, Meter(Budget())).context(made.setting)
            forced, optional = grammar.index(grammar.rules).candidates(made.tree)
            for rule, program in plain.items():
                is_tried = rule in forced or rule in optional
                screened_out += not is_tried
                quick = rule.apply(made.tree, context) if is_tried else ()
                slow = program(made.tree, {}, context)
                assert [written(tree) for tree, _ in quick] == [written(tree) for tree, _ in slow]
                assert [tree for tree, _ in quick] == [tree for tree, _ in slow]
    assert screened_out


@pytest.mark.parametrize(("name", "dialogue"), GRAMMARS)
def test_the_trees_are_the_same_when_nothing_is_remembered(name, dialogue, monkeypatch):
    def trees():
        graphs = [result.state.tree_graph() for result in parses(name, dialogue)]
        return [written(made.tree) for graph in graphs for made in graph.nodes]

    expected = trees()
    for memo in [found for found in gc.get_objects() if type(found) is Memo]:
        memo.clear()
    monkeypatch.setattr(Memo, "keep", lambda _memo, _key, entry, _weight=1: entry)
    assert trees() == expected


def test_equal_record_types_keep_their_own_order_of_fields():
    one, other = record("[a==john:e|b==mary:e]"), record("[b==mary:e|a==john:e]")
    assert one == other
    assert engine.as_ascii(freshened(one, {})[0]) == "[x1==john:e|x2==mary:e]"
    assert engine.as_ascii(freshened(other, {})[0]) == "[x1==mary:e|x2==john:e]"
    more = record("[c:e]")
    assert engine.as_ascii(merge(one, more)) == "[a==john:e|b==mary:e|c:e]"
    assert engine.as_ascii(merge(other, more)) == "[b==mary:e|a==john:e|c:e]"


def test_a_memo_never_holds_more_than_its_capacity():
    memo = Memo(10)
    for number in range(100):
        assert memo.keep(number, -number, weight=3) == memo[number] == -number
        assert len(memo) <= 3


def test_a_lexicon_lets_go_of_entries_and_builds_them_again():
    cells = next(row for row in INTRO[LEXICON].splitlines() if row.startswith("john")).split()
    # At six lines each, these overflow the shared cache even if earlier tests left it empty.
    words = [f"john{number}" for number in range(10_000)]
    rows = "\n".join(" ".join([word, *cells[1:]]) for word in words)
    grammar = engine.load_grammar(extended(INTRO, {LEXICON: rows}))
    first = weakref.ref(grammar.lexicon.entries("john")[0])
    assert all(map(grammar.lexicon.entries, words))
    assert first() is None
    assert engine.parse(grammar, "john likes mary").status == "complete"


def test_a_pronoun_takes_no_more_steps_after_a_hundred_turns():
    grammar = engine.load_grammar(ROOT / "grammars" / "english")
    turns = ["john sleeps", "he likes mary"] * 50
    result = engine.parse(grammar, turns, budget=Budget(steps=300))
    assert result.as_json()["readings"] == ["pres(like(john,mary))"]


def test_an_edit_shares_the_rules_only_if_it_cannot_change_them():
    files = extended(INTRO, {RULES: "*tag\nIF ty(e)\n ¬+tagged\nTHEN tag_it\nELSE abort"})

    def loaded(additions):
        return engine.load_grammar(extended(files, additions))

    def labels(grammar):
        trees = engine.parse(grammar, "john").state.trees
        return {engine.as_ascii(x) for tree in trees for n in tree.nodes.values() for x in n.labels}

    red, blue = (f"tag_it\nput(+tagged)\nput(+{colour})" for colour in ("red", "blue"))
    first = loaded({MACROS: red})
    reworded = loaded({MACROS: red, LEXICON: "zed name zed"})
    assert reworded.rules == first.rules
    assert reworded.diagnostics == first.diagnostics == ()
    assert labels(reworded) & {"+red", "+blue"} == {"+red"}
    assert labels(loaded({MACROS: blue})) & {"+red", "+blue"} == {"+blue"}
    for _ in range(2):
        assert ["tag_it" in fault.message for fault in loaded({}).diagnostics] == [True]


def test_hints_do_not_run_out_over_many_edits():
    for number in range(40):
        template = f"slip\nIF ?ty(e)\nTHEN beta-reduce{number}\nELSE abort"
        grammar = engine.load_grammar(extended(INTRO, {TEMPLATES: template, LEXICON: "oops slip"}))
        assert grammar.lexicon.fault("oops").hint == "Did you mean “beta-reduce”?"


def test_next_words_skip_a_template_only_if_none_of_its_words_could_fit():
    templates = [
        "typed(TYPE)\nIF ¬+never\n ?ty(TYPE)\nTHEN put(ty(TYPE))\nELSE abort",
        "lenient\nIF +never\nTHEN abort\nELSE put(+anyway)",
        "nested\nIF +never\nTHEN abort\nELSE IF ?ty(e)\nTHEN put(+inner)\nELSE abort",
        "chosen(EFFECT)\nIF +never\nTHEN abort\nELSE EFFECT",
        "strict\nIF +never\nTHEN put(+seen)",
        "broken\nIF ty(\nTHEN abort",
    ]
    rows = ["fits typed e", "misfits typed cn", "any lenient", "inner nested", "none strict"]
    rows += ["stops chosen abort", "goes chosen do_nothing", "oops broken"]
    files = INTRO | {TEMPLATES: "\n\n".join(templates), LEXICON: "\n".join(rows)}
    found = next_words(engine.start(engine.load_grammar(files)), 6, Budget()).words_by_template
    assert found == {"typed": ["fits"], "lenient": ["any"], "nested": ["inner"], "chosen": ["goes"]}


def test_a_word_keeps_its_entries_through_edits_that_cannot_change_them():
    template = "tagged(TAG)\nIF ?ty(e)\nTHEN put(TAG)\n more\nELSE abort"
    files = extended(INTRO, {TEMPLATES: template, MACROS: "more\nput(+m)", LEXICON: "w tagged +a"})
    first = engine.load_grammar(files)

    def entry(name, old, new):
        grammar = engine.load_grammar(files | {name: files[name].replace(old, new)})
        return grammar.lexicon.entries("w")[0]

    def puts(action):
        steps = operations(action.blocks[0].then.steps)
        return [engine.as_ascii(step.command.arguments[0]) for step in steps]

    (kept,) = first.lexicon.entries("w")
    assert entry(LEXICON, "w tagged", "zed name zed\nw tagged") is kept
    assert entry(RULES, "IF", "IF ¬+never\n") is kept
    assert entry(TEMPLATES, template, f"{template}\n\nother\nIF +x\nTHEN abort") is kept
    assert puts(kept) == ["+a", "+m"]
    assert puts(entry(LEXICON, "+a", "+b")) == ["+b", "+m"]
    assert puts(entry(MACROS, "+m", "+n")) == ["+a", "+n"]
    assert puts(entry(TEMPLATES, "put(TAG)", "put(?TAG)")) == ["?+a", "+m"]
    assert entry(TEMPLATES, template, f"\n{template}").place.line == kept.place.line + 1


def test_an_edit_adds_only_the_parts_that_depend_on_its_file():
    files = read_path(ROOT / "grammars" / "english")
    first = engine.load_grammar(files)

    def added(name):
        parts = engine.load_grammar(extended(files, {name: "// edited"})).footprint
        new = [part for part, size in parts.items() if size and part not in first.footprint]
        return sorted(type(part).__name__ for part in new)

    assert added(TEST_SET) == []
    assert added(LEXICON) == ["RowLexicon"]
    assert added(RULES) == ["ActionFile", "Rules"]
    assert added(TEMPLATES) == ["ActionFile", "RowLexicon"]
    assert added(MACROS) == ["ActionFile", "RowLexicon", "Rules"]
