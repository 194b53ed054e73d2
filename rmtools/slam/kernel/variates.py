"""SLAM's sampling functions. Each takes exactly one number from its stream, whatever its method."""

import math

import numpy as np

from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.state import Op, Simulation
from rmtools.stochastic.arrays import Streams
from rmtools.stochastic.sampling import standard_gamma, standard_normal, triangular_quantile
from rmtools.stochastic.streams import lehmer, start_streams, uniform

# SLAM numbers its streams from 1, which leaves this one for methods that need several numbers.
_SCRATCH = 0
_SEED_STRIDE = np.uint64(0xD1342543DE82EF95)
_SMALL_MEAN = 400.0


@compiled
def seed_streams(sim: Simulation, run: int) -> None:
    """Start every random stream for a run."""
    # Only a seed can make a stream count its runs differently from the others.
    start_streams(sim.streams, sim.clock.seed, run)
    for stream in range(1, len(sim.stream_plans)):
        plan = sim.stream_plans[stream]
        age = 0 if plan.restart else run - plan.origin
        plan.lehmer = plan.original != 0 and age == 0
        if plan.lehmer:
            sim.streams[stream] = plan.original
        elif plan.seed or age != run:
            start_streams(sim.streams[:1], sim.clock.seed, age)
            sim.streams[stream] = sim.streams[0] + np.uint64(plan.seed * 256 + stream) * _SEED_STRIDE


@compiled
def random_share(sim: Simulation, stream: int) -> float:
    """Return a stream's next uniform number."""
    plan = sim.stream_plans[stream]
    share = lehmer(sim.streams, stream) if plan.lehmer else uniform(sim.streams, stream)
    return 1 - share if plan.antithetic else share


@compiled
def sample(sim: Simulation, op: int, stream: int, first: float, second: float, third: float) -> float:
    """Return a sample of a law, or NaN if its parameters are impossible."""
    share = random_share(sim, stream)
    if op == Op.EXPON:
        return -first * math.log(share) if first >= 0 else math.nan
    if op == Op.UNFRM:
        return first + (second - first) * share if first <= second else math.nan
    if op == Op.TRIAG:
        return triangular_quantile(share, first, second, third) if first <= second <= third else math.nan
    if op == Op.DRAND:
        return share
    return _sample_other(sim.streams, op, share, first, second)


@compiled
def _sample_other(streams: Streams, op: int, share: float, first: float, second: float) -> float:
    streams[_SCRATCH] = np.uint64(abs(share - 0.5) * 2.0**44) * _SEED_STRIDE
    if op == Op.NPSSN:
        return _poisson(streams, share, first) if 0 <= first < math.inf else math.nan
    if op == Op.RNORM or op == Op.RLOGN or op == Op.CNORM:
        # Antithetic shares give the same size and the opposite sign.
        normal = math.copysign(standard_normal(streams, _SCRATCH), share - 0.5)
        if second < 0 or (op == Op.CNORM and not first > 0):
            return math.nan
        while op == Op.CNORM and first + second * normal <= 0:
            normal = standard_normal(streams, _SCRATCH)
        if op != Op.RLOGN:
            return first + second * normal
        log_variance = math.log1p(second * second / (first * first))
        return math.exp(math.log(first) - log_variance / 2 + math.sqrt(log_variance) * normal)
    if not (0 < first < math.inf and 0 < second < math.inf):
        return math.nan
    if op == Op.WEIBL:
        return first * math.pow(-math.log(share), 1 / second)
    gamma = standard_gamma(second, streams, _SCRATCH)
    if op == Op.GAMA:
        return first * gamma
    part = standard_gamma(first, streams, _SCRATCH)
    # With tiny shapes both can round to zero, and the law is then all but a coin toss.
    return part / (part + gamma) if part + gamma > 0 else 1.0 * (share * (first + second) < first)


@compiled
def _poisson(streams: Streams, share: float, mean: float) -> float:
    count = 0.0
    while mean > _SMALL_MEAN:
        # Jump to an arrival of the Poisson process that is ten standard deviations short of the end.
        arrivals = np.floor(mean - 10 * math.sqrt(mean))
        mean -= standard_gamma(arrivals, streams, _SCRATCH)
        count += arrivals
    chance = math.exp(-mean)
    more = 0.0
    while share > chance > 0:
        share -= chance
        more += 1
        chance *= mean / more
    return count + more
