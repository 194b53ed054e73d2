import re
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rmtools.files.errors import InputError
from rmtools.files.tables import read_table
from rmtools.files.tables.plain_numbers import is_plain, plain_values
from rmtools.files.text import Reading


@pytest.fixture
def costs(tmp_path):
    def read(text, **reading):
        (tmp_path / "parts.csv").write_text(text)
        return (
            read_table(tmp_path / "parts.csv", Reading(**reading), ["unit_cost"])
            .column("unit_cost")
            .numbers()
        )

    return read


@pytest.mark.parametrize(
    "text",
    [
        "item,unit_cost\nradio,1234.5\nfan,1200\n",
        'item,Unit Cost\nradio,"$1,234.50"\nfan,"$1,200"\n',
        "item;UNIT-COST\nradio;1.234,5 €\nfan;1.200\n",
        "item;UnitCost\nradio;1 234,5\nfan;1 200\n",
        "item\tunit cost\nradio\t1'234.5\nfan\t1.2E3\n",
        "sep=;\nitem;unit_cost\nradio;1234,5\nfan;1200\n",
        "Parts, as of May,\n,\nitem,unit_cost\n\nradio,1234.5\n,\nfan,1200\n\n",
        'item,rate,unit_cost\nradio,0.5,1234.5\nfan,2,"1,200"\n',
    ],
)
def test_every_way_of_saving_gives_the_same_numbers(costs, text):
    assert costs(text) == [1234.5, 1200]


def test_a_number_with_two_readings_needs_settling(costs):
    text = 'item,unit_cost\nradio,"1,234"\n'
    with pytest.raises(InputError, match=r"line 2 \(column unit_cost\).*could be 1234 or 1.234"):
        costs(text)
    assert costs(text, decimal="point") == [1234]
    assert costs(text, decimal="comma") == [1.234]
    assert costs('item,rate,unit_cost\nradio,"0,5","1,234"\n') == [1.234]
    assert costs("item,unit_cost\nradio,1.234\n") == [1.234]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("item;unit_cost\nradio;1.234\n", "could be"),
        ("item;unit_cost\nradio;1,5\nfan;2.5\n", "both decimal points and decimal commas"),
        ("item,unit_cost,note\nfan,5,\nradio,1,234,\n", "line 3: this row has more cells"),
        ("item,unit_cost\nradio,12 34\n", "expected a number"),
        ("item,unit_cost\nradio,nan\n", "expected a number"),
        ('item,unit_cost\n"radio,1\nfan,2\nlamp,3\n', "never closed"),
        ("item,unit cost,Unit Cost\nradio,1,2\n", "2 columns are headed"),
        ("item,unit_cots\nradio,1\n", "did you mean 'unit_cots'"),
    ],
)
def test_refusals(costs, text, cause):
    with pytest.raises(InputError, match=cause):
        costs(text)


def workbook(path, rows):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Parts")
    for row in rows:
        sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_with_a_cover_sheet_and_a_title(tmp_path):
    rows = [["Parts list"], [], ["Item", "Cost"], [10, 1.234], [], ["fan", "$1,200.00"]]
    table = read_table(workbook(tmp_path / "parts.xlsx", rows), expected=["item", "cost"])
    assert table.column("item").texts() == ["10", "fan"]
    assert table.column("cost").numbers() == [1.234, 1200]
    assert table.column("cost").place(1).line == 6
    assert "only the sheet 'Parts' is read" in table.warnings[0].message


def test_a_formula_with_no_saved_value_is_not_an_empty_cell(tmp_path):
    with pytest.raises(InputError, match="formula in B2 was never calculated"):
        read_table(workbook(tmp_path / "parts.xlsx", [["item", "cost"], ["fan", "=2*3"]])).column(
            "cost"
        ).numbers()


@pytest.mark.parametrize("number", [b"9" * 400, b"1e999"], ids=["long", "infinite"])
def test_a_workbooks_number_that_no_float_holds_is_refused(tmp_path, number):
    sound = workbook(tmp_path / "sound.xlsx", [["item", "cost"], ["fan", 777]])
    with zipfile.ZipFile(sound) as old, zipfile.ZipFile(tmp_path / "parts.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b">777<", b">" + number + b"<"))
    with pytest.raises(InputError, match="expected a number"):
        read_table(tmp_path / "parts.xlsx", expected=["cost"]).column("cost").numbers()


def test_a_damaged_workbook_is_refused(tmp_path):
    path = workbook(tmp_path / "parts.xlsx", [["item"], ["fan"]])
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="cannot read this as an xlsx"):
        read_table(path)


@given(st.lists(st.from_regex(r"[-.0-9]{1,6}|-?[0-9]{1,9}\.[0-9]{1,9}", fullmatch=True), min_size=1))
def test_the_quick_reading_of_decimals_gives_what_float_does(cells):
    text = "\0".join(["", *cells, ""])
    expected = all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", c) and sum(map(str.isdigit, c)) < 16 for c in cells)
    assert is_plain(text, ".") == expected
    if expected:
        assert plain_values(text, ".").tolist() == list(map(float, cells))
