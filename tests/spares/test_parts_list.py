import re

import pytest

import rmtools
from tests.support import cli

SITES = "model: spares\nsites: {depot: {}, base: {supplier: depot, ship_time: 2}}\n"
INLINE = """items:
  radio:
    cost: 12500.5
    at: {base: {demand_rate: 0.25, stock: 1}, depot: {repair_time: 9}}
  "010": {cost: 300, inside: radio, share: 0.5, at: {depot: {repair_time: 4.5}}}
"""
FORMS = {
    "by site": "item,site,cost,inside,share,demand_rate,repair_time,stock\n"
    "radio,base,12500.5,,,0.25,,1\nradio,depot,12500.5,,,,9,\n010,depot,300,radio,0.5,,4.5,\n",
    "wide": "Name,Cost,Inside,Share,Base Demand Rate,base.stock,DEPOT repair-time\n"
    'radio,"$12,500.50",,,0.25,1,9\n010,$300,radio,0.5,,,4.5\n',
    "merged cells, and sites in another case": "Part Name,Site,Unit Cost ($),Inside,Share,Demand Rate,"
    "Repair Time,Stock\nradio,Base,12500.5,,,0.25,,1\n,DEPOT,,,,,9,\n010,Depot,300,radio,0.5,,4.5,\n",
    "with totals": "Item,Price,Inside,Share,Base Demand Rate,Base Stock,Depot Repair Time\n"
    "radio,12500.5,,,0.25,1,9\n010,300,radio,0.5,,,4.5\nTotal,12800.5,,,0.25,1,\n",
    "continental": "Parts, 1984;;\r\n\r\n"
    "Part;Cost;Inside;Share;base demand rate;base stock;depot repair time\r\n"
    "radio;12.500,50 €;;;0,25;1;9\r\n;;;;;;\r\n010;300 €;radio;0,5;;;4,5\r\n",
}


@pytest.fixture
def listed(tmp_path):
    def write(text, sites=SITES, name="parts.csv"):
        if text is not None:
            (tmp_path / name).write_bytes(text.encode("utf-8-sig"))
        (tmp_path / "model.yaml").write_text(f"{sites}items: {name}\n")
        return tmp_path / "model.yaml"

    return write


@pytest.fixture
def inline(tmp_path):
    (tmp_path / "inline.yaml").write_text(SITES + INLINE)
    return rmtools.load(tmp_path / "inline.yaml")


@pytest.mark.filterwarnings("ignore:.*taken for the totals")
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_inline_model(form, listed, inline):
    assert rmtools.load(listed(FORMS[form])) == inline


def test_a_workbook_gives_it_too(listed, inline, tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(
        ["Item", "Cost", "Inside", "Share", "base demand rate", "base stock", "depot repair time"]
    )
    book.active.append(["radio", 12500.5, None, None, 0.25, 1, 9])
    book.active.append(["010", 300, "radio", 0.5, None, None, 4.5])
    book.save(tmp_path / "parts.xlsx")
    assert rmtools.load(listed(None, name="parts.xlsx")) == inline


def test_one_site_needs_no_site_column(listed):
    model = rmtools.load(
        listed("item,cost,demand rate,repair time\nfan,5,2,3\n", "model: spares\nsites: {ship: {}}\n")
    )
    assert model.items["fan"].at["ship"].repair_time == 3


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        (
            "item,site,cost\nfan,base,5\nfan,depot,6\n",
            ["parts.csv, line 3 (column cost)", "line 2 gives this item 5"],
        ),
        ("item,cost\nfan,-5\n", ["parts.csv, line 2 (column cost)", "items.fan.cost"]),
        ('item,cost\nfan,"1,234"\n', ["line 2", "--decimal"]),
        ("item,cost,stock\nfan,5,1\n", ["'stock' is for no site"]),
        ("item,site,cost,stock\nfan,base,5,1\npump,,5,1\n", ["line 3", "names none"]),
        ("item,site,cost,stock\nfan,bsae,5,1\n", ["line 2", "did you mean 'base'"]),
        ("item,cost\nfan,5\n,6\n", ["line 3", "no item's name"]),
        ("item,site,cost\nfan,base,5\n,depot,6\n", ["line 3", "no item's name"]),
        ("thing,cost\nfan,5\n", ["no column names the rows"]),
    ],
)
def test_a_mistake_names_its_cell(text, pieces, listed):
    outcome = cli("check", listed(text))
    assert outcome.code == 2
    assert all(piece in outcome.err for piece in pieces), outcome.err


def test_a_misspelt_column_stops_the_run(listed):
    outcome = cli("check", listed(FORMS["wide"].replace("base.stock", "base stok")))
    assert outcome.code == 2
    assert "`columns: {base stock: base stok}`" in outcome.err


@pytest.mark.parametrize(
    ("row", "message"),
    [("radio,,,,0.25,,", "line 2 is for this item too"), ("TOTAL:,,,,,1,", "taken for the totals")],
)
def test_a_row_that_adds_nothing_is_named(row, message, listed):
    outcome = cli("check", listed(FORMS["wide"] + row))
    assert outcome.code == 0
    assert message in outcome.err


def test_a_repair_level_is_read_in_any_case(listed):
    sites = "model: spares\nsites: {yard: {echelon: depot, repair_time: 3}}\n"
    model = rmtools.load(listed("Part Number,Cost,Demand Rate,Repair Level\n7-12,5,2,Depot\n", sites))
    assert model.items["7-12"].repair_level == "depot"


SQUADRON = (
    "Part No.,Qty per A/C,MTBUR (FH),Unit Cost ($),NRTS %,Base Repair (days),Depot TAT (days),OST (days)\n"
    "A1,1,240,900,25,5,45,14\n"
)


def test_a_starter_sends_what_a_base_cannot_repair_to_its_depot(tmp_path):
    (table := tmp_path / "parts.csv").write_text(SQUADRON, encoding="utf-8")
    assert "supplier" not in cli("convert", table, "--to", "yaml", "-o", tmp_path / "model.yaml").err
    result = rmtools.run(rmtools.load(tmp_path / "model.yaml"), "spares evaluate")
    # With no stock, each of the 0.1 removals a day waits for the whole of its way round.
    assert result.measures["backorders"].value == pytest.approx(0.1 * (0.75 * 5 + 0.25 * (14 + 45)))
    assert "repair_share at Base, times" in cli("check", table).out


@pytest.mark.parametrize(
    ("other", "keys", "is_warned"),
    [("Depot", "{systems: 1}", True), ("Works", "{}", True), ("West", "{systems: 4}", False)],
)
def test_a_base_beside_an_unlinked_depot_is_warned_of(listed, other, keys, is_warned):
    sites = f"model: spares\ntime_unit: hour\nsites: {{Base: {{systems: 9}}, {other}: {keys}}}\n"
    outcome = cli("check", listed(SQUADRON.replace("Depot", other), sites))
    assert (outcome.code, f"`supplier: {other}`" in outcome.err) == (0, is_warned)


def sortie_around(text, tmp_path, keys=""):
    (tmp_path / "parts.csv").write_text(text, encoding="utf-8")
    head = "model: sortie\naircraft: 2\ndays: 9\n"
    head += "day: [{phase: flight, duration: 4}, {phase: deck, duration: 20}]\n"
    (model := tmp_path / "model.yaml").write_text(f"{head}components: {{file: parts.csv, {keys}}}\n")
    return model


@pytest.mark.filterwarnings("ignore:.*no column gives an MTTR")
def test_a_sortie_model_reads_the_bases_columns_and_says_what_to_do_with_the_depots(tmp_path):
    with pytest.raises(rmtools.InputError, match="has no depot") as refusal:
        rmtools.load(sortie_around(SQUADRON, tmp_path))
    cures = re.findall("`((?:columns|ignore): .*?)`", str(refusal.value))
    parts = [rmtools.load(sortie_around(SQUADRON, tmp_path, cure)).components["A1"] for cure in cures]
    assert [(part.shop_time / 24, part.resupply_time / 24) for part in parts] == [(5, 45), (5, 14)]


def test_a_hint_explains_only_the_free_keys_that_suit_the_unit(tmp_path):
    with pytest.raises(rmtools.InputError, match="KEY may be") as refusal:
        rmtools.load(sortie_around("Part,MTBF,MTTR,Cost,Wait (days)\nA1,90,1,5,3\n", tmp_path))
    keys = re.findall(r"`(\w+)` \(", str(refusal.value))
    assert keys[:2] == ["shop_time", "resupply_time"]
    assert {"mtbf", "stock", "attrition"}.isdisjoint(keys)
