"""A comparison in the form of tables IV, VI and VII of Sullivan (1984), with 95% intervals."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmtools.files.errors import printable
from rmtools.provisioning.case import Case
from rmtools.provisioning.policies import money
from rmtools.provisioning.results import POLICY_NAMES
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.estimates import Measure

_TYPES_ACROSS = 16
_HEADINGS = {"availability": "AVA", "flight_availability": "AVMUP", "backorders": "Backorders"}


class Entry(NamedTuple):
    budget: float
    policy: str
    stock: Integers
    score: dict[str, Measure]

    @property
    def name(self) -> str:
        return POLICY_NAMES[self.policy]

    @property
    def cost(self) -> float:
        return self.score["cost"].value

    @property
    def mark(self) -> str:
        return " *" if self.cost > self.budget else "  "


def write_listing(
    case: Case, entries: list[Entry], benchmark: float, objective: str, runs: int | None
) -> str:
    basis = f"{runs:,} missions, with 95% intervals" if runs else f"steady state, by {case.method}"
    lines = [
        *filter(None, [case.model.title]),
        f"{case.model.rules.capitalize()} rules; {basis}. The benchmark budget is {money(benchmark)}.",
        "",
        *_aligned(
            [["Part Type", "Name"], *([str(n), name] for n, name in enumerate(case.network.items, 1))], 2
        ),
        *_fixed_budget([entry for entry in entries if entry.budget == benchmark], objective),
        *_variable_budget(
            [entry for entry in entries if entry.policy not in ("entered", "aso")], benchmark, objective
        ),
    ]
    return "".join(f"{printable(line)}\n" for line in lines)


def _fixed_budget(entries: list[Entry], objective: str) -> Iterator[str]:
    yield from ("", "TABLE IV", "Fixed Budget Summary")
    yield from _levels(["Model", "Cost"], [[entry.name, money(entry.cost)] for entry in entries], entries, 1)
    simulated = "lead" in entries[0].score
    headings = {
        name: _HEADINGS[name]
        for name in ("availability", "flight_availability" if simulated else "backorders")
    }
    if simulated and len(entries) > 1:
        headings["lead"] = f"{_HEADINGS[objective]} less {entries[-1].name}"
    rows = [[entry.name, *(_estimate(entry.score[name]) for name in headings)] for entry in entries]
    yield from ("", "Model Availability")
    yield from _aligned([["Model", *headings.values()], *rows], 1)


def _variable_budget(entries: list[Entry], benchmark: float, objective: str) -> Iterator[str]:
    def percent(cost: float) -> str:
        return f"{100 * cost / benchmark:.2f} %" if benchmark else ""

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
            [*label, *(str(total[n]) for n in types)] for label, total in zip(labels, totals, strict=True)
        ]
        yield from _aligned([[*headings, *(str(n + 1) for n in types)], *rows], words)


def _estimate(measure: Measure) -> str:
    interval = f" ({measure.low:.4f}, {measure.high:.4f})" if measure.low != measure.high else ""
    return f"{measure.value:.4f}{interval}"


def _aligned(rows: Sequence[Sequence[str]], words: int) -> Iterator[str]:
    """The first `words` columns are set to the left, and the rest to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell.ljust(widths[n]) if n < words else cell.rjust(widths[n]) for n, cell in enumerate(row))
        yield ("  " + "   ".join(cells)).rstrip()
