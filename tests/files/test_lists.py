"""Parts lists and equipment lists as analysts keep them. `cases` holds some that were once misread."""

import datetime
import math
from pathlib import Path

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import rmtools
from tests.files.conftest import SPARES
from tests.files.dressing import Struck
from tests.support import cli

CASES = Path(__file__).with_name("cases")
HEADER = ["Part Number", "Cost", "Qty", "MTBF"]
ROWS = [["A1", 120, 1, 500], ["B2", 30, 2, 800], ["C3", 450, 1, 1500]]


def value(item, key):
    holder = item if key.partition(".")[0] in type(item).model_fields else item.at["base"]
    for step in key.split("."):
        holder = getattr(holder, step)
    return holder


def evaluated(name):
    return rmtools.run(CASES / f"{name}.yaml")


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("subtotals", "lines 4 ('Avionics Total'), 6 ('Hydraulics Total') are taken for the totals"),
        ("total-on-top", "line 2 ('Total') is taken for the totals"),
        ("note-below", "line 7 ('Note: prices FY26') is taken for a note"),
        ("sections", "lines 2 ('AVIONICS'), 5 ('HYDRAULICS')"),
        ("hidden-sheet", "not 'FY24 (old)' (hidden)"),
        ("price-and-extended-cost", "the column 'Cost' is not read"),
        *[
            (name, None)
            for name in ("short-headings", "same-name", "leading-zeros", "mtbf-hrs", "price-in-thousands")
        ],
    ],
)
def test_a_case_gives_the_clean_result(name, said):
    result = evaluated(name)
    assert result.measures["cost"].value == 2 * 12000 + 3000 + 45000
    assert result.measures == evaluated("clean").measures
    assert any(said in warning for warning in result.warnings) if said else not result.warnings


def test_the_other_cases():
    assert evaluated("dash-for-none").measures["cost"].value == 3000 + 45000
    assert "line 5 ('OLD9') is hidden" in evaluated("hidden-row").warnings[0]
    assert list(rmtools.load(CASES / "leading-zeros.yaml").items) == ["000123", "004567", "000089"]
    assert [item.name for item in rmtools.load(CASES / "same-name.yaml").items.values()] == [
        "VALVE",
        "VALVE",
        "PUMP",
    ]
    assert evaluated("nrts").measures == evaluated("nrts-clean").measures
    assert evaluated("nrts").measures["availability"].value == pytest.approx(0.716, abs=5e-4)
    with pytest.raises(rmtools.InputError, match="formula in G3 was never calculated"):
        evaluated("formula-never-calculated")
    fit = rmtools.run(CASES / "fit-with-total.csv", "fit", formula="avail ~ hours + mtbf")
    assert fit.tables["coefficients"][1]["estimate"] == pytest.approx(-0.00102, abs=5e-6)


def test_an_equipment_list_is_in_series():
    expected = 1.0
    for line in (CASES / "equipment.csv").read_text(encoding="utf-8").splitlines()[1:]:
        count, need, mtbf, fpmh, fit, mttr = (float(cell or 0) for cell in line.split(",")[1:])
        up = 1 / (1 + mttr * (1 / mtbf if mtbf else fpmh / 1e6 + fit / 1e9))
        units = int(count)
        expected *= sum(
            math.comb(units, n) * up**n * (1 - up) ** (units - n) for n in range(int(need), units + 1)
        )
    result = rmtools.run({"model": "system", "components": CASES / "equipment.csv"}, "gemjr")
    assert result.measures["steady_availability"].value == pytest.approx(expected, rel=1e-12)
    assert expected == pytest.approx(0.9908022671, abs=1e-10)


def test_a_squadrons_list_needs_only_the_supply_times(tmp_path):
    text = (
        (CASES / "squadron.yaml")
        .read_text(encoding="utf-8")
        .replace("squadron.xlsx", f"'{CASES / 'squadron.xlsx'}'")
    )
    (tmp_path / "model.yaml").write_text(text + "supply: {resupply_time: 20 days}\n", encoding="utf-8")
    with pytest.warns(rmtools.InputWarning, match="fitted in no time"):
        part = rmtools.load(tmp_path / "model.yaml").components["9455-003"]
    assert (part.name, part.count, part.mtbf, part.cost) == ("CCA 3", 4, 412, 79550)
    assert (part.attrition, part.shop_time, part.mttr) == (0.05, 14 * 24, 0)


@pytest.mark.parametrize(
    ("heading", "cell", "key", "expected"),
    [
        ("Unit Price ($M)", "1.5", "cost", 1_500_000),
        ("Price k€", "2", "cost", 2000),
        ("Cost ($'000)", "2", "cost", 2000),
        ("Cost (thousands of dollars)", "2", "cost", 2000),
        ("Unit Cost (FY26 $K)", "2", "cost", 2000),
        ("Price (USD x 1000)", "2", "cost", 2000),
        ("UnitCost", "$12K", "cost", 12_000),
        ("$ Each Price", "2", "cost", 2),
        ("Std Price*", "2", "cost", 2),
        ("MTBF_hrs", "2", "mtbf", 2),
        ("M.T.B.F. (yrs)", "2", "mtbf", 17_520),
        ("Mean Time Between Removals (FH)", "2", "mtbf", 2),
        ("MTBF (000 hrs)", "2", "mtbf", 2000),
        ("MTBF in days", "2", "mtbf", 48),
        ("Predicted MTBF", "3 months", "mtbf", 2190),
        ("Failure Rate (FPMH)", "4", "mtbf", 250_000),
        ("Failures per year", "2", "mtbf", 4380),
        ("λ (x10^-6/h)", "4", "mtbf", 250_000),
        ("Failure rate per million", "4", "mtbf", 250_000),
        ("FIT", "4", "mtbf", 250e6),
        ("Annual Demand", "876", "demand_rate", 0.1),
        ("Demand/month", "73", "demand_rate", 0.1),
        ("TAT-days", "2", "repair_time", 48),
        ("Days to Repair", "2", "repair_time", 48),
        ("Repair Time (min)", "90", "repair_time", 1.5),
        ("Repair Time", "2:30", "repair_time", 2.5),
        ("O&ST (wks)", "2", "ship_time", 336),
        ("Lead Time Days", "2", "ship_time", 48),
        ("% NRTS", "30", "repair_share", 0.7),
        ("NRTS (%)", "30%", "repair_share", 0.7),
        ("BCM", "-", "repair_share", 1),
        ("Qty/A/C", "2", "quantity", 2),
        ("Quantity", "2 EA", "quantity", 2),
        ("On-Hand Qty", "2", "stock", 2),
        ("Stock (base)", "2", "stock", 2),
        ("Stock (min)", "2", "min_stock", 2),
        ("Weight (kg)", "2", "weight", 2),
    ],
)
def test_a_heading_of_the_trade(read, heading, cell, key, expected):
    columns = {
        name: "7" for name in ("cost", "mtbf") if name != key and (name, key) != ("mtbf", "demand_rate")
    }
    text = ",".join(["Part #", *columns, heading]) + "\n" + ",".join(["A1", *columns.values(), cell])
    assert value(read(text)["A1"], key) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "cause", "keys", "key", "expected"),
    [
        (
            "P/N,Cost,MTBF (predicted),MTBF (actual)\nA1,5,900,700",
            '`columns: {mtbf: "MTBF (predicted)"}` or `columns: {mtbf: "MTBF (actual)"}`',
            {"columns": {"mtbf": "MTBF (actual)"}},
            "mtbf",
            700,
        ),
        ("P/N,Cost,Price,MTBF\nA1,5,8,9", "both give cost", {"columns": {"cost": "Price"}}, "cost", 8),
        (
            "P/N,Cost,MTBF,FPMH\nA1,5,900,4",
            "both give mtbf",
            {"columns": {"failure_rate": "FPMH"}},
            "mtbf",
            250_000,
        ),
        (
            "P/N,Cost,MTFB (days)\nA1,5,2",
            '{mtbf: "MTFB (days)"}',
            {"columns": {"mtbf": "MTFB (days)"}},
            "mtbf",
            48,
        ),
        (
            "P/N,Buy price $K,MTBF\nA1,5,9",
            "looks like an input",
            {"columns": {"cost": "Buy price $K"}},
            "cost",
            5000,
        ),
        (
            "P/N,Cost,MTBF (cycles)\nA1,5,2",
            '["MTBF (cycles)", UNIT]',
            {"columns": {"mtbf": ["MTBF (cycles)", "2.5 hours"]}},
            "mtbf",
            5,
        ),
        (
            "P/N,Cost,MTBF,NRTS\nA1,5,9,30",
            '[NRTS, "%"]',
            {"columns": {"nrts": ["NRTS", "%"]}},
            "repair_share",
            0.7,
        ),
        (
            "P/N,Cost,MTBF,NRTS %\nA1,5,9,0.3",
            "fraction",
            {"columns": {"nrts": ["NRTS %", "fraction"]}},
            "repair_share",
            0.7,
        ),
        (
            "P/N,Cost,MTBF,Qty on order\nA1,5,9,3",
            "`ignore: [Qty on order]`",
            {"ignore": ["qty on order"]},
            "quantity",
            1,
        ),
        (
            "All prices in $K\n\nP/N,Cost,MTBF\nA1,5,9",
            "line 1 may mean",
            {"columns": {"cost": ["Cost", "$K"]}},
            "cost",
            5000,
        ),
        (
            "P/N,Cost,MTBF,TAT\nA1,5,9,2\n\nNote: TAT is in days; MTBF in hours",
            "'TAT' is in days",
            {"columns": {"repair_time": ["TAT", "days"]}},
            "repair_time",
            48,
        ),
        (
            "P/N,Cost,MTBF\nA1,5,9\nB2,6,8\nAvionics Total,70,30",
            "`rows: {4: false}`",
            {"rows": {4: False}},
            "cost",
            5,
        ),
        ("P/N,Cost,Qty,MTBF\nB2,2,1,3\nC3,4,1,5\nA1,6,2,8", "is the sum", {"rows": {"A1": True}}, "cost", 6),
    ],
)
def test_two_readings_are_refused_with_the_key_that_settles_them(read, text, cause, keys, key, expected):
    with pytest.raises(rmtools.InputError) as refusal:
        read(text)
    assert cause in str(refusal.value)
    assert value(read(text, **keys)["A1"], key) == expected


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("P/N,Cost,MTBF (cycles)\nA1,5,2", {"columns": {"mtbf": "MTBF (cycles)"}}, "may name a unit"),
        ("P/N,Cost per 100,MTBF\nA1,5,2", {"columns": {"cost": "Cost per 100"}}, "may name a unit"),
        ("P/N,Cost per 100,MTBF\nA1,5,2", {}, "looks like an input"),
        ("P/N,Cost,MTBF,Wait (wks)\nA1,5,2,3", {}, "looks like an input"),
        ("P/N,Cost,MTBF,TAT (working days)\nA1,5,2,3", {}, "unit is not understood"),
        ("P/N,Cost,MTBF (per hour)\nA1,5,2", {}, "unit is not understood"),
        ("P/N,Cost,MTBF\nA1,5,TBD\nB2,4,9", {}, "found 'TBD', expected a number"),
        ("P/N,Cost,MTBF\nA1,5,#N/A\nB2,4,9", {}, "found '#N/A'"),
        ("P/N,Cost,MTBF\nA1,5 days,9", {}, "expected money"),
        ("P/N,Cost,MTBF\nA1,5,9\nB2,,\nC3,4,8", {}, "items.B2.cost: this key is required"),
        ("P/N,Cost,MTBF\nA1,5,9\n\nP/N,MTBF,Cost\nB2,8,4", {}, "a second table"),
        ("P/N,Extended Cost,MTBF\nA1,5,9", {}, "no column gives `cost`"),
        ("P/N,Cost,MTBF\nA1,5,9", {"columns": {"mtfb": "MTBF"}}, "did you mean 'mtbf'"),
        ("P/N,Cost,MTBF\nA1,5,9", {"sheet": "Parts"}, "this is no workbook"),
        ("P/N,Cost,MTBF\nA1,5,9", {"rows": {"Z9": False}}, "no row has"),
        ("P/N,Cost,MTBF\nA1,5,9", {"shet": "Parts"}, "did you mean 'sheet'"),
        ("<html><table></table></html>", {}, "a web page"),
    ],
)
def test_refusals(read, text, keys, cause):
    with pytest.raises(rmtools.InputError, match=cause):
        read(text, **keys)


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, *ROWS, ["", 600, 4]],
        [HEADER, ROWS[0], ROWS[1], ["Avionics", 150, 3, 1300], ROWS[2], ["Hydraulics", 450, 1, 1500]],
        [HEADER, ["Avionics", 150, 3], ROWS[0], ROWS[1], ["Hydraulics", 450, 1], ROWS[2]],
        [HEADER, *ROWS, ["All parts", "=SUM(B2:B4)", "=SUBTOTAL(9,C2:C4)"]],
        [HEADER, *ROWS, ["Total", "=B2+B3+B4"], ["Average", 200, 4 / 3, 2800 / 3]],
        [HEADER, ROWS[0], [], HEADER, *ROWS[1:]],
        [HEADER, *ROWS, Struck(["D4", 9, 9, 9])],
        [HEADER, *ROWS, [], ["Exchange rate", 1.1], ["Issued", datetime.date(2026, 1, 5)]],
        [HEADER, *ROWS, [], ["Revision", "By", "Pages"], ["first", "JS", 4]],
        [HEADER, ["-----", "---", "-", "-"], *ROWS],
        [["", 600, 4], HEADER, *ROWS],
        [[*HEADER, "Remarks", "Ext Price"], *([*row, "2 in total", "=B2*C2"] for row in ROWS)],
        [["Item", *HEADER], *([number, *row] for number, row in enumerate(ROWS, 1))],
        [[], *(["", *row] for row in [HEADER, *ROWS])],
        [HEADER, [*ROWS[0], "", "check this"], *ROWS[1:]],
    ],
)
def test_only_the_parts_are_read(read, rows):
    assert [[key, item.cost, item.quantity, item.mtbf] for key, item in read(rows).items()] == ROWS


@pytest.mark.parametrize(
    "names",
    [
        ["pump", "total air temperature probe", "fan"],
        ["sump", "SUM-100", "fuel totalizer"],
        ["radio", "fan", "SD"],
    ],
)
def test_a_part_may_sound_like_a_total(read, names):
    assert list(read([HEADER, *([name, *row[1:]] for name, row in zip(names, ROWS, strict=True))])) == names


@pytest.mark.parametrize(
    ("heading", "number", "code", "key", "expected"),
    [
        ("NRTS (%)", 0.3, "0%", "repair_share", 0.7),
        ("NRTS", 30, '0"%"', "repair_share", 0.7),
        ("TAT", 2, '0 "days"', "repair_time", 48),
        ("TAT (h)", 1.25, "[h]:mm", "repair_time", 30),
        ("Price ($K)", 12_000, "#,##0,", "cost", 12_000),
        ("Price ($K)", 12, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', "cost", 12_000),
        ("Name", 5310012345678, "0000\\-00\\-000\\-0000", "name", "5310-01-234-5678"),
        ("Name", 7, '"P-"000', "name", "P-007"),
        ("Name", 1.1, "0.00", "name", "1.10"),
    ],
)
def test_a_cell_is_read_as_it_is_displayed(read, heading, number, code, key, expected):
    rows = [
        [heading, "P/N", "MTBF", "" if key == "cost" else "Cost"],
        [number, "A1", 9, "" if key == "cost" else 5],
    ]
    items = read(rows, lambda sheet: setattr(sheet["A2"], "number_format", code))
    assert value(items["A1"], key) == expected


def test_what_is_struck_out_in_a_cell(read):
    def change(sheet):
        sheet["B2"] = CellRichText(TextBlock(InlineFont(strike=True), "99"), " 120")
        sheet["D3"].font = Font(strike=True)

    assert read([HEADER, *ROWS], change)["A1"].cost == 120
    assert "line 3 ('B2') is partly struck out" in read.said


def test_headings_merged_over_sites_and_names_merged_down(read):
    def merge(sheet):
        for cells in ("A1:A2", "B1:B2", "C1:D1", "E1:F1", "B3:B4"):
            sheet.merge_cells(cells)

    rows = [["P/N", "Cost", "Base", "", "Depot"], ["", "", "Demand", "Stock", "TAT (days)", "Stock"]]
    sites = {"depot": {}, "base": {"supplier": "depot", "ship_time": 1}}
    items = read(
        [*rows, ["A1", 5, 0.1, 1, 2, 3], ["B2", "", 0.2, 4, 5, 6]], merge, model=SPARES | {"sites": sites}
    )
    at = items["B2"].at
    assert (items["B2"].cost, at["base"].stock, at["depot"].stock, at["depot"].repair_time) == (5, 4, 6, 120)


def test_a_groups_unit_is_that_of_its_columns(read):
    item = read("P/N,,,Times (days),\n,Cost,MTBF,TAT,OST\nA1,5,9,2,3\nB2,6,7,1,1")["A1"]
    assert (item.mtbf, item.at["base"].repair_time, item.ship_time) == (9, 48, 72)


def test_several_sheets(read):
    def add(sheet):
        other = sheet.parent.create_sheet("More")
        for row in (["Qty", "P/N", "MTBF (days)", "Price"], [1, "D4", 2, 7]):
            other.append(row)

    with pytest.raises(rmtools.InputError, match=r"`sheet: Parts`, or `sheet: \[Parts, More\]`"):
        read([HEADER, *ROWS], add)
    assert list(read([HEADER, *ROWS], add, sheet="more")) == ["D4"]
    assert [item.mtbf for item in read([HEADER, *ROWS], add, sheet=["Parts", "More"]).values()] == [
        500,
        800,
        1500,
        48,
    ]


def test_a_hidden_column_gives_way_to_a_visible_one(read):
    rows = [["P/N", "Cost", "Price", "MTBF"], ["A1", 5, 8, 9]]
    assert read(rows, lambda sheet: setattr(sheet.column_dimensions["B"], "hidden", True))["A1"].cost == 8


def test_an_assembly_may_be_given_by_its_name_and_limits_name_columns(read):
    text = "P/N,Name,NHA,Share,Cost,MTBF,Pallets\nA1,PUMP,,,5,9,2\nB2,SEAL,PUMP,50%,1,,0"
    items = read(text, model=SPARES | {"limits": {"pallets": 4}})
    assert (items["B2"].inside, items["B2"].share, items["A1"].attributes) == ("A1", 0.5, {"pallets": 2})


def test_the_columns_of_an_equipment_list(read):
    text = (
        "Tag,P/N,Service,Voting,MTBF,Unit,Shape,MTTR (h),Proof test interval (months),DC (%),Price\n"
        "PT-1,X9,Inlet pressure,2oo3,50,years,,8,12,60,900\n"
        "P-2,X9,Feed pump,3 x 50%,9000,hours,2.5,24,,,\n"
        "V-3,,Valve,1+1,-,,,,,,\n"
    )
    sensor, pump, valve = read(text, model={"model": "system", "time_unit": "hour"}).values()
    assert (sensor.part_number, sensor.name, sensor.count, sensor.required) == ("X9", "Inlet pressure", 3, 2)
    assert (sensor.mtbf, sensor.inspection.interval, sensor.detected) == (438_000, 8760, 0.6)
    assert (pump.required, pump.life.weibull.shape, pump.life.mean) == (2, 2.5, pytest.approx(9000))
    assert (valve.count, valve.required) == (2, 1)
    assert "never fail: V-3" in read.said


@pytest.mark.parametrize(
    "foot", ["System,,,,45,22222,100%", ",System,,,45,22222,100%", ",System MTBF,,,,22222,"]
)
def test_a_prediction_sheet_with_figures_for_the_whole(read, foot):
    text = (
        "Area,Component,Config,Failure Rate (per 10^6 hrs),Total FR,MTBF (hrs),Contribution,Power (kW)\n"
        f"Power,PSU,2x100%,12.5,25,80000,56%,3\n,Battery,1x100%,20,20,50000,44%,1\n{foot}"
    )
    found = read(text, model={"model": "system"})
    assert [(key, each.count, each.required) for key, each in found.items()] == [
        ("PSU", 2, 1),
        ("Battery", 1, 1),
    ]


def test_equipment_needs_a_life_and_a_key_of_its_own(read):
    with pytest.raises(rmtools.InputError, match="no column gives `mtbf`"):
        read("Tag,Qty\nP-1,2", model={"model": "system"})
    with pytest.raises(rmtools.InputError, match="line 2 is for this item too"):
        read("Tag,MTBF\nP-1,200\nP-1,200", model={"model": "system"})


def test_units_go_to_the_models_unit_or_to_hours(read):
    text = "Tag,MTBF (years),MTTR (h)\nP-1,2,12"
    pump = read(text, model={"model": "system", "time_unit": "days"})["P-1"]
    assert (pump.mtbf, pump.mttr, read.said) == (730, 0.5, "")
    assert read(text, model={"model": "system"})["P-1"].mtbf == 17_520
    assert read.model.time_unit == "hour"
    assert "taken in hours" in read.said


@pytest.mark.parametrize(
    ("table", "options", "kind", "shown"),
    [
        ("equipment.csv", [], "system", "FIT       failure_rate per hour (read per 1,000,000,000 hours)"),
        ("nrts.xlsx", [], "spares", "NRTS              repair_share, as 1 - x"),
        ("squadron.xlsx", ["--model", "sortie"], "sortie", "shop_time in hours (read in days), times 24"),
    ],
)
def test_a_table_is_explained_and_gets_a_starter_model(table, options, kind, shown, tmp_path):
    checked = cli("check", CASES / table, *options)
    assert shown in checked.out
    assert f"a valid list for a {kind} model" in checked.out
    model = tmp_path / "models" / "start.yaml"
    assert cli("convert", CASES / table, "--to", "yaml", "-o", model, *options).code == 0
    explained = cli("check", model, "--explain").out
    assert shown in explained
    assert f"a valid {kind} model" in explained


def test_a_starter_has_the_sites_of_its_list_and_is_written_despite_a_doubt(tmp_path):
    (tmp_path / "parts.csv").write_text(
        "P/N,Cost,north demand,north stock,Qty due\nA1,5,2,1,4", encoding="utf-8"
    )
    outcome = cli("convert", tmp_path / "parts.csv", "--to", "yaml")
    assert (outcome.code, "  north:\n" in outcome.out, "'Qty due' looks like an input" in outcome.err) == (
        2,
        True,
        True,
    )


@pytest.mark.parametrize("command", [["sim3"], ["gemjr"], ["tiger"], ["spares", "evaluate"]])
def test_a_table_in_place_of_a_model_gets_advice(command):
    text = (CASES / "equipment.csv").read_text(encoding="utf-8")
    for outcome in (
        cli(*command, CASES / "clean.xlsx"),
        cli(*command, CASES / "equipment.csv"),
        cli(*command, "-", stdin=text),
    ):
        assert outcome.code == 2
        assert "this is a table, not a model; `rmtools convert" in outcome.err


def test_any_other_table_is_described():
    outcome = cli("check", CASES / "fit-with-total.csv", "--strict")
    assert (outcome.code, "avail  numbers" in outcome.out, "taken for the totals" in outcome.err) == (
        1,
        True,
        True,
    )
    assert cli("fit", CASES / "fit-with-total.csv", "avail ~ hours", "--keep-row", 8).err == ""


def test_convert_warns_of_a_name_that_promises_a_workbook(tmp_path):
    outcome = cli("convert", CASES / "clean.xlsx", "-o", tmp_path / "model.xlsx")
    assert "holds YAML, whatever its name says" in outcome.err


def test_a_key_of_another_kinds_components_is_sent_there():
    with pytest.raises(
        rmtools.InputError, match=r"under `spares.\*`, or under `components.\*` of a sortie model"
    ):
        rmtools.load({"model": "system", "components": {"pump": {"mtbf": 9, "stock": 2}}})
