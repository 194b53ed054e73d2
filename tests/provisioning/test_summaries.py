"""What a reader is shown: the answer first, in a screen's width, and the whole list in a workbook."""

import csv
import re

import openpyxl
import pytest

from tests.spares.oracle import one_site, run
from tests.support import cli

BASES = "example:spares/three_bases.yaml"


def paragraphs(summary):
    return [
        [re.split(r"\s{2,}", line.strip()) for line in part.splitlines()] for part in summary.split("\n\n")
    ]


def test_three_bases_go_from_owned_stock_to_a_simulated_surge(tmp_path):
    chosen = cli("spares", "optimize", BASES, "--keep-stock", "--write-model", tmp_path / "chosen.yaml").out
    simulated = cli("spares", "simulate", tmp_path / "chosen.yaml", "--runs", 100).out
    _, answer, _, _, purchase, sites, _ = paragraphs(chosen)
    assert [row[0] for row in answer] == ["cost to buy", "availability on the worst day", "mean availability"]
    assert purchase[1] == ["item", "site", "unit cost", "buy", "purchase cost"]
    name, *_, worst, target = sites[-1]
    assert (name, target) == ("west", "0.85")
    assert float(worst) >= 0.85
    assert re.search(r"warm-up of \d+ days", simulated)
    assert "worst availability" in simulated
    assert max(map(len, (chosen + simulated).splitlines())) <= 100


def test_a_long_list_shows_its_dearest_purchases_and_a_workbook_holds_it_all(tmp_path):
    data = one_site(*((1, cost, 1) for cost in range(1, 61)))
    for number, item in enumerate(data["items"].values()):
        item |= {"name": f"Valve {number}", "part_number": f"00{number}"}
    result = run(data, "optimize", protection=0.9)
    _, headings, first, *_ = paragraphs(result.render("summary"))[-1]
    # The chance of at most two in a Poisson pipeline of mean 1 is 2.5 / e.
    shown = dict(zip(headings, first, strict=True))
    assert {
        "name": "Valve 59",
        "part number": "0059",
        "stock": "2",
        "protection": "0.9197",
    }.items() <= shown.items()
    (tmp_path / "buy.xlsx").write_bytes(result.render("xlsx"))
    names, *rows = openpyxl.load_workbook(tmp_path / "buy.xlsx").worksheets[0].values
    row = dict(zip(names, rows[0], strict=True))
    assert (len(rows), row["part_number"], row["name"], row["stock"]) == (60, "000", "Valve 0", 2)
    assert row["pipeline_mean"] == pytest.approx(1)


def owning(*stocks):
    """Return a model whose items cost 10, 20 and so on, and own so many units."""
    data = one_site(*((1, 10 * number, 1) for number in range(1, len(stocks) + 1)))
    for number, (item, stock) in enumerate(zip(data["items"].values(), stocks, strict=True)):
        item |= {"name": f"Valve {number}", "part_number": f"00{number}"}
        next(iter(item["at"].values()))["stock"] = stock
    return data


def test_a_purchase_workbook_opens_at_what_to_buy_and_the_csv_keeps_the_whole_stock(tmp_path):
    result = run(owning(0, 5, 1), "optimize", protection=0.95, keep_stock=True)
    (tmp_path / "buy.xlsx").write_bytes(result.render("xlsx"))
    sheet = openpyxl.load_workbook(tmp_path / "buy.xlsx").worksheets[0]
    names, *rows = sheet.values
    assert sheet.title == "purchase"
    assert names == ("item", "part_number", "name", "site", "unit_cost", "buy", "purchase_cost")
    # A Poisson pipeline of mean 1 holds at most two with chance 0.92, and at most three with 0.98.
    assert [(*row[1:3], *row[4:]) for row in rows] == [
        ("000", "Valve 0", 10, 3, 30),
        ("002", "Valve 2", 30, 2, 60),
    ]
    assert [row["buy"] for row in csv.DictReader(result.render("csv").splitlines())] == ["3", "0", "2"]


@pytest.mark.parametrize("form", ["summary", "xlsx"])
def test_a_result_with_nothing_to_buy_says_so(form):
    result = run(owning(5), "optimize", protection=0.95, keep_stock=True)
    assert (result.tables["purchase"], result.notes[-1]) == ([], "Nothing is to be bought.")
    assert result.render(form)
