"""Where work runs: on this machine's cores or on a Dask cluster. The choice never changes a result."""

import itertools
import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

Progress = Callable[[int, int | None], None]
"""Told how much is done, and of how much if that is known."""

# Enough waiting tasks to keep every worker busy, and few enough that memory does not grow with the work.
_TASKS_PER_WORKER = 3


@dataclass(frozen=True)
class Execution:
    """Where a run is to be made, and whom to tell of its progress."""

    jobs: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None

    @property
    def cores(self) -> int:
        """The number of this machine's cores to use."""
        if self.jobs:
            return self.jobs
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

    def report(self, done: int, total: int | None) -> None:
        """Tell how much is done, to whoever asked."""
        if self.progress:
            self.progress(done, total)

    def map(self, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Generator[Outcome, None, None]:
        """Yield the outcomes in the order of the tasks, which are taken only as workers come free.

        For a cluster, `work` must pickle: a module's function, or a `functools.partial` of one.
        """
        tasks = iter(tasks)
        pending: deque[Future[Outcome]] = deque()
        with self._workers() as (executor, count):
            try:
                while True:
                    room = _TASKS_PER_WORKER * count - len(pending)
                    pending.extend(executor.submit(work, task) for task in itertools.islice(tasks, room))
                    if not pending:
                        return
                    yield pending.popleft().result()
            finally:
                for future in pending:
                    future.cancel()

    @contextmanager
    def _workers(self) -> Iterator[tuple[Executor, int]]:
        if self.scheduler:
            from rmtools.stochastic.cluster import connect

            with connect(self.scheduler) as cluster:
                yield cluster
            return
        # Even one job gets a thread: compiled code is deaf to Ctrl-C, so the main thread must stay out of it.
        threads = ThreadPoolExecutor(self.cores)
        try:
            yield threads, self.cores
        finally:
            threads.shutdown(wait=False)
