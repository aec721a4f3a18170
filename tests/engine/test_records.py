import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Budget, as_ascii, as_unicode
from engine.budget import Meter
from engine.errors import FormulaError, NotationError
from engine.formulae.lattice import common_supertype, meet, new_fields
from engine.formulae.records import freshened, relabelled
from engine.formulae.reduction import apply, conjoin, evaluate
from engine.formulae.subtyping import is_subtype, subtype_bindings
from engine.formulae.terms import EpsilonTerm, Field, Name, Pair, Path, Predication, Record
from engine.formulae.types import ENTITY, PROPOSITION
from support import alike, record

ARRIVES = "[e1==now:es|x==john:e|p==arrive(e1,x):t]"


def meter():
    return Meter(Budget())


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("([x:e] ++ [x==john:e|p==a(x):t])", "[x==john:e|p==a(x):t]"),
        ("([x==john:e] ++ [x:e])", "[x:e]"),
        ("([r:[x:e]] ++ [r:[y:e]])", "[r:[x:e|y:e]]"),
        ("([x==(iota, a):e] ++ [x==(eps, b):e])", "[x==(iota, b):e]"),
        ("([head:es|p==pres(head):t] ++ [e2:es|head==e2:es])", "[e2:es|head==e2:es|p==pres(e2):t]"),
        ("([x:e] ++ (R^[y:e]))", "R^[x:e|y:e]"),
        ("([x:e] ++ R)", "([x:e] ++ R)"),
    ],
)
def test_merge_lets_the_right_side_win(written, expected):
    assert evaluate(record(written), meter()) == record(expected)


def test_a_path_becomes_the_label_that_the_head_points_to():
    function = record("R^(R ++ [p==man(R.head):t])")
    result = apply(function, record("[x3:e|head:x3]"), meter())
    assert result == record("[x3:e|head:x3|p==man(x3):t]")
    with pytest.raises(FormulaError):
        apply(function, record("[x3:e]"), meter())


def test_a_path_into_a_field_stays():
    determiner = record("R^[r:R|x==(iota, r.head, r):e]")
    result = apply(determiner, record("[y:e|head:y]"), meter())
    assert as_ascii(result) == "[r:[y:e|head:y]|x==(iota, r.head, r):e]"


def test_an_adjunct_attaches_to_the_head_of_its_host():
    result = conjoin(record("[e2==go:es|head==e2:es]"), record("[head:es|p==today(head):t]"))
    assert result == record("[e2==go:es|head==e2:es|p==today(e2):t]")


def test_freshening_names_fields_by_type_and_leaves_nested_ones():
    written = record("[x:e|e1:es|p==a(e1,x):t|r:[x:e]|q:cn|head==e1:es]")
    fresh, counters = freshened(written, {"x": 4})
    assert fresh == record("[x5:e|e2:es|p1==a(e2,x5):t|r1:[x:e]|pred1:cn|head==e2:es]")
    assert counters["x"] == 5


@pytest.mark.parametrize(
    ("specific", "general", "expected"),
    [
        # Figure 4 of the manual: "john arrives today" and "john arrives".
        ("[e1==now:es|x==john:e|p==arrive(e1,x):t|p1==today(e1):t]", ARRIVES, True),
        (ARRIVES, "[e1==now:es|x==john:e|p==arrive(e1,x):t|p1==today(e1):t]", False),
        (ARRIVES, "[e9:es|y:e|q==arrive(e9,y):t]", True),
        (ARRIVES, "[x==mary:e]", False),
        ("[x:e]", "[x:e|y:e]", False),
        ("[x:e|y:e|p==see(x,y):t]", "[x:e|p==see(x,x):t]", False),
        ("[x:e|y:e|p==a(x):t|q==a(y):t|s==b(y):t]", "[z:e|p==a(z):t|q==b(z):t]", True),
        ("[r:[x:e|p==man(x):t]|y==f(r.x):e]", "[s:[z:e]|y==f(s.z):e]", True),
        ("[r:[x:e]|s:[p:t]]", "[r:[x:e|p:t]]", False),
    ],
)
def test_subtyping(specific, general, expected):
    assert is_subtype(record(specific), record(general)) is expected


def test_a_pattern_binds_values_and_predicate_names():
    pattern = record("[y==U1:e|e2:es|q==P1(e2,y):t]")
    (bindings,) = subtype_bindings(record(ARRIVES), pattern, {}, meter())
    assert {key: bound.text for key, bound in bindings.items()} == {
        "formula U1": "john",
        "formula P1": "arrive",
    }


def test_the_common_supertype_keeps_all_that_is_shared():
    first = record("[x==john:e|y:e|p==see(x,y):t|q==dog(y):t]")
    second = record("[a:e|b==mary:e|s==dog(a):t|p==see(b,a):t|e1:es]")
    assert common_supertype(first, second) == record("[x:e|y:e|p==see(x,y):t|q==dog(y):t]")


def test_meet():
    assert meet(record("[x==a:e|y:e]"), record("[x:e|y==b:e]")) == record("[x==a:e|y==b:e]")
    assert meet(record("[x==john:e]"), record("[x==mary:e]")) is None
    assert meet(record("[x:e]"), record("[x:es]")) is None


def test_new_fields_are_found_whatever_the_labels():
    before = record("[x1==john:e|e5:es|p3==subj(e5,x1):t]")
    after = record("[x1==john:e|e2==go:es|p1==subj(e2,x1):t|p2==past(e2):t]")
    assert new_fields(before, after) == {("e2",), ("p2",)}


def test_records_with_different_heads_are_different_readings():
    assert not alike(
        record("[x:e|head==x:e|y==a:e|z==y:e]"), record("[x:e|z==x:e|y==a:e|head==y:e]")
    )


@pytest.mark.parametrize(
    ("written", "column", "message"),
    [
        ("[x==john|p:t]", 9, "Expected “:”"),
        ("[x:e|x:t]", 6, "occurs twice"),
        ("[x==john:entity]", 10, "the field's type"),
        ("[x:e p:t]", 6, "Expected “|” or “]”"),
        ("[x:e|", 6, "field label"),
        ("[x:]", 4, "the field's type"),
        ("[p==a(x:t]", 8, "Expected “,” or “)”"),
    ],
)
def test_a_malformed_record_type_gives_a_located_error(written, column, message):
    with pytest.raises(NotationError) as raised:
        record(written)
    assert raised.value.diagnostic.place.column == column
    assert message in raised.value.diagnostic.message


@st.composite
def records(draw, nested=True):
    entities = draw(st.lists(st.sampled_from(["x1", "x2", "x3"]), min_size=1, unique=True))
    constants = st.sampled_from([None, Name("john"), Name("mary")])
    fields = [Field(label, draw(constants), ENTITY) for label in entities]
    arguments = st.lists(st.sampled_from(entities).map(Name), min_size=1, max_size=2).map(tuple)
    facts = st.builds(Predication, st.sampled_from([Name("see"), Name("dog")]), arguments)
    fields += [Field(f"p{n}", draw(facts), PROPOSITION) for n in range(draw(st.integers(0, 3)))]
    if nested and draw(st.booleans()):
        inner = draw(records(nested=False))
        term = Pair(Path(Name("r1"), (inner.fields[0].label,)), Name("r1"))
        fields += [Field("r1", inner), Field("x4", EpsilonTerm("eps", term), ENTITY)]
    return Record(tuple(fields))


@st.composite
def weakened(draw, specific):
    """A supertype by construction: some facts are dropped, and some values forgotten."""
    fields = []
    for field in specific.fields:
        if field.type is None or draw(st.booleans()):
            fields.append(field)
        elif field.type == ENTITY:
            fields.append(Field(field.label, None, ENTITY))
    return draw(renamed(Record(tuple(fields))))


@st.composite
def renamed(draw, original):
    labels = draw(st.permutations(["x1", "x2", "x3", "x4", "p0", "p1", "p2", "r1", "z"]))
    shuffled = Record(tuple(draw(st.permutations(original.fields))))
    return relabelled(shuffled, dict(zip(original.by_label, labels, strict=False)))


@given(records())
def test_subtyping_is_reflexive(first):
    assert is_subtype(first, first)


@given(records(), records(), st.data())
def test_subtyping_is_transitive(first, other, data):
    second = data.draw(weakened(first))
    third = data.draw(weakened(second))
    assert is_subtype(first, second)
    assert is_subtype(second, third)
    assert is_subtype(first, third)
    assert is_subtype(first, other) or not is_subtype(second, other)


@given(records(), records(), st.data())
def test_renaming_changes_nothing(first, second, data):
    again = data.draw(renamed(first))
    assert alike(first, again)
    assert is_subtype(again, second) == is_subtype(first, second)
    assert is_subtype(second, again) == is_subtype(second, first)


@given(records())
def test_reading_undoes_printing(first):
    assert record(as_ascii(first)) == record(as_unicode(first)) == first


@given(records(), records(), st.data())
def test_the_common_supertype_is_a_supertype_and_loses_nothing(first, second, data):
    common = common_supertype(first, second)
    assert is_subtype(first, common)
    assert is_subtype(second, common)
    general = data.draw(weakened(first))
    assert is_subtype(common_supertype(first, general), general)


@given(records(), records())
def test_the_meet_is_a_subtype_of_both(first, second):
    both = meet(first, second)
    assert both is None or (is_subtype(both, first) and is_subtype(both, second))
    assert meet(first, first) == first
