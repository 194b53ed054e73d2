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


class Family(IntEnum):
    NEVER = 0
    EXPONENTIAL = 1
    WEIBULL = 2
    LOGNORMAL = 3
    GAMMA = 4
    TRIANGULAR = 5
    UNIFORM = 6
    FIXED = 7


Row = tuple[Family, float, float, float]
"""A law as kernels hold it: its family, then that family's parameters."""


class Exponential(Spec):
    mean: Timed[Positive]
    """The mean time."""


class Weibull(Spec):
    scale: Timed[Positive]
    """Survival is exp(-(t / scale)^shape)."""
    shape: Annotated[float, Field(ge=0.02)]
    """Above 1 for wear-out, below 1 for early failures."""


class Lognormal(Spec):
    mean: Timed[Positive]
    """The mean of the time itself, not of its logarithm."""
    sd: Timed[Positive]
    """The standard deviation of the time itself."""


class Gamma(Spec):
    shape: Positive
    """A whole number gives the Erlang law."""
    scale: Timed[Positive]
    """The mean is shape times scale."""


class Uniform(Spec):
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
    gamma: Gamma | None = None
    """A sum of exponential stages."""
    triangular: Triangular | None = None
    """A three-point estimate."""
    uniform: Uniform | None = None
    """Any time in a range."""
    fixed: Timed[NonNegative | None] = None
    """Always this time."""

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if len(self.given(*Law.model_fields)) != 1:
            raise ValueError(f"a law needs exactly one of {', '.join(Law.model_fields)}")
        if not all(map(math.isfinite, self.row())):
            raise ValueError("the spread of this law is too great for its times to be drawn")
        return self

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        """The exponential law, or no time at all for a mean of 0."""
        return cls(exponential=Exponential(mean=mean)) if mean else cls(fixed=0.0)

    @property
    def family(self) -> Family:
        return self.row()[0]

    def row(self) -> Row:
        if self.exponential:
            return Family.EXPONENTIAL, self.exponential.mean, 0.0, 0.0
        if self.weibull:
            return Family.WEIBULL, self.weibull.scale, self.weibull.shape, 0.0
        if self.lognormal:
            spread = self.lognormal.sd / self.lognormal.mean
            log_variance = math.log1p(spread * spread)
            return Family.LOGNORMAL, math.log(self.lognormal.mean) - log_variance / 2, log_variance**0.5, 0.0
        if self.gamma:
            return Family.GAMMA, self.gamma.scale, self.gamma.shape, 0.0
        if self.triangular:
            return Family.TRIANGULAR, self.triangular.low, self.triangular.mode, self.triangular.high
        if self.uniform:
            return Family.UNIFORM, self.uniform.low, self.uniform.high, 0.0
        return Family.FIXED, self.fixed or 0.0, 0.0, 0.0

    @property
    def mean(self) -> float:
        return self._moments()[0]

    @property
    def variance(self) -> float:
        return self._moments()[1]

    def _moments(self) -> tuple[float, float]:
        if self.lognormal:
            return self.lognormal.mean, self.lognormal.sd * self.lognormal.sd
        match self.row():
            case Family.EXPONENTIAL, mean, _, _:
                return mean, mean * mean
            case Family.WEIBULL, scale, shape, _:
                mean = scale * math.gamma(1 + 1 / shape)
                return mean, scale * scale * math.gamma(1 + 2 / shape) - mean * mean
            case Family.GAMMA, scale, shape, _:
                return shape * scale, shape * scale * scale
            case Family.TRIANGULAR, low, mode, high:
                rise, span = mode - low, high - low
                return (low + mode + high) / 3, (rise * rise + span * span - rise * span) / 18
            case Family.UNIFORM, low, high, _:
                return (low + high) / 2, (high - low) * (high - low) / 12
        return self.fixed or 0.0, 0.0

    def cdf(self, times: ArrayLike) -> Floats:
        return self._tails(np.asarray(times, float))[0]

    def survival(self, times: ArrayLike) -> Floats:
        return self._tails(np.asarray(times, float))[1]

    @np.errstate(divide="ignore", over="ignore", invalid="ignore")
    def _tails(self, times: Floats) -> tuple[Floats, Floats]:
        """The chances of being at most, and above, each time. Each keeps its digits when it is tiny."""
        ages = np.maximum(times, 0.0)
        match self.row():
            case Family.EXPONENTIAL | Family.WEIBULL, scale, shape, _:
                hazard = (ages / scale) ** (shape or 1.0)
                return -np.expm1(-hazard), np.exp(-hazard)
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
        """The density, taken as 0 at time 0 and before. A fixed time has none."""
        ages = np.asarray(times, float)
        density = np.zeros_like(ages)
        match self.row():
            case Family.EXPONENTIAL | Family.WEIBULL, scale, shape, _:
                hazard = (ages / scale) ** (shape or 1.0)
                density = np.nan_to_num((shape or 1.0) / ages * hazard * np.exp(-hazard))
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
        """The law of this time multiplied by a factor."""
        if self.fixed is not None or factor == 0:
            return Law(fixed=self.mean * factor)
        ((family, parameters),) = self.model_dump(exclude_none=True).items()
        scaled = {name: value * (1 if name == "shape" else factor) for name, value in parameters.items()}
        return Law.model_validate({family: scaled})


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
    """The rows that `sampling.draw` takes. No law means a time that never comes."""
    rows = [law.row() if law else (Family.NEVER, 0.0, 0.0, 0.0) for law in laws]
    return np.array(rows, float).reshape(-1, 4)


LAW_KEYS: Declared = {
    Law: "exponential weibull lognormal gamma triangular uniform fixed",
    Exponential: "mean",
    Weibull: "scale shape",
    Lognormal: "mean sd",
    Gamma: "shape scale",
    Triangular: "low high mode",
    Uniform: "low high",
}
"""The keys of a law. A program that takes laws takes them all."""
