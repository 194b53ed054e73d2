"""Clean tables, and the ways in which people dress them."""

import csv
import io

import openpyxl
from openpyxl.styles import Font

# For each key, some headings as two lines and a unit, and what a cell's number is then multiplied by.
PARTS = {
    "key": [("Part", "Number", "", 1), ("", "P/N", "", 1), ("Part", "No.", "", 1), ("", "NSN", "", 1)],
    "name": [("", "Nomenclature", "", 1), ("Item", "Name", "", 1), ("", "Description", "", 1)],
    "cost": [("Unit", "Cost", "$", 1), ("", "Price", "$K", 1e-3), ("Unit", "Price", "€000", 1e-3)],
    "quantity": [("", "Qty", "", 1), ("", "QPA", "ea", 1), ("Qty per", "Aircraft", "", 1)],
    "mtbf": [
        ("", "MTBF", "", 1),
        ("", "MTBR", "hrs", 1),
        ("", "MTBF", "khrs", 1e-3),
        ("", "MTBF", "days", 1 / 24),
    ],
    "repair_time": [("", "TAT", "days", 1 / 24), ("Repair", "Time", "", 1), ("", "Turnaround", "h", 1)],
    "nrts": [("", "NRTS", "", 1), ("", "NRTS", "%", 100), ("BCM", "Rate", "%", 100)],
    "stock": [("On", "Hand", "", 1), ("", "Stock", "", 1), ("Qty", "on Hand", "ea", 1)],
}
EQUIPMENT = {
    "key": [("", "Tag", "", 1), ("Tag", "No.", "", 1), ("Equipment", "ID", "", 1)],
    "name": PARTS["name"],
    "count": [("", "Qty", "", 1), ("No.", "Installed", "", 1)],
    "required": [("", "Required", "", 1), ("No.", "Needed", "", 1)],
    "failure_rate": [
        ("", "FPMH", "", 1e6),
        ("", "FIT", "", 1e9),
        ("Failure", "Rate", "per year", 8760),
        ("", "λ", "per 10^6 h", 1e6),
    ],
    "mttr": [("", "MTTR", "h", 1), ("", "MTTR", "min", 60), ("Repair", "Time", "days", 1 / 24)],
}
NAMES = ["VALVE", "Fuel pump", "Total air temperature probe", "Sump heater", "Fuel totalizer", "Radio, UHF"]
SECTIONS = ["AVIONICS", "Hydraulics", "ATA 32 Landing gear"]
NOTES = [
    ["Note: prices FY26"],
    ["Prepared by:", "J. Smith"],
    ["* estimated, see memo 12"],
    ["Budget:", 250000],
]


def _keys(random, count):
    form = random.choice(["A{}", "{:04}-001", "5310-01-234-{:04}", "P-{}A/B", "{}"])
    return [form.format(number) for number in random.sample(range(100, 9999), count)]


def clean_parts(random):
    return [
        {
            "key": key,
            "name": random.choice(NAMES),
            "cost": random.randrange(1, 900) * 100,
            "quantity": random.randint(1, 4),
            "mtbf": random.randrange(10, 900) * 24,
            "repair_time": random.randint(1, 30) * 24,
            "nrts": random.randint(1, 20) / 20,
            "stock": random.randint(0, 4),
        }
        for key in _keys(random, random.randint(2, 12))
    ]


def clean_equipment(random):
    return [
        {
            "key": key,
            "name": random.choice(NAMES),
            "count": (count := random.randint(1, 4)),
            "required": random.randint(1, count),
            "failure_rate": random.randint(1, 9000) / 1e8,
            "mttr": random.randint(1, 40) * 6,
        }
        for key in _keys(random, random.randint(2, 12))
    ]


class Struck(list):
    """A row that is struck out."""


def _header(random, headings):
    names = [f"{upper} {lower}".strip() for upper, lower, _, _ in headings]
    units = [unit for _, _, unit, _ in headings]
    form = random.choice(["{} ({})", "{} [{}]", "{}\n({})", "{}, {}", "{} {}"])
    styles = [
        [[form.format(name, unit) if unit else name for name, unit in zip(names, units, strict=True)]],
        [names, units],
        [names, [f"({unit})" if unit else "-" for unit in units]],
        [
            [upper for upper, *_ in headings],
            [f"{low} ({unit})" if unit else low for _, low, unit, _ in headings],
        ],
        [[upper or lower for upper, lower, *_ in headings], [up and low for up, low, *_ in headings], units],
    ]
    case = random.choice([str, str, str.lower, lambda text: text if "λ" in text else text.upper()])
    return [[case(text) for text in row] for row in random.choice(styles) if any(row)]


def _total(random, keys, label, rows, added):
    sums = [sum(row[index] for row in rows) if key in added else "" for index, key in enumerate(keys)]
    sums[keys.index(random.choice(["key", "key", "name"]))] = label
    return sums


def dressed(random, clean, vocabulary):
    """Return the rows of a sheet that says what the clean rows say."""
    keys = list(vocabulary)
    if random.random() < 0.4:
        random.shuffle(keys)
    headings = [random.choice(vocabulary[key]) for key in keys]
    data = [
        [
            row[key] if key in ("key", "name") else float(f"{row[key] * h[3]:.15g}")
            for key, h in zip(keys, headings, strict=True)
        ]
        for row in clean
    ]
    numeric = [key for key in keys if key not in ("key", "name")]
    added = random.choice([numeric, numeric[:2]])
    cuts = sorted({0, *random.sample(range(len(data)), random.randint(0, 2))})
    wording = random.choice([None, None, "Subtotal", "{} Total", "Total {}", "Sub-total: {}", ""])
    has_sections, has_gaps, is_above = (random.random() < 0.4 for _ in range(3))
    body = []
    for section, start, stop in zip(SECTIONS, cuts, [*cuts[1:], len(data)], strict=False):
        rows = data[start:stop]
        total = [] if wording is None else [_total(random, keys, wording.format(section), rows, added)]
        body += [[section]] * has_sections + (total + rows if is_above else rows + total) + [[]] * has_gaps
    if label := random.choice([None, "TOTAL", "Grand Total", "Totals:"]):
        body.insert(random.choice([0, len(body)]), _total(random, keys, label, data, added))
    if "stock" in keys:
        blank, index = random.choice([0, "", "-", "N/A", "\N{EN DASH}"]), keys.index("stock")
        for row in data:
            row[index] = row[index] or blank
    title = random.choice([[], [["Squadron 12 spares"], []], [["Plant list", "Rev. C"]]])
    return [*title, *_header(random, headings), *body, [], *random.sample(NOTES, random.randint(0, 2))]


def save_csv(path, rows, delimiter=",", mark="."):
    text = io.StringIO()
    cells = [[c if isinstance(c, str) else f"{c:.15g}".replace(".", mark) for c in row] for row in rows]
    csv.writer(text, delimiter=delimiter).writerows(cells)
    path.write_bytes(text.getvalue().encode("utf-8-sig"))
    return path


def save_workbook(path, rows, change=None):
    """Save the rows as the sheet `Parts`. `change` may alter that sheet first."""
    book = openpyxl.Workbook()
    book.active.title = "Parts"
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = book.active.cell(line, column, None if value == "" else value)
            if isinstance(row, Struck):
                cell.font = Font(strike=True)
    if change:
        change(book.active)
    book.save(path)
    return path
