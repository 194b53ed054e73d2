"""A comparison in the form of tables IV, VI and VII of Sullivan (1984), with 95% intervals."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmtools.files.errors import printable
from rmtools.files.numerals import settled
from rmtools.provisioning.case import Case
from rmtools.provisioning.policies import POLICY_NAMES, money
from rmtools.report.wording import label
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.estimates import Measure

_TYPES_ACROSS = 16
_HEADINGS = {
    "availability": "AVA",
    "flight_availability": "AVMUP",
    "backorders": "Backorders",
    "aircraft_availability": "Aircraft",
    "worst_availability": "Worst Day",
}


class Entry(NamedTuple):
    """One policy's list for one budget, and its measures."""

    budget: float
    policy: str
    stock: Integers
    score: dict[str, Measure]

    @property
    def name(self) -> str:
        """The policy's name in the listing."""
        return POLICY_NAMES[self.policy]

    @property
    def cost(self) -> float:
        """What the list costs."""
        return self.score["cost"].value

    @property
    def mark(self) -> str:
        """An asterisk if the list overspends."""
        return " *" if self.cost > self.budget else "  "


def write_listing(
    case: Case, entries: list[Entry], benchmark: float, objective: str, runs: int | None
) -> str:
    """Return the listing of a comparison."""
    state = "through time" if objective == "worst_availability" else "steady state"
    basis = f"{runs:,} missions, with 95% intervals" if runs else f"{state}, by {case.method}"
    lines = [
        *filter(None, [case.model.title]),
        f"{case.model.rules.capitalize()} rules; {basis}. The benchmark budget is {money(benchmark)}.",
        "",
        *_part_types(case),
        *_fixed_budget([entry for entry in entries if entry.budget == benchmark], objective),
        *_variable_budget(
            [entry for entry in entries if entry.policy not in ("entered", "aso")], benchmark, objective
        ),
    ]
    return "".join(f"{printable(line)}\n" for line in lines)


def _part_types(case: Case) -> Iterator[str]:
    labels = case.network.labels
    headings = ["Item", *(label(column).title() for column in labels)] if labels else ["Name"]
    rows = [
        [str(n), *texts] for n, texts in enumerate(zip(case.network.items, *labels.values(), strict=True), 1)
    ]
    return _aligned([["Part Type", *headings], *rows], 1 + len(headings))


def _fixed_budget(entries: list[Entry], objective: str) -> Iterator[str]:
    yield from ("", "TABLE IV", "Fixed Budget Summary")
    yield from _levels(["Model", "Cost"], [[entry.name, money(entry.cost)] for entry in entries], entries, 1)
    simulated = "lead" in entries[0].score
    headings = {
        name: _HEADINGS[name]
        for name in ("availability", "flight_availability" if simulated else "backorders", objective)
    }
    if simulated and len(entries) > 1:
        headings["lead"] = f"{_HEADINGS[objective]} less {entries[-1].name}"
    rows = [[entry.name, *(_estimate(entry.score[name]) for name in headings)] for entry in entries]
    yield from ("", "Model Availability")
    yield from _aligned([["Model", *headings.values()], *rows], 1)


def _variable_budget(entries: list[Entry], benchmark: float, objective: str) -> Iterator[str]:
    def percent(cost: float) -> str:
        return f"{settled(100 * cost / benchmark):.2f} %" if benchmark else ""

    names = [name for name in POLICY_NAMES.values() if any(entry.name == name for entry in entries)]
    if not names:
        return
    yield from ("", "TABLE VI", "AVCAL Stock Levels For Variable Budget")
    for name in names:
        own = [entry for entry in entries if entry.name == name]
        labels = [[money(entry.budget), money(entry.cost), percent(entry.cost)] for entry in own]
        yield from ("", f"{name} Model")
        yield from _levels(["Budget", "Total Cost", "% Benchmark"], labels, own, 0)
    cells = {(entry.budget, entry.name): _estimate(entry.score[objective]) + entry.mark for entry in entries}
    rows = [
        [percent(budget), money(budget), *(cells.get((budget, name), "") for name in names)]
        for budget in dict.fromkeys(entry.budget for entry in entries)
    ]
    yield from ("", "TABLE VII", f"Performance For Variable Budget: {_HEADINGS[objective]}")
    yield from _aligned([["% Benchmark", "Budget", *(f"{name}  " for name in names)], *rows], 0)
    if any(entry.mark.strip() for entry in entries):
        yield "  * The list costs more than the budget."


def _levels(headings: list[str], labels: list[list[str]], entries: list[Entry], words: int) -> Iterator[str]:
    """The stock of each part type over all sites, in as many blocks as it takes."""
    totals = [entry.stock.sum(axis=1) for entry in entries]
    for first in range(0, len(totals[0]), _TYPES_ACROSS):
        types = range(first, min(first + _TYPES_ACROSS, len(totals[0])))
        rows = [
            [*start, *(str(total[n]) for n in types)] for start, total in zip(labels, totals, strict=True)
        ]
        yield from _aligned([[*headings, *(str(n + 1) for n in types)], *rows], words)


def _estimate(measure: Measure) -> str:
    value, low, high = (
        f"{settled(number or 0.0):.4f}" for number in (measure.value, measure.low, measure.high)
    )
    return f"{value} ({low}, {high})" if measure.low != measure.high else value


def _aligned(rows: Sequence[Sequence[str]], words: int) -> Iterator[str]:
    """The first `words` columns are set to the left, and the rest to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell.ljust(widths[n]) if n < words else cell.rjust(widths[n]) for n, cell in enumerate(row))
        yield ("  " + "   ".join(cells)).rstrip()
