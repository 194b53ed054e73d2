"""Laws of time, as models give them: `{weibull: {scale: 1500, shape: 1.4}}`."""

import math
from collections.abc import Iterable
from enum import IntEnum
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from rmtools.files.keys import Declared
from rmtools.files.model import NonNegative, Positive, Spec, Timed
from rmtools.stochastic.arrays import Floats

_SCORE_95 = 1.6448536269514722
"""The 95th percentile of the standard normal law, which defines an error factor."""
_UNSCALED = ("shape", "sigma", "error_factor")


class Family(IntEnum):
    """The kinds of law, as kernels number them."""

    NEVER = 0
    EXPONENTIAL = 1
    WEIBULL = 2
    LOGNORMAL = 3
    GAMMA = 4
    TRIANGULAR = 5
    UNIFORM = 6
    FIXED = 7
    NORMAL = 8
    SHIFTED_WEIBULL = 9
    EMPIRICAL = 10


Row = tuple[Family, float, float, float]
"""A law as kernels hold it: its family, then that family's parameters."""


class Exponential(Spec):
    """The exponential law."""

    mean: Timed[Positive]
    """The mean time."""


class Weibull(Spec):
    """The Weibull law, by its scale or by its mean."""

    scale: Timed[Positive | None] = None
    """Survival is exp(-((t - location) / scale)^shape)."""
    shape: Annotated[float, Field(ge=0.02)]
    """Above 1 for wear-out, below 1 for early failures."""
    mean: Timed[Positive | None] = None
    """In place of `scale`: the mean time, with the location included."""
    location: Timed[NonNegative] = 0.0
    """The shortest possible time."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if len(self.given("scale", "mean")) != 1:
            raise ValueError("a Weibull law needs exactly one of scale and mean")
        if self.mean and self.mean <= self.location:
            raise ValueError(f"mean ({self.mean:g}) must be above location ({self.location:g})")
        return self

    def row(self) -> Row:
        """Return the law as kernels hold it."""
        scale = self.scale or ((self.mean or 0.0) - self.location) / math.gamma(1 + 1 / self.shape)
        return Family.SHIFTED_WEIBULL if self.location else Family.WEIBULL, scale, self.shape, self.location


class Lognormal(Spec):
    """The lognormal law, by one of `mean` and `median` and one measure of its spread."""

    mean: Timed[Positive | None] = None
    """The mean of the time itself, not of its logarithm."""
    sd: Timed[Positive | None] = None
    """With `mean`, the standard deviation of the time itself."""
    median: Timed[Positive | None] = None
    """In place of `mean`: half of the times are shorter."""
    sigma: Annotated[float, Field(gt=0, le=15)] | None = None
    """In place of `sd`: the standard deviation of the time's natural logarithm."""
    error_factor: Annotated[float, Field(gt=1, le=1e10)] | None = None
    """In place of `sd`: the 95th percentile divided by the median."""

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        centres, spreads = self.given("mean", "median"), self.given("sd", "sigma", "error_factor")
        if len(centres) != 1 or len(spreads) != 1 or (self.median and self.sd):
            raise ValueError(
                "a lognormal law needs mean and sd, or mean or median with sigma or error_factor"
            )
        return self

    def row(self) -> Row:
        """Return the law as kernels hold it: the mean and the standard deviation of its logarithm."""
        if self.mean and self.sd:
            spread = self.sd / self.mean
            variance = math.log1p(spread * spread)
        else:
            variance = (self.sigma or math.log(self.error_factor or 1.0) / _SCORE_95) ** 2
        centre = math.log(self.mean) - variance / 2 if self.mean else math.log(self.median or 1.0)
        return Family.LOGNORMAL, centre, variance**0.5, 0.0


class Normal(Spec):
    """The normal law, cut off at 0: a negative time is drawn again."""

    mean: Timed[Positive]
    """The mean, before the cut."""
    sd: Timed[Positive]
    """The standard deviation, before the cut."""


class Gamma(Spec):
    """The gamma law."""

    shape: Positive
    """A whole number gives the Erlang law."""
    scale: Timed[Positive]
    """The mean is shape times scale."""


class Uniform(Spec):
    """The uniform law."""

    low: Timed[NonNegative]
    """The shortest time."""
    # A triangular draw multiplies two of these.
    high: Timed[Annotated[float, Field(gt=0, le=1e150)]]
    """The longest time."""

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.low >= self.high:
            raise ValueError(f"low ({self.low:g}) must be below high ({self.high:g})")
        return self


class Triangular(Uniform):
    """The triangular law."""

    mode: Timed[NonNegative]
    """The likeliest time."""

    @model_validator(mode="after")
    def _check_mode(self) -> Self:
        if not self.low <= self.mode <= self.high:
            raise ValueError(f"mode ({self.mode:g}) must lie from low ({self.low:g}) to high ({self.high:g})")
        return self


class Law(Spec):
    """Exactly one of these keys."""

    exponential: Exponential | None = None
    """A constant hazard."""
    weibull: Weibull | None = None
    """A hazard that is a power of age."""
    lognormal: Lognormal | None = None
    """The usual law of repair times."""
    normal: Normal | None = None
    """Wear-out around a typical life. It is cut off at 0."""
    gamma: Gamma | None = None
    """A sum of exponential stages."""
    triangular: Triangular | None = None
    """A three-point estimate."""
    uniform: Uniform | None = None
    """Any time in a range."""
    fixed: Timed[NonNegative | None] = None
    """Always this time."""
    empirical: Timed[Annotated[tuple[NonNegative, ...], Field(min_length=1)] | None] = None
    """Observed times, of which each is equally likely."""

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if len(self.given(*Law.model_fields)) != 1:
            raise ValueError(f"a law needs exactly one of {', '.join(Law.model_fields)}")
        if not all(map(math.isfinite, self.row())) or (self.weibull and not self.row()[1]):
            raise ValueError("the spread of this law is too great for its times to be drawn")
        return self

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        """Return the exponential law, or no time at all for a mean of 0."""
        return cls(exponential=Exponential(mean=mean)) if mean else cls(fixed=0.0)

    @property
    def family(self) -> Family:
        """The kind of law."""
        return self.row()[0]

    @property
    def is_discrete(self) -> bool:
        """Whether it gives only certain times, and so has no density."""
        return self.fixed is not None or self.empirical is not None

    @property
    def corners(self) -> list[float]:
        """The times at which its distribution function jumps or bends."""
        family, *parameters = self.row()
        if family in (Family.FIXED, Family.UNIFORM, Family.TRIANGULAR):
            return parameters
        return parameters[2:] if family == Family.SHIFTED_WEIBULL else sorted(set(self.empirical or ()))

    def row(self) -> Row:
        """Return the law as kernels hold it. `law_table` adds the times of an empirical law."""
        if self.exponential:
            return Family.EXPONENTIAL, self.exponential.mean, 0.0, 0.0
        if self.weibull:
            return self.weibull.row()
        if self.lognormal:
            return self.lognormal.row()
        if self.normal:
            return Family.NORMAL, self.normal.mean, self.normal.sd, 0.0
        if self.empirical:
            return Family.EMPIRICAL, max(self.empirical), len(self.empirical), 0.0
        if self.gamma:
            return Family.GAMMA, self.gamma.scale, self.gamma.shape, 0.0
        if self.triangular:
            return Family.TRIANGULAR, self.triangular.low, self.triangular.mode, self.triangular.high
        if self.uniform:
            return Family.UNIFORM, self.uniform.low, self.uniform.high, 0.0
        return Family.FIXED, self.fixed or 0.0, 0.0, 0.0

    @property
    def mean(self) -> float:
        """The mean time."""
        return self._moments()[0]

    @property
    def variance(self) -> float:
        """The variance of the time."""
        return self._moments()[1]

    def _moments(self) -> tuple[float, float]:
        if self.lognormal and self.lognormal.mean and self.lognormal.sd:
            return self.lognormal.mean, self.lognormal.sd * self.lognormal.sd
        if times := self.empirical:
            mean = sum(time / len(times) for time in times)
            return mean, sum((time - mean) * (time - mean) for time in times) / len(times)
        match self.row():
            case Family.EXPONENTIAL, mean, _, _:
                return mean, mean * mean
            case Family.WEIBULL | Family.SHIFTED_WEIBULL, scale, shape, location:
                mean = scale * math.gamma(1 + 1 / shape)
                return location + mean, scale * scale * math.gamma(1 + 2 / shape) - mean * mean
            case Family.LOGNORMAL, log_mean, log_sd, _:
                mean = math.exp(log_mean) * math.exp(log_sd * log_sd / 2)
                return mean, mean * mean * math.expm1(log_sd * log_sd)
            case Family.NORMAL, mean, sd, _:
                score = min(mean / sd, 40.0)
                shift = math.exp(-score * score / 2) / math.sqrt(math.tau) / _normal_cdf(score)
                return mean + sd * shift, sd * sd * (1 - shift * (score + shift))
            case Family.GAMMA, scale, shape, _:
                return shape * scale, shape * scale * scale
            case Family.TRIANGULAR, low, mode, high:
                rise, span = mode - low, high - low
                return (low + mode + high) / 3, (rise * rise + span * span - rise * span) / 18
            case Family.UNIFORM, low, high, _:
                return (low + high) / 2, (high - low) * (high - low) / 12
        return self.fixed or 0.0, 0.0

    def cdf(self, times: ArrayLike) -> Floats:
        """Return the chance of being at most each time."""
        return self._tails(np.asarray(times, float))[0]

    def survival(self, times: ArrayLike) -> Floats:
        """Return the chance of being above each time."""
        return self._tails(np.asarray(times, float))[1]

    @np.errstate(divide="ignore", over="ignore", invalid="ignore")
    def _tails(self, times: Floats) -> tuple[Floats, Floats]:
        """Return the chances of being at most, and above, each time. Each keeps its digits when tiny."""
        ages = np.maximum(times, 0.0)
        match self.row():
            case Family.EXPONENTIAL | Family.WEIBULL | Family.SHIFTED_WEIBULL, scale, shape, location:
                hazard = (np.maximum(ages - location, 0.0) / scale) ** (shape or 1.0)
                return -np.expm1(-hazard), np.exp(-hazard)
            case Family.NORMAL, mean, sd, _:
                from scipy.special import ndtr

                kept, score = ndtr(mean / sd), (ages - mean) / sd
                return np.minimum((ndtr(score) - ndtr(-mean / sd)) / kept, 1.0), ndtr(-score) / kept
            case Family.EMPIRICAL, _, count, _:
                passed = np.searchsorted(np.sort(self.empirical or ()), times, side="right")
                return passed / count, (count - passed) / count
            case Family.LOGNORMAL, log_mean, log_sd, _:
                from scipy.special import ndtr

                score = (np.log(ages) - log_mean) / log_sd
                return ndtr(score), ndtr(-score)
            case Family.GAMMA, scale, shape, _:
                from scipy.special import gammainc, gammaincc

                return gammainc(shape, ages / scale), gammaincc(shape, ages / scale)
            case Family.TRIANGULAR, low, mode, high:
                inside = np.clip(ages, low, high)
                below = (inside - low) ** 2 / (high - low) / (mode - low)
                above = (high - inside) ** 2 / (high - low) / (high - mode)
                rising = (inside < mode) | (mode == high)
                return np.where(rising, below, 1 - above), np.where(rising, 1 - below, above)
            case Family.UNIFORM, low, high, _:
                inside = np.clip(ages, low, high)
                return (inside - low) / (high - low), (high - inside) / (high - low)
        done = (times >= self.mean).astype(float)
        return done, 1 - done

    @np.errstate(divide="ignore", over="ignore", invalid="ignore")
    def pdf(self, times: ArrayLike) -> Floats:
        """Return the density, taken as 0 at time 0 and before. A discrete law has none."""
        ages = np.asarray(times, float)
        density = np.zeros_like(ages)
        match self.row():
            case Family.EXPONENTIAL | Family.WEIBULL | Family.SHIFTED_WEIBULL, scale, shape, location:
                ages = ages - location
                hazard = (ages / scale) ** (shape or 1.0)
                density = np.nan_to_num((shape or 1.0) / ages * hazard * np.exp(-hazard))
            case Family.NORMAL, mean, sd, _:
                score = (ages - mean) / sd
                density = np.exp(-score * score / 2) / (sd * math.sqrt(math.tau) * _normal_cdf(mean / sd))
            case Family.LOGNORMAL, log_mean, log_sd, _:
                score = (np.log(ages) - log_mean) / log_sd
                density = np.exp(-score * score / 2) / (ages * log_sd * math.sqrt(math.tau))
            case Family.GAMMA, scale, shape, _:
                density = np.exp(shape * np.log(ages / scale) - ages / scale - math.lgamma(shape)) / ages
            case Family.TRIANGULAR, low, mode, high:
                slope = np.fmin((ages - low) / (mode - low), (high - ages) / (high - mode))
                density = 2 * np.maximum(slope, 0.0) / (high - low)
            case Family.UNIFORM, low, high, _:
                density = ((low <= ages) & (ages <= high)) / (high - low)
        return np.where(ages > 0, density, 0.0)

    def scaled(self, factor: float) -> "Law":
        """Return the law of this time multiplied by a factor."""
        if self.fixed is not None or factor == 0:
            return Law(fixed=self.mean * factor)
        if self.empirical:
            return Law(empirical=tuple(time * factor for time in self.empirical))
        ((family, parameters),) = self.model_dump(exclude_none=True).items()
        scaled = {name: value * (1 if name in _UNSCALED else factor) for name, value in parameters.items()}
        return Law.model_validate({family: scaled})


def _normal_cdf(score: float) -> float:
    return math.erfc(-score / math.sqrt(2)) / 2


def _number_is_fixed(value: object) -> object:
    return {"fixed": value} if isinstance(value, int | float) else value


Duration = Annotated[Law, BeforeValidator(_number_is_fixed, json_schema_input_type=Law | float)]
"""A law, or a plain number for a fixed time. Lives and repairs use `Law`, lest it be taken for a mean."""


def _delay_form(value: object) -> str:
    return "<law>" if isinstance(value, dict | Law) else "<mean>"


Delay = Annotated[
    Annotated[NonNegative, Tag("<mean>")] | Annotated[Law, Tag("<law>")], Discriminator(_delay_form)
]
"""The mean of an exponential time, or a law."""


def delay_law(delay: float | Law) -> Law:
    """Return the law that a delay stands for."""
    return delay if isinstance(delay, Law) else Law.with_mean(delay)


def law_table(laws: Iterable[Law | None]) -> Floats:
    """Return the rows that `sampling.draw` takes. No law means a time that never comes.

    The times of empirical laws follow the laws, in rising order and as fixed times. The last entry of such
    a law's row says where its own begin.
    """
    listed = list(laws)
    rows = [law.row() if law else (Family.NEVER, 0.0, 0.0, 0.0) for law in listed]
    starts: dict[tuple[float, ...], int] = {}
    for place, law in enumerate(listed):
        if law and law.empirical:
            if (start := starts.setdefault(law.empirical, len(rows))) == len(rows):
                rows += [(Family.FIXED, time, 0.0, 0.0) for time in sorted(law.empirical)]
            rows[place] = (*rows[place][:3], start)
    return np.array(rows, float).reshape(-1, 4)


LAW_KEYS: Declared = {
    Law: "exponential weibull lognormal normal gamma triangular uniform fixed empirical",
    Exponential: "mean",
    Weibull: "scale shape mean location",
    Lognormal: "mean sd median sigma error_factor",
    Normal: "mean sd",
    Gamma: "shape scale",
    Triangular: "low high mode",
    Uniform: "low high",
}
"""The keys of a law. A program that takes laws takes them all."""
