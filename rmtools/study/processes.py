"""This machine's cores as an executor of processes, since short runs spend their time in the interpreter.

One worker is a thread of this process, so a short study never waits for another to start. The others are
loky's processes, which unlike those of `multiprocessing` do not import the caller's script. Each is a pool of
its own: a death breaks a whole pool, and it should cost only the task that caused it.
"""

import os
import queue
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

from rmtools.stochastic.cluster import WorkerLostError
from rmtools.stochastic.threads import ONE_THREAD

Value = TypeVar("Value")

_PATIENCE = 0.2
"""The seconds that a study must last before processes are started for it."""
# Else a file such as random.py in the user's folder is imported, and a killed study is said to leak.
_ENVIRONMENT = {"PYTHONSAFEPATH": "1", "PYTHONWARNINGS": "ignore", **ONE_THREAD}
_environment_lock = threading.Lock()


class Processes(Executor):
    """Runs tasks in `count` workers. A task whose process dies raises `WorkerLostError`."""

    def __init__(self, count: int, prepare: Callable[[], object]) -> None:
        """A new process calls `prepare` before it takes a task, so that no task waits for its imports."""
        self._tasks: queue.SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = queue.SimpleQueue()
        self._count, self._prepare = count, prepare
        self._closed, self._bereaved = threading.Event(), threading.Event()
        self._lock = threading.Lock()
        self._pools: list[tuple[Any, Any]] = []
        for work in [self._take_tasks, *[self._join_in] * (count - 1)]:
            threading.Thread(target=work, daemon=True).start()

    def submit(self, work: Callable[..., Value], /, *arguments: Any, **keywords: Any) -> Future[Value]:
        """Queue a task for the first worker that is free."""
        future: Future[Value] = Future()
        self._tasks.put((future, partial(work, *arguments, **keywords)))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the processes, and abandon whatever is unfinished."""
        with self._lock:
            self._closed.set()
        for _ in range(self._count):
            self._tasks.put(None)
        while self._pools:
            pool, lifeline = self._pools.pop()
            # This ends the worker even if loky fails to kill it, in which case loky would wait for ever.
            lifeline.close()
            pool.shutdown(kill_workers=True)

    def _join_in(self) -> None:
        """Work through a process. If none can be started, the other workers take its share."""
        if not self._closed.wait(_PATIENCE) and (pool := self._start()):
            self._take_tasks(pool)

    def _take_tasks(self, pool: Any = None) -> None:
        while (entry := self._tasks.get()) and not self._closed.is_set():
            future, task = entry
            # A task that has killed one process comes round again, and must not take this one with it.
            if pool is None and self._bereaved.is_set():
                pool = self._start()
            try:
                future.set_result(pool.submit(task).result() if pool else task())
            except BrokenExecutor:
                pool = None
                self._bereaved.set()
                future.set_exception(WorkerLostError())
            except Exception as error:
                future.set_exception(error)

    def _start(self) -> Any:
        """Return a pool of one process that is ready for work, or None."""
        # Loky's own errors, and a system's lack of semaphores, are kinds of RuntimeError.
        with suppress(OSError, ImportError, RuntimeError):
            import loky

            # Loky takes a worker whose memory has grown for one that leaks, and replaces it at no loss.
            warnings.filterwarnings("ignore", "A worker (stopped|was restarted)", module="loky")
            with self._lock, _child_environment():
                if self._closed.is_set():
                    return None
                far_end, lifeline = loky.backend.get_context("loky").Pipe(duplex=False)
                pool = loky.ProcessPoolExecutor(1, initializer=_settle, initargs=(far_end,))
                self._pools.append((pool, lifeline))
                prepared = pool.submit(self._prepare)
            prepared.result()
            return pool
        return None


@contextmanager
def _child_environment() -> Iterator[None]:
    """Set our own environment for a moment, as loky's helper processes can be given no other."""
    with _environment_lock:
        usual = {name: os.environ[name] for name in _ENVIRONMENT if name in os.environ}
        os.environ.update(_ENVIRONMENT)
        try:
            yield
        finally:
            for name in _ENVIRONMENT.keys() - usual.keys():
                del os.environ[name]
            os.environ.update(usual)


def _settle(lifeline: Any) -> None:
    """Make a worker silent and deaf to Ctrl-C, and have it end with its parent, even in a long task."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in range(3):
        os.dup2(nowhere, stream)

    def watch() -> None:
        try:
            lifeline.recv()
        finally:
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
