"""Why a run stopped early, in words and at the statement to blame."""

import math

from rmtools.files import limits
from rmtools.files.errors import InputError, Key, over_limit, quoted
from rmtools.slam.kernel.loop import ARRIVALS_AT_ONCE
from rmtools.slam.kernel.monitors import MOST_REPEATS
from rmtools.slam.kernel.state import NONE, Clock, Status
from rmtools.slam.simulation.arrays import Program
from rmtools.slam.wiring import expressions

_GROWTH = "it seems that some queue grows without bound"
_OF_VALUES = {
    Status.NOT_A_NUMBER: "gives no finite number, as after a division by zero",
    Status.BAD_INDEX: "has an index out of range",
    Status.BAD_SAMPLE: "has impossible parameters, or gives too large a sample",
}
_OF_NODES = {
    Status.ZERO_TIME_LOOP: f"a zero-time loop: {ARRIVALS_AT_ONCE} arrivals while the clock stands still",
    Status.TOO_MANY_EVENTS: over_limit("the run needs", limits.EVENTS_PER_RUN, "events"),
    Status.TOO_MANY_REPEATS: over_limit("a MONTR statement repeats", MOST_REPEATS, "times"),
    Status.BAD_UNITS: "the number of units is negative or not whole",
    Status.BAD_PROBABILITY: "the probabilities of this node's activities are negative or do not sum to 1",
    Status.OVERFREED: "this frees more units than are in use or awaited; ALTER adds units",
}


def failure(program: Program, clock: Clock) -> InputError:
    """Return the error for a run that stopped with this clock."""
    status = Status(clock.status)
    counts: list[Key] = [("nodes", index, "terminate", "count") for index in program.net.counts()]
    ending: Key = counts[0] if counts and (program.net.end is None or status == Status.IN_DOUBT) else ("end",)
    key = ending if status in (Status.TOO_MANY_EVENTS, Status.ENDLESS, Status.IN_DOUBT) else ()
    if status in _OF_VALUES:
        text = program.code.texts[clock.culprit]
        cause = f"{quoted(text)} {_OF_VALUES[status]}"
        key = next((key for key, written in expressions(program.net) if written == text), ())
    elif status == Status.ENDLESS:
        lack = " that reach no TERMINATE count" if counts else ""
        cause = f"the run seems never to end, after {clock.patience} events{lack}; give an end time (INIT)"
    elif status == Status.IN_DOUBT and clock.searches <= clock.events:
        lack = "its entities can reach no TERMINATE count any more, and " if counts else ""
        too_far = over_limit("to reach its end time it needs", clock.most_events, "events")
        cause = (
            f"the run can never end: {lack}{too_far if clock.end < math.inf else 'it has no end time (INIT)'}"
        )
    elif status in (Status.TOO_MANY_EVENTS, Status.IN_DOUBT) and clock.searches > clock.events:
        cause = over_limit("long files need", clock.most_events, "steps of search") + f"; {_GROWTH}"
    else:
        cause = _OF_NODES.get(status) or _crowding(clock)
        key = key if clock.culprit == NONE else ("nodes", clock.culprit)
    return InputError.of(f"at time {clock.now:g} of run {clock.run + 1}: {cause}", key)


def _crowding(clock: Clock) -> str:
    at_once = clock.events - clock.events_before_now > clock.events / 2
    reason = "it seems that a zero-time loop makes them" if at_once else _GROWTH
    return over_limit("the network holds", clock.rows_used, "entities") + f"; {reason}"
