import pytest

from engine import Budget, as_ascii, as_unicode
from engine.budget import Meter
from engine.errors import FormulaError, LimitError
from engine.formulae.reduction import apply, conjoin
from support import alike, formula, label


def applied(function, *arguments):
    result = formula(function)
    for argument in arguments:
        result = apply(result, formula(argument), Meter(Budget()))
    return as_ascii(result)


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        ("Y^X^like(X,Y)", ["mary", "john"], "like(john,mary)"),
        ("x^x,man(x)", ["x2"], "x2, man(x2)"),
        ("x^(eps, x)", ["x2, man(x2)"], "(eps, x2, man(x2))"),
        ("P^P(john)", ["X^snore(X)"], "snore(john)"),
        ("x^y^y, ((y subset x) & (x < now))", ["R", "e1"], "e1, (e1 subset R) & (R < now)"),
        ("x^x^f(x)", ["a", "b"], "f(b)"),
        ("x^y^like(y,x)", ["y", "john"], "like(john,y)"),
    ],
)
def test_beta_reduction(function, arguments, expected):
    assert applied(function, *arguments) == expected


def test_a_term_that_reduces_for_ever_runs_out_of_budget():
    with pytest.raises(LimitError):
        applied("x^x(x)", "x^x(x)")


@pytest.mark.parametrize(
    ("own", "other", "expected"),
    [
        ("a(j)", "b(j)", "a(j) & b(j)"),
        ("X^a(X)", "Y^b(Y)", "X^a(X) & b(X)"),
        ("X^a(X)", "b(j)", "X^a(X) & b(j)"),
        ("x1, man(x1)", "x2, old(x2)", "x1, man(x1) & old(x1)"),
        ("x1, man(x1)", "old(x1)", "x1, man(x1) & old(x1)"),
        ("(tau, x1, man(x1))", "(tau, x2, old(x2))", "(tau, x1, man(x1) & old(x1))"),
        ("[x:john|p:a(x)]", "[x:john|p:b(x)]", "[x:john|*p:a(x)|p1:b(x)]"),
    ],
)
def test_conjoin(own, other, expected):
    assert as_ascii(conjoin(formula(own), formula(other))) == expected


@pytest.mark.parametrize(
    ("own", "other"), [("X^a(X)", "X^Y^b(X,Y)"), ("(eps, x, a(x))", "(tau, x, b(x))")]
)
def test_unlike_formulae_do_not_conjoin(own, other):
    with pytest.raises(FormulaError):
        conjoin(formula(own), formula(other))


def test_old_records_apply_by_their_head_labels():
    result = applied("Y^X^[p:like(X,Y)]", "[x:mary]", "[x:john]")
    assert result == "[x1:john|x:mary|*p:like(x1,x)]"


def test_a_label_spelled_like_a_variable_is_not_captured():
    result = applied("Y^X^[p:like(X,Y)]", "[X:man]", "[x:john]")
    assert result == "[x:john|X:man|*p:like(x,X)]"


def test_the_second_field_of_a_two_field_record_is_its_head():
    result = applied("Z^[q:f(Z)]", "[r:reftime | p:(r<now)]")
    assert result == "[r:reftime|p:(r < now)|*q:f(p)]"


def test_text_with_no_structure_is_still_substituted_in():
    function = label("fo(X^very much X)").formula
    assert as_ascii(apply(function, formula("so"), Meter(Budget()))) == "very much so"


def test_only_consistent_renaming_makes_formulae_alike():
    assert alike(formula("see(x1,x2)"), formula("see(x7,x3)"))
    assert not alike(formula("see(x1,x2)"), formula("see(x3,x3)"))


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("?ty(e>(e>t))", "?Ty(e→(e→t))"),
        ("fo(x^like(x,mary))", "Fo(λx.like(x, mary))"),
        (r"?</\1\/0>Ex.fo(x)", "?⟨↑₁↓₀⟩∃x.Fo(x)"),
        ("fo(iota,x,man(x))", "Fo((ι, x, man(x)))"),
    ],
)
def test_the_notation_of_the_literature(written, printed):
    assert as_unicode(label(written)) == printed


def test_arrows_and_lambdas_may_be_written_as_they_are_shown():
    assert label("?Ty(e→(e->t))") == label("?ty(e>(e>t))")
    assert label("Fo(λY.λX.like(X, Y))") == label("fo(Y^X^like(X,Y))")
