"""Run an allocation: search it, and set out the design that was found."""

import functools
import math
from collections.abc import Iterator

from rmtools.allocation.designs import Filling
from rmtools.allocation.effort import Effort, TooLargeError
from rmtools.allocation.model import Allocation
from rmtools.allocation.modules import Module, slots_in
from rmtools.allocation.resources import tidy
from rmtools.allocation.results.figures import figures
from rmtools.allocation.results.tables import choice_rows, frontier_table, slot_rows
from rmtools.allocation.search import STEPS, Solution, solve
from rmtools.allocation.space import Space
from rmtools.files.errors import InputError
from rmtools.report.result import Result
from rmtools.report.wording import Wording
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution


def run(model: Allocation, execution: Execution) -> Result:
    """Return the best design of a model, with its frontier."""
    try:
        space = Space(model, Effort(STEPS))
        solution = solve(space, execution)
    except TooLargeError:
        raise InputError.of(_too_large(model), ("slots",)) from None
    choices = list(choice_rows(space, solution.filling))
    totals = {name: tidy(math.fsum(row[name] for row in choices)) for name in model.resources}
    answers = {"reliability": 1 - solution.unreliability, **totals, "unreliability": solution.unreliability}
    measures = {name: Measure(value) for name, value in answers.items()}
    tables = {
        "choices": choices,
        "slots": list(slot_rows(space, solution.filling)),
        "frontier": frontier_table(space, solution),
    }
    return Result(
        program="allocate",
        model=model,
        warnings=list(_warnings(space, solution.filling)),
        measures=measures,
        tables=tables,
        main_table="choices",
        wording=Wording(headlines=("reliability", space.resources.names[0])),
        notes=list(_notes(space, solution)),
        figure_data=functools.partial(figures, model, measures, tables, solution.complete),
    )


def _too_large(model: Allocation) -> str:
    cures = ["lower the slots' max", "tighten the limits"]
    if model.mix:
        cures.append("set mix: false")
    if model.diagram and model.restore_slots and any(slot.repaired for slot in model.slots.values()):
        cures.append("set restore_slots: false")
    return f"there are too many designs to prove which is best; {', or '.join(cures)}"


def _warnings(space: Space, filling: Filling) -> Iterator[str]:
    for number, (name, slot) in enumerate(space.model.slots.items()):
        if slot.max is None and sum(filling.get(number, ())) == slot.most:
            yield f"slot {name!r} has no max, so the search stopped at {slot.most} parts; more may be better"


def _notes(space: Space, solution: Solution) -> Iterator[str]:
    model, priced = space.model, space.resources.names[0].replace("_", " ")
    limits = [
        f"{name.replace('_', ' ')} {most:,.12g}" for name, most in model.limits.items() if most is not None
    ]
    scope = f"within the limits ({', '.join(limits)})" if limits else "that the slots can hold"
    if model.required_reliability is None:
        yield f"No design {scope} is more reliable."
    else:
        yield f"No design {scope} reaches reliability {model.required_reliability:.15g} for less {priced}."
    if not solution.complete:
        yield f"The frontier is too large to list whole; each point shown is the best for its {priced}."
    grouped = [slot for stage in space.stages if isinstance(stage, Module) for slot in slots_in(stage)]
    if not model.restore_slots and any(space.slots[slot].repaired for slot in grouped):
        yield "A slot that goes down is taken to stay down, so the reliability is a lower bound."
