"""Mistakes and doubts that take more than one of a sortie model's mappings to see."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator

from rmtools.files import limits
from rmtools.files.errors import InputError, Key, Problem, likewise, over_limit, suggestion
from rmtools.files.model import Spec
from rmtools.spares.stocking import limit_problems
from rmtools.stochastic.laws import Law
from rmtools.tiger.airframe import Airframe, build_airframe
from rmtools.tiger.operations import FITTING, RUNNING, Day, length
from rmtools.tiger.parts import Echoed, Period, WarFactors
from rmtools.tiger.schema import SortieSchema

MOST_AIRCRAFT_DAYS = 500_000
LONGEST_MISSION = 1e9
LONGEST_TIME = 1e100
"""For a law's mean and standard deviation, so that no draw or sum overflows."""
_TIME_KEYS = (
    "mtbf",
    "life",
    "mttr",
    "repair",
    "shop_time",
    "resupply_time",
    "pipeline_time",
    "cannibalisation_time",
)


def sortie_problems(model: SortieSchema) -> Iterator[Problem]:
    """Yield the errors and warnings of a sortie model."""
    found = [*_sizes(model), *_numbering(model), *_phase_names(model), *_times(model), *_pipeline(model)]
    found += _required_units(model)
    yield from found
    if any(not problem.warning for problem in found):
        return
    for index, timeline in enumerate(model.timelines()):
        yield from _timeline(timeline, ("more_timelines", index - 1) if index else ())
    yield from _fleet(model)
    yield from limit_problems(model.limits, model.components, ("limits",))
    yield from _without_effect(model)
    try:
        airframe = build_airframe(model)
        yield from (*airframe.doubts, *_unused(model, airframe))
    except InputError as error:
        yield from error.problems


def _doubt(message: str, key: Key) -> Problem:
    return Problem(message, key, warning=True)


def _sizes(model: SortieSchema) -> Iterator[Problem]:
    units = sum(part.count if part.parts is None else len(part.parts) for part in model.components.values())
    if units * model.copies > limits.COMPONENTS:
        yield Problem(over_limit("the fleet has", limits.COMPONENTS, "units"), ("aircraft",))
    elif units == 0:
        yield Problem("no component has any parts", ("components",))
    elif units * len(model.phase_types) > 10 * limits.COMPONENTS:
        yield Problem(over_limit("units times phase types are", 10 * limits.COMPONENTS), ("phase_types",))


def _numbering(model: SortieSchema) -> Iterator[Problem]:
    if not model.numbered:
        return
    seen: set[int] = set()
    for name, part in model.components.items():
        if part.parts is None:
            yield Problem("other components list numbered parts, so this one must too", ("components", name))
        for index, number in enumerate(part.parts or ()):
            if number in seen:
                yield Problem(f"part {number} is defined twice", ("components", name, "parts", index))
            seen.add(number)
    for key in ("needed", "stagger", "schedules", "cannibalisation", "ages_when_down"):
        if getattr(model, key) != SortieSchema.model_fields[key].default:
            message = (
                "numbered parts belong to no one aircraft; describe one aircraft, with `count` for `parts`"
            )
            yield Problem(message, (key,))


def _days(model: SortieSchema) -> Iterator[tuple[Key, Day]]:
    yield ("day",), model.day
    for group in ("schedules", "surges", "more_timelines"):
        for index, entry in enumerate(getattr(model, group)):
            if entry.day:
                yield (group, index, "day"), entry.day


def _phase_names(model: SortieSchema) -> Iterator[Problem]:
    uses = [((*key, n, "phase"), step.phase) for key, day in _days(model) for n, step in enumerate(day)]
    for name, part in model.components.items():
        for table in ("duty_by_phase", "mttr_by_phase"):
            uses += [(("components", name, table, phase), phase) for phase in getattr(part, table)]
    for key, phase in uses:
        if phase not in model.phase_types:
            yield Problem(f"{phase!r} is not a phase type{suggestion(phase, model.phase_types)}", key)


def _times(model: SortieSchema) -> Iterator[Problem]:
    holders: list[tuple[Key, Spec]] = [((), model), (("supply",), model.supply)]
    holders += [(("components", name), part) for name, part in model.components.items()]
    times = [((*key, name), getattr(spec, name, None)) for key, spec in holders for name in _TIME_KEYS]
    for name, part in model.components.items():
        times += [
            (("components", name, "mttr_by_phase", phase), mean) for phase, mean in part.mttr_by_phase.items()
        ]
    for key, time in times:
        sizes = (*time.row()[1:], time.mean, time.variance**0.5) if isinstance(time, Law) else (time or 0,)
        if not all(abs(size) <= LONGEST_TIME for size in sizes):
            yield Problem(over_limit("this time, or its spread, is", LONGEST_TIME), key)


def _pipeline(model: SortieSchema) -> Iterator[Problem]:
    lacking: dict[str, list[str]] = {}
    for name, part in model.components.items():
        if (life := part.life_law) and life.mean == 0:
            yield Problem("a life must be longer than 0", ("components", name, "life"))
        if life and part.is_replaced and model.stock_policy != "unlimited" and part.stock != "unlimited":
            if part.attrition < 1 and not model.supply.time(part, "shop_time"):
                lacking.setdefault("its failed units need a shop_time", []).append(name)
            if part.attrition > 0 and not model.supply.time(part, "resupply_time"):
                lacking.setdefault("with attrition it needs a resupply_time", []).append(name)
    # One key under `supply` mends a whole parts list, so one message serves for all its rows.
    for need, (first, *others) in lacking.items():
        yield Problem(f"{need}, here or under supply{likewise(others)}", ("components", first))
    if model.faults.get("phantom_spare") and not model.has_fault("own_carcass"):
        yield Problem("this fault cannot arise without own_carcass", ("faults", "phantom_spare"))
    if model.cannibalisation and model.has_fault("own_carcass"):
        yield Problem("this needs corrected rules, or the fault own_carcass off", ("cannibalisation",))


def _timeline(model: SortieSchema, key: Key) -> Iterator[Problem]:
    days = model.days_flown
    starts = {model.stagger * number % model.day_length for number in range(model.copies)}
    patterns = len(starts) + len(model.schedules)
    patterns = min(model.copies, patterns + sum(len(surge.aircraft or ()) for surge in model.surges))
    if days * patterns * max(len(day) for _, day in _days(model)) > limits.PHASES:
        yield Problem(over_limit("the schedules are", limits.PHASES, "phases"), (*key, "days"))
    elif days * model.copies > MOST_AIRCRAFT_DAYS:
        yield Problem(over_limit("aircraft times days are", MOST_AIRCRAFT_DAYS), (*key, "days"))
    elif model.hours > LONGEST_MISSION:
        yield Problem(over_limit("the mission is", LONGEST_MISSION, "hours"), (*key, "days"))
    for place, day in _days(model):
        if not math.isclose(length(day), model.day_length):
            yield Problem(
                f"this day lasts {length(day):g} hours, and the fleet's {model.day_length:g}", place
            )
    if days < model.days:
        yield _doubt("under legacy rules a day of fewer than four phases is flown only once", (*key, "days"))
    kinds = {model.phase_types[step.phase].kind for _, day in _days(model) for step in day}
    if days > 1 and kinds.isdisjoint(FITTING) and not model.has_fault("fitting_in_flight"):
        yield _doubt("no phase is of kind deck or continuous, so no spare is ever fitted", (*key, "day"))
    flown = days * hours_flown(model, model.day)
    if model.flight_hours and not math.isclose(model.flight_hours, flown, rel_tol=1e-3):
        use = "divide by this number" if model.has_fault("stated_flight_hours") else "do not use this number"
        yield _doubt(f"the mission has {flown:g} flight hours; these rules {use}", (*key, "flight_hours"))
    if not model.war and model.war_factors not in (WarFactors(), WarFactors(attrition=0, shop_time=0)):
        yield _doubt("these have no effect unless war is on", (*key, "war_factors"))


def hours_flown(model: SortieSchema, day: Day) -> float:
    """Return the hours of a day in which units run."""
    return math.fsum(step.duration for step in day if model.phase_types[step.phase].kind in RUNNING)


def _fleet(model: SortieSchema) -> Iterator[Problem]:
    if model.needed and model.needed > model.aircraft:
        yield Problem(f"{model.needed} are needed, but only {model.aircraft} exist", ("needed",))
    for group in ("schedules", "surges"):
        for index, entry in enumerate(getattr(model, group)):
            if entry.aircraft and max(entry.aircraft) > model.copies:
                fleet = (
                    "numbered parts belong to no one aircraft"
                    if model.numbered
                    else f"the fleet has {model.copies}"
                )
                yield Problem(
                    f"found aircraft {max(entry.aircraft)}, but {fleet}", (group, index, "aircraft")
                )
    for number, times in Counter(n for schedule in model.schedules for n in schedule.aircraft).items():
        if times > 1:
            yield Problem(f"aircraft {number} has more than one schedule", ("schedules",))
    yield from _surges(model)
    periods: list[tuple[Key, Period]] = [(("surges", n), surge) for n, surge in enumerate(model.surges)]
    periods += [(("supply", "cuts", n), cut) for n, cut in enumerate(model.supply.cuts)]
    for key, period in periods:
        if period.first_day > model.days:
            yield _doubt(f"this starts after the mission's last day, {model.days}", key)


def _required_units(model: SortieSchema) -> Iterator[Problem]:
    for name, part in model.components.items():
        key = ("components", name, "required")
        if part.required and model.numbered:
            yield Problem("this applies only to a model of one aircraft, not to numbered parts", key)
        elif part.required and part.required > part.count:
            yield Problem(f"{part.required} are required, but only {part.count} exist", key)


def _surges(model: SortieSchema) -> Iterator[Problem]:
    if len(model.surges) > 1000:
        yield Problem(over_limit("there are", 1000, "surges"), ("surges",))
        return
    for (_, one), (index, other) in itertools.combinations(enumerate(model.surges), 2):
        at_once = max(one.first_day, other.first_day) <= min(one.last_day, other.last_day)
        if at_once and not (one.aircraft and other.aircraft and set(one.aircraft).isdisjoint(other.aircraft)):
            yield Problem("this surge overlaps an earlier one", ("surges", index))
    own = {
        number: schedule.day for schedule in model.schedules for number in schedule.aircraft if schedule.day
    }
    for index, surge in enumerate(model.surges):
        if surge.tempo is None or surge.tempo == 1:
            continue
        days = [own.get(n, model.day) for n in surge.aircraft] if surge.aircraft else list(own.values())
        days += [model.day] * (not surge.aircraft and len(own) < model.copies)
        flown = max(hours_flown(model, day) for day in days)
        if flown * surge.tempo > model.day_length or math.isclose(flown, model.day_length):
            message = (
                f"{flown:g} flight hours times {surge.tempo:g} cannot make a day of {model.day_length:g}"
            )
            yield Problem(message, ("surges", index, "tempo"))


def _without_effect(model: SortieSchema) -> Iterator[Problem]:
    parts, supply = model.components.values(), model.supply
    defaulted = [key for key in ("shop_time", "resupply_time") if any(getattr(p, key) is None for p in parts)]
    for key in supply.given("shop_time", "resupply_time"):
        if key not in defaulted:
            yield _doubt("every component gives its own, so this has no effect", ("supply", key))
    if supply.pipeline_time is not None and all(supply.given(key) for key in defaulted):
        yield _doubt("both times are given elsewhere, so this has no effect", ("supply", "pipeline_time"))
    if model.stock_factor is not None and model.stock_policy != "entered":
        yield _doubt("this applies only to entered stock", ("stock_factor",))
    if model.cannibalisation_time and not model.cannibalisation:
        yield _doubt("this has no effect unless cannibalisation is on", ("cannibalisation_time",))
    for name, part in model.components.items():
        if part.echoed != Echoed():
            message = "delays and stock at the tender or the base are printed but, as in 1984, not simulated"
            yield _doubt(message, ("components", name, "echoed"))
        if part.stock and part.life_law and not part.is_replaced:
            yield _doubt("it has stock but no fitting time, so it is never replaced", ("components", name))


def _unused(model: SortieSchema, airframe: Airframe) -> Iterator[Problem]:
    in_use = frozenset().union(*(regime.in_use for regime in airframe.regimes.values()))
    names = list(model.components)
    idle = {names[kind]: unit for unit, kind in enumerate(airframe.kinds) if unit not in in_use}
    for name, unit in idle.items():
        yield _doubt(
            f"{airframe.logic.units[unit]!r} is in no diagram, so it never runs", ("components", name)
        )
    for name, part in model.components.items():
        if part.parts == ():
            yield _doubt("this component has no parts", ("components", name))
