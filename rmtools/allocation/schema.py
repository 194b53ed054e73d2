"""The `allocation` model: slots, the parts that may fill them, and the limits on the whole."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from rmtools.files.errors import InputError, Key, Problem
from rmtools.files.model import Model, Name, NonNegative, Probability, Spec, Timed, TimeUnit
from rmtools.system.diagrams import Diagram, Group
from rmtools.system.logic import Logic, resolve

MOST_SLOTS = 10_000
MOST_CHOICES = 1000
MOST_PARTS = 1000
DEFAULT_SPARES = 100
"""How far past its fewest parts a slot with no `max` is searched."""

COST_SHARES = ("purchase_cost", "corrective_cost", "preventive_cost")
ROOT = "diagram"


def _not_vanishing(amount: float) -> float:
    if 0 < amount < 1e-30:
        raise ValueError("an amount this small cannot be held; give 0, or use a smaller unit")
    return amount


# Bounded so that no product or quotient of a few of them overflows or vanishes.
Amount = Annotated[float, Field(ge=0, le=1e30), AfterValidator(_not_vanishing)]
Time = Annotated[float, Field(ge=1e-30, le=1e30)]
Parts = Annotated[int, Field(ge=1, le=MOST_PARTS)]


def complement(probability: float) -> float:
    """Return 1 minus the number as written, so that 0.999999999999 gives 1e-12 to every digit."""
    return float(1 - Decimal(repr(probability)))


class Preventive(Spec):
    """Scheduled maintenance. Its benefit belongs in the choice's `mtbf` or `reliability`."""

    interval: Timed[Time]
    """The mission time from one action on a part to the next."""
    cost: Amount
    """The cost of one action."""


class Choice(Spec):
    """A kind of part. Any other key, such as `weight`, is a resource, and gives what one part uses."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Amount]

    name: Name | None = None
    """What reports call it; by default its place in the list, from 1."""
    reliability: Probability | None = None
    """The chance that one part lasts the mission."""
    mtbf: Timed[Time | None] = None
    """The mean of an exponential life, in place of `reliability`."""
    mttr: Timed[Time | None] = None
    """The mean of an exponential repair during the mission. Without it a failed part stays down."""
    cost: Amount = 0.0
    """The price of one part."""
    repair_cost: Amount = 0.0
    """The cost of the corrective maintenance after one failure."""
    preventive: Preventive | None = None
    """Scheduled maintenance of each part."""

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if self.given("reliability", "mtbf", "mttr") in (["reliability"], ["mtbf"], ["mtbf", "mttr"]):
            return self
        raise ValueError("a choice needs either reliability, or mtbf with or without mttr")

    @property
    def resources(self) -> dict[str, float]:
        """What one part uses besides money, by name."""
        return self.__pydantic_extra__

    def unreliability(self, mission_time: float) -> float:
        """Return the chance that one part fails during a mission."""
        return -math.expm1(-mission_time / self.mtbf) if self.mtbf else complement(self.reliability or 0.0)

    def failures(self, mission_time: float) -> float:
        """Return the mean failures in a mission that the part starts up. It cannot fail under repair."""
        if not (self.mtbf and self.mttr):
            return self.unreliability(mission_time)
        cycle = self.mtbf + self.mttr
        settled = -math.expm1(-mission_time * (1 / self.mtbf + 1 / self.mttr))
        return mission_time / cycle + (self.mttr / cycle) ** 2 * settled


class Slot(Spec):
    """A place in the diagram, filled with parts that all run."""

    choices: Annotated[tuple[Choice, ...], Field(min_length=1, max_length=MOST_CHOICES)]
    """The kinds of part that fit it."""
    need: Parts = 1
    """How many of its parts must be up."""
    min: Annotated[int, Field(ge=0, le=MOST_PARTS)] | None = None
    """The fewest parts; by default `need`. With 0 the slot may stay empty, and is then down."""
    max: Parts | None = None
    """The most parts; by default as many as the limits allow, up to 100 more than the fewest."""
    mix: bool | None = None
    """Overrides the model's `mix` for this slot."""

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        if 0 < self.fewest < self.need:
            raise ValueError(f"min is {self.min}, but {self.need} parts are needed; give 0 or at least that")
        if self.most < max(self.fewest, self.need):
            raise ValueError(f"max is {self.max}, but at least {max(self.fewest, self.need)} parts must fit")
        names = [choice.name for choice in self.choices if choice.name]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two choices are both named {twice[0]!r}")
        return self

    @property
    def fewest(self) -> int:
        """The fewest parts that it may hold."""
        return self.need if self.min is None else self.min

    @property
    def most(self) -> int:
        """The most parts that are searched."""
        return self.max or max(self.fewest, self.need) + DEFAULT_SPARES

    @property
    def repaired(self) -> bool:
        """Whether any of its choices is repaired during the mission."""
        return any(choice.mttr for choice in self.choices)


class AllocationSchema(Model):
    """The keys of `Allocation`, without the checks that span several of them."""

    model: Literal["allocation"] = "allocation"
    """The kind of model."""
    time_unit: TimeUnit = None
    """The unit of every bare time. It is `hour` if this is left out and some value has a unit."""
    limits: dict[Name, NonNegative | None] = Field(default_factory=dict)
    """The most that may be used of `cost` (the life cost), of one of its shares, or of any other resource
    that the choices name. With `null` a resource is only totalled."""
    required_reliability: Probability | None = None
    """Find the cheapest design that reaches this, instead of the most reliable one."""
    minimize: Name | None = None
    """The resource that "cheapest" and the frontier refer to; by default `cost`, or the first limit if
    nothing has a cost."""
    mix: bool = False
    """Whether one slot may hold different choices."""
    mission_time: Timed[Time | None] = None
    """The length of a mission, for choices with an `mtbf` or with preventive maintenance."""
    missions: Amount = 1.0
    """The missions in the system's life, over which maintenance is paid. Each starts with every part up."""
    slots: Annotated[dict[Name, Slot], Field(min_length=1, max_length=MOST_SLOTS)]
    """The places to fill, by name."""
    diagram: Diagram | None = None
    """How the slots combine; by default all in series. A slot may appear more than once."""
    diagrams: dict[Name, Diagram] = Field(default_factory=dict)
    """Named groups for `diagram` to use."""
    restore_slots: bool = True
    """Whether repair brings back a slot that is down while the system is still up. Without it the
    reliability is a lower bound, and much larger diagrams can be searched."""

    def logic(self) -> Logic:
        """Return the diagram, under the name `ROOT`. Its units are the slots, in order."""
        whole = self.diagram or Group(series=tuple(self.slots))
        try:
            return resolve({name: [name] for name in self.slots}, {**self.diagrams, ROOT: whole})
        except InputError as error:
            raise InputError(_relocated(problem) for problem in error.problems) from None

    def amounts(self, choice: Choice) -> dict[str, float]:
        """Return what one part uses over the system's life."""
        time, service = self.mission_time or 0.0, choice.preventive
        corrective = self.missions * choice.failures(time) * choice.repair_cost
        preventive = self.missions * time / service.interval * service.cost if service else 0.0
        shares = dict(zip(COST_SHARES, (choice.cost, corrective, preventive), strict=True))
        return {"cost": math.fsum(shares.values()), **shares, **choice.resources}

    @property
    def priced(self) -> str:
        """The resource that is traded against reliability."""
        return self.minimize or ("cost" if self.has_costs else next(iter(self.limits), "cost"))

    @property
    def has_costs(self) -> bool:
        """Whether any choice has a life cost."""
        return any(self.amounts(choice)["cost"] for _, choice in self.keyed_choices())

    @property
    def resources(self) -> list[str]:
        """Every resource that a result totals, the priced one first."""
        choices = [choice for _, choice in self.keyed_choices()]
        costs = ["cost"] if any(choice.cost for choice in choices) else []
        if any(choice.repair_cost or choice.preventive for choice in choices):
            costs = ["cost", *COST_SHARES]
        others = [name for choice in choices for name in choice.resources]
        return list(dict.fromkeys([self.priced, *costs, *self.limits, *others]))

    def keyed_choices(self) -> Iterator[tuple[Key, Choice]]:
        """Yield each choice with its key in the model."""
        for name, slot in self.slots.items():
            for index, choice in enumerate(slot.choices):
                yield ("slots", name, "choices", index), choice


def _relocated(problem: Problem) -> Problem:
    """The whole diagram is resolved as one of the named groups, but has a key of its own."""
    key = problem.key[1:] if problem.key[:2] == ("diagrams", ROOT) else problem.key
    return Problem(problem.message.replace("component", "slot"), key)
