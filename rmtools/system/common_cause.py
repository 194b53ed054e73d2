"""The beta-factor model: how the failure rate of each unit divides between shocks and failures of its own."""

from typing import NamedTuple

from rmtools.system.mission import Mission, PhaseSpec, ShockGroup


class Shock(NamedTuple):
    """A Poisson process of which each event fails all the working units of a group."""

    rate: float
    detected: float | None
    """The chance that diagnostics find it, where `beta_detected` makes that differ from the units' own."""


class OwnFailures(NamedTuple):
    """What the shocks leave of a unit's failure rate."""

    share: float
    """Multiply the pace at which its life is used up by this."""
    detected: float
    """The chance that diagnostics find such a failure."""


def shock(mission: Mission, group: ShockGroup, step: PhaseSpec) -> Shock:
    """Return the group's shocks in a phase."""
    lowest = min(mission.failure_rate(name, step) for name in {mission.owners[unit] for unit in group.units})
    if group.beta_detected == group.beta:
        return Shock(group.beta * lowest, None)
    coverage = mission.component(group.units[0]).detected_share
    found = group.beta_detected * coverage
    share = found + group.beta * (1 - coverage)
    return Shock(share * lowest, found / share if share else None)


def own_failures(mission: Mission, step: PhaseSpec) -> dict[int, OwnFailures]:
    """Return, for each unit that a common cause can strike, its independent failures in a phase."""
    shares: dict[int, tuple[float, float]] = {}
    for group in mission.shock_groups:
        rate, detected = shock(mission, group, step)
        for unit in group.units:
            coverage = mission.component(unit).detected_share
            taken = rate / mission.failure_rate(mission.owners[unit], step) if rate else 0.0
            share, found = shares.get(unit, (1.0, coverage))
            shares[unit] = share - taken, found - taken * (coverage if detected is None else detected)
    return {
        unit: OwnFailures(share, min(max(found / share, 0.0), 1.0))
        if share > 1e-12
        else OwnFailures(0.0, mission.component(unit).detected_share)
        for unit, (share, found) in shares.items()
    }
