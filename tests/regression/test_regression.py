"""The fit against exact arithmetic, against refitting without each term, and on awkward tables."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from rmtools.regression.formula import parse_formula
from rmtools.regression.ols import regress
from tests.regression.tables import by_term, fit, run_fit, values
from tests.support import cli

LINE = {"x": [1, 2, 3, 4, 5], "y": [2, 4, 5, 4, 5]}


def exact_coefficients(rows, responses):
    system = [
        [
            sum(row[i] * cell for row, cell in zip(rows, column, strict=True))
            for column in (*zip(*rows, strict=True), responses)
        ]
        for i in range(len(rows[0]))
    ]
    for i in range(len(system)):
        pivot = [cell / system[i][i] for cell in system[i]]
        system = [[a - row[i] * b for a, b in zip(row, pivot, strict=True)] for row in system]
        system[i] = pivot
    return [float(row[-1]) for row in system]


def residual_squares(columns, y):
    matrix = np.column_stack(columns)
    return float(np.sum((y - matrix @ np.linalg.lstsq(matrix, y, rcond=None)[0]) ** 2))


@pytest.fixture
def unbalanced():
    random = np.random.default_rng(1)
    g, h, x = random.integers(3, size=60), random.integers(2, size=60), random.normal(size=60)
    return {"g": g, "h": h, "x": x, "y": g + h * x + random.normal(size=60)}


def test_a_line_worked_on_paper():
    # Residuals -0.8, 0.6, 1, -0.6, -0.2; t(3) is 3.182446.
    result = fit(LINE, "y ~ x", "--half-width", 0.5)
    slope, error = by_term(result, "coefficients")["x"], math.sqrt(0.8 / 10)
    assert [slope["estimate"], slope["standard_error"]] == pytest.approx([0.6, error])
    assert [slope["low"], slope["high"]] == pytest.approx([0.6 - 3.182446 * error, 0.6 + 3.182446 * error])
    assert slope["p"] == pytest.approx(by_term(result, "anova")["x"]["p"])
    found = values(result)
    assert found["durbin_watson"] == pytest.approx((1.96 + 0.16 + 2.56 + 0.16) / 2.4)
    assert [found["r_squared"], found["adjusted_r_squared"]] == pytest.approx([0.6, 1 - 0.8 / 1.5])
    assert found["runs_needed"] == math.ceil(3.182446**2 * 0.8 / 0.5**2)


def test_a_prediction_has_the_textbook_interval():
    means, half_widths = regress(parse_formula("y ~ x", list(LINE)), LINE).predict({"x": [6]}, 1)
    assert [*means, *half_widths] == pytest.approx([5.8, 3.182446 * math.sqrt(0.8 * (1 / 5 + 9 / 10))])


def test_no_intercept_as_in_nist_noint1():
    result = fit({"x": range(60, 71), "y": range(130, 141)}, "y ~ x - 1")
    assert by_term(result, "coefficients")["x"]["estimate"] == pytest.approx(96635 / 46585, rel=1e-14)
    assert values(result)["r_squared"] == pytest.approx(96635**2 / 46585 / 200585, rel=1e-14)


def test_a_polynomial_of_degree_ten_keeps_thirteen_digits():
    random = np.random.default_rng(2)
    x = [f"{value:.9f}" for value in random.uniform(-9, -3, 82)]
    y = [f"{value:.4f}" for value in random.uniform(0.7, 0.9, 82)]
    result = fit({"x": x, "y": y}, "y ~ " + " + ".join(f"I(x^{power})" for power in range(1, 11)))
    exact = exact_coefficients(
        [[Fraction(v) ** power for power in range(11)] for v in x], [*map(Fraction, y)]
    )
    assert [row["estimate"] for row in result["tables"]["coefficients"]] == pytest.approx(
        exact, rel=1e-13, abs=0
    )


@pytest.mark.parametrize("origin", [0, 10**9])
def test_coefficients_are_the_nearest_doubles_over_several_blocks(origin):
    random = np.random.default_rng(4)
    a, b, y = ([f"{value:.3f}" for value in column] for column in random.normal(origin, 9, (3, 2100)))
    result = fit({"a": a, "b": b, "y": y}, "y ~ a + I(b / 1e30)")
    rows = [[1, Fraction(one), Fraction(other) / Fraction(1e30)] for one, other in zip(a, b, strict=True)]
    found = [row["estimate"] for row in result["tables"]["coefficients"]]
    assert found == exact_coefficients(rows, [*map(Fraction, y)])


def test_an_exact_polynomial_leaves_no_noise_as_in_nist_wampler2():
    y = [sum(Decimal(x**power) / 10**power for power in range(6)) for x in range(21)]
    result = fit({"x": range(21), "y": y}, "y ~ x + x^2 + x^3 + x^4 + x^5 + x^6")
    estimates = [row["estimate"] for row in result["tables"]["coefficients"]]
    assert estimates == [1, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 0]
    assert (values(result)["residual_sd"], values(result)["r_squared"]) == (0, 1)


def test_thirteen_shared_digits_cost_nothing():
    data = {"g": "aaabbb", "y": [f"1000000000000.{digit}" for digit in "123456"]}
    anova = by_term(fit(data, "y ~ g"), "anova")
    assert [anova[term]["sum_of_squares"] for term in ("g", "residual")] == pytest.approx(
        [0.135, 0.04], rel=1e-13
    )


def test_partial_sums_of_squares_are_the_cost_of_dropping_each_term(unbalanced):
    g, h, x, y = unbalanced.values()
    coded_g, coded_h = [1.0 * (g == level) - (g == 2) for level in (0, 1)], 2.0 * h - 1
    blocks = {
        "intercept": [np.ones(60)],
        "C(g)": coded_g,
        "C(h)": [coded_h],
        "x": [x],
        "C(g):C(h)": [column * coded_h for column in coded_g],
        "x:C(g)": [column * x for column in coded_g],
    }
    anova = by_term(fit(unbalanced, "y ~ " + " + ".join(list(blocks)[1:])), "anova")
    full = residual_squares([column for block in blocks.values() for column in block], y)
    for term in blocks:
        rest = [column for other, block in blocks.items() if other != term for column in block]
        assert anova[term]["sum_of_squares"] == pytest.approx(residual_squares(rest, y) - full)
        assert anova[term]["df"] == len(blocks[term])


@pytest.mark.parametrize(
    "right", ["C(g):C(h)", "C(g)/C(h)", "0 + C(g):C(h)", "C(h) + C(g):C(h)", "C(g)*C(h) - 1"]
)
def test_any_way_of_writing_the_cell_means_fits_them(unbalanced, right):
    cells = [(unbalanced["g"] == g) & (unbalanced["h"] == h) for g in range(3) for h in range(2)]
    residual = by_term(fit(unbalanced, f"y ~ {right}"), "anova")["residual"]
    expected = sum(unbalanced["y"][cell].var() * cell.sum() for cell in cells)
    assert (residual["df"], residual["sum_of_squares"]) == (54, pytest.approx(expected))


def test_without_an_intercept_a_category_gives_each_mean():
    rows = by_term(fit({"g": "aabb", "y": [1, 3, 10, 20]}, "y ~ 0 + g"), "coefficients")
    assert {term: row["estimate"] for term, row in rows.items()} == pytest.approx({"g[a]": 2, "g[b]": 15})


def test_a_large_table_gives_what_lapack_gives():
    random = np.random.default_rng(3)
    matrix, y = random.normal(5, size=(5000, 45)), random.normal(size=5000)
    data = {"y": y.tolist(), **{f"x{index}": column.tolist() for index, column in enumerate(matrix.T)}}
    found = regress(parse_formula("y ~ .", list(data)), data)
    expected = np.linalg.lstsq(np.column_stack([np.ones(5000), matrix]), y, rcond=None)[0]
    assert found.solution.coefficients == pytest.approx(expected, rel=1e-8)


ALIASED = {
    "a": [1000000.1, 1000000.7, 1000000.2, 1000000.9, 1000000.4, 1000000.3, 1000000.8, 1000000.5],
    "b": [1000000.3, 1000000.1, 1000000.1, 1000000.5, 1000000.9, 1000000.6, 1000000.2, 1000000.5],
    "gap": [-0.2, 0.6, 0.1, 0.4, -0.5, -0.3, 0.6, 0],
    "same": [0.1] * 8,
    "g": "aaaabbcc",
    "h": "ppqqpqpp",
    "y": [3, 1, 4, 1, 5, 9, 2, 6],
}


@pytest.mark.parametrize(
    ("right", "message"),
    [
        ("a + g + b + gap", "gap is aliased with a, b;"),
        ("gap + same", "same is aliased with intercept"),
        ("g*h", "g:h is aliased"),
        ("C(a) + b", "8 rows cannot fit 9 coefficients"),
    ],
)
def test_aliased_terms_are_named(right, message):
    outcome = run_fit(ALIASED, f"y ~ {right}")
    assert outcome.code == 2
    assert message in outcome.err


def test_aliased_terms_can_be_dropped():
    result = fit(ALIASED, "y ~ a + b + gap + h", "--drop-aliased")
    assert result["warnings"] == ["gap is aliased with a, b; left out"]
    assert values(result) == pytest.approx(values(fit(ALIASED, "y ~ a + b + h")))


def test_a_saturated_fit_has_estimates_but_no_tests():
    result = fit({"x": [0, 1], "y": [1, 3]}, "y ~ x", "--half-width", 1)
    slope = by_term(result, "coefficients")["x"]
    assert (slope["estimate"], slope["standard_error"], values(result)["runs_needed"]) == (2, None, None)
    assert "nothing is left for tests" in result["warnings"][0]


def test_rows_with_a_gap_are_left_out_with_a_warning():
    result = fit({"x": [*LINE["x"], None, 7], "y": [*LINE["y"], 8, "NA"]}, "y ~ x")
    assert result["tables"] == fit(LINE, "y ~ x")["tables"]
    assert result["warnings"] == ["2 of 7 rows have no value for y or x, and are left out"]


@pytest.mark.parametrize(
    ("x", "formula", "message"),
    [
        ([1, 2, "3O", 4, 5], "y ~ x", "line 4 (column x): found '3O', expected a number"),
        ([1, 0, 3, 4, 5], "y ~ log(x)", "log(x) is undefined or too large where x is 0"),
        ([1, 2, 3, 4, 1e308], "y ~ x", "too large where x is 1e+308"),
        ([1, 2, 3, 4, 1e100], "y ~ x:I(2*x)", "x:I(2*x) is too large or too small"),
        ([0, 0, 0, 0, 1e-300], "y ~ x", "x is too large or too small"),
        ("abcde", "x ~ y", "x needs numbers, but x holds 'a'"),
        ([None] * 5, "y ~ x", "every row lacks a value for x"),
    ],
)
def test_a_table_that_cannot_be_fitted_is_refused(x, formula, message):
    outcome = run_fit({"x": x, "y": LINE["y"]}, formula)
    assert outcome.code == 2
    assert message in outcome.err


def test_a_table_as_a_european_spreadsheet_saves_it(tmp_path):
    rows = "".join(f"{x},0;{y},00\r\n" for x, y in zip(*LINE.values(), strict=True))
    path = tmp_path / "line.csv"
    path.write_text(f"Essai no 3;\r\n\r\n X ;Repair Time\r\n{rows}", encoding="utf-16")
    result = cli("fit", path, "repair_time ~ x", "--format", "json").json
    assert values(result) == values(fit(LINE, "y ~ x"))
