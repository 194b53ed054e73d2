"""The options of the `spares` programs. They are checked as a model is, since Python passes them too."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from rmtools.files.errors import InputError, Problem
from rmtools.files.model import Spec
from rmtools.files.validation import validate
from rmtools.spares.schema import Factor, Method, Target
from rmtools.spares.stocking import Amount

Policy = Literal["entered", "aso", "rimair", "acim", "optimize"]
Objective = Literal["flight_availability", "availability"]
POLICIES: tuple[Policy, ...] = get_args(Policy)


class Options(Spec):
    method: Method | None = None
    budget: Amount | None = None
    budgets: tuple[Amount, ...] = ()
    target: Target | None = None
    backorders: Factor | None = None
    fill_rate: Target | None = None
    multiplier: Amount | None = None
    operating_factor: Factor | None = None
    downtime_factor: Factor | None = None
    points: Annotated[int, Field(ge=2, le=10**7)] | None = None
    policies: tuple[Policy, ...] = ()
    objective: Objective | None = None
    search_runs: Annotated[int, Field(ge=2, le=10**7)] | None = None

    def refuse(self, kind: str, *names: str) -> None:
        if given := self.given(*names):
            raise InputError.of(f"{_flag(given[0])} does not apply to a {kind} model")

    def at_most_one(self, *names: str) -> None:
        if len(given := self.given(*names)) > 1:
            raise InputError.of(f"give one of {' and '.join(map(_flag, given))}, not both")


def checked(**options: object) -> Options:
    try:
        return validate(Options, options)[0]
    except InputError as error:
        problems = (Problem(f"{_flag(str(problem.key[0]))}: {problem.message}") for problem in error.problems)
        raise InputError(problems) from None


def _flag(name: str) -> str:
    spelling = {"multiplier": "lambda", "budgets": "budget", "policies": "policy"}
    return "--" + spelling.get(name, name).replace("_", "-")
