"""The nodes of a network and the activities that join them."""

import re
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from rmtools.files.errors import quoted
from rmtools.files.model import Count, Name, Positive, Quantity, Spec, Text
from rmtools.slam.expressions import HIGHEST_INDEX, Assignment, Condition, Expression, parse, spelt

ROUNDING = 1e-4
"""A node's probabilities must sum to 1 within this. The last of them takes up the difference."""
_LEAST_DECIMALS = 2
"""A probability of .3 is taken for .30, since three of them are likelier a slip than thirds."""


def _word(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_]*", text):
        raise ValueError(f"found {quoted(text)}, expected a name of letters, digits and underscores")
    return text


Word = Annotated[Name, AfterValidator(_word)]
Label = Annotated[Word, AfterValidator(str.lower)]
Attribute = Annotated[int, Field(ge=1, le=HIGHEST_INDEX["atrib"])]
QueueRule = Literal[
    "por", "cyc", "ran", "lav", "sav", "lwf", "swf", "lnq", "snq", "lnb", "snb", "lrc", "src", "asm"
]
ServerRule = Literal["por", "cyc", "ran", "lbt", "sbt", "lit", "sit", "prb"]


class Activity(Spec):
    """A branch from a node, which may take time."""

    number: Count | None = None
    """Reports it in the statistics, and names it to NNACT and NNCNT."""
    duration: Expression | None = None
    """How long it takes; no time unless given."""
    probability: Expression | None = None
    """One draw picks one of a node's activities that have a probability."""
    condition: Condition | None = None
    """It is taken only if this holds."""
    to: Label | None = None
    """The node it ends at; the next one unless given."""
    servers: Count | None = None
    """Parallel servers, after a queue or a select node; 1 unless given."""

    @model_validator(mode="after")
    def _check_one_test(self) -> Self:
        if len(self.given("probability", "condition")) > 1:
            raise ValueError("an activity has a probability or a condition, not both")
        return self


class Histogram(Spec):
    """Cells in which to count a statistic."""

    cells: Annotated[int, Field(ge=1, le=10_000)]
    """Cells of equal width; an open cell is added at each end."""
    low: float = 0.0
    """The upper limit of the first, open cell. A cell includes its upper limit."""
    width: Positive = 1.0
    """The width of a cell."""


class Order(Spec):
    """A discipline for those who wait."""

    rule: Literal["fifo", "lifo", "low", "high"] = "fifo"
    """Who goes first: the earliest, the latest, or the lowest or highest value of an attribute."""
    attribute: Attribute | None = None
    """The attribute, for `low` and `high`."""

    @model_validator(mode="after")
    def _check_attribute(self) -> Self:
        if (self.rule in ("low", "high")) != (self.attribute is not None):
            raise ValueError("`low` and `high` need an attribute, and the other rules take none")
        return self


class Saving(Order):
    """The rule for the attributes of merged entities."""

    rule: Literal["first", "last", "low", "high", "sum", "product"] = "last"  # type: ignore[assignment]
    """Whose attributes go on when entities merge: one entity's, or the sums or products of all."""


class Create(Spec):
    """A source of entities."""

    every: Expression | None = None
    """The time between entities; without it there is only one."""
    first: float | None = None
    """The time of the first; the run's start unless given."""
    mark: Attribute | None = None
    """The attribute that gets the time of creation."""
    limit: Count | None = None
    """The most entities to make."""


class Overflow(Spec):
    """What becomes of an entity that finds a node full."""

    block: bool = False
    """When it is full, an entity stays with the server that brings it."""
    balk: Label | None = None
    """When it is full, an entity goes to this node. With neither key, the entity is lost."""

    @model_validator(mode="after")
    def _check_one_way(self) -> Self:
        if self.block and self.balk:
            raise ValueError("a full node blocks or balks, not both")
        return self


class Waiting(Overflow):
    """A node's file."""

    file: Count | None = None
    """The number of the file that entities wait in; a free number unless given."""
    capacity: Quantity | None = None
    """The most that may wait, not counting those in service."""


class Queue(Waiting):
    """A waiting line for servers."""

    initial: Annotated[int, Field(ge=0, le=1_000_000)] = 0
    """Entities waiting at the start. If there are any, its servers start busy too."""
    feeds: list[Label] = Field(default_factory=list)
    """The select or match nodes that it tries first, among those that name it."""


class Await(Waiting):
    """A wait for a resource or a gate."""

    name: Word
    """The resource or the gate to wait for."""
    units: Expression = "1"
    """Units of the resource to take."""


class Preempt(Spec):
    """A claim on a resource that interrupts a holder."""

    resource: Word
    """The resource. If no unit is free, one is taken from a holder."""
    file: Count | None = None
    """The file for entities that cannot have it yet."""
    priority: Order | None = None
    """`low` or `high`: lets an entity take it from another that pre-empted."""
    send_to: Label | None = None
    """Where the loser goes. Unless given it waits at the head of its file, then resumes."""
    remaining: Attribute | None = None
    """The loser's attribute that gets the time left in its activity."""


class Change(Spec):
    """Units of a resource that are freed, added or taken away."""

    resource: Word
    """The resource."""
    units: Expression = "1"
    """Units to free, or to add to the capacity (below 0 to take away)."""


class Collect(Spec):
    """An observation made at each arrival."""

    name: Text = ""
    """Its name in reports."""
    value: Expression | None = None
    """Observe this at each arrival, or give one of the next two keys."""
    since: Attribute | None = None
    """Observe the time since the time in this attribute."""
    times: Literal["first", "all", "between"] | None = None
    """Observe the time of the first arrival, of every arrival, or between arrivals."""
    histogram: Histogram | None = None
    """Count the observations in cells."""

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if len(self.given("value", "since", "times")) != 1:
            raise ValueError("give exactly one of value, since and times")
        return self


class Accumulate(Spec):
    """A merging of several arrivals."""

    first: Expression = "1"
    """Arrivals needed for the first release."""
    later: Expression = "1"
    """Arrivals needed for each later release."""
    save: Saving = Saving()
    """The attributes of the entity released."""


class Route(Spec):
    """One queue of a match node, and where it leads."""

    queue: Label
    """A queue node."""
    to: Label | None = None
    """Where its matched entity goes; out of the network unless given."""


class Match(Spec):
    """A pairing of entities from several queues."""

    attribute: Attribute
    """When every queue holds an entity with the same value of this, those entities move on."""
    routes: Annotated[list[Route], Field(min_length=2)]
    """The queues."""


class Select(Overflow):
    """A choice among queues and among servers."""

    queues: Annotated[list[Label], Field(min_length=1)]
    """With activities it serves these queues; without, it sends each arrival to one of them."""
    queue_rule: QueueRule = "por"
    """How to choose a queue; `asm` takes an entity from each and merges them."""
    server_rule: ServerRule = "por"
    """How to choose among activities with a free server."""
    save: Saving | None = None
    """For `asm`, the merged entity's attributes; those from the first queue unless given."""


class Terminate(Spec):
    """A way out of the network."""

    count: Count | None = None
    """The run ends when this many entities have come here."""


class Node(Spec):
    """A node, whose kind is given by at most one key. With none it only branches, as GOON does."""

    name: Label | None = None
    """Its label."""
    create: Create | None = None
    """Makes entities."""
    queue: Queue | None = None
    """Holds entities until a server is free; its activities are the service."""
    select: Select | None = None
    """Chooses among queues and among servers."""
    match: Match | None = None
    """Pairs entities from several queues."""
    assign: Annotated[list[Assignment], Field(min_length=1)] | None = None
    """Assignments, made in order, such as `atrib(1)=tnow`."""
    collect: Collect | None = None
    """Makes an observation (COLCT)."""
    accumulate: Accumulate | None = None
    """Merges several arrivals into one entity."""
    wait: Await | None = None
    """Holds entities until a resource is free or a gate is open (AWAIT)."""
    preempt: Preempt | None = None
    """Takes a resource from its holder."""
    free: Change | None = None
    """Gives back units of a resource."""
    alter: Change | None = None
    """Changes a resource's capacity."""
    open: Word | None = None
    """Opens this gate and releases all who wait for it."""
    close: Word | None = None
    """Closes this gate."""
    event: Count | None = None
    """Calls this event of the launcher model."""
    terminate: Terminate | None = None
    """Takes entities out of the network."""
    take: Count | None = None
    """The most activities that an entity takes, copying itself for each; all unless given."""
    activities: list[Activity] = Field(default_factory=list)
    """Tried in order. With none, an entity goes straight to the next node."""

    @model_validator(mode="after")
    def _check_one_kind(self) -> Self:
        if len(kinds := self.given(*KINDS)) > 1:
            raise ValueError(f"a node is of one kind, but this has {' and '.join(kinds)}")
        return self

    @property
    def kind(self) -> str:
        """The key that gives its kind, or `goon`."""
        values = vars(self)
        return next((kind for kind in KINDS if values[kind] is not None), "goon")

    @property
    def waiting(self) -> Waiting | Preempt | None:
        """The part of it that has a file, if any."""
        return self.queue or self.wait or self.preempt

    @property
    def overflow(self) -> Overflow | None:
        """The part of it that can be full, if any."""
        return self.queue or self.wait or self.select

    @property
    def attributes(self) -> list[int | None]:
        """The attribute numbers among its own fields."""
        merging = self.accumulate or self.select
        order = merging.save if merging else self.preempt.priority if self.preempt else None
        return [
            order.attribute if order else None,
            self.create.mark if self.create else None,
            self.collect.since if self.collect else None,
            self.match.attribute if self.match else None,
            self.preempt.remaining if self.preempt else None,
        ]

    def scaled_activities(self) -> list[Activity]:
        """Return its activities, scaling any probabilities that sum to 1 only within their digits."""
        texts = [activity.probability for activity in self.activities if activity.probability]
        if not texts or any(parse(text).constant is None for text in texts):
            return self.activities
        shares = [Decimal(text) for text in texts]
        total = sum(shares, Decimal(0))
        last_places = (min(int(share.as_tuple().exponent), -_LEAST_DECIMALS) for share in shares if share)
        rounding = sum(Decimal("0.5").scaleb(place) for place in last_places)
        # Beside other activities, probabilities may leave a share that takes none of them.
        may_fall_short = len(texts) < len(self.activities) and total < 1
        if may_fall_short or not ROUNDING < abs(total - 1) <= rounding:
            return self.activities
        return [
            activity.model_copy(update={"probability": spelt(float(Decimal(activity.probability) / total))})
            if activity.probability
            else activity
            for activity in self.activities
        ]

    @property
    def serves(self) -> bool:
        """Whether its activities are services."""
        return bool((self.queue or self.select) and self.activities)

    @property
    def servers(self) -> int:
        """A queue's activities share their servers, while a select node's each have their own."""
        counts = [activity.servers or 1 for activity in self.activities if self.serves]
        return sum(counts) if self.select else max(counts, default=0)


KINDS = tuple(name for name in Node.model_fields if name not in ("name", "take", "activities"))
