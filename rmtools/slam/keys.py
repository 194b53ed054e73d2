"""The keys that slam takes."""

from rmtools.files.keys import Declared, Keys
from rmtools.slam.model import Network
from rmtools.slam.nodes import (
    Accumulate,
    Activity,
    Await,
    Change,
    Collect,
    Create,
    Histogram,
    Match,
    Node,
    Order,
    Preempt,
    Queue,
    Route,
    Saving,
    Select,
    Terminate,
)
from rmtools.slam.schema import (
    Controls,
    Curve,
    Entry,
    Gate,
    Net,
    Plot,
    Ranking,
    Resource,
    Seed,
    TimeAverage,
    Times,
    Trace,
)

NET_FIELDS = """
    start end variables seeds rankings entries clear summaries trace nodes resources gates time_averages
    plots later_runs reports cumulative analyst date
"""
STATEMENTS: Declared = {
    Net: NET_FIELDS,
    Seed: "stream seed restart",
    Ranking: "rule attribute file",
    Entry: "file attributes",
    Times: "first every",
    Trace: "first last nodes values",
    Node: """
            name create queue select match assign collect accumulate wait preempt free alter open close
            event terminate take activities
        """,
    Resource: "capacity files",
    Gate: "open files",
    TimeAverage: "value name histogram",
    Plot: "curves name style every first last",
    Controls: "start end variables seeds rankings entries clear summaries trace",
    Create: "every first mark limit",
    Queue: "block balk file capacity initial feeds",
    Select: "block balk queues queue_rule server_rule save",
    Match: "attribute routes",
    Collect: "name value since times histogram",
    Accumulate: "first later save",
    Await: "block balk file capacity name units",
    Preempt: "resource file priority send_to remaining",
    Change: "resource units",
    Terminate: "count",
    Activity: "number duration probability condition to servers",
    Histogram: "cells low width",
    Curve: "value symbol name low high",
    Saving: "rule attribute",
    Route: "queue to",
    Order: "rule attribute",
}
"""The keys of a network, wherever it stands."""

NETWORK = Keys(
    "slam cannot simulate {}",
    handled={Network: f"rules faults runs seed precision {NET_FIELDS}", **STATEMENTS},
)
