"""The options of the `spares` programs. They are checked as a model is, since Python passes them too."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from rmtools.files.errors import InputError, Problem
from rmtools.files.model import Spec
from rmtools.files.validation import validate
from rmtools.spares.constraints import Ownership
from rmtools.spares.schema import Factor, Method, Target
from rmtools.spares.stocking import Amount

Policy = Literal["entered", "aso", "rimair", "acim", "optimize"]
Objective = Literal["flight_availability", "availability", "aircraft_availability"]
GOALS = ("budget", "target", "backorders", "fill_rate", "protection")
POLICIES: tuple[Policy, ...] = get_args(Policy)


class Options(Spec):
    """Every option of any `spares` program."""

    method: Method | None = None
    budget: Amount | None = None
    budgets: tuple[Amount, ...] = ()
    target: Target | None = None
    backorders: Factor | None = None
    fill_rate: Target | None = None
    protection: Target | None = None
    keep_stock: bool = False
    redistribute: bool = False
    multiplier: Amount | None = None
    operating_factor: Factor | None = None
    downtime_factor: Factor | None = None
    points: Annotated[int, Field(ge=2, le=10**7)] | None = None
    policies: tuple[Policy, ...] = ()
    objective: Objective | None = None
    search_runs: Annotated[int, Field(ge=2, le=10**7)] | None = None

    @property
    def ownership(self) -> Ownership:
        """What becomes of the stock that the model enters."""
        return "move" if self.redistribute else "keep" if self.keep_stock else "discard"

    @property
    def outlay(self) -> str:
        """The name of the measure that says what must be spent."""
        return "cost" if self.ownership == "discard" else "purchase_cost"

    def refuse(self, kind: str, *names: str) -> None:
        """Raise an error if any of these options is given, since none applies to this kind of model."""
        if given := self.given(*names):
            raise InputError.of(f"{_flag(given[0])} does not apply to a {kind} model")

    def at_most_one(self, *names: str) -> None:
        """Raise an error if several of these options are given."""
        if len(given := self.given(*names)) > 1:
            raise InputError.of(f"give one of {' and '.join(map(_flag, given))}, not both")


def checked(**options: object) -> Options:
    """Return the options, or raise an error that names the flag."""
    try:
        return validate(Options, options)[0]
    except InputError as error:
        problems = (Problem(f"{_flag(str(problem.key[0]))}: {problem.message}") for problem in error.problems)
        raise InputError(problems) from None


def _flag(name: str) -> str:
    spelling = {"multiplier": "lambda", "budgets": "budget", "policies": "policy"}
    return "--" + spelling.get(name, name).replace("_", "-")
