import io

import openpyxl
import pytest

from rmtools.report.contents import table
from rmtools.report.result import Result
from rmtools.stochastic.estimates import Measure
from tests.support import EXAMPLES, cli

SYSTEM = EXAMPLES / "sim3/system_a.deck"


def opened(result):
    return openpyxl.load_workbook(io.BytesIO(result.render("xlsx")))


def test_each_table_is_a_sheet_of_real_numbers_and_the_answer_comes_first():
    stock = table(
        [{"item": "000123", "stock": 4, "fill_rate": Measure(0.5, 0.25, 0.75), "spare": float("nan")}]
    )
    result = Result(
        program="spares",
        measures={"cost": Measure(12.5)},
        tables={"stock": stock},
        main_table="stock",
        seed=2**60,
    )
    book = opened(result)
    assert book.sheetnames == ["stock", "measures", "about"]
    assert list(book["stock"].values) == [
        ("item", "stock", "fill_rate", "fill_rate_low", "fill_rate_high", "spare"),
        ("000123", 4, 0.5, 0.25, 0.75, None),
    ]
    assert book["stock"]["A2"].number_format == "@"
    assert book["measures"]["B2"].value == 12.5
    assert ("seed", str(2**60)) in list(book["about"].values)


@pytest.mark.parametrize("name", ["=1+1", "+A1", "@SUM(A1)", "-2+3", "#N/A", '=HYPERLINK("x")'])
def test_no_cell_runs_as_a_formula(name):
    sheet = opened(Result(program="spares", tables={"stock": [{name: name}]}))["stock"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [(name, "s")] * 2


def test_any_name_of_a_table_makes_a_distinct_sheet():
    names = ["a/b", "A:B", "x" * 40, "x" * 41, "about"]
    book = opened(Result(program="study", tables={name: [{"n": "\x00"}] for name in names}))
    assert len({name.casefold() for name in book.sheetnames}) == len(names) + 2
    assert max(map(len, book.sheetnames)) == 31


def test_the_suffix_picks_the_workbook_and_its_bytes_repeat(tmp_path):
    for name in ("one.xlsx", "two.xlsx"):
        assert cli("gemjr", SYSTEM, "-o", tmp_path / name).code == 0
    assert (tmp_path / "one.xlsx").read_bytes() == (tmp_path / "two.xlsx").read_bytes()
    rows = list(openpyxl.load_workbook(tmp_path / "one.xlsx")["measures"].values)
    assert rows[1][:2] == ("reliability", pytest.approx(0.6053208))


def test_a_suffix_that_cannot_be_written_is_warned_of(tmp_path):
    assert "cannot write a .pdf file" in cli("gemjr", SYSTEM, "-o", tmp_path / "report.pdf").err
    assert "will hold csv" in cli("gemjr", SYSTEM, "-f", "csv", "-o", tmp_path / "list.xlsx").err
    assert "will hold" not in cli("gemjr", SYSTEM, "-o", tmp_path / "listing.out").err


def test_a_file_name_for_two_inputs_makes_no_folder(tmp_path):
    outcome = cli("gemjr", SYSTEM, SYSTEM.with_suffix(".yaml"), "-o", tmp_path / "both.html")
    assert (outcome.code, list(tmp_path.iterdir())) == (2, [])
    assert "give -o both/" in outcome.err
