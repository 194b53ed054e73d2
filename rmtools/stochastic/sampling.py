"""Draw times from laws, inside kernels."""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.stochastic.arrays import Floats, Streams
from rmtools.stochastic.laws import Family
from rmtools.stochastic.streams import uniform


@inlined
def draw(laws: Floats, row: int, streams: Streams, stream: int) -> float:
    """A time from one row of a `law_table`."""
    if laws[row, 0] == Family.EXPONENTIAL.value:
        return -float(laws[row, 1]) * math.log(uniform(streams, stream))
    return _draw_other(int(laws[row, 0]), laws[row, 1], laws[row, 2], laws[row, 3], streams, stream)


@compiled
def _draw_other(
    family: int, first: float, second: float, third: float, streams: Streams, stream: int
) -> float:
    if family == Family.NEVER:
        return math.inf
    if family == Family.FIXED:
        return first
    if family == Family.LOGNORMAL:
        return math.exp(first + second * standard_normal(streams, stream))
    if family == Family.GAMMA:
        return first * standard_gamma(second, streams, stream)
    share = uniform(streams, stream)
    if family == Family.WEIBULL:
        return first * math.pow(-math.log(share), 1 / second)
    if family == Family.TRIANGULAR:
        return triangular_quantile(share, first, second, third)
    return first + (second - first) * share


@inlined
def triangular_quantile(share: float, low: float, mode: float, high: float) -> float:
    if share * (high - low) <= mode - low:
        return low + math.sqrt(share * (high - low) * (mode - low))
    return high - math.sqrt((1 - share) * (high - low) * (high - mode))


@compiled
def standard_normal(streams: Streams, stream: int) -> float:
    """Box and Muller's method. It always takes two numbers, which keeps common random numbers in step."""
    radius = math.sqrt(-2 * math.log(uniform(streams, stream)))
    return radius * math.cos(2 * math.pi * uniform(streams, stream))


@compiled
def standard_gamma(shape: float, streams: Streams, stream: int) -> float:
    """Marsaglia and Tsang's method (2000), with their boost for shapes below 1."""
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
