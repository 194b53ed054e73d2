"""A study: one base model, the factors that change it, the cases to run, and the questions to ask of them."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from rmtools.files.errors import quoted, suggestion
from rmtools.files.model import Model, Name, Positive, Rules, Spec, Text
from rmtools.study.factors import Factor, Level, Names, as_level

MOST_RUNS = 200_000
"""Cases times replications. Their rows take a gigabyte or two."""

Case = dict[str, Level]
"""A level for each factor."""
_Level = Annotated[Any, AfterValidator(as_level)]


class Factorial(Spec):
    """A two-level factorial design."""

    generators: Names | None = None
    """One for each added factor, such as `G = -ABCE`. The letters follow the factors' order and skip I."""
    resolution: Annotated[int, Field(ge=3, le=99)] | None = None
    """Find a smallest fraction with at least this resolution. With neither key, the design is full."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.generators and self.resolution:
            raise ValueError("give generators or a resolution, not both")
        return self


class Hypercube(Spec):
    """A Latin hypercube sample."""

    cases: Annotated[int, Field(ge=2, le=MOST_RUNS)]
    """How many draws. Each factor's range or law is cut into this many strata, each sampled once."""


def _checked_case(case: object) -> object:
    if isinstance(case, dict):
        return {name: as_level(level) for name, level in case.items()}
    if isinstance(case, list):
        return [as_level(level) for level in case]
    raise ValueError(f"found {quoted(case)}, expected a level for each factor, as a mapping or a list")


class Design(Spec):
    """Which combinations of the factors' levels are run."""

    grid: Spec | None = None
    """Every combination of the levels. `design: grid` is short for `{grid: {}}`."""
    factorial: Factorial | None = None
    """A two-level factorial, full or fractional. `design: factorial` is the full one."""
    latin_hypercube: Hypercube | None = None
    """A sample that spreads over each factor's range."""
    cases: Annotated[list[Annotated[Any, AfterValidator(_checked_case)]], Field(min_length=1)] | None = None
    """The cases themselves: each a mapping from factor to level, or a list in the factors' order."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.given(*type(self).model_fields)) != 1:
            raise ValueError(f"give exactly one of {', '.join(type(self).model_fields)}")
        return self


class NamedFit(Spec):
    """A regression of the runs."""

    formula: Text
    """As for `rmtools fit`, over the columns of the `runs` table."""
    half_width: Positive | None = None
    """Also give the replications needed for a 95% interval of this half-width on one case's mean."""


class Target(Spec):
    """A limit that a measure is to meet."""

    measure: Name
    """The measure that has a target."""
    at_most: float | None = None
    """The highest value that meets it."""
    at_least: float | None = None
    """The lowest value that meets it."""
    fit: Name | None = None
    """Judge every combination of levels by this fit's prediction. Default: judge the cases that were run."""
    hold: dict[str, _Level] = Field(default_factory=dict)
    """Factors that are kept at one level."""
    map: tuple[Name, Name] | None = None
    """Two numeric factors, the x and y of a contour map."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.given("at_most", "at_least")) != 1:
            raise ValueError("give exactly one of at_most, at_least")
        return self

    @property
    def limit(self) -> float:
        """The value that just meets it."""
        return float(getattr(self, self.given("at_most", "at_least")[0]))

    def margin(self, value: Any) -> Any:
        """Return how far a value, or an array of them, is on the good side of the limit."""
        return value - self.limit if self.at_most is None else self.limit - value


def _factors(factors: object) -> object:
    if not isinstance(factors, dict):
        return factors
    return {name: {"set": name, "levels": v} if isinstance(v, list) else v for name, v in factors.items()}


def _design(design: object) -> object:
    if not isinstance(design, str):
        return design
    if design not in Design.model_fields:
        raise ValueError(f"unknown design {quoted(design)}{suggestion(design, Design.model_fields)}")
    return {design: {}}


def _fit(fit: object) -> object:
    return {"formula": fit} if isinstance(fit, str) else fit


class StudySchema(Model):
    """The keys of `Study`, without the checks that span several of them."""

    model: Literal["study"] = "study"
    """The kind of model."""
    base: Any
    """The model to vary: the path of a deck or YAML file, `example:NAME`, or the model itself."""
    program: Name | None = None
    """The program that runs each case, such as `gemjr` or `spares optimize`. Default: the base model's."""
    options: dict[str, Any] = Field(default_factory=dict)
    """That program's own options, named as `rmtools.run` takes them."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Settings made in every case, before the factors'."""
    factors: Annotated[
        dict[str, Factor], BeforeValidator(_factors, json_schema_input_type=dict[str, Factor | list[Any]])
    ] = Field(default_factory=dict)
    """The factors by name, applied in this order. `PATH: [LEVELS]` is short for one that sets that field."""
    design: Annotated[Design, BeforeValidator(_design, json_schema_input_type=Design | str)] = Field(
        default_factory=lambda: Design(grid=Spec())
    )
    """Which combinations of levels are run. Default: the grid, with 200 draws of any uncertain inputs."""
    replications: Annotated[int, Field(ge=1, le=MOST_RUNS)] = 1
    """How many times each case is run, each time with another seed."""
    common_random_numbers: bool = True
    """Every case has the same seed in one replication, so that differences between cases are sharper."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None
    """The first replication's seed, from which the others and a hypercube derive. Default: the base's."""
    runs: Annotated[int, Field(ge=1, le=10**12)] | None = None
    """The base model's `runs`: the missions in each replication of each case."""
    precision: Positive | None = None
    """The base model's `precision`."""
    rules: Rules | None = None
    """The base model's `rules`."""
    measures: Annotated[Names, Field(min_length=1)] | None = None
    """The measures to keep. Default: the tables hold all of them, and the analysis takes the first two."""
    baseline: Annotated[int, Field(ge=1)] = 1
    """The number of the case from which differences are taken."""
    fits: dict[str, Annotated[NamedFit, BeforeValidator(_fit, json_schema_input_type=NamedFit | str)]] = (
        Field(default_factory=dict)
    )
    """Regressions or analyses of variance of the runs, by name. A formula alone is enough."""
    targets: dict[str, Target] = Field(default_factory=dict)
    """Questions of the form "which settings meet this limit?", by name."""

    @property
    def has_uncertain_inputs(self) -> bool:
        """Whether some factor is drawn from a law or a record."""
        return any(factor.is_uncertain for factor in self.factors.values())

    @property
    def is_sampled(self) -> bool:
        """Whether the cases are drawn at random."""
        return self.has_uncertain_inputs or self.design.latin_hypercube is not None

    def plain(self) -> dict[str, Any]:
        """Return the YAML form, without the keys that have no value."""
        return {key: value for key, value in super().plain().items() if value is not None}

    def kept(self, measures: Sequence[str]) -> list[str]:
        """Return the program's measures that the tables hold. A factor has first call on a column."""
        return list(dict.fromkeys(self.measures or (name for name in measures if name not in self.factors)))
