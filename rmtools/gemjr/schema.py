"""The `chain` model: a table of transitions, such as the original's users wrote for each stage."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from rmtools.files.model import Model, Name, NonNegative, PerTime, Probability, Spec, Timed, TimeUnit

Reward = Annotated[float, Field(ge=-1e100, le=1e100)]


class Transition(Spec):
    """A change of state, also written as `[from, to, rate]` or `[from, to, rate, reward]`."""

    source: Annotated[Name, Field(alias="from")]
    """The state that it leaves."""
    to: Name
    """The state that it enters."""
    rate: PerTime[Annotated[NonNegative, Field(le=1e100)]]
    """How often it is made, for each unit of time spent in the first. Rates of the same pair add up."""
    reward: Reward = 0.0
    """What is gained each time that it is made. A cost is a reward too."""


def _from_row(value: object) -> object:
    if not isinstance(value, list | tuple):
        return value
    if len(value) not in (3, 4):
        raise ValueError(
            f"found {len(value)} entries, expected three: [from, to, rate], and perhaps a reward"
        )
    return dict(zip(("from", "to", "rate", "reward"), value, strict=False))


def _start_form(value: object) -> str:
    return "<shares>" if isinstance(value, dict) else "<state>"


_Listed = tuple[Name, Name, float | str] | tuple[Name, Name, float | str, float]
Row = Annotated[Transition, BeforeValidator(_from_row, json_schema_input_type=Transition | _Listed)]
Start = Annotated[
    Annotated[Name, Tag("<state>")] | Annotated[dict[Name, Probability], Tag("<shares>")],
    Discriminator(_start_form),
]


class ChainSchema(Model):
    """The keys of `Chain`, without the checks that span several of them."""

    model: Literal["chain"] = "chain"
    """The kind of model."""
    time_unit: TimeUnit = None
    """The unit of every bare time and rate. It is `hour` if this is left out and some value has a unit."""
    states: tuple[Name, ...] = ()
    """The states, in the order for reports. By default, those that the transitions name."""
    transitions: Annotated[tuple[Row, ...], Field(min_length=1)]
    """Every change of state."""
    start: Start | None = None
    """The state at time 0, or the probability of each of some states. By default the first."""
    down: tuple[Name, ...] = ()
    """The states in which the system is down."""
    rewards: PerTime[dict[Name, Reward]] = Field(default_factory=dict)
    """For some states, what is gained in each unit of time spent there."""
    duration: Timed[Annotated[NonNegative, Field(le=1e150)] | None] = None
    """The length of the mission. Without one, only the long run is reported."""

    @property
    def names(self) -> list[str]:
        """The states, in the order for reports."""
        named = (name for transition in self.transitions for name in (transition.source, transition.to))
        return list(dict.fromkeys(self.states or named))

    @property
    def start_shares(self) -> dict[str, float]:
        """The probabilities at time 0."""
        return self.start if isinstance(self.start, dict) else {self.start or self.names[0]: 1.0}
