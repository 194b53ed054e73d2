"""What can be wrong with an allocation once each of its mappings is right."""

import difflib
from collections.abc import Iterator

from rmtools.allocation.schema import COST_SHARES, ROOT, AllocationSchema, Choice, Slot
from rmtools.files.errors import InputError, Key, Problem, suggestion


def allocation_problems(model: AllocationSchema) -> Iterator[Problem]:
    """Yield the errors and warnings that take more than one mapping to see."""
    yield from _resource_problems(model)
    if model.required_reliability is not None and model.priced == "cost" and not model.has_costs:
        yield Problem("no choice has a cost, so no design is the cheapest", ("required_reliability",))
    yield from _idle_keys(model)
    yield from _diagram_problems(model)


def _resource_problems(model: AllocationSchema) -> Iterator[Problem]:
    named = {name: (*key, name) for key, choice in model.keyed_choices() for name in choice.resources}
    wanted: dict[str, Key] = {name: ("limits", name) for name in model.limits}
    wanted |= {model.minimize: ("minimize",)} if model.minimize else {}
    known = ["cost", *COST_SHARES, *named]
    for name, key in wanted.items():
        if name in ("reliability", "unreliability"):
            yield Problem("this is not a resource; give required_reliability instead", key)
        elif name not in known:
            yield Problem(f"no choice uses {name!r}{suggestion(name, known)}", key)
    for name, key in named.items():
        if name in _RESERVED or name in COST_SHARES or name in Slot.model_fields:
            yield Problem("unknown key, and a resource cannot have this name", key)
        elif name in wanted:
            continue
        elif close := difflib.get_close_matches(name.lower(), [*Choice.model_fields, *wanted], 1, 0.7):
            cure = f"If it is a resource, list it under limits, as `{name}: null` for no limit"
            yield Problem(f"unknown key; did you mean {close[0]!r}? {cure}", key)
        else:
            yield Problem(f"{name!r} is not under limits, so it is only totalled", key, warning=True)


def _idle_keys(model: AllocationSchema) -> Iterator[Problem]:
    timed = [key for key, choice in model.keyed_choices() if choice.mtbf or choice.preventive]
    if timed and model.mission_time is None:
        yield Problem("mtbf and preventive need a mission_time, and the model has none", timed[0])
    if model.mission_time and not timed:
        message = "this has no effect, as no choice has an mtbf or preventive maintenance"
        yield Problem(message, ("mission_time",), warning=True)
    if model.missions != 1 and not any(
        each.repair_cost or each.preventive for _, each in model.keyed_choices()
    ):
        message = "this has no effect, as no choice has a repair_cost or preventive maintenance"
        yield Problem(message, ("missions",), warning=True)


def _diagram_problems(model: AllocationSchema) -> Iterator[Problem]:
    if ROOT in model.diagrams:
        yield Problem(f"the name {ROOT!r} is kept for the whole diagram", ("diagrams", ROOT))
        return
    try:
        logic = model.logic()
    except InputError as error:
        yield from error.problems
        return
    used = logic.beneath([logic.roots[ROOT]])
    if any(gate.standby for gate in logic.gates):
        yield Problem("allocate has no standby; check such a design with sim3 or gemjr", (ROOT,))
    for node, name in enumerate(model.slots):
        if node not in used:
            yield Problem("the diagram does not use this slot; it is left out", ("slots", name), warning=True)
    for name, node in logic.roots.items():
        if node not in used:
            yield Problem("the diagram does not use this group", ("diagrams", name), warning=True)


# These name other measures or columns of the result.
_RESERVED = {"reliability", "unreliability", "slot", "choice", "count", "parts", "need", "part_reliability"}
