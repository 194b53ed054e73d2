"""A chain in which some units have a hazard that changes with age.

Their failures are moved to the middles of short steps, between which the rates are constant. The error of
that has only even powers of the step, so halving the steps and extrapolating (Romberg) removes it.
"""

import math

import numpy as np

from rmtools.gemjr.independent_unit import CERTAIN, Unit
from rmtools.gemjr.standby_life.convolution import StandbyLife, corners
from rmtools.gemjr.state_space.propagation import Track
from rmtools.gemjr.timeline import Moments, Pieces
from rmtools.markov.effort import TooLargeError
from rmtools.markov.probability import Chance
from rmtools.stochastic.arrays import Flags, Floats
from rmtools.stochastic.laws import Law

_STEP_PRODUCTS = 60_000
"""What a step costs, however small the chain."""
_FEWEST_LEVELS, _MOST_LEVELS = 3, 9


def survive_ageing(track: Track, moments: Moments, restarts: Flags) -> tuple[Chance, float]:
    """Return the chance of no failure up to each moment, and the most that is lost to dropped states."""
    chain, itinerary = track.chain, track.itinerary
    pieces = itinerary.timeline.pieces([moments, *itinerary.cuts, *map(_landmarks, chain.aged.values())])
    cost = len(pieces.durations) * (len(chain.aged) + 1) * (_STEP_PRODUCTS + 400 * chain.size)
    levels = min(int(math.log2(chain.effort.products / cost + 1)), _MOST_LEVELS)
    if levels < _FEWEST_LEVELS:
        raise TooLargeError(
            f"too many steps on a chain of {chain.size:,} states whose lives are not exponential"
        )
    located, row = pieces.locate(moments), list[Floats]()
    for level in range(levels):
        *sides, lost = _walk(track, pieces, 2**level, restarts)[located].T
        above, row = row, [np.array(sides)]
        for order, rougher in enumerate(above, 1):
            row.append(row[-1] + (row[-1] - rougher) / (4**order - 1))
        chance = Chance.estimated(row[-1], (above or row)[-1])
        if (
            level + 1 >= _FEWEST_LEVELS
            and chance.error.max() <= chain.effort.tolerance * chance.down.max() / 10
        ):
            break
    truncation, rounding = track.errors
    of_laws = sum(2 * unit.chance(moments).error for unit in chain.aged.values())
    return chance.loosened(lost + truncation + of_laws, rounding), float(lost.max())


def _landmarks(unit: Unit) -> Moments:
    """Return where steps must end for the hazard to be smooth within each, and on the scale of each."""
    oldest = float((unit.ages + unit.paces * unit.timeline.durations).max())

    def ages(law: Law | StandbyLife) -> list[float]:
        # A hazard may be infinite at age 0, and a fixed life needs a step that holds only its instant.
        halvings = [min(oldest, 2**12 * law.mean) / 2**n for n in range(36)]
        return halvings + [age * side for age in corners(law) for side in (1 - 1e-12, 1 + 1e-12)]

    return unit.moments_at(ages)


@np.errstate(invalid="ignore")
def _walk(track: Track, pieces: Pieces, steps: int, restarts: Flags) -> Floats:
    """Return up, failed and lost at the end of each piece, when each is taken in so many steps."""
    legs, starts = pieces.starts
    edges = starts[:, None] + pieces.durations[:, None] * np.linspace(0, 1, steps + 1)
    waits = pieces.durations[:, None] / steps * np.array([0.5, *[1.0] * (steps - 1), 0.5])
    amounts: dict[int | None, Floats] = {None: waits}
    for node, unit in track.chain.aged.items():
        hazards = unit.hazard(Moments(np.repeat(legs, steps + 1), edges.ravel()))[0].reshape(edges.shape)
        amounts[node] = np.clip(np.nan_to_num(np.diff(hazards), nan=CERTAIN), 0, CERTAIN)
    regimes, prepared = track.itinerary.regimes[legs], set()

    def advance(runner: Track, piece: int, vector: Floats) -> Floats:
        regime = int(regimes[piece])
        if (runner, regime) not in prepared:
            prepared.add((runner, regime))
            for cause, amount in amounts.items():
                runner.flow(regime, cause).expect(amount[regimes == regime].ravel())
        turns = [(runner.flow(regime, cause), amount[piece].tolist()) for cause, amount in amounts.items()]
        for step in range(steps + 1):
            for flow, lengths in turns:
                if step < len(lengths) and lengths[step]:
                    vector = flow.advance(vector, lengths[step])
        return vector

    return np.array([(ends[:-2].sum(), *ends[-2:]) for ends in track.follow(pieces, advance, restarts)])
