"""What a reader is shown: the answer first, in a screen's width, and the whole list in a workbook."""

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
    _, answer, _, _, stock, sites, _ = paragraphs(chosen)
    assert [row[0] for row in answer] == ["cost to buy", "availability on the worst day", "mean availability"]
    assert stock[1] == ["item", "site", "stock", "owned", "buy", "purchase cost", "backorders", "fill rate"]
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
    result = run(data, "optimize", protection=0.9, keep_stock=True)
    _, headings, first, *_ = paragraphs(result.render("summary"))[-1]
    # The chance of at most two in a Poisson pipeline of mean 1 is 2.5 / e.
    shown = dict(zip(headings, first, strict=True))
    assert {
        "name": "Valve 59",
        "part number": "0059",
        "buy": "1",
        "protection": "0.9197",
    }.items() <= shown.items()
    (tmp_path / "buy.xlsx").write_bytes(result.render("xlsx"))
    names, *rows = openpyxl.load_workbook(tmp_path / "buy.xlsx").worksheets[0].values
    row = dict(zip(names, rows[0], strict=True))
    assert (len(rows), row["part_number"], row["name"], row["buy"]) == (60, "000", "Valve 0", 1)
    assert row["pipeline_mean"] == pytest.approx(1)
