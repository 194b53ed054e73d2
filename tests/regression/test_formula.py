import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rmtools.files.errors import InputError
from rmtools.regression.double_double import DoubleDouble
from rmtools.regression.expressions import evaluate
from rmtools.regression.formula import parse_formula, term_label

COLUMNS = ["y", "a", "b", "c", "Repair Time", "pump.mtbf"]


@pytest.mark.parametrize(
    ("right", "terms"),
    [
        ("a + b", "intercept a b"),
        ("a*b*c", "intercept a b c a:b a:c b:c a:b:c"),
        ("(a + b + c)^2", "intercept a b c a:b a:c b:c"),
        ("(a + b + c)**2 - c:a", "intercept a b c a:b b:c"),
        ("(a + b)^1000000000", "intercept a b a:b"),
        ("a:(b + c) + b:a + a:a", "intercept a:b a:c a"),
        ("C(a)/b", "intercept C(a) C(a):b"),
        ("a - 1", "a"),
        ("0 + a", "a"),
        ("-1 + a + 1", "intercept a"),
        ("1", "intercept"),
        ("a + a^2", "intercept a a^2"),
        ("log10( a / 2 ) + factor(b)", "intercept log10(a/2) C(b)"),
        ("A + pump.mtbf", "intercept a pump.mtbf"),
        (". - repair_time - pump.mtbf", "intercept a b c"),
        ("C(.) - C(repair_time) - C(pump.mtbf)", "intercept C(a) C(b) C(c)"),
        ("C(C) + c - `Repair Time`", "intercept C(c) c"),
    ],
)
def test_terms(right, terms):
    assert [term_label(term) for term in parse_formula(f"y ~ {right}", COLUMNS).terms] == terms.split()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-a^2", -9),
        ("2^a^2", 512),
        ("a - 1 - 1", 1),
        ("12 / a / 2", 2),
        ("1 + 2*a", 7),
        ("sqrt(a^-2)", 1 / 3),
    ],
)
def test_arithmetic_binds_as_in_algebra(text, value):
    (variable,) = parse_formula(f"y ~ I({text})", COLUMNS).predictors
    assert evaluate(variable.expression, lambda _: DoubleDouble.of([3])).high == pytest.approx([value])


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("y = a", 1, "RESPONSE ~ TERM"),
        ("y ~ a +", 8, "found the end of the formula"),
        ("y ~ (a + b", 11, "expected ')'"),
        ("y ~ a b", 7, "found 'b'"),
        ("y ~ repair_tim", 5, "did you mean 'Repair Time'"),
        ("y ~ a/24", 7, "inside I()"),
        ("y ~ (a + b)^1.5", 13, "whole number"),
        ("y ~ y + a", 1, "both sides"),
        ("y ~ 0", 6, "no terms"),
        ("y ~ log(2)", 5, "uses no column"),
        ("y ~ __import__('os')", 5, "unknown function"),
        ("y ~ " + "(" * 500, 46, "nesting"),
    ],
)
def test_a_mistake_is_named_with_its_column(text, column, message):
    with pytest.raises(InputError) as caught:
        parse_formula(text, COLUMNS)
    (problem,) = caught.value.problems
    assert message in problem.message
    assert problem.place.columns[0] == column


def test_an_explosion_of_terms_is_refused():
    names = [f"x{number}" for number in range(60)]
    with pytest.raises(InputError, match="limit"):
        parse_formula("y ~ " + "*".join(names), ["y", *names])


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*"yab~+-*/:^().01`, ", "C(", "I(", "log(", "2", "1e999"]), max_size=12))
def test_any_text_is_a_formula_or_a_located_error(pieces):
    try:
        found = parse_formula("y ~ " + "".join(pieces), COLUMNS).terms
    except InputError as error:
        found = error.problems[0].place.columns
    assert found
