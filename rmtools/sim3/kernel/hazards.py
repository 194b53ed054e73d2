"""The rest of a life, for a unit whose law changes when it is no longer new."""

import math

from rmtools.jit.compiler import compiled
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.laws import Family

_TOLERANCE = 1e-14


@compiled
def life_beyond(laws: Floats, row: int, age: float, share: float) -> float:
    """Return the age at which survival is `share` of what it is now. Past the law's range that is now."""
    family, first, second = int(laws[row, 0]), laws[row, 1], laws[row, 2]
    if family == Family.FIXED:
        return max(float(first), age)
    if family == Family.EXPONENTIAL:
        return age - float(first) * math.log(share)
    if family == Family.WEIBULL:
        return float(first) * math.pow(math.pow(age / first, second) - math.log(share), 1 / second)
    target = log_survival(laws, row, age) + math.log(share)
    low, high = age, max(2 * age, 1.0)
    while log_survival(laws, row, high) > target and high < 1e300:
        low, high = high, 4 * high
    while high - low > _TOLERANCE * high + 1e-300:
        middle = (low + high) / 2
        if log_survival(laws, row, middle) > target:
            low = middle
        else:
            high = middle
    return low


@compiled
def log_survival(laws: Floats, row: int, age: float) -> float:
    """Return the logarithm of the chance of outliving an age. It keeps its digits near a chance of 1."""
    family, first = int(laws[row, 0]), float(laws[row, 1])
    second, third = float(laws[row, 2]), float(laws[row, 3])
    if family == Family.FIXED:
        return 0.0 if age < first else -math.inf
    if family == Family.EMPIRICAL:
        return math.log1p(-_count_up_to(laws, int(third), int(second), age) / second)
    if age <= 0 or family == Family.NEVER:
        return 0.0
    if family == Family.EXPONENTIAL:
        return -age / first
    if family in (Family.WEIBULL.value, Family.SHIFTED_WEIBULL.value):
        return -math.pow(max(age - third, 0.0) / first, second)
    if family == Family.LOGNORMAL:
        return _log_upper_normal((math.log(age) - first) / second)
    if family == Family.NORMAL:
        return _log_upper_normal((age - first) / second) - _log_upper_normal(-first / second)
    if family == Family.GAMMA:
        return _log_upper_gamma(second, age / first)
    low, high = first, second if family == Family.UNIFORM else third
    if age <= low or age >= high:
        return 0.0 if age <= low else -math.inf
    if family == Family.UNIFORM:
        return math.log1p(-(age - low) / (high - low))
    if age < second:
        return math.log1p(-(age - low) * (age - low) / (high - low) / (second - low))
    return math.log((high - age) * (high - age) / (high - low) / (high - second))


@compiled
def _count_up_to(laws: Floats, start: int, count: int, age: float) -> int:
    """Return how many of an empirical law's times are at most this age, by bisection."""
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        if laws[start + middle, 1] <= age:
            low = middle + 1
        else:
            high = middle
    return low


@compiled
def _log_upper_normal(score: float) -> float:
    if score < 0:
        return math.log1p(-math.erfc(-score / math.sqrt(2.0)) / 2)
    # The error function underflows at 38 standard deviations, where its leading term is close enough.
    if score > 35:
        return -score * score / 2 - math.log(score * math.sqrt(math.tau))
    return math.log(math.erfc(score / math.sqrt(2.0)) / 2)


@compiled
def _log_upper_gamma(shape: float, point: float) -> float:
    """Sum the power series below the mean, and Legendre's continued fraction above it."""
    log_density = shape * math.log(point) - point - math.lgamma(shape)
    terms = 100 + int(10 * math.sqrt(min(shape, 1e8)))
    if point < shape + 1:
        series = 0.0
        for term in range(terms, -1, -1):
            series = (1 + point * series) / (shape + term)
        return math.log1p(-min(math.exp(log_density) * series, 1.0))
    fraction = 0.0
    for term in range(terms, 0, -1):
        fraction = term * (shape - term) / (point + 2 * term + 1 - shape + fraction)
    return log_density - math.log(point + 1 - shape + fraction)
