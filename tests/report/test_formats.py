import csv
import io
import json
import math

import pytest

from rmtools import InputError, Measure, Result
from rmtools.report.contents import table
from rmtools.report.numbers import format_measure, format_number
from rmtools.report.requirements import Requirement

RESULT = Result(
    program="tiger",
    runs=25,
    seed=1234,
    measures={
        "availability": Measure(0.6912, 0.6101, 0.7723),
        "cost": Measure(675300.0),
        "mttf": Measure(math.nan),
    },
    tables={"stock": table([{"item": "=SUM(A1)\x1b[31m", "stock": 5, "fill": Measure(0.5, 0.25, 0.75)}])},
    summary_tables=["stock"],
)


def test_json_has_the_promised_names_and_no_nan():
    data = json.loads(RESULT.render("json"), parse_constant=pytest.fail)
    assert list(data) == [
        "format_version",
        "program",
        "rules",
        "seed",
        "runs",
        "warnings",
        "measures",
        "tables",
    ]
    assert data["measures"] == {
        "availability": {"value": 0.6912, "low": 0.6101, "high": 0.7723},
        "cost": {"value": 675300},
        "mttf": {"value": None},
    }
    assert data["tables"]["stock"][0]["fill_high"] == 0.75


def test_csv_holds_the_measures_or_a_named_table_whose_names_stay_text():
    assert RESULT.render("csv").splitlines()[1] == "availability,0.6912,0.6101,0.7723,"
    (row,) = csv.DictReader(io.StringIO(RESULT.render(table="stock")))
    assert row["item"].startswith("'=SUM")
    with pytest.raises(InputError, match="did you mean 'stock'"):
        RESULT.render(table="stocks")


def test_the_summary_gives_intervals_and_no_control_codes():
    summary = RESULT.render()
    assert "0.691  0.610 to 0.772" in summary
    assert "0.50 (0.25 to 0.75)" in summary
    assert "\x1b" not in summary


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (675300.0, "675,300"),
        (0.123456789, "0.123457"),
        (1 - 1.234e-9, "0.999999998766"),
        (1.5e-12, "1.5e-12"),
    ],
)
def test_numbers_keep_the_digits_that_matter(value, text):
    assert format_number(value) == text


def test_an_estimate_stops_at_two_digits_of_its_half_width():
    assert format_measure(Measure(38.91234, 38.41234, 39.41234)) == ("38.91", "38.41 to 39.41")


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("availability>=0.69", True),
        ("availability.low >= 0.69", False),
        ("cost.high<7e5", True),
        ("mttf!=1", False),
    ],
)
def test_requirements(text, holds):
    assert (Requirement.parse(text).shortfall(RESULT) is None) == holds


@pytest.mark.parametrize("text", ["availability", "availability>=__import__('os')", "availabilty>0", "1<2<3"])
def test_a_requirement_that_cannot_be_judged_is_refused(text):
    with pytest.raises(InputError, match="--require"):
        Requirement.parse(text).shortfall(RESULT)
