"""However a clean table is dressed, it gives the clean result, or a refusal that says how to settle it."""

import re
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rmtools
from rmtools.files.tables import read_table
from tests.files import dressing

pytestmark = pytest.mark.filterwarnings("ignore::rmtools.InputWarning")
SPARES = {"model": "spares", "time_unit": "hour", "sites": {"base": {"systems": 4, "ship_time": 480}}}
SYSTEM = {"model": "system", "time_unit": "hour"}
SEEDED = settings(max_examples=80, deadline=None, derandomize=True, database=None)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("dressed")


def saved(random, folder, rows, clean):
    """Return a file of the rows, and the decimal mark to give with it."""
    if random.random() < 0.7:
        delimiter, mark = random.choice([",.", ",.", ";,", "\t."])
        return dressing.save_csv(folder / "list.csv", rows, delimiter, mark), "comma" if mark == "," else None

    def add_old_sheet(sheet):
        old = sheet.parent.copy_worksheet(sheet)
        old.delete_rows(len(rows) // 2 + 2)
        old.sheet_state = "hidden"

    last = next(row for row in rows if clean[-1]["key"] in row)
    rows = [*rows, dressing.Struck("OLD-9" if cell == clean[-1]["key"] else cell for cell in last)]
    return dressing.save_workbook(folder / "list.xlsx", rows, add_old_sheet), None


def loaded(data, decimal):
    """Return the model, or None if a row that may be a total is refused with the key that settles it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return rmtools.load(data, decimal=decimal)
    except rmtools.InputError as error:
        errors = [problem.headline for problem in error.problems if not problem.warning]
    assert all(re.search(r"`rows: \{\d+: false\}` to leave it out", error) for error in errors), errors
    return None


def rounded(values):
    return [value if isinstance(value, str) else f"{value:.12g}" for value in values]


def check_parts(random, folder):
    clean = dressing.clean_parts(random)
    path, decimal = saved(random, folder, dressing.dressed(random, clean, dressing.PARTS), clean)
    if model := loaded(SPARES | {"items": path}, decimal):
        assert list(model.items) == [row["key"] for row in clean]
        for row, item in zip(clean, model.items.values(), strict=True):
            at = item.at["base"]
            found = (
                item.name,
                item.cost,
                item.quantity,
                item.mtbf,
                at.repair_time,
                1 - at.repair_share,
                at.stock,
            )
            assert rounded(found) == rounded(row.values())[1:]
    return model


def check_equipment(random, folder):
    clean = dressing.clean_equipment(random)
    path, decimal = saved(random, folder, dressing.dressed(random, clean, dressing.EQUIPMENT), clean)
    if model := loaded(SYSTEM | {"components": path}, decimal):
        found = [
            {"key": key, **each.model_dump(include=set(clean[0]))} for key, each in model.components.items()
        ]
        assert [rounded(map(row.get, clean[0])) for row in found] == [rounded(row.values()) for row in clean]
    return model


def check_cases(random, folder):
    count = random.randint(5, 20)
    sites = random.choice(
        [[f"site {n}" for n in range(count)], random.choices(["min", "mean", "max"], k=count)]
    )
    data = [[site, random.randint(1, 5), round(random.uniform(-20, 90), 2)] for site in sites]
    sums = [sum(row[index] for row in data) for index in (1, 2)]
    totals = random.choice([[], [["Total", *sums]], [["", *sums]], [["Sum", "", sums[1]]]])
    average = random.choice([[], [["Average", sums[0] / count, sums[1] / count]]])
    body = random.choice([data + totals + average, totals + data])
    units = random.choice([[], [["", "crews", "kg"]], [["", "", "(h)"]]])
    rows = [["site", "x", "y"], *units, *body, [], *random.sample(dressing.NOTES[:3], random.randint(0, 2))]
    table = read_table(dressing.save_csv(folder / "cases.csv", rows), expected=["x", "y"])
    assert table.column("y").numbers() == [row[2] for row in data]
    assert bool(table.warnings) == (len(rows) > count + 2)
    return table


@pytest.mark.parametrize("check", [check_parts, check_equipment, check_cases])
def test_a_dressed_table_gives_the_clean_one(check, folder):
    outcomes = []

    @SEEDED
    @given(st.randoms(use_true_random=True))
    def each(random):
        outcomes.append(check(random, folder))

    each()
    assert outcomes.count(None) <= len(outcomes) / 20
