"""What can be wrong with a system model once each of its mappings is right."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from rmtools.files import limits
from rmtools.files.errors import InputError, Key, Problem, over_limit, suggestion
from rmtools.system.logic import Logic
from rmtools.system.mission import Mission, has_diagram, listed_phases, plan_mission
from rmtools.system.phases import Limits
from rmtools.system.schema import SystemSchema
from rmtools.system.shorthand import OTHERS

_LONGEST_MISSION = 1e150
"""Times are squared for their variance."""
_MOST_REPORTED = 50


def system_problems(system: SystemSchema) -> Iterator[Problem]:
    """Yield the errors and warnings of a model whose mappings are each valid."""
    if unplannable := [*_sizes(system), *_missing_diagrams(system), *_required_units(system)]:
        yield from unplannable
        return
    yield from itertools.islice(_references(system), _MOST_REPORTED)
    yield from _numbering(system)
    yield from _idle_limits(system)
    yield from _lifeless(system)
    yield from _production(system)
    try:
        mission = plan_mission(system)
    except InputError as error:
        yield from error.problems
    else:
        yield from mission.doubts[:_MOST_REPORTED]
        yield from _shared_standbys(mission)
        yield from _common_causes(mission)
        yield from itertools.islice(_doubtful_capacities(mission), 1)
        yield from itertools.islice(_dead_ends(mission), 1)
        yield from itertools.islice(_doubtful_tests(mission), _MOST_REPORTED)
        yield from _unused(mission)


def _sizes(system: SystemSchema) -> Iterator[Problem]:
    if sum(component.count for component in system.components.values()) > limits.COMPONENTS:
        yield Problem(over_limit("there are", limits.COMPONENTS, "units"), ("components",))
    if system.cycles * len(system.phases) > limits.PHASES:
        yield Problem(over_limit("the mission has", limits.PHASES, "phases"), ("cycles",))
    elif system.cycles * sum(phase.duration for phase in system.phases) > _LONGEST_MISSION:
        yield Problem(over_limit("the mission is", _LONGEST_MISSION), ("phases",))


def _missing_diagrams(system: SystemSchema) -> Iterator[Problem]:
    if not system.phases and system.cycles > 1:
        yield Problem("there are no phases to repeat", ("cycles",))
    if system.diagram:
        return
    if not system.phases and len(system.diagrams) > 1:
        yield Problem("say which of these is the whole system, with the key `diagram`", ("diagrams",))
    # A phase that lacks a diagram where others have one is more likely a slip than a wish for a series.
    if len(system.diagrams) != 1 and has_diagram(system):
        for index, phase in enumerate(system.phases):
            if not phase.diagram and not phase.subsystems:
                message = "a phase needs a diagram, unless `diagrams` holds exactly one"
                yield Problem(message, ("phases", index))


def _required_units(system: SystemSchema) -> Iterator[Problem]:
    for name, component in system.components.items():
        if component.required and component.required > component.count:
            key = ("components", name, "required")
            yield Problem(f"{component.required} are needed, but only {component.count} exist", key)


def _production(system: SystemSchema) -> Iterator[Problem]:
    if system.demand is not None or any(phase.demand is not None for phase in system.phases):
        return
    if system.costs.lost_production:
        yield Problem("no production is lost without a `demand`", ("costs", "lost_production"))
    for name in [name for name, part in system.components.items() if part.capacity is not None][:1]:
        message = "capacities have no effect without a `demand`"
        yield Problem(message, ("components", name, "capacity"), warning=True)


def _doubtful_capacities(mission: Mission) -> Iterator[Problem]:
    """Warn where adding up the capacities of parallel members would flatter the plant."""
    logic = mission.logic
    rated = (mission.component(unit).capacity is not None for unit in range(len(logic.units)))
    limiting = {unit: {unit} for unit, is_rated in enumerate(rated) if is_rated}
    for node in sorted(logic.beneath(step.root for step in mission.steps if step.demand)) if limiting else ():
        gate = logic.gate(node)
        if not gate or not (parts := [limiting[member] for member in gate.members if member in limiting]):
            continue
        limiting[node] = set().union(*parts)
        if gate.network or not gate.adds_capacities:
            continue
        if len(parts) < len(gate.members):
            unit = min(logic.beneath(member for member in gate.members if member not in limiting))
            message = "it has no capacity, so it can meet any demand in place of the members beside it"
        elif sum(map(len, parts)) > len(limiting[node]):
            unit = Counter(itertools.chain(*parts)).most_common(1)[0][0]
            message = "its capacity is counted in two parallel branches; put it in series with them"
        else:
            continue
        yield Problem(message, ("components", mission.owners[unit]), warning=True)


def _dead_ends(mission: Mission) -> Iterator[Problem]:
    """Warn of a point that only one link touches, which is what a misspelt name leaves."""
    for graph in (gate.network for gate in mission.logic.gates if gate.network):
        links = Counter(vertex for edge in graph.edges for vertex in edge[:2])
        for *ends, node in graph.edges:
            for vertex in (end for end in ends if end > 1 and links[end] == 1):
                message = f"its link is of no use, as no other link touches {graph.vertices[vertex]!r}"
                owner = mission.owners[min(mission.logic.beneath([node]))]
                yield Problem(message, ("components", owner), warning=True)


def _doubtful_tests(mission: Mission) -> Iterator[Problem]:
    renewed = {mission.owners[unit] for step in mission.steps for unit in step.renewed}
    for name, part in mission.system.components.items():
        test = part.inspection
        if not (test or part.preventive or name in renewed) and part.detected_share < 1:
            message = "with no `inspection`, the failures that diagnostics miss are never found"
            yield Problem(message, ("components", name, "detected"), warning=True)
        if test and test.partial and test.partial.interval >= test.interval:
            message = "partial tests do little unless they come more often than the proof tests"
            yield Problem(message, ("components", name, "inspection", "partial", "interval"), warning=True)


def _common_causes(mission: Mission) -> Iterator[Problem]:
    totals: dict[int, tuple[float, float]] = {}
    for name, units, beta, beta_detected in mission.shock_groups:
        is_across = name in mission.system.common_causes
        key = ("common_causes", name) if is_across else ("components", name, "common_cause")
        parts = {mission.owners[unit]: mission.component(unit) for unit in units}
        if len(units) == 1:
            yield Problem("a common cause of one unit changes little or nothing", key, warning=True)
        if beta_detected != beta and len({part.detected_share for part in parts.values()}) > 1:
            yield Problem("beta_detected needs members whose `detected` is the same", key)
        for member in parts:
            lives = [life for step in mission.steps if (life := mission.life(member, step))]
            if not lives:
                yield Problem(f"{member!r} has no failure rate for beta to be a share of", key)
            elif not all(life.exponential for life in lives):
                message = f"{member!r} has no constant failure rate, so beta is a share of 1 / its mean life"
                yield Problem(f"{message}, and the shocks strike as often at any age", key, warning=True)
        for unit in units:
            hidden, found = totals.get(unit, (0.0, 0.0))
            totals[unit] = hidden + beta, found + beta_detected
        if over := [unit for unit in units if max(totals[unit]) > 1 + 1e-12]:
            yield Problem(f"the betas of {mission.logic.units[over[0]]!r} add up to more than 1", key)


def _references(system: SystemSchema) -> Iterator[Problem]:
    def unknown(names: Iterable[str], known: Collection[str], kind: str, key: Key) -> Iterator[Problem]:
        for name in names:
            if name not in known:
                place = (*key, name) if kind == "component" else key
                yield Problem(f"{name!r} is not a defined {kind}{suggestion(name, known)}", place)

    components = system.components
    for name, component in components.items():
        for job, key in ((component, ()), (component.preventive, ("preventive",))):
            if job and job.crew:
                yield from unknown([job.crew], system.crews, "crew", ("components", name, *key, "crew"))
            if job and job.spare:
                place = ("components", name, *key, "spare")
                yield from unknown([job.spare], system.spares, "pool of spares", place)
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
    """A unit cannot wait in one place and run in another, though several groups may share a whole member."""
    logic = mission.logic
    if not any(gate.standby for gate in logic.gates):
        return
    for root, index in {step.root: index for index, step in enumerate(mission.steps)}.items():
        if (unit := _shared_standby(logic, root, mission.shared_members(root))) is not None:
            message = (
                f"{logic.units[unit]!r} is in a member of a standby group and also outside that member; "
                "take what the members share out of the group, and put it in series with it"
            )
            yield Problem(message, ("phases", index) if mission.system.phases else ("diagram",))


def _shared_standby(logic: Logic, root: int, shared: dict[int, list[int]]) -> int | None:
    """Return a unit that is reached through different places in standby groups, if there is one."""
    seats: dict[int, tuple[int, int] | None] = {root: None}
    for node in sorted(logic.beneath([root]), reverse=True):
        if gate := logic.gate(node):
            for place, member in enumerate(gate.members):
                seat = (node, place) if gate.standby else seats[node]
                if node in shared.get(member, ()) and gate.members.count(member) == 1:
                    seat = (member, -1)
                if seats.setdefault(member, seat) != seat:
                    return min(logic.beneath([member]))
    return None


def _unused(mission: Mission) -> Iterator[Problem]:
    system, logic = mission.system, mission.logic
    used = logic.beneath(step.root for step in mission.steps)
    for name, units in mission.units.items():
        if idle := [unit for unit in units if unit not in used]:
            message = f"it is in no phase's diagram; `{OTHERS}` in a series stands for all such components"
            if len(idle) < len(units):
                message = f"{logic.units[idle[0]]!r} is in no phase's diagram"
            yield Problem(message, ("components", name), warning=True)
    for name in system.diagrams:
        if logic.roots[name] not in used:
            yield Problem("no phase uses this diagram", ("diagrams", name), warning=True)
    if system.diagram and all(phase.diagram or phase.subsystems for phase in listed_phases(system)):
        yield Problem("no phase uses this diagram", ("diagram",), warning=True)
    jobs = [job for part in system.components.values() for job in (part, part.preventive) if job]
    for section, kind, named in (
        ("crews", "crew", {job.crew for job in jobs}),
        ("spares", "pool", {job.spare for job in jobs}),
    ):
        for name in getattr(system, section):
            if name not in named:
                yield Problem(f"no component names this {kind}", (section, name), warning=True)
