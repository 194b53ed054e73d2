"""Block diagrams as models give them: series, parallel, k-of-n and networks, nested to any depth."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Discriminator, Field, Tag, model_validator

from rmtools.files.errors import suggestion
from rmtools.files.model import Count, Name, Probability, Spec

LoadFactor = Annotated[float, Field(ge=0, le=1e6)]


class Standby(Spec):
    """Standby redundancy: the members that are needed run, and the rest wait."""

    idle_rate: Probability = 0.0
    """A waiting member's failure rate as a share of its running rate: 0 is cold standby."""
    start: Probability = 1.0
    """The chance that a waiting member starts when it is called on."""
    failed_start: Literal["next", "group"] = "next"
    """After a failed start the `next` member is called, or the `group` is down until one is repaired."""


class Network(Spec):
    """Two-way links between named points. It is up while working links join two of the points."""

    model_config = ConfigDict(populate_by_name=True)

    source: Name = Field(alias="from")
    """The point at one end."""
    to: Name
    """The point at the other."""
    links: "Annotated[tuple[tuple[Name, Name, Diagram], ...], Field(min_length=1)]"
    """Each is two points and the unit, diagram or group that joins them."""

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        points = {point for link in self.links for point in link[:2]}
        for key, end in (("from", self.source), ("to", self.to)):
            if end not in points:
                raise ValueError(f"`{key}` is {end!r}, which no link touches{suggestion(end, points)}")
        if self.source == self.to:
            raise ValueError("from and to are the same point")
        for first, second, _ in self.links:
            if first == second:
                raise ValueError(f"a link joins {first!r} to itself")
        return self


class Group(Spec):
    """One of `series`, `parallel`, `need` with `of`, or `network`. A member is a name or another group."""

    series: "Members | None" = None
    """Members that are all needed."""
    parallel: "Members | None" = None
    """Members of which one is enough."""
    need: Count | None = None
    """How many of the members in `of` must be up."""
    of: "Members | None" = None
    """The members that `need` counts."""
    network: Network | None = None
    """Links, of which enough must be up to join two points."""
    repeat: Annotated[int, Field(ge=1, le=100_000)] = 1
    """Copies of the members, as for identical trains. Each copy has its share of a component's units."""
    standby: Standby | None = None
    """Spare members wait instead of running."""
    load_sharing: Annotated[tuple[LoadFactor, ...], Field(min_length=1)] | None = None
    """How many times as fast its units age with 0, 1, ... members down. The last holds for any more."""

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        forms = (["series"], ["parallel"], ["need", "of"], ["network"])
        if self.given("series", "parallel", "need", "of", "network") not in forms:
            raise ValueError("a group needs exactly one of series, parallel, or need with of, or network")
        if self.network and (self.given("standby", "load_sharing") or self.repeat > 1):
            raise ValueError("a network takes no standby, load_sharing or repeat; give them to a link")
        if self.series and self.standby:
            raise ValueError("a series has no spare member to stand by")
        return self

    @property
    def form(self) -> str:
        """The key that holds the members."""
        return self.given("series", "parallel", "of", "network")[0]

    @property
    def members(self) -> "Members":
        """The members as written; for a network, what each link is."""
        if self.network:
            return tuple(member for _, _, member in self.network.links)
        return self.series or self.parallel or self.of or ()


def _branch(value: object) -> str:
    return "<group>" if isinstance(value, dict | list | Group) else "<name>"


Diagram = Annotated[Annotated[Name, Tag("<name>")] | Annotated[Group, Tag("<group>")], Discriminator(_branch)]
"""A group, or the name of a component, a unit or another diagram."""
Members = Annotated[tuple[Diagram, ...], Field(min_length=1)]
