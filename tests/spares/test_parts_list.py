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
