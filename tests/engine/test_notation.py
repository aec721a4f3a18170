"""Reading undoes printing, and notation pasted from a paper means what it says."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import as_ascii, as_unicode, load_grammar
from engine.formulae import terms
from engine.formulae.types import FIELD_TYPES, FunctionType, TypeMeta
from engine.trees import labels
from engine.trees.modalities import CONTEXT, Modality, ModalityMeta
from support import INTRO, RULES, TEMPLATES, formula, label, readings, record


def one_of(*choices):
    return st.sampled_from(choices)


def several(things, least=2):
    return st.lists(things, min_size=least, max_size=3).map(tuple)


def types(basic):
    return st.recursive(basic, lambda inner: st.builds(FunctionType, inner, inner), max_leaves=5)


TYPES = types(one_of(*FIELD_TYPES, TypeMeta("X")))
NAMES = one_of("john", "x1", "sausage-meat", "now", "straße", "λόγος", "花子").map(terms.Name)


def compound(inner):
    return st.one_of(
        st.builds(terms.Predication, NAMES, several(inner, 0)),
        st.builds(terms.Infix, one_of("&", "<", ">", "=", "subset", "overlap"), several(inner)),
        st.builds(terms.Pair, inner, inner),
        st.builds(terms.EpsilonTerm, one_of(*terms.BINDERS), inner),
        st.builds(terms.Lambda, one_of("R", "x1"), inner),
    )


def with_old_records(inner):
    fields = several(st.builds(terms.Field, one_of("x", "p1"), st.none() | inner), 1)
    return compound(inner) | st.builds(terms.OldRecord, fields, st.just(0))


def with_records(smaller):
    # Wrapped, or Hypothesis spells the strategy out at each of its uses, at every depth.
    inner = st.composite(lambda draw: draw(smaller))()
    names = one_of("x", "p1", "head")
    typed = st.builds(terms.Field, names, st.none() | inner, types(one_of(*FIELD_TYPES)))
    field = typed | st.builds(terms.Field, names, inner)
    return st.one_of(
        compound(inner),
        st.lists(field, unique_by=lambda f: f.label).map(tuple).map(terms.Record),
        st.builds(terms.Merge, inner, inner),
        st.builds(terms.Infix, st.just("||"), st.tuples(inner, inner)),
    )


FORMULAE = st.recursive(NAMES, with_old_records, max_leaves=8)
PATH = terms.Path(terms.Name("R"), ("r", "head"))
RECORD_FORMULAE = st.recursive(NAMES | st.just(PATH), with_records, max_leaves=8)
STEPS = one_of("↑", *[way + kind for way in "↑↓" for kind in "01L*U"])
MODALITIES = several(STEPS, 1).map(Modality) | one_of(CONTEXT, ModalityMeta("Y"))
META = st.just(terms.FormulaMeta("W"))
SIMPLE_LABELS = st.one_of(
    TYPES.map(labels.Ty),
    RECORD_FORMULAE.map(labels.Fo),
    one_of("0", "01L*U").map(terms.Name).map(labels.Tn),
    one_of(labels.BOTTOM, labels.QUESTION, labels.LabelMeta("X"), labels.Relation("complete")),
    st.builds(labels.Relation, one_of("Scope", "Occurs"), st.tuples(NAMES, META)),
    st.builds(labels.Relation, st.just("class"), st.tuples(NAMES)),
    st.builds(labels.SpeechAct, st.just("info"), NAMES, st.just(("a",)), st.tuples(NAMES)),
    st.builds(labels.Equal, META, RECORD_FORMULAE),
    st.builds(labels.Subtype, META, RECORD_FORMULAE),
    MODALITIES.map(labels.Subsumes),
)
LABELS = st.recursive(
    SIMPLE_LABELS,
    lambda inner: st.one_of(
        *[inner.map(kind) for kind in (labels.Requirement, labels.Not, labels.Exists)],
        *[several(inner).map(kind) for kind in (labels.AllOf, labels.AnyOf)],
        st.builds(labels.Modal, MODALITIES, inner, st.booleans()),
        inner.map(labels.ContextTree),
        st.builds(labels.TriggeredBy, st.just(labels.ActionsMeta("Y")), inner),
    ),
    max_leaves=4,
)


@given(TYPES)
def test_types_read_back(kind):
    assert label(f"ty({as_ascii(kind)})").type == label(f"Ty({as_unicode(kind)})").type == kind


@given(FORMULAE)
def test_formulae_read_back(term):
    assert formula(as_ascii(term)) == formula(as_unicode(term)) == term


@given(RECORD_FORMULAE)
def test_formulae_with_records_read_back(term):
    assert record(as_ascii(term)) == record(as_unicode(term)) == term


@given(MODALITIES)
def test_modalities_read_back(modality):
    modal = labels.Modal(modality, labels.BOTTOM)
    assert label(as_ascii(modal)) == label(as_unicode(modal)) == modal


@given(LABELS)
def test_labels_read_back(it):
    assert label(as_ascii(it), records=True) == label(as_unicode(it), records=True) == it


@pytest.mark.parametrize(
    ("pasted", "typed"),
    [
        ("?⟨↓0⟩Ty(e ⟶ t)", r"?<\/0>ty(e>t)"),
        ("〈↑ 0〉〈↓_1〉‹↑∗›Tn(0)", r"</\0><\/1></\*>tn(0)"),
        ("⟨L⟩⟨L−1⟩⟨L^-1⟩⟨↑L⟩⟨↓L⟩[↓] ⊥", r"<\/L></\L></\L></\L><\/L>!"),
        ("∼∃x Fo(x)", "¬Ex.fo(x)"),
        ("~∃y.?y", "¬Ex.?y"),
        ("(+a∧+b∨Indef(−))", "(+a & +b || Indef(-))"),
        ("Fo(λyλx.like(x₁, y))", "fo(y^x^like(x1,y))"),
        ("Fo(ϵ, x, man(x))", "fo(eps,x,man(x))"),
        ("？Ty（e）", "?ty(e)"),
    ],
)
def test_pasted_notation(pasted, typed):
    assert label(pasted) == label(typed)


def test_a_grammar_copied_from_a_pdf():
    changes = {"\\/": "↓", "/\\": "↑", "<": "\u2329", "Ex.": "∃𝑥.", "beta-": "beta−", "fi": "ﬁ"}
    files = dict(INTRO)
    for typed, pasted in changes.items():
        files |= {name: files[name].replace(typed, pasted) for name in (RULES, TEMPLATES)}
    assert load_grammar(files).diagnostics == ()
    assert readings(files, "mary john likes") == ["like(john,mary)"]


def test_ligatures_are_letters_in_words_too():
    files = INTRO | {"lexicon.txt": "ﬁona name ﬁona\nflies intransitive fly"}
    assert readings(files, "fiona ﬂies") == ["fly(fiona)"]


def test_a_column_counts_pasted_characters_as_written():
    (fault, *_) = load_grammar(INTRO | {RULES: "r\nIF ⟨↓₀L⁻¹⟩Tyy(e)\nTHEN abort"}).diagnostics
    assert (fault.place.line, fault.place.column) == (2, 11)
