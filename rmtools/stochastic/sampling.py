"""Draw times from laws, inside kernels."""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.stochastic.arrays import Floats, Streams
from rmtools.stochastic.laws import Family
from rmtools.stochastic.streams import uniform


@inlined
def draw(laws: Floats, row: int, streams: Streams, stream: int) -> float:
    """Return a time drawn from one row of a `law_table`."""
    if laws[row, 0] == Family.EXPONENTIAL.value:
        return -float(laws[row, 1]) * math.log(uniform(streams, stream))
    return _draw_other(laws, row, streams, stream)


@compiled
def _draw_other(laws: Floats, row: int, streams: Streams, stream: int) -> float:
    family, first = int(laws[row, 0]), float(laws[row, 1])
    second, third = float(laws[row, 2]), float(laws[row, 3])
    if family == Family.NEVER:
        return math.inf
    if family == Family.FIXED:
        return first
    if family == Family.LOGNORMAL:
        return math.exp(first + second * standard_normal(streams, stream))
    if family == Family.GAMMA:
        return first * standard_gamma(second, streams, stream)
    while family == Family.NORMAL:
        time = first + second * standard_normal(streams, stream)
        if time > 0:
            return time
    share = uniform(streams, stream)
    if family == Family.WEIBULL:
        return first * math.pow(-math.log(share), 1 / second)
    if family == Family.SHIFTED_WEIBULL:
        return third + first * math.pow(-math.log(share), 1 / second)
    if family == Family.EMPIRICAL:
        return float(laws[int(third) + int(share * second), 1])
    if family == Family.TRIANGULAR:
        return triangular_quantile(share, first, second, third)
    return first + (second - first) * share


@inlined
def triangular_quantile(share: float, low: float, mode: float, high: float) -> float:
    """Return the time below which this share of a triangular law lies."""
    if share * (high - low) <= mode - low:
        return low + math.sqrt(share * (high - low) * (mode - low))
    return high - math.sqrt((1 - share) * (high - low) * (high - mode))


@compiled
def standard_normal(streams: Streams, stream: int) -> float:
    """Draw by Box and Muller's method, whose two numbers a draw keep common random numbers in step."""
    radius = math.sqrt(-2 * math.log(uniform(streams, stream)))
    return radius * math.cos(2 * math.pi * uniform(streams, stream))


@compiled
def standard_gamma(shape: float, streams: Streams, stream: int) -> float:
    """Draw by Marsaglia and Tsang's method (2000), with their boost for shapes below 1."""
    boost = 1.0
    if shape < 1:
        boost = math.pow(uniform(streams, stream), 1 / shape)
        shape += 1
    centre = shape - 1 / 3
    while True:
        normal = standard_normal(streams, stream)
        cube = (1 + normal / math.sqrt(9 * centre)) ** 3
        if cube > 0:
            limit = normal * normal / 2 + centre * (1 - cube + math.log(cube))
            if math.log(uniform(streams, stream)) < limit:
                return boost * centre * cube
