"""Share a study's runs among workers, and hand back their outcomes as soon as they are known.

A worker is offered a batch and returns what it has made after a moment; the rest are offered again. So short
runs travel in bulk, long ones alone, and no finished run waits long to reach the checkpoint.

When a worker dies, the runs of its batch are tried one at a time. One that is lost again is tried with
nothing else running, so that it cannot be blamed for a neighbour's fault. If it is lost then, it has failed.
"""

import time
from collections import Counter, deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager

from rmtools.stochastic.cluster import connect, is_worker_lost
from rmtools.stochastic.execution import Execution
from rmtools.study.plan import Outcome, Plan, Run
from rmtools.study.processes import Processes

_MOMENT = 0.2
_LARGEST_BATCH = 400
_BATCHES_PER_WORKER = 2
_MOST_DEATHS = 3


def make_runs(plan: Plan, runs: Iterable[Run], execution: Execution) -> Generator[list[Outcome], None, None]:
    """Make the runs, and yield their outcomes a few at a time, in no fixed order."""
    waiting = deque(runs)
    if not waiting:
        return
    offered: dict[Future[list[Outcome]], list[Run]] = {}
    deaths = Counter[tuple[int, int]]()

    def has_room(count: int) -> bool:
        firsts = [waiting[0], *(batch[0] for batch in offered.values())]
        is_last_try = any(deaths[run[:2]] >= _MOST_DEATHS - 1 for run in firsts)
        return len(offered) < (1 if is_last_try else _BATCHES_PER_WORKER * count)

    with _workers(plan, len(waiting), execution) as (executor, count):
        while waiting or offered:
            while waiting and has_room(count):
                size = min(max(len(waiting) // (2 * _BATCHES_PER_WORKER * count), 1), _LARGEST_BATCH)
                batch = [waiting.popleft()]
                while len(batch) < size and not deaths[batch[0][:2]] and not deaths[waiting[0][:2]]:
                    batch.append(waiting.popleft())
                # Near the end some workers have nothing to do, so the last runs share out the cores.
                jobs = 1 if execution.scheduler else max(execution.cores // (len(waiting) + 1), 1)
                offered[executor.submit(_make_some, plan, batch, jobs)] = batch
            for future in wait(offered, return_when=FIRST_COMPLETED).done:
                batch = offered.pop(future)
                is_lost = is_worker_lost(future.exception())
                outcomes = _after_death(batch, deaths) if is_lost else future.result()
                waiting.extendleft(reversed(batch[len(outcomes) :]))
                yield outcomes


def _make_some(plan: Plan, batch: Sequence[Run], jobs: int) -> list[Outcome]:
    outcomes, start = [], time.monotonic()
    for run in batch:
        outcomes.append(plan.make(run, jobs))
        if time.monotonic() - start > _MOMENT:
            break
    return outcomes


def _after_death(batch: Sequence[Run], deaths: Counter[tuple[int, int]]) -> list[Outcome]:
    """Count the death against each run, and return the failure of one that has had its last try."""
    deaths.update(run[:2] for run in batch)
    first = batch[0]
    if deaths[first[:2]] < _MOST_DEATHS:
        return []
    cause = "its worker process died; it may need more memory"
    return [Outcome(first.case, first.replication, seed=first.seed, error=cause)]


@contextmanager
def _workers(plan: Plan, runs: int, execution: Execution) -> Iterator[tuple[Executor, int]]:
    if execution.scheduler:
        with connect(execution.scheduler, retry=False) as cluster:
            yield cluster
    else:
        count = min(execution.cores, runs)
        with Processes(count, plan.load_engine) as processes:
            yield processes, count
