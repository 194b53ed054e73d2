"""A SLAM network as data: `model: network`."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field

from rmtools.files.errors import Key, Problem
from rmtools.files.model import Count, Positive, Quantity, SimulatedModel, Spec, Text
from rmtools.slam.expressions import STREAMS, Global, Shown, Watched
from rmtools.slam.nodes import Histogram, Label, Node, Order, Word


def _not_zero(seed: int) -> int:
    if seed == 0:
        raise ValueError("a seed cannot be 0")
    return seed


class Resource(Spec):
    """Identical units that entities take and free."""

    capacity: Quantity | None = None
    """Units at the start; 1 unless given."""
    files: list[Count] = Field(default_factory=list)
    """The order in which files are offered freed units. Its other files follow, pre-empting ones first."""


class Gate(Spec):
    """A barrier that holds entities while it is closed."""

    open: bool = True
    """Whether it starts open."""
    files: list[Count] = Field(default_factory=list)
    """The order in which files are released. Its other files follow."""


class Ranking(Order):
    """The discipline of one file."""

    file: Count
    """The file."""


class Entry(Spec):
    """An entity that is present at the start."""

    file: Count
    """An entity arrives at this file's node at the start."""
    attributes: Annotated[list[float], Field(max_length=1000)] = Field(default_factory=list)
    """Its first attributes."""


class Seed(Spec):
    """How one random stream starts."""

    stream: Annotated[int, Field(ge=1, le=STREAMS)]
    """The stream."""
    seed: Annotated[int, Field(gt=-(2**31) + 1, lt=2**31 - 1), AfterValidator(_not_zero)] | None = None
    """Where it starts; its usual seed unless given. A negative seed gives antithetic numbers."""
    restart: bool = False
    """Whether every run starts it from the same place."""


class TimeAverage(Spec):
    """A time-persistent statistic."""

    value: Watched
    """What to average over time."""
    name: Text = ""
    """Its name in reports."""
    histogram: Histogram | None = None
    """The share of time in each cell."""


class Curve(Spec):
    """One value of a plot."""

    value: Watched
    """What to plot."""
    symbol: Annotated[Text, Field(min_length=1, max_length=1)] = "*"
    """Its mark on the printer plot."""
    name: Text = ""
    """Its name in reports."""
    low: float | None = None
    """The low end of its scale; its least value unless given."""
    high: float | None = None
    """The high end of its scale; its greatest value unless given."""


class Times(Spec):
    """A time, and its repeats."""

    first: float | None = None
    """The first time; the run's start unless given."""
    every: Positive | None = None
    """The time between repeats."""


class Plot(Spec):
    """Values that are sampled at even steps."""

    curves: Annotated[list[Curve], Field(min_length=1)]
    """The values (VAR)."""
    name: Text = "time"
    """The name of the time axis."""
    style: Literal["plot", "table", "both"] = "plot"
    """How the listing shows it."""
    every: Positive = 5.0
    """The time between samples."""
    first: float | None = None
    """The time of the first sample; the run's start unless given."""
    last: float | None = None
    """No sample is later than this."""


class Trace(Spec):
    """What the trace lists, and when."""

    first: float | None = None
    """When to start; the run's start unless given."""
    last: float | None = None
    """When to stop; the run's end unless given."""
    nodes: list[Label] = Field(default_factory=list)
    """Only these nodes; all unless given."""
    values: list[Shown] = Field(default_factory=list)
    """Shown with each arrival."""


class Controls(Spec):
    """What may differ from run to run."""

    start: float | None = None
    """The time at which a run starts; 0 unless given."""
    end: float | None = None
    """The time at which it ends, if no terminate node ends it first."""
    variables: dict[Global, float] = Field(default_factory=dict)
    """Starting values (INTLC), such as `xx(1): 5`. The rest start at 0."""
    seeds: list[Seed] = Field(default_factory=list)
    """Seeds of single streams."""
    rankings: list[Ranking] = Field(default_factory=list)
    """Files that are not first in, first out (PRIORITY)."""
    entries: list[Entry] = Field(default_factory=list)
    """Entities present at the start."""
    clear: list[Times] = Field(default_factory=list)
    """When to discard the statistics so far (MONTR,CLEAR)."""
    summaries: list[Times] = Field(default_factory=list)
    """When to print a summary report before the end (MONTR,SUMRY)."""
    trace: Trace | None = None
    """List each arrival at a node (MONTR,TRACE), in the one run that it is given for."""


class Net(Controls):
    """A network and its control statements, apart from how many runs to make."""

    nodes: Annotated[list[Node], Field(min_length=1, max_length=100_000)]
    """The nodes, in order."""
    resources: dict[Word, Resource] = Field(default_factory=dict)
    """The resources, by name."""
    gates: dict[Word, Gate] = Field(default_factory=dict)
    """The gates, by name."""
    time_averages: list[TimeAverage] = Field(default_factory=list)
    """Time-persistent statistics (TIMST)."""
    plots: list[Plot] = Field(default_factory=list)
    """Values sampled at even steps (RECORD)."""
    later_runs: Annotated[list[Controls], Field(max_length=1000)] = Field(default_factory=list)
    """Changes for the second run, the third and so on (SIMULATE). Each lasts until it is changed again."""
    reports: Literal["every", "first", "last", "ends", "none"] = "every"
    """The runs whose summary report the listing prints. `every` stops after 100."""
    cumulative: bool = False
    """Whether a run's report includes the runs before it."""
    analyst: Text = ""
    """A name for the report's heading."""
    date: Text = ""
    """A date for the report's heading."""

    def controls(self) -> list[tuple[Key, Controls]]:
        """Return the control statements as they are given, run by run, with their keys."""
        return [((), self), *((("later_runs", index), later) for index, later in enumerate(self.later_runs))]

    def counts(self) -> dict[int, int]:
        """Return the counts that end a run, by the position of their terminate nodes."""
        ends = ((index, node.terminate) for index, node in enumerate(self.nodes))
        return {index: end.count for index, end in ends if end and end.count}

    def unused_changes(self, runs: int | None) -> Iterator[Problem]:
        """Yield a warning if there are changes for a run that is never made."""
        if runs and runs <= len(self.later_runs):
            message = f"run {runs} is the last, so the changes for run {runs + 1} are not used"
            yield Problem(message, ("later_runs", runs - 1), warning=True)

    def traced(self) -> Self:
        """Return the network with its first run traced."""
        return self if self.trace else self.model_copy(update={"trace": Trace()})

    def stages(self) -> list[Self]:
        """Return the network as each run sees it. The last serves all the runs that remain."""
        stages = [self]
        for later in self.later_runs:
            changes = {key: value for key, value in later if value not in (None, [], {})}
            changes["trace"] = later.trace
            changes["variables"] = stages[-1].variables | later.variables
            changes["rankings"] = [*stages[-1].rankings, *later.rankings]
            stages.append(stages[-1].model_copy(update=changes))
        return stages


class SlamModel(SimulatedModel):
    """A model that the SLAM kernel runs."""

    @property
    def uses_original_streams(self) -> bool:
        """Whether a run that starts from a seed uses SLAM's own generator."""
        return self.rules == "legacy" and self.seed is None

    def reported_seed(self, runs: int) -> int | None:
        """Return the seed, or None where every number came from SLAM's own seeds."""
        return None if self.uses_original_streams and runs == 1 else self.stream_seed


class NetworkSchema(Net, SlamModel):
    """The keys of `Network`, without the checks that span several of them."""

    model: Literal["network"] = "network"
    """The kind of model."""
