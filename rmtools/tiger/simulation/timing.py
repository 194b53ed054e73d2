"""The clocks of a sortie model: of each aircraft, of each position and of the fleet."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from rmtools.stochastic.arrays import Flags, Floats, Integers
from rmtools.tiger.airframe import Airframe
from rmtools.tiger.kernel.clocks import ClockMaker, Clocks
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import AIRBORNE, FITTING, RUNNING
from rmtools.tiger.parts import Part
from rmtools.tiger.simulation.patterns import Pattern, fleet_pattern, fleet_patterns, is_kind, sorties

_LEAST_DUTY = 0.001


class Timing(NamedTuple):
    """A model's clocks, and the hours that follow from them."""

    clocks: Clocks
    aircraft: dict[str, Integers]
    positions: dict[str, Integers | Floats]
    fleet: dict[str, int]
    """These three are fields of the world's records."""
    flight_hours: Floats
    """Each aircraft's, in one mission."""
    running_hours: Floats
    """Each position's, if it never failed."""
    phases: Pattern
    """The fleet's own, from time 0."""


def build_timing(model: Sortie, airframe: Airframe) -> Timing:
    """Return the clocks of every aircraft and position, and of the fleet."""
    patterns, each = fleet_patterns(model)
    starts = Counter(each)
    rows = {start: row for row, start in enumerate(starts)}
    by_aircraft = np.array([rows[start] for start in each])
    maker = ClockMaker()

    def clocks(rates: Floats) -> Integers:
        """Return, by aircraft and row, a clock that runs at that row's rate in each phase type."""
        distinct, which = np.unique(rates, axis=0, return_inverse=True)
        shapes = [[maker.shape(edges, row[types], types) for row in distinct] for edges, types in patterns]
        made = [[maker.clock(shape, offset) for shape in shapes[pattern]] for pattern, offset in starts]
        return np.take(np.array(made, np.int64)[by_aircraft], which.ravel(), axis=1)

    duties, notices = _unit_profiles(model, airframe)
    # Scaled to a peak of 1, all the duties that are the same in every flight share one clock.
    peaks = duties.max(axis=1)
    positions: dict[str, Integers | Floats] = {
        "wear_clock": clocks(duties / np.where(peaks > 0, peaks, 1)[:, None]).ravel(),
        "notice_clock": clocks(notices).ravel(),
        "duty": np.tile(peaks, len(each)),
    }
    flying, fitting = _flying(model), is_kind(model, FITTING) | model.has_fault("fitting_in_flight")
    on_ground = fitting if model.ages_when_down else fitting | is_kind(model, AIRBORNE)
    own = clocks(np.array([flying, fitting, on_ground, np.ones_like(flying)], float))
    flights = [maker.shape(*sorties(model, pattern), counted=False) for pattern in patterns]
    regimes = [_regime_shape(maker, pattern, airframe) for pattern in patterns]
    aircraft = dict(zip(("flight_clock", "deck_clock", "ground_clock", "phase_clock"), own.T, strict=True))
    aircraft["regime_clock"] = np.array([maker.clock(regimes[pattern], offset) for pattern, offset in each])
    aircraft["sortie_clock"] = np.array([maker.clock(flights[pattern], offset) for pattern, offset in each])
    flown = [patterns[pattern].flown(offset, model.hours) for pattern, offset in starts]
    shares = np.array(list(starts.values())) / len(each)
    phases = fleet_pattern(model)
    fleet = {
        "flight_clock": maker.clock(_fleet_flight_shape(maker, flown, shares, flying)),
        "resupply_clock": maker.clock(_resupply_shape(maker, model)),
        "phase_clock": maker.clock(maker.shape(phases.edges, 1.0, phases.phase_types, counted=False)),
    }
    hours = np.array([np.bincount(types, np.diff(edges), len(flying)) for edges, types in flown])[by_aircraft]
    running = np.einsum("ap,up->au", hours, duties).ravel()
    flight_hours = (hours * flying).sum(axis=1)
    return Timing(
        maker.finish(), aircraft, positions, fleet, flight_hours, running, phases.flown(0, model.hours)
    )


def _flying(model: Sortie) -> Flags:
    uncounted = is_kind(model, ("no_repair",)) & model.has_fault("no_repair_not_flown")
    return is_kind(model, RUNNING) & ~uncounted


def _unit_profiles(model: Sortie, airframe: Airframe) -> tuple[Floats, Floats]:
    """Return, by unit and phase type, the duty and whether a failure is dealt with."""
    parts, names = model.components.values(), model.phase_types
    duties = np.array([[_duty(model, part, name) for name in names] for part in parts])[airframe.kinds]
    units = range(len(airframe.kinds))
    in_use = np.array([[unit in regime.in_use for unit in units] for regime in airframe.regimes.values()]).T
    notices = np.array([[part.fitting_law(name) is not None for name in names] for part in parts], float)
    return duties * in_use * is_kind(model, RUNNING), notices[airframe.kinds] * ~is_kind(
        model, ("no_repair",)
    )


def _duty(model: Sortie, part: Part, phase_type: str) -> float:
    is_raised = phase_type in part.duty_by_phase and model.has_fault("zero_duty_runs")
    return part.duty_in(phase_type) or (_LEAST_DUTY if is_raised else 0.0)


def _regime_shape(maker: ClockMaker, pattern: Pattern, airframe: Airframe) -> int:
    """Phases under the same rules are one span, unless they have limits, which start afresh in each."""
    regimes = list(airframe.regimes.values())
    standbys = {node for node, gate in enumerate(airframe.logic.gates, len(airframe.kinds)) if gate.standby}
    known: dict[object, int] = {}
    rules = [(one.root, one.limits, one.rules, one.in_use & standbys) for one in regimes]
    labels = np.array([known.setdefault(one, number) for number, one in enumerate(rules)])[
        pattern.phase_types
    ]
    limited = np.array([bool(regime.limits) for regime in regimes])[labels]
    starts = np.append(True, labels[1:] != labels[:-1]) | limited
    return maker.shape(pattern.edges[np.append(starts, True)], 1.0, labels[starts])


def _fleet_flight_shape(maker: ClockMaker, patterns: list[Pattern], shares: Floats, flying: Flags) -> int:
    """Number the spans of a clock whose rate is the share of the aircraft that are in the air."""
    edges = np.unique(np.concatenate([pattern.edges for pattern in patterns]))
    changes = np.zeros(len(edges))
    for (own_edges, types), share in zip(patterns, shares, strict=True):
        changes[np.searchsorted(edges, own_edges)] += share * np.diff(flying[types], prepend=0, append=0)
    rates = np.cumsum(changes)[:-1]
    return maker.shape(edges, np.where(rates < shares.min() / 2, 0.0, rates))


def _resupply_shape(maker: ClockMaker, model: Sortie) -> int:
    is_open = np.ones(model.days_flown, bool)
    for cut in model.supply.cuts:
        is_open[cut.first_day - 1 : cut.last_day] = False
    starts = np.flatnonzero(np.append(True, is_open[1:] != is_open[:-1]))
    return maker.shape(np.append(starts, model.days_flown) * model.day_length, is_open[starts])
