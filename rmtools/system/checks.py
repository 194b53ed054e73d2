"""What can be wrong with a system model once each of its mappings is right."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from rmtools.files import limits
from rmtools.files.errors import InputError, Key, Problem, over_limit, suggestion
from rmtools.system.logic import Logic
from rmtools.system.mission import Mission, plan_mission
from rmtools.system.phases import Limits
from rmtools.system.schema import SystemSchema

_LONGEST_MISSION = 1e150
"""Times are squared for their variance."""
_MOST_REPORTED = 50


def system_problems(system: SystemSchema) -> Iterator[Problem]:
    if unplannable := [*_sizes(system), *_missing_diagrams(system)]:
        yield from unplannable
        return
    yield from itertools.islice(_references(system), _MOST_REPORTED)
    yield from _numbering(system)
    yield from _idle_limits(system)
    yield from _lifeless(system)
    try:
        mission = plan_mission(system)
    except InputError as error:
        yield from error.problems
    else:
        yield from _shared_standbys(mission)
        yield from _unused(mission)


def _sizes(system: SystemSchema) -> Iterator[Problem]:
    if sum(component.count for component in system.components.values()) > limits.COMPONENTS:
        yield Problem(over_limit("there are", limits.COMPONENTS, "units"), ("components",))
    if system.cycles * len(system.phases) > limits.PHASES:
        yield Problem(over_limit("the mission has", limits.PHASES, "phases"), ("cycles",))
    elif system.cycles * sum(phase.duration for phase in system.phases) > _LONGEST_MISSION:
        yield Problem(over_limit("the mission is", _LONGEST_MISSION), ("phases",))


def _missing_diagrams(system: SystemSchema) -> Iterator[Problem]:
    for index, phase in enumerate(system.phases):
        if not phase.diagram and not phase.subsystems and len(system.diagrams) != 1:
            yield Problem("a phase needs a diagram, unless `diagrams` holds exactly one", ("phases", index))


def _references(system: SystemSchema) -> Iterator[Problem]:
    def unknown(names: Iterable[str], known: Collection[str], kind: str, key: Key) -> Iterator[Problem]:
        for name in names:
            if name not in known:
                place = key if kind == "crew" else (*key, name)
                yield Problem(f"{name!r} is not a defined {kind}{suggestion(name, known)}", place)

    components = system.components
    for name, component in components.items():
        if component.crew:
            yield from unknown([component.crew], system.crews, "crew", ("components", name, "crew"))
    for index, phase in enumerate(system.phases):
        yield from unknown(phase.life, components, "component", ("phases", index, "life"))
        if isinstance(phase.rate_factor, dict):
            yield from unknown(phase.rate_factor, components, "component", ("phases", index, "rate_factor"))
    yield from unknown(system.listing.types, components, "component", ("listing", "types"))


def _numbering(system: SystemSchema) -> Iterator[Problem]:
    types, key = system.listing.types, ("listing", "types")
    if types and (missing := [name for name in system.components if name not in types]):
        yield Problem(f"{missing[0]!r} has no numbers; give them for every component or for none", key)
    for name, given in types.items():
        if name in system.components and len(given.equipment) != system.components[name].count:
            message = f"found {len(given.equipment)} numbers for {system.components[name].count} units"
            yield Problem(message, (*key, name, "equipment"))
    type_numbers = Counter(given.number for given in types.values())
    equipment_numbers = Counter(number for given in types.values() for number in given.equipment)
    for kind, numbers in (("type", type_numbers), ("equipment", equipment_numbers)):
        for number, times in numbers.most_common(1):
            if times > 1:
                yield Problem(f"{kind} number {number} is used twice", key)


def _idle_limits(system: SystemSchema) -> Iterator[Problem]:
    for index, phase in enumerate(system.phases):
        given: dict[Key, Limits] = {("downtime",): phase.limits()}
        for place, subsystem in enumerate(phase.subsystems or ()):
            given["subsystems", place, "downtime"] = phase.limits(subsystem)
        for key, (negligible, sustained, cumulative) in given.items():
            if negligible > sustained or cumulative < sustained < math.inf:
                message = "these limits are not in rising order, so the smaller hides the larger"
                yield Problem(message, ("phases", index, *key), warning=True)


def _lifeless(system: SystemSchema) -> Iterator[Problem]:
    in_phases = {name for phase in system.phases for name in phase.life}
    for name, part in system.components.items():
        if not (part.given("mtbf", "failure_rate", "life") or part.failure_probability or name in in_phases):
            message = "it has no life, so it never wears out; `failure_rate: 0` says that this is meant"
            yield Problem(message, ("components", name), warning=True)


def _shared_standbys(mission: Mission) -> Iterator[Problem]:
    """A unit cannot wait in one place and run in another."""
    logic = mission.logic
    if not any(gate.standby for gate in logic.gates):
        return
    for root, index in {step.root: index for index, step in enumerate(mission.steps)}.items():
        if (unit := _shared_standby(logic, root)) is not None:
            message = (
                f"{logic.units[unit]!r} is in a member of a standby group and also outside that member; "
                "take what the members share out of the group, and put it in series with it"
            )
            yield Problem(message, ("phases", index))


def _shared_standby(logic: Logic, root: int) -> int | None:
    """Every way down to a node must pass through the same places in standby groups."""
    seats: dict[int, tuple[int, int] | None] = {root: None}
    for node in sorted(logic.beneath([root]), reverse=True):
        if gate := logic.gate(node):
            for place, member in enumerate(gate.members):
                seat = (node, place) if gate.standby else seats[node]
                if seats.setdefault(member, seat) != seat:
                    return min(logic.beneath([member]))
    return None


def _unused(mission: Mission) -> Iterator[Problem]:
    system, logic = mission.system, mission.logic
    used = logic.beneath(step.root for step in mission.steps)
    for name, units in mission.units.items():
        if idle := [unit for unit in units if unit not in used]:
            subject = "it" if len(idle) == len(units) else repr(logic.units[idle[0]])
            yield Problem(f"{subject} is in no phase's diagram", ("components", name), warning=True)
    for name in system.diagrams:
        if logic.roots[name] not in used:
            yield Problem("no phase uses this diagram", ("diagrams", name), warning=True)
    employed = {component.crew for component in system.components.values()}
    for name in system.crews:
        if name not in employed:
            yield Problem("no component names this crew", ("crews", name), warning=True)
