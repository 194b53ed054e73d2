"""The `chain` model: a table of transitions, such as the original's users wrote for each stage."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from rmtools.files.model import Model, Name, NonNegative, PerTime, Probability, Spec, Timed


class Transition(Spec):
    """Also written as a list: `[from, to, rate]`."""

    source: Annotated[Name, Field(alias="from")]
    """The state that it leaves."""
    to: Name
    """The state that it enters."""
    rate: PerTime[Annotated[NonNegative, Field(le=1e100)]]
    """How often it is made, for each unit of time spent in the first. Rates of the same pair add up."""


def _from_row(value: object) -> object:
    if not isinstance(value, list | tuple):
        return value
    if len(value) != 3:
        raise ValueError(f"found {len(value)} entries, expected three: [from, to, rate]")
    return dict(zip(("from", "to", "rate"), value, strict=True))


def _start_form(value: object) -> str:
    return "<shares>" if isinstance(value, dict) else "<state>"


Row = Annotated[
    Transition, BeforeValidator(_from_row, json_schema_input_type=Transition | tuple[Name, Name, float])
]
Start = Annotated[
    Annotated[Name, Tag("<state>")] | Annotated[dict[Name, Probability], Tag("<shares>")],
    Discriminator(_start_form),
]


class ChainSchema(Model):
    """The keys of `Chain`, without the checks that span several of them."""

    model: Literal["chain"] = "chain"
    """The kind of model."""
    states: tuple[Name, ...] = ()
    """The states, in the order for reports. By default, those that the transitions name."""
    transitions: Annotated[tuple[Row, ...], Field(min_length=1)]
    """Every change of state."""
    start: Start | None = None
    """The state at time 0, or the probability of each of some states. By default the first."""
    down: tuple[Name, ...] = ()
    """The states in which the system is down."""
    duration: Timed[Annotated[NonNegative, Field(le=1e150)] | None] = None
    """The length of the mission. Without one, only the long run is reported."""

    @property
    def names(self) -> list[str]:
        named = (name for transition in self.transitions for name in (transition.source, transition.to))
        return list(dict.fromkeys(self.states or named))

    @property
    def start_shares(self) -> dict[str, float]:
        return self.start if isinstance(self.start, dict) else {self.start or self.names[0]: 1.0}
