import re
from itertools import combinations
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

import engine
from app.drawing import layout, painting
from app.drawing.pictures import Pictures, part_at
from app.drawing.skeleton import Skeleton
from app.drawing.tree import draw_tree
from app.drawing.typesetting import Typesetter
from app.stepping.derivation import GRAINS
from app.stepping.explorer import Explorer
from engine.formulae.terms import Name
from engine.trees.labels import Fo
from engine.trees.tree import axiom
from support import CONTEXT, DIALOGUE, INTRO, LEXICON, RULES, extended, formula, record


def explore(files, text):
    result = engine.parse(engine.load_grammar(files), text)
    explorer = Explorer(result.state, result)
    return Pictures(explorer), explorer.derivation(explorer.default_end)


@pytest.mark.parametrize(
    ("files", "text"),
    [(CONTEXT, "the bank who every dog likes sees a dog"), (DIALOGUE, "mary john likes")],
)
def test_nodes_keep_their_places_and_their_sides_and_never_overlap(files, text):
    pictures, derivation = explore(files, text)
    places = {}
    for frame in range(len(derivation.frames)):
        for grain in (*GRAINS, None):
            nodes = pictures.tree(derivation, frame, grain, "folded").nodes
            for node in nodes:
                assert places.setdefault(node.address, (node.x, node.top)) == (node.x, node.top)
            for one, other in combinations(nodes, 2):
                beside = abs(one.x - other.x) >= (one.width + other.width) / 2
                upper, lower = sorted((one, other), key=lambda node: node.top)
                assert beside or upper.top + upper.height <= lower.top
    for address, (x, _) in places.items():
        if len(address) > 1 and address[-1] in "01":
            assert (x < places[address[:-1]][0]) == address.endswith("0")


def test_folds_account_for_every_tree_and_open():
    pictures, derivation = explore(CONTEXT, "the bank who every dog likes sees a bank")
    part = part_at(derivation, 0)
    folded = pictures.tree_graph(derivation, part, ())
    opened = pictures.tree_graph(derivation, part, (0,))
    assert len(pictures.explorer.tuples) > 300
    assert len(folded.nodes) < len(opened.nodes) < 150
    for picture in (folded, opened):
        hidden = sum(int(fold.text.strip("+ ×")) for fold in picture.folds)
        assert part.of == 1
        assert len(picture.nodes) + hidden == len(pictures.explorer.tuples)


def test_a_rule_that_finds_one_tree_in_several_ways_gives_one_branch():
    rule = "+mark\nIF ¬+marked\n <Y>Ex.x\nTHEN put(+marked)"
    pictures, _ = explore(extended(INTRO, {RULES: rule}), "john")
    explorer = pictures.explorer
    assert sum(map(len, explorer.children.values())) == len(explorer.tuples) - 1


def test_long_formulae_fold():
    long = formula("f(" + ",".join(f"name{n}" for n in range(40)) + ")")
    assert Typesetter().formula(long).rows == 3
    assert "name39" in Typesetter(folding=False).formula(long).parts[-1][2].text


def test_a_record_has_a_field_to_a_row_and_nested_brackets():
    box = Typesetter(folding=False).formula(record("[r:[x:e|p==dog(x):t]|y:e]"))
    assert box.rows == 3
    assert sorted(part.rows for _, _, part in box.contents() if part.is_bracketed) == [2, 3]


def test_a_large_graph_is_laid_out_in_another_process():
    graph = Skeleton()
    for number in range(700):
        graph.edge("root", f"n{number}", f"e{number}")
    assert len(layout.lay_out(graph).curves) == 700


def test_parallel_edges_keep_their_own_curves_and_labels():
    skeleton = Skeleton(rankdir="LR")
    for name, height in [("low", 10), ("tall", 300), ("bare", 0)]:
        skeleton.edge("a", "b", name, (40, height) if height else None)
    skeleton.edge("b", "c")
    curves = layout.lay_out(skeleton).curves
    assert set(curves) == {"low", "tall", "bare"}
    assert curves["bare"].label is None
    # A label stands on its edge, so a taller one has its middle further above it.
    rise = {
        name: min(float(y) for y in re.findall(r",([\d.]+)", curves[name].path))
        - curves[name].label[1]
        for name in ("low", "tall")
    }
    assert rise["tall"] > 100 > rise["low"]


def test_a_record_is_drawn_in_its_own_order_whatever_was_drawn_before():
    def drawn(fields):
        tree = axiom({}).with_label(Fo(record(fields)))
        return re.findall(r">([ab])=", painting.tree(draw_tree(tree, "whole")))

    assert drawn("[a==john:e|b==mary:e]") == ["a", "b"]
    assert drawn("[b==mary:e|a==john:e]") == ["b", "a"]


def test_markup_in_words_and_formulae_stays_text_in_every_picture():
    hostile = "<i>&\"'"
    tree = axiom({}).with_label(Fo(Name(hostile)))
    pictures, derivation = explore(extended(INTRO, {LEXICON: "<i> name john"}), "<i> sleeps")
    part, link = part_at(derivation, 0), lambda _: hostile
    links = SimpleNamespace(
        explorer=pictures.explorer,
        number_of_state=lambda state: state.stage,
        **dict.fromkeys(["link_to_tree", "link_opening", "link_to_state"], link),
    )
    for svg in (
        painting.tree(draw_tree(tree, "whole"), link=link),
        painting.formula(Typesetter().formula(Name(hostile)), hostile),
        painting.tree_graph(pictures.tree_graph(derivation, part, ()), links),
        painting.state_graph(pictures.state_graph(part), links),
    ):
        root = ElementTree.fromstring(svg.replace(" data-go", ""))
        assert any("<i>" in text.text for text in root.iter("text") if text.text)
        assert hostile in [value for found in root.iter() for value in found.attrib.values()]
        assert not list(root.iter("i"))
