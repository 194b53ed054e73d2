"""The times at which to sample availability so that its sawtooth under periodic tests and jobs shows."""

import heapq
import itertools
from typing import NamedTuple

from rmtools.sim3.simulation.upkeep import schedules
from rmtools.stochastic.laws import delay_law
from rmtools.system.mission import Mission

MOST_TEETH = 250
_LEGIBLE_TEETH = 24
_JUST_AFTER = 1 + 2.0**-44
_MEAN_JOBS = (1, 3, 6)
"""The drop after a test lasts as long as the jobs that it raises, so it is sampled at these multiples."""


class Sawtooth(NamedTuple):
    """Times just before, just after and soon after each test, or each preventive job by the calendar."""

    times: list[float]
    is_whole: bool
    """If not, the mission has too many such instants, and these are the first."""
    close_up: float
    """Where there are too many to tell apart in a figure, the time by which the first have passed; else 0."""


def sawtooth(mission: Mission, length: float) -> Sawtooth:
    """Return the times at which a mission's availability jumps or falls steeply."""
    lasting: dict[tuple[float, float], float] = {}
    for part in mission.system.components.values():
        repair = sum(law.mean for law in (part.repair_law, part.delay_law) if law)
        staggered = any(task and task.stagger for task in (part.inspection, part.preventive))
        for index in range(min(part.count, MOST_TEETH + 1) if staggered else 1):
            for field, schedule in schedules(part, index).items():
                job = part.preventive if field == "first_job" else None
                lasting[schedule] = max(
                    lasting.get(schedule, 0.0), delay_law(job.duration).mean if job else repair
                )

    def instants(first: float, interval: float) -> list[tuple[float, float]]:
        times = (first + number * interval for number in range(MOST_TEETH + 1))
        return [(time, lasting[first, interval]) for time in times if time * _JUST_AFTER < length]

    teeth: dict[float, float] = {}
    for time, job_time in heapq.merge(*itertools.starmap(instants, lasting)):
        if len(teeth) == MOST_TEETH and time not in teeth:
            length, is_whole = time, False
            break
        teeth[time] = job_time
    else:
        is_whole = True
    times = {time * side for time in teeth for side in (1, _JUST_AFTER)}
    for (time, job_time), following in zip(teeth.items(), [*list(teeth)[1:], length], strict=False):
        times.update(later for n in _MEAN_JOBS if (later := time + n * job_time) < following)
    close_up = list(teeth)[_LEGIBLE_TEETH] if len(teeth) > 2 * _LEGIBLE_TEETH else 0.0
    return Sawtooth(sorted(time for time in times if 0 < time < length), is_whole, close_up)
