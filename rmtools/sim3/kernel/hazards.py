"""The rest of a life, for a unit whose law changes when it is no longer new."""

import math

from rmtools.jit.compiler import compiled
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.laws import Family

_TOLERANCE = 1e-14


@compiled
def life_beyond(laws: Floats, row: int, age: float, share: float) -> float:
    """The age at which survival has fallen to `share` of what it is now. Past the law's range that is now."""
    family, first, second, third = int(laws[row, 0]), laws[row, 1], laws[row, 2], laws[row, 3]
    if family == Family.FIXED:
        return max(float(first), age)
    if family == Family.EXPONENTIAL:
        return age - float(first) * math.log(share)
    if family == Family.WEIBULL:
        return float(first) * math.pow(math.pow(age / first, second) - math.log(share), 1 / second)
    target = _log_survival(family, first, second, third, age) + math.log(share)
    low, high = age, max(2 * age, 1.0)
    while _log_survival(family, first, second, third, high) > target and high < 1e300:
        low, high = high, 4 * high
    while high - low > _TOLERANCE * high + 1e-300:
        middle = (low + high) / 2
        if _log_survival(family, first, second, third, middle) > target:
            low = middle
        else:
            high = middle
    return low


@compiled
def _log_survival(family: int, first: float, second: float, third: float, age: float) -> float:
    if age <= 0:
        return 0.0
    if family == Family.LOGNORMAL:
        score = (math.log(age) - first) / second
        # The error function underflows at 38 standard deviations, where its leading term is close enough.
        tail = -score * score / 2 - math.log(score * math.sqrt(math.tau)) if score > 35 else 0.0
        return tail or math.log(math.erfc(score / math.sqrt(2.0)) / 2)
    if family == Family.GAMMA:
        return _log_upper_gamma(second, age / first)
    low, high = first, second if family == Family.UNIFORM else third
    if age <= low or age >= high:
        return 0.0 if age <= low else -math.inf
    if family == Family.UNIFORM:
        return math.log((high - age) / (high - low))
    if age < second:
        return math.log1p(-(age - low) * (age - low) / (high - low) / (second - low))
    return math.log((high - age) * (high - age) / (high - low) / (high - second))


@compiled
def _log_upper_gamma(shape: float, point: float) -> float:
    """By the power series below the mean, and by Legendre's continued fraction above it."""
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
