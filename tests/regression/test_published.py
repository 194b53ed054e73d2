"""`rmtools fit` against answers from outside: NIST, Montgomery and the CSRL report."""

from pathlib import Path

import pytest
import yaml

from tests.regression.tables import by_term, fit, values
from tests.support import EXAMPLES, cli

CASES = {
    case["id"]: case for case in yaml.safe_load(Path(__file__).with_name("outside_cases.yaml").read_bytes())
}
# NIST certifies 15 digits.
CERTIFIED = {"rel": 1e-14, "abs": 0}


@pytest.mark.parametrize("name", ["nist-longley", "nist-norris"])
def test_certified_regressions(name):
    inputs, expected = CASES[name]["inputs"], CASES[name]["expected"]
    if "rows_y_then_x" in inputs:
        columns = zip(*inputs["rows_y_then_x"], strict=True)
        inputs = {f"x{index}" if index else "y": column for index, column in enumerate(columns)}
    result = fit(inputs, "y ~ .")
    rows = result["tables"]["coefficients"]
    assert [row["estimate"] for row in rows] == pytest.approx(expected["coefficients"], **CERTIFIED)
    assert [row["standard_error"] for row in rows] == pytest.approx(expected["standard_errors"], **CERTIFIED)
    for measure in ("residual_sd", "r_squared", "f"):
        assert values(result)[measure] == pytest.approx(expected[measure], **CERTIFIED)


@pytest.mark.parametrize("name", ["nist-sirstv", "nist-smls04"])
def test_certified_one_way_analyses(name):
    groups, expected = CASES[name]["inputs"]["groups"], CASES[name]["expected"]
    labels, responses = zip(*((label, y) for label, group in enumerate(groups) for y in group), strict=True)
    anova = by_term(fit({"group": labels, "y": responses}, "y ~ C(group)"), "anova")
    between, within = anova["C(group)"], anova["residual"]
    assert [between["df"], within["df"]] == expected["df"]
    found = [between["sum_of_squares"], within["sum_of_squares"], between["f"]]
    assert found == pytest.approx([expected["ss_between"], expected["ss_within"], expected["f"]], **CERTIFIED)


@pytest.mark.parametrize("name", ["battery-life-3x3", "filtration-unreplicated-2to4"])
def test_textbook_factorials(name):
    case = CASES[name]
    labels = {term: ":".join(f"C({part})" for part in term.split(":")) for term in case["inputs"]["terms"]}
    data = {**case["inputs"]["factors"], "y": case["inputs"]["y"]}
    anova = by_term(fit(data, "y ~ " + " + ".join(labels.values())), "anova")
    for term, expected in case["expected"].items():
        row = anova[labels.get(term, term)]
        found = [row["df"], row["sum_of_squares"], row["f"]][: len(expected)]
        assert found == pytest.approx(expected, abs=float(case["tolerance"]["abs"]))
    for term, (_, _, p) in case["also_computed"]["ss_f_p"].items():
        assert anova[labels[term]]["p"] == pytest.approx(p, rel=1e-8)


def test_csrl_generation_time_equation_is_within_a_fifth_of_a_standard_error():
    # Gjerstad and Oyler (1984), the SPSS output. Some last digits of the scanned data are in doubt.
    published = {
        "intercept": (74.9192, 5.974),
        "crew": (-2.7878, 0.573),
        "load": (2.0513, 0.756),
        "I(mtbf/8760)": (-37.1942, 8.200),
        "I(4-policy)": (-5.3170, 1.945),
        "crew:I(547.5/inspection_gap)": (-0.1708, 0.026),
        "crew:missile": (0.1429, 0.032),
        "crew:I(mtbf/8760)": (1.6294, 0.807),
        "crew:I(4-policy)": (0.3765, 0.193),
    }
    formula = "generation_time ~ " + " + ".join(list(published)[1:])
    result = cli("fit", EXAMPLES / "fit/csrl_regression.csv", formula, "--format", "json").json
    rows = by_term(result, "coefficients")
    for term, (estimate, error) in published.items():
        assert rows[term]["estimate"] == pytest.approx(estimate, abs=0.2 * error)
        assert rows[term]["standard_error"] == pytest.approx(error, rel=0.02)
