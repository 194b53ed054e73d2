"""One mission, event by event, in words."""

from collections.abc import Iterator

from rmtools.files.errors import printable
from rmtools.report.contents import Cell, Table
from rmtools.sim3.kernel.state import Event
from rmtools.sim3.simulation.history import Happening
from rmtools.system.mission import Mission

_WATCH_EVENTS = (Event.GOES_DOWN, Event.COMES_UP, Event.ABORTS)


def trace_table(mission: Mission, happenings: list[Happening]) -> Table:
    """Return a row for each event."""
    return list(_rows(mission, happenings))


def _rows(mission: Mission, happenings: list[Happening]) -> Iterator[dict[str, Cell]]:
    watches = [watch for step in mission.steps for watch in step.watches]
    phase = 0
    for _, time, code, subject, value in happenings:
        event, detail = Event(code), ""
        if event in (Event.PHASE_STARTS, Event.PHASE_ENDS):
            phase = subject
            name, detail = f"phase {phase + 1}", mission.steps[phase % len(mission.steps)].phase.name
        elif event in _WATCH_EVENTS:
            name = watches[subject].name
        elif event == Event.IS_RESUPPLIED:
            name = list(mission.system.spares)[subject]
        else:
            name = _node_name(mission, subject)
        if event == Event.ABORTS and not watches[subject].limits.allow_nothing:
            detail = f"past its {'sustained' if value == 2 else 'cumulative'} downtime limit"
        elif event in (Event.REPAIR_STARTS, Event.PREVENTIVE_JOB_STARTS):
            detail = f"{value:.6g} of work to do"
        elif event == Event.DELAY_STARTS:
            detail = f"{value:.6g} to wait"
        words = event.name.removeprefix("PHASE_").lower().replace("_", " ")
        yield {"time": time, "phase": phase + 1, "subject": name, "event": words, "detail": detail}


def _node_name(mission: Mission, node: int) -> str:
    logic = mission.logic
    if logic.gate(node) is None:
        return logic.units[node]
    names = (name for name, root in logic.roots.items() if root == node)
    return next(names, None) or f"the group of {logic.units[min(logic.beneath([node]))]}"


def trace_text(number: int, rows: Table) -> str:
    """Return the rows of a trace as lines."""
    width = max(len(str(row["subject"])) for row in rows)
    lines = [f"Mission {number}", f"{'time':>14}  phase  event"]
    for row in rows:
        detail = f" ({row['detail']})" if row["detail"] else ""
        lines.append(
            f"{row['time']:14.4f}  {row['phase']:5}  {row['subject']:{width}}  {row['event']}{detail}"
        )
    return "".join(f"{printable(line)}\n" for line in lines)
