"""Turns a model's components into rates, and names each feature that has no place in a Markov chain."""

import functools
import math
from collections import Counter
from collections.abc import Container

from rmtools.files.errors import InputError, Key, Problem, over_limit
from rmtools.gemjr.advice import Advice
from rmtools.gemjr.decomposition.stage import (
    PARTIAL_TEST,
    PROOF_TEST,
    Ageing,
    Detection,
    Kind,
    Pool,
    Schedule,
    Shock,
)
from rmtools.gemjr.standby_life.convolution import StandbyLife
from rmtools.stochastic.laws import Family, Law, delay_law
from rmtools.system.common_cause import OwnFailures, own_failures, shock
from rmtools.system.maintenance import Equipment, first_time
from rmtools.system.mission import Mission

_FASTEST = 1e100
_MOST_SPARES = 1 << 30


def _constant_rate(law: Law | StandbyLife | None) -> float | None:
    """Return the hazard of a law that has no memory, and None for any other."""
    if not isinstance(law, Law):
        return None if law else 0.0
    family, scale, shape, _ = law.row()
    is_exponential = family == Family.EXPONENTIAL or (family in (Family.WEIBULL, Family.GAMMA) and shape == 1)
    return 1 / scale if is_exponential else None


def _rate(law: Law | None) -> float:
    """Return one over the mean of a time. A time that never comes has 0."""
    if law is None:
        return 0.0
    return math.inf if law.mean < 1 / _FASTEST else _constant_rate(law) or 1 / law.mean


def _memory(law: Law | None) -> str:
    """Return the name of a law with its article, unless it is exponential or takes no time."""
    if law is None or _rate(law) == math.inf or _constant_rate(law):
        return ""
    name = law.family.name.lower().replace("_", " ")
    return f"an {name}" if name[0] == "e" else f"a {name}"


def _schedules(component: Equipment, index: int) -> tuple[Schedule, ...]:
    if not (test := component.inspection):
        return ()
    timings = [(test.first, test.interval, PROOF_TEST)] * (test.coverage > 0)
    timings += [(None, test.partial.interval, PARTIAL_TEST)] if test.partial and test.partial.coverage else []
    return tuple(
        Schedule(first_time(first, interval, test.stagger, index, component.count), interval, depth)
        for first, interval, depth in timings
    )


class Kinds:
    """The kind of each unit, taken alone. Crews, pools and shocks have their numbers in the model."""

    def __init__(self, mission: Mission, used: set[int], *, pausing: bool) -> None:
        """`used` holds the nodes of the phases' diagrams. Without `pausing`, every unit goes on ageing."""
        self.mission, self.system, self.pausing = mission, mission.system, pausing
        self.advice = Advice(mission)
        self.problems: dict[Problem, None] = {}
        """A refusal for each obstacle."""
        self.has_demand = any(step.demand is not None for step in mission.steps)
        self.counted = {
            name for name, part in self.system.components.items() if part.spare or part.repair_cost
        }
        """The components whose costs and spares count, whether or not a diagram holds them."""
        self.crews = self._busy_crews(used)
        self.own = [own_failures(mission, step) for step in mission.steps] if mission.shock_groups else []
        self.struck: dict[int, tuple[int, ...]] = {}
        for number, group in enumerate(mission.shock_groups):
            for unit in group.units if any(self.shocks[number].rates) else ():
                self.struck[unit] = (*self.struck.get(unit, ()), number)
        self._known: dict[tuple[str, int, tuple[int, ...], bool, bool], Kind] = {}

    def _busy_crews(self, used: set[int]) -> dict[str | None, int]:
        """Return the number of each crew that can keep a unit waiting which matters."""
        loads, needed = Counter[str | None](), set()
        for name, component in self.system.components.items():
            loads[component.crew] += component.count
            if component.crew and (name in self.counted or not used.isdisjoint(self.mission.units[name])):
                needed.add(component.crew)
        return {
            name: number
            for number, (name, crew) in enumerate(self.system.crews.items())
            if name in needed and (crew.size < loads[name] or crew.order == "claim")
        }

    @functools.cached_property
    def shocks(self) -> list[Shock]:
        """The common causes."""
        mission = self.mission
        phased = ([shock(mission, group, step) for step in mission.steps] for group in mission.shock_groups)
        return [Shock(tuple(each.rate for each in own), own[0].detected) for own in phased]

    @functools.cached_property
    def pools(self) -> list[Pool]:
        """The pools of spares. A renewal leaves an order standing, which may lift a pool above its stock."""
        pools = []
        for name, pool in self.system.spares.items():
            users = sum(part.count for part in self.system.components.values() if part.spare == name)
            stock = min(pool.stock, _MOST_SPARES)
            pools.append(Pool(stock, _rate(self._resupply(name)), stock + users))
        return pools

    def _resupply(self, pool: str | None) -> Law | None:
        time = self.system.spares[pool].resupply_time if pool else None
        return None if time is None else delay_law(time)

    def matters(self, name: str) -> bool:
        """Return whether a component's units bear on the results even outside the diagrams."""
        return name in self.counted or self.system.components[name].crew in self.crews

    def of(self, unit: int, waiting: Container[int], loaded: Container[int]) -> Kind:
        """Return a unit's kind. The others are the units in standby groups and under load sharing."""
        name = self.mission.owners[unit]
        test = self.system.components[name].inspection
        index = unit - self.mission.units[name].start if test and test.stagger else 0
        if (
            key := (name, index, self.struck.get(unit, ()), unit in waiting, unit in loaded)
        ) not in self._known:
            kind = self._repaired(name, self._failing(name, unit), unit, index)
            self._known[key] = self._judged(name, kind, waits=unit in waiting, is_loaded=unit in loaded)
        return self._known[key]

    def _own(self, unit: int) -> list[OwnFailures]:
        usual = OwnFailures(1.0, self.mission.component(unit).detected_share)
        return [own.get(unit, usual) for own in self.own] or [usual] * len(self.mission.steps)

    def _failing(self, name: str, unit: int) -> Kind:
        mission, component = self.mission, self.system.components[name]
        lives = [
            Ageing(mission.life(name, step), mission.pace(name, step) * own.share)
            for step, own in zip(mission.steps, self._own(unit), strict=True)
        ]
        hazards = [_constant_rate(law) if pace else 0.0 for law, pace in lives]
        rates = tuple((hazard or 0.0) * pace for hazard, (_, pace) in zip(hazards, lives, strict=True))
        if not all(speed <= _FASTEST for speed in (*rates, *(pace for _, pace in lives))):
            raise InputError.of(over_limit("its failure rate is", _FASTEST), ("components", name))
        ages = None in hazards
        kind = Kind(
            1,
            (0.0,) * len(rates) if ages else rates,
            tuple(lives) if ages else (),
            failure_probability=component.failure_probability,
            shocks=self.struck.get(unit, ()),
            capacity=component.capacity if self.has_demand and component.capacity is not None else math.inf,
        )
        return (
            kind._replace(pauses=True)
            if self.pausing and not mission.ages_when_down(name) and kind.wears
            else kind
        )

    def _repaired(self, name: str, kind: Kind, unit: int, index: int) -> Kind:
        component, system = self.system.components[name], self.system
        worked = name in self.counted or any(step.phase.repair for step in self.mission.steps)
        if component.repair_law is None or not worked:
            return kind
        crew = self.crews.get(component.crew)
        claims = crew is not None and system.crews[component.crew or ""].order == "claim"
        if component.detected_share < 1:
            test = component.inspection
            coverages = (
                (test.partial.coverage if test.partial else 0.0, test.coverage) if test else (0.0, 0.0)
            )
            own = tuple(each.detected for each in self._own(unit))
            detection = Detection(own, component.detected_share, *coverages)
            kind = kind._replace(detection=detection, tests=_schedules(component, index))
        return kind._replace(
            repair_rate=_rate(component.repair_law),
            pool=list(system.spares).index(component.spare) if component.spare else None,
            delay=1 / _rate(component.delay_law) if component.delay_law else 0.0,
            crew=crew,
            claimant=self.mission.units[name].start * claims,
            repair_cost=component.repair_cost,
        )

    @functools.cached_property
    def _stops_together(self) -> bool:
        """Whether the system is a series of units that all stop ageing while one is repaired.

        Its long run then depends only on the means (Barlow and Proschan), as that of independent units does.
        """
        logic, mission = self.mission.logic, self.mission
        return all(
            gate.need == len(gate.members)
            if (gate := logic.gate(node))
            else not (mission.ages_when_down(mission.owners[node]) or node in self.struck)
            for node in logic.beneath(step.root for step in mission.steps)
        )

    def _judged(self, name: str, kind: Kind, *, waits: bool, is_loaded: bool) -> Kind:
        """Return the kind with its first obstacle, and with the rate that gives its long run if one does."""
        component, key = self.system.components[name], ("components", name)
        found: dict[str, Key] = {}
        if kind.repair_rate:
            for law, words, place in (
                (component.repair_law, "repair time", (*key, "repair")),
                (component.delay_law, "delay", (*key, "delay")),
                (
                    self._resupply(component.spare),
                    "resupply time",
                    ("spares", component.spare or "", "resupply_time"),
                ),
            ):
                found |= {f"{memory} {words}": place} if (memory := _memory(law)) else {}
        uses = {
            "the repair of": kind.repair_rate,
            "a common cause for": kind.shocks,
            "stopped ageing for": kind.pauses,
            "load sharing by": is_loaded,
        }
        for use in (use for use, applies in uses.items() if applies and kind.ageing):
            phase = next(
                n for n, (law, pace) in enumerate(kind.ageing) if pace and _constant_rate(law) is None
            )
            own = name not in self.mission.steps[phase].phase.life
            found[f"{use} a unit whose life is not exponential"] = (
                (*key, "life") if own else ("phases", phase, "life", name)
            )
        if not found:
            return kind
        self.problems |= dict.fromkeys(self.advice.refusal(words, place) for words, place in found.items())
        # Units whose times are all discrete could keep in step with each other for ever.
        laws = self.mission.life(name, self.mission.steps[0]), component.repair_law, component.delay_law
        rate = self.mission.failure_rate(name, self.mission.steps[0])
        is_paused = kind.pauses and not self._stops_together
        alone = not (kind.ties or kind.detection or is_paused or waits or is_loaded)
        insensitive = alone and rate <= _FASTEST and not all(law.is_discrete for law in laws if law)
        return kind._replace(obstacle=next(iter(found)), long_run_rate=rate if insensitive else None)
