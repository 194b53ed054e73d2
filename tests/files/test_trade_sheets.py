"""FMEAs, prediction sheets, plant lists and European lists, with values worked out from their tables."""

import re

import pytest
import yaml
from openpyxl.comments import Comment

import rmtools
from tests.files.conftest import SPARES
from tests.support import cli

SYSTEM = {"model": "system", "time_unit": "hour"}
SORTIE = {
    "model": "sortie",
    "aircraft": 2,
    "needed": 1,
    "days": 9,
    "day": [{"phase": "flight", "duration": 3}, {"phase": "deck", "duration": 21}],
    "supply": {"pipeline_time": 100},
}
ALPHA, BETA, LAMBDA = "\u03b1", "\u03b2", "\u03bb"


def settled(read, table, cause, *, choice=0, change=None, model=SYSTEM):
    """Return a table as it is read with the key that its refusal offers."""
    with pytest.raises(rmtools.InputError, match=cause) as refusal:
        read(table, change, model=model)
    offers = re.findall("`((?:columns|rows): .*?)`", refusal.value.problems[0].message)
    return read(table, change, model=model, **yaml.safe_load(offers[choice]))


@pytest.mark.parametrize(
    "text",
    [
        "Item,Failure Mode,Severity,FPMH,Mode Ratio,MTTR\nPump,Leak,5,20,0.6,8\nPump,Seizure,8,20,0.4,16",
        f"ID,Component,Failure Mode,{LAMBDA}p (FPMH),{ALPHA},MTTR\n1,Pump,Leak,20,60%,8\n2,,Jam,,40%,16",
        f"Item,Failure Mode,FPMH,{ALPHA},{BETA},MTTR\nPump,Leak,40,0.6,0.5,8\nPump,Seizure,40,0.2,1,16",
        "Item,Failure Mode,FPMH,MTTR\nPump,Leak,12,8\n,Seizure,8,16",
        "Item,Failure Mode,FPMH,Mode rate (FIT),MTTR\nPump,Leak,20,12000,8\nPump,Seizure,20,8000,16",
    ],
)
def test_the_modes_of_an_fmea_make_one_component(read, text):
    ((name, pump),) = read(text, model=SYSTEM).items()
    assert (name, pump.failure_rate) == ("Pump", pytest.approx(20e-6))
    assert pump.mttr == pytest.approx((12 * 8 + 8 * 16) / 20)


def test_modes_that_repeat_one_rate_are_refused(read):
    text = "Item,Failure Mode,FPMH\nPump,Leak,20\nPump,Seizure,20"
    with pytest.raises(rmtools.InputError, match="repeat one rate"):
        read(text, model=SYSTEM)
    pump = read(text, model=SYSTEM, columns={"mode_failure_rate": "FPMH"})["Pump"]
    assert pump.failure_rate == pytest.approx(40e-6)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (f"{LAMBDA}DU (FIT),{LAMBDA}DD (FIT),{LAMBDA}SU (FIT)", "30,270,99"),
        (f"{LAMBDA}D (FIT),DC", "300,90%"),
        (f"{LAMBDA}DU (FIT),DC", "30,90%"),
        (f"{LAMBDA}D (FIT),{LAMBDA}DU (FIT)", "300,30"),
    ],
)
def test_a_safety_functions_sheet(read, headings, cells):
    text = f"Tag,Architecture,{BETA},TI (months),MTTR,{headings}\nPT-1,2oo3,5%,12,8,{cells}"
    unit = read(text, model=SYSTEM)["PT-1"]
    assert (unit.failure_rate, unit.detected, unit.common_cause.beta) == pytest.approx((3e-7, 0.9, 0.05))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Qty Installed,Qty Running,Qty Standby,Flow rate (m3/h)", "4,2,2,90"),
        ("Duty,Standby", "2,2"),
        ("Total,Operating", "4,2"),
        ("Total Qty,Min. Qty", "4,2"),
        ("Qty,Redundancy", "4,N+2"),
        ("Qty,Redundancy", "4,2N"),
        ("Config", "2 duty + 2 standby"),
        ("Anzahl,Erforderlich", "4,2"),
    ],
)
def test_redundancy_as_plants_write_it(read, headings, cells):
    pump = read(f"Tag,MTBF,{headings}\nP-1,9000,{cells}", model=SYSTEM)["P-1"]
    assert (pump.count, pump.required, pump.utilisation) == (4, 2, 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Tag,MTBF,MTTR,MDT\nA,900,8,30", {"mttr": 8, "delay": 22}),
        ("Tag,MTBF,MDT,Downtime (h/yr)\nA,900,30,292", {"mttr": 30, "delay": None}),
        ("Tag,MTBF,MTTR min,MTTR mean,MTTR max\nA,900,2,6,12", {"mttr": 6}),
        ("Tag,MTBF,MTTR (days),,\n,,Min,Most likely,Max\nA,900,1,2,3\nB,800,1,3,9", {"mttr": 48}),
        ("Tag,Qty,FIT,Qty x FR,MTBF\nA,2,500,1000,1000000", {"failure_rate": 5e-7}),
        (f"Tag,{LAMBDA}b,{LAMBDA}p (FPMH),Total {LAMBDA} (FPMH)\nA,0.1,2,2", {"failure_rate": 2e-6}),
        ("Tag,MTBF (years),FPMH\nA,3.3,35.1", {"mtbf": None, "failure_rate": 35.1e-6}),
        ("Tag,MTBF,FPMH\nA,285714,3.5", {"mtbf": 285714, "failure_rate": None}),
        ("Tag,MTBF,Duty\nA,900,0.5", {"utilisation": 0.5}),
        ("Tag,MTBF,,Assumptions,\nA,900,,Mission,8760\nB,800,,,", {"mtbf": 900}),
        ("Repère;Désignation;Qté;MTBF (ans)\nA;Pompe;2;1,5", {"name": "Pompe", "count": 2, "mtbf": 13140}),
        ("Equipo;Cantidad;Tasa de fallos (fallos/año)\nA;2;8,76", {"count": 2, "failure_rate": 0.001}),
        ("Pos.;Bezeichnung;MTBF (Std.);MTTR (hh:mm)\n1;A;900;2:30", {"mtbf": 900, "mttr": 2.5}),
    ],
)
def test_the_columns_of_a_sheet(read, text, expected):
    found = read(text, model=SYSTEM)["A"]
    assert {key: getattr(found, key) for key in expected} == expected


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Area,Equipment,MTBF\nFeed,Pump,9\n,Fan,8\nGas,Pump,7", ["Pump (Feed)", "Fan", "Pump (Gas)"]),
        ("Equipment,MTBF\nFeed,\nPump,9\nGas,\nPump,7", ["Pump (Feed)", "Pump (Gas)"]),
        ("Area,Item,Failure mode,FIT\nA,Fan,Stop,9\n,,Jam,8\nB,Fan,Noise,4", ["Fan (A)", "Fan (B)"]),
        ("ID,Name,Failure mode,FIT,Source\nP-1,Pump,Leak,9,x\nP-2,Pump,Jam,8,x", ["P-1", "P-2"]),
        ("No.,Equipment,MTBF\n1,Pump,9\n2,Pump,7", ["Pump (1)", "Pump (2)"]),
        ("Tag,Qty,MTBF,Include?\nA,1,9,Y\nB,1,8,N\nC,0,7,Y", ["A"]),
        ("Name,Qty,MTBF\nA,1,10000\nB,2,25000\nC,3,30000\nComplete radar,1,3571", ["A", "B", "C"]),
    ],
)
def test_the_keys_of_an_equipment_list(read, text, keys):
    assert list(read(text, model=SYSTEM)) == keys
    assert read.said


@pytest.mark.parametrize(
    "marks", ["1 1.1 1.2 2 2.1 2.2", "1.0 1.1 1.2 2.0 2.1 2.2", "1 2 2 1 2 2", "A B B A B B"]
)
def test_an_assembly_gives_way_to_the_rows_inside_it(read, marks):
    rows = ["Radar,2,60", "Antenna,1,10", "Sender,2,25", "Comms,1,35", "Radio,3,10", "Modem,1,5"]
    text = "Level,Name,Qty,FPMH\n" + "\n".join(map(",".join, zip(marks.split(), rows, strict=True)))
    found = settled(read, text, "puts some rows inside others")
    assert {key: each.count for key, each in found.items()} == {
        "Antenna": 2,
        "Sender": 4,
        "Radio": 3,
        "Modem": 1,
    }


def test_rows_that_would_count_twice_are_refused(read):
    text = "Name,Qty,FPMH\nRadar,1,61.2\nAntenna,1,11.2\nSender,2,25\nComms,1,36.7\nRadio,3,10.4\nModem,1,5.5"
    assert list(settled(read, text, "are the sums")) == ["Antenna", "Sender", "Radio", "Modem"]
    assert len(settled(read, text, "are the sums", choice=1)) == 6
    assert len(read("Tag,MTBF\nP-1,1000\nP-2,3000\nP-3,3000\nP-4,3000", model=SYSTEM)) == 4
    text = "Tag,Config,MTBF\nP-1A,2x100%,900\nP-1B,2x100%,900"
    assert list(settled(read, text, "counted again")) == ["P-1A"]
    assert len(settled(read, text, "counted again", choice=1)) == 2


def test_a_heading_with_two_meanings_offers_both(read):
    text = "Tag,Qty,Duty,MTBF\nP-1,3,2,900"
    assert settled(read, text, "does not settle")["P-1"].required == 2
    assert settled(read, text, "does not settle", choice=1)["P-1"].utilisation == 2
    text = "Tag,Qty,Total failure rate (FIT)\nP-1,4,1000"
    assert settled(read, text, "does not settle")["P-1"].failure_rate == 250e-9
    assert settled(read, text, "does not settle", choice=1)["P-1"].failure_rate == 1000e-9


@pytest.mark.parametrize(
    ("model", "text", "cause"),
    [
        (SYSTEM, "Tag,MTBF,,Tag,MTBF\nA,9,,C,9", "start again in column D"),
        (SYSTEM, "Equipment,No.,MTBF\nPump,2,9\nFan,1,8", "count: No."),
        (SYSTEM, "Tag,P-1,P-2\nQty,1,2\nMTBF,800,900", "transpose"),
        (SYSTEM, "Tag,MTBF,Mode\nP-1,9,Duty\nP-2,9,Standby", "would be in series"),
        (SYSTEM, "Tag,MTBF,Distribution,Param\nA,9,Weibull,2", "Weibull shape"),
        (SYSTEM, "Tag,MTBF,Critical?\nA,9,Yes\nB,8,No", "include"),
        (SYSTEM, "Tag,MTBF,Qty,Required,Standby\nA,9,3,1,1", "3 in all cannot be"),
        (SYSTEM, "Tag,MTBF,MTTR,MDT\nA,90,8,4", "not its MTTR plus a delay"),
        (SYSTEM, "Tag,MTBF (lat)\nA,9", "UNIT"),
        (SYSTEM, "Tag,Indenture,FPMH\nA,1,50\nB,2,10", "not the sum"),
        (SYSTEM, f"Tag,{LAMBDA}DU,{LAMBDA}DD,DC\nA,1e-6,1e-6,90%", "contradict"),
        (SYSTEM, "Tag,Failure mode,FPMH,Mode ratio\nA,x,9,0.8\nA,y,9,0.8", "add up to 1.6"),
        (SPARES, "P/N,Price,Currency,MTBF\nA,5,USD,9\nB,7,JPY,9", "mixes JPY, USD"),
        (SPARES, "P/N,Price,MTBF\nA,$5,9\nB,£7,9", "mixes GBP, USD"),
        (SPARES, "P/N,Price,Per,MTBF\nA,5,1,9\nB,7,100,9", "a price for several"),
        (SPARES, "P/N,Price,Demand FY24\nA,5,12", "names a year"),
    ],
)
def test_what_would_be_misread_is_refused(read, model, text, cause):
    with pytest.raises(rmtools.InputError, match=cause):
        read(text, model=model)


def test_a_unit_that_is_given_away_from_its_column(read):
    def comment(sheet):
        sheet["B1"].comment = Comment("in $K", "analyst")

    def legend(sheet):
        sheet.parent.create_sheet("Notes").append(["All prices are in $K"])

    rows = [["P/N", "Price", "MTBF"], ["A", 5, 900]]
    for table, change in (
        (rows, comment),
        (rows, legend),
        ("P/N,Cost,MTBF\nA,5,9\n\nCosts: USD thousands", None),
    ):
        assert settled(read, table, "may mean", change=change, model=SPARES)["A"].cost == 5000
    text = "Tag,Failure rate*\nA,2\n\n* failures per million hours"
    assert settled(read, text, "may mean")["A"].failure_rate == 2e-6


@pytest.mark.parametrize(("model", "key"), [(SPARES, "quantity"), (SORTIE, "count")])
def test_a_parts_positions_are_added_up(read, model, key):
    text = (
        "WUC,P/N,Name,QPA,Price,MTBF,Repairable\n13A,A1,LH,2,5,600,N\n14A,A1,RH,1,5,300,N\n15A,B1,X,1,5,9,Y"
    )
    valve, other = read(text, model=model).values()
    assert (getattr(valve, key), valve.mtbf) == pytest.approx((3, 3 / (2 / 600 + 1 / 300)))
    key, values = ("repair_level", ("discard", None)) if model is SPARES else ("attrition", (1, 0))
    assert (getattr(valve, key), getattr(other, key)) == values


def test_the_columns_of_a_parts_list(read):
    text = "Teilenummer;Menge;Preis in T€;MTBF;Bestand;Lieferzeit (Tage)\nA;2;1,5;900;3;30"
    item = read(text)["A"]
    assert (item.quantity, item.cost, item.at["base"].stock, item.ship_time) == (2, 1500, 3, 720)
    text = "P/N,Price,Removals per 1000 FH\nA,5,2"
    assert settled(read, text, "does not settle", model=SPARES)["A"].mtbf == 500
    text = "Type,P/N,Price,MTBF\nLRU,A,5,500\nSRU,B,1,2000\nLRU,C,5,900"
    assert [each.inside for each in settled(read, text, "inside others", model=SPARES).values()] == [
        None,
        "A",
        None,
    ]
    read("P/N,Price,MTBF,TAT\nA,5,900,30")
    assert "'TAT' names no unit, so it is read in hours" in read.said


def test_nrts_is_for_the_bases(read):
    base = {"supplier": "overhaul", "ship_time": 9, "systems": 2}
    model = SPARES | {"sites": {"overhaul": {}, "east": base, "west": base}}
    at = read("NSN,Cost,MTBD,NRTS,BRT (days),Depot TAT (days)\nA,5,900,0.25,4,45", model=model)["A"].at
    found = {site: (each.repair_share, each.repair_time) for site, each in at.items()}
    assert found == {"east": (0.75, 96), "west": (0.75, 96), "overhaul": (None, 1080)}
    item = read("NSN,Cost,MTBD,NRTS,TAT (days),OST (days),Depot TAT\nA,5,900,0.25,4,10,90", model=model)["A"]
    found = {site: (each.repair_time, each.ship_time) for site, each in item.at.items()}
    assert (found, item.ship_time) == ({"east": (96, 240), "west": (96, 240), "overhaul": (90, None)}, None)


def test_one_message_stands_for_many_rows(read):
    text = "P/N,MTBF,NRTS,TAT (days)\n" + "\n".join(f"A{n},900,0.5,9" for n in range(30))
    with pytest.raises(rmtools.InputError) as refusal:
        read(text, model=SORTIE | {"supply": {}})
    (error,) = [problem.message for problem in refusal.value.problems if not problem.warning]
    assert error.endswith("(likewise A1, A2, A3, A4, A5 and 24 more)")


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("P/N,QPA,Price,MTBF,MTTR,NRTS,TAT (days)\nA,2,5,900,1,0.5,9", "sortie"),
        ("P/N,QPA,Price,MTBF,MTTR,NRTS,TAT (days),OST (days)\nA,2,5,900,1,0.5,9,9", "sortie"),
        ("P/N,QPA,Price,MTBF,NRTS,TAT (days),OST (days)\nA,2,5,900,0.5,9,9", "spares"),
        ("Tag,Qty,Required,Price,MTBF,MTTR\nA,2,1,5,900,1", "system"),
    ],
)
def test_a_starter_is_of_the_right_kind_and_has_no_idle_key(text, kind, tmp_path):
    (tmp_path / "list.csv").write_text(text, encoding="utf-8")
    outcome = cli("convert", tmp_path / "list.csv", "--to", "yaml")
    assert (outcome.code, f"model: {kind}\n" in outcome.out) == (0, True)
    assert "no effect" not in outcome.err
