"""The pictures of an allocation: the frontier, the design, and its weakest slots."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rmtools.allocation.model import Allocation
from rmtools.allocation.schema import ROOT
from rmtools.report.figures import Bars, Block, BlockDiagram, Chart, Figure, Series
from rmtools.stochastic.estimates import Measure

Rows = list[dict[str, Any]]


def figures(
    model: Allocation, measures: Mapping[str, Measure], tables: Mapping[str, Rows], complete: bool
) -> dict[str, Figure]:
    """Return the figures of a result. The frontier is drawn as steps only if it is `complete`."""
    priced, frontier = model.priced, tables["frontier"]
    label = priced.replace("_", " ")

    def chart(title: str, measure: str) -> Chart:
        prices, values = [row[priced] for row in frontier], [row[measure] for row in frontier]
        series = [
            Series(f"best for the {label}", prices, values, style="steps" if complete else "line"),
            Series("chosen design", [measures[priced].value], [measures[measure].value], style="points"),
        ]
        return Chart(title, label, measure, series, log_y=measure == "unreliability")

    weakest = sorted(tables["slots"], key=lambda row: -row["unreliability"])
    return {
        "frontier": chart(f"Reliability against {label}", "reliability"),
        "unreliability": chart(f"Unreliability against {label}", "unreliability"),
        "design": BlockDiagram("The chosen design", _design(model, tables["choices"])),
        "slots": Bars(
            "The weakest slots",
            "chance of going down in a mission",
            [(row["slot"], Measure(row["unreliability"])) for row in weakest],
        ),
    }


def _design(model: Allocation, choices: Rows) -> Block:
    """Return the diagram, with each slot opened into its parts."""
    parts: dict[str, list[Block]] = defaultdict(list)
    for row in choices:
        slot, choice = row["slot"], row["choice"]
        kind = choice if isinstance(choice, str) else f"choice {choice}"
        label = slot if len(model.slots[slot].choices) == 1 and choice == 1 else f"{slot}: {kind}"
        parts[slot] += [Block(label)] * row["count"]

    def opened(block: Block) -> Block:
        if block.members or block.label not in model.slots:
            return replace(block, members=[opened(member) for member in block.members])
        inside = parts[block.label]
        return Block("", model.slots[block.label].need, inside) if inside else Block(f"{block.label}: empty")

    logic = model.logic()
    return opened(logic.picture(logic.roots[ROOT]))
