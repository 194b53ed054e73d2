"""What a worker needs to make any run of a study: plain data, with no file behind it."""

import inspect
import pickle
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from rmtools.files.errors import InputError, Key, Problem, quoted, suggestion
from rmtools.files.model import DEFAULT_SEED, Model
from rmtools.files.settings import full_form
from rmtools.files.validation import validate
from rmtools.loading import option_settings
from rmtools.programs import KINDS, PROGRAMS
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution
from rmtools.study.designs import derived, draw_count
from rmtools.study.factors import Factor, make_settings
from rmtools.study.schema import Case, StudySchema


class Run(NamedTuple):
    """One replication of one case. Both count from 1."""

    case: int
    replication: int
    levels: Case
    seed: int | None
    """None leaves the case's own."""


@dataclass(frozen=True)
class Outcome:
    """What one run gave, or why it failed."""

    case: int
    replication: int
    measures: Mapping[str, Measure] = field(default_factory=dict)
    seed: int | None = None
    warnings: tuple[str, ...] = ()
    error: str | None = None


class Inputs(NamedTuple):
    """What an engine is given for one case."""

    model: Model
    doubts: list[Problem]
    options: dict[str, Any]


@dataclass(frozen=True)
class Plan:
    """The program, the base model and the factors that change it."""

    program: str
    base: dict[str, Any]
    """In the YAML form, with the study's settings made."""
    factors: Mapping[str, Factor]
    options: Mapping[str, Any]

    @classmethod
    def of(cls, study: StudySchema) -> Self:
        """Return a study's plan, or raise InputError."""
        base = base_model(study.base)
        program = study.program or KINDS[base.model].program
        if program not in PROGRAMS:
            raise InputError.of(f"unknown program{suggestion(program, PROGRAMS)}", ("program",))
        if base.model not in PROGRAMS[program].kinds:
            raise InputError.of(f"{program} cannot run {base.model} models", ("program",))
        data = full_form(base)
        for path, value in study.set.items():
            with blaming("set", path):
                make_settings(data, {path: value})
        # A sampled design has a use for the seed even where the model has none.
        seed = None if study.is_sampled and "seed" not in data else study.seed
        shared = {"rules": study.rules, "runs": study.runs, "precision": study.precision, "seed": seed}
        data |= option_settings(base, **shared)
        options = {_option(name): value for name, value in study.options.items()}
        return cls(program, data, study.factors, options)

    def load_engine(self) -> None:
        """Import the engine ahead of the first run."""
        _ = PROGRAMS[self.program].engine

    def with_matched_streams(self) -> Self:
        """Return the plan with random numbers matched by component name, where the engine can do that."""
        return replace(self, options={**matched_streams(self.program), **self.options})

    def check_options(self, levels: Case) -> None:
        """Refuse an option that the engine lacks. This imports it, so it waits until the study is run."""
        known = list(inspect.signature(PROGRAMS[self.program].engine).parameters)[2:]
        named: dict[str, Key] = dict.fromkeys(self.options, ("options",))
        for name, level in levels.items():
            paths = self.factors[name].paths(level)
            named |= {_option(path): ("factors", name) for path in paths if path.startswith("--")}
        for option, key in named.items():
            if option not in known:
                hint = suggestion(option, known)
                raise InputError.of(f"{self.program} has no option {option!r}{hint}", key)

    def _changed(self, levels: Case) -> tuple[dict[str, Any], set[str]]:
        data, idle = pickle.loads(pickle.dumps(self.base)), set()
        for name, level in levels.items():
            with blaming("factors", name):
                idle |= set() if self.factors[name].reaches(data) else {name}
                self.factors[name].apply(data, level)
        return data, idle

    def idle_factors(self, levels: Case) -> set[str]:
        """Return the uncertain inputs of components that a case's design does not have."""
        try:
            return self._changed(levels)[1]
        except InputError:
            return set()

    def inputs(self, levels: Case, seed: int | None = None) -> Inputs:
        """Return the validated model and the options of one case."""
        data, _ = self._changed(levels)
        if seed is not None:
            data["seed"] = seed
        varied = {_option(path): data.pop(path) for path in list(data) if path.startswith("--")}
        options = {name: _flag(value) for name, value in {**self.options, **varied}.items()}
        return Inputs(*validate(KINDS[self.base["model"]].model, data), options)

    def make(self, run: Run, jobs: int) -> Outcome:
        """Make one run. Whatever goes wrong with it must not cost the study its others."""
        failed = Outcome(run.case, run.replication, seed=run.seed)
        try:
            model, doubts, options = self.inputs(run.levels, run.seed)
            result = PROGRAMS[self.program].engine(model, Execution(jobs), **options)
        except InputError as error:
            return replace(failed, error="; ".join(problem.headline for problem in error.problems[:3]))
        except Exception as error:
            return replace(failed, error=f"{type(error).__name__}: {error}")
        warnings = (*(doubt.headline for doubt in doubts), *result.warnings)
        measures = {name: plain_measure(measure) for name, measure in result.measures.items()}
        return Outcome(run.case, run.replication, measures, result.seed, warnings)


def matched_streams(program: str) -> dict[str, Any]:
    """Return the option that keys an engine's random streams by component name, if it has one."""
    return {"matched": True} if "matched" in inspect.signature(PROGRAMS[program].engine).parameters else {}


def _option(name: str) -> str:
    return name.lstrip("-").replace("-", "_")


def _flag(value: object) -> object:
    """YAML leaves `false` a word until a model's field asks for it, and an option has no field."""
    return {"true": True, "false": False}.get(value.lower(), value) if isinstance(value, str) else value


def plain_measure(measure: Measure) -> Measure:
    """Return the measure in Python's own floats, which a checkpoint gives back unchanged."""
    low, high = (None if limit is None else float(limit) for limit in (measure.low, measure.high))
    return Measure(float(measure.value), low, high)


@contextmanager
def blaming(*key: str | int) -> Iterator[None]:
    """Put errors under a key of the study, keeping their own key in the message."""
    try:
        yield
    except InputError as error:
        raise InputError(Problem(problem.headline, key) for problem in error.problems) from None


def base_model(base: object) -> Model:
    """Return the validated base of a study."""
    kinds = [name for name in KINDS if name != "study"]
    if isinstance(base, str):
        raise InputError.of("only the study's own file can name the file of its base", ("base",))
    if not isinstance(base, dict):
        raise InputError.of(f"found {quoted(base)}, expected the path of a file, or a model", ("base",))
    kind = base.get("model")
    if kind not in kinds:
        raise InputError.of(f"found {quoted(kind)}{suggestion(str(kind), kinds)}", ("base", "model"))
    try:
        return validate(KINDS[kind].model, base)[0]
    except InputError as error:
        raise InputError(replace(each, key=("base", *each.key)) for each in error.problems) from None


def list_runs(study: StudySchema, plan: Plan, cases: list[Case]) -> Iterator[Run]:
    """Yield the runs. The first keeps the base's seed, so it is the one that the program alone would make."""
    root = DEFAULT_SEED if plan.base.get("seed") is None else plan.base["seed"]
    # With a seed for each draw of uncertain inputs, a simulation's luck averages out over the draws.
    draws = draw_count(study) if study.has_uncertain_inputs and "seed" in plan.base else 1
    for number, levels in enumerate(cases, 1):
        for replication in range(1, study.replications + 1):
            stream = (replication, (number - 1) % draws + 1 if study.common_random_numbers else number)
            yield Run(number, replication, levels, None if stream == (1, 1) else derived(root, *stream))
