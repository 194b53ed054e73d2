"""The life of an unrepaired standby group whose members have any laws.

Failure times are rounded to a lattice and added up. Each octave of time has a lattice of its own, so early
and late times are resolved alike. Three spacings give an extrapolated value and an estimate of its error.
"""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np

from rmtools.markov.binomial import binomial
from rmtools.markov.effort import TooLargeError
from rmtools.markov.probability import Chance, increments
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.laws import Family, Law
from rmtools.system.diagrams import Standby

_COLD_CELLS, _WARM_CELLS = 512, 96
"""In the coarsest lattice. A warm member needs a whole matrix of them."""
_STENCIL = 6
_MOST_MEMBERS = 200


@dataclass(frozen=True)
class Member:
    """One unit, or several in series."""

    laws: tuple[Law, ...]
    failure_probability: float
    """The methods are for a member that is up at time 0."""

    @property
    def mean(self) -> float:
        """A rough mean life."""
        return min(law.mean for law in self.laws)

    @property
    def corners(self) -> list[float]:
        """The ages at which its chance jumps or bends."""
        return [age for law in self.laws for age in corners(law)]

    def tails(self, ages: Floats) -> Floats:
        """Return the chances of being up and down at each age."""
        up, down = np.ones_like(ages), np.zeros_like(ages)
        for law in self.laws:
            up, down = up * law.survival(ages), down + up * law.cdf(ages)
        return np.array([up, down])

    @np.errstate(invalid="ignore")
    def density(self, ages: Floats) -> Floats:
        """Return the density of its life."""
        up, density = np.ones_like(ages), np.zeros_like(ages)
        for law in self.laws:
            lasting = law.survival(ages)
            up, density = up * lasting, density * lasting + up * law.pdf(ages)
        return density


@dataclass(frozen=True)
class StandbyLife:
    """The life of a standby group, as a law."""

    members: tuple[Member, ...]
    need: int
    """More than 1 only for members that are alike and cold."""
    standby: Standby

    @property
    def mean(self) -> float:
        """A rough mean life."""
        return sum(member.mean for member in self.members) / self.need

    @property
    def corners(self) -> list[float]:
        """The earliest and the latest end of each member in turn, for as long as each has such ends."""
        found, ends = list[float](), np.zeros(2)
        for ages in itertools.takewhile(len, (member.corners for member in self.members)):
            ends = (1 - self.standby.idle_rate) * ends + [min(ages), max(ages)]
            found += ends.tolist()
        return found

    def chance(self, ages: Floats) -> Chance:
        """Return the chance of being up at each age, by Richardson extrapolation over three lattices."""
        if len(self.members) > _MOST_MEMBERS:
            raise TooLargeError(f"a sum of more than {_MOST_MEMBERS} lives that are not exponential")
        result, octaves = Chance.blank(len(ages)), np.frexp(ages)[1]
        for octave in np.unique(octaves[ages > 0]).tolist():
            which = (octaves == octave) & (ages > 0)
            places = np.ldexp(ages[which], -octave)
            coarse, middle, fine = (_interpolate(tails, places) for tails in _tables(self, octave))
            result.put(which, Chance.estimated((4 * fine - middle) / 3, (4 * middle - coarse) / 3))
        return result


def corners(law: Law | StandbyLife) -> list[float]:
    """Return the ages at which a life's chance jumps or bends, or around which it changes all at once."""
    if isinstance(law, StandbyLife):
        return law.corners
    if law.is_discrete or law.family in (Family.UNIFORM, Family.TRIANGULAR):
        return law.corners
    spread = math.sqrt(max(law.variance, 0.0))
    return law.corners + [law.mean - 6 * spread, law.mean + 6 * spread] * (20 * spread < law.mean)


@functools.lru_cache(maxsize=512)
def _tables(life: StandbyLife, octave: int) -> list[Floats]:
    """Return for each spacing the chances of being up and down at each cell's middle, to 2 ** octave."""
    cells = _WARM_CELLS if life.standby.idle_rate else _COLD_CELLS
    solve = _several_running if life.need > 1 else _one_running
    middles = ((np.arange(cells * fold + _STENCIL) + 0.5) / (cells * fold) for fold in (1, 2, 4))
    return [solve(life, np.ldexp(times, octave)) for times in middles]


def _interpolate(tails: Floats, places: Floats) -> Floats:
    position = places * (tails.shape[1] - _STENCIL) - 0.5
    first = position.astype(int) - _STENCIL // 2 + 1
    values = np.zeros((2, len(places)))
    for point in range(_STENCIL):
        others = [(position - first - other) / (point - other) for other in range(_STENCIL) if other != point]
        values += tails[:, first + point] * np.prod(others, axis=0)
    return values


def _then(tails: Floats, member: Member, times: Floats, idle_rate: float = 0.0, start: float = 1.0) -> Floats:
    """Return the tails of the life so far, followed by that of one more member."""
    masses, count = increments(*tails), len(times)
    if idle_rate:
        # Called on at s, a member has the age t - (1 - idle_rate) s at time t.
        ages = times[:, None] - (1 - idle_rate) * (times - times[0])
        lasting, ended = np.tril(member.tails(ages)) @ masses
    else:
        lasting, ended = (np.convolve(masses, tail)[:count] for tail in member.tails(times))
    return np.array([tails[0] + start * lasting, (1 - start) * tails[1] + start * ended])


def _one_running(life: StandbyLife, times: Floats) -> Floats:
    tails = life.members[0].tails(times)
    for member in life.members[1:]:
        tails = _then(tails, member, times, life.standby.idle_rate, life.standby.start)
    return tails


def _several_running(life: StandbyLife, times: Floats) -> Floats:
    """Return the tails where each running place uses up spares, until they ask for more than will start."""
    member, spares, start = life.members[0], len(life.members) - life.need, life.standby.start
    lives = [member.tails(times)]
    for _ in range(spares):
        lives.append(_then(lives[-1], member, times))
    # The chances of 0, 1, ... failures in one place; the last row is for more than there are spares.
    up, down = np.swapaxes(lives, 0, 1)
    one = np.vstack([increments(down, up), down[-1]])
    at_least, total = np.cumsum(one[::-1], axis=0)[::-1], one
    for _ in range(life.need - 1):
        sums = [(total[: count + 1] * one[count::-1]).sum(axis=0) for count in range(spares + 1)]
        total = np.array([*sums, (total * at_least[::-1]).sum(axis=0)])
    starts = Chance.of(np.array([1 - start]), np.array([start]))
    starting = binomial(spares, starts, np.arange(spares + 1))[:, 0]
    up, down = np.cumsum(total, axis=0)[:-1], np.cumsum(total[::-1], axis=0)[::-1][1:]
    return np.array([starting @ up, starting @ down])
