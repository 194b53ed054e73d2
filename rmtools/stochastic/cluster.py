"""A Dask cluster as an executor. Tasks carry all that they need, so workers need no shared disk."""

import functools
import logging
import pickle
import pkgutil
import sys
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from rmtools.files.errors import InputError
from rmtools.stochastic.threads import one_thread
from rmtools.version import __version__

Value = TypeVar("Value")

SCHEDULER_SECONDS = 5.0
WORKER_SECONDS = 30.0
"""How long to wait for the scheduler's answer, and then for a first worker."""


class WorkerLostError(Exception):
    """The process that had this task died."""


def is_worker_lost(error: BaseException | None) -> bool:
    """Tell whether a task failed because its worker died, here or on a cluster."""
    killed = getattr(sys.modules.get("distributed"), "KilledWorker", WorkerLostError)
    return isinstance(error, WorkerLostError | killed)


class _Cluster(Executor):
    """Sends tasks as sealed bytes: Dask looks inside no argument, and its scheduler needs no rmtools."""

    def __init__(self, client: Any, retry: bool) -> None:
        self._executor = client.get_executor(pure=False)
        self._retry = retry

    def submit(self, work: Callable[..., Value], /, *arguments: Any, **keywords: Any) -> Future[Value]:
        """Send a task that checks the worker's release first, since a worker may join at any time."""

        # Being local, this function travels as code rather than by its name, and runs without rmtools.
        def rmtools_task(release: str, sealed: bytes) -> Any:
            import distributed

            try:
                found = f"rmtools {pkgutil.resolve_name('rmtools:__version__')}"
            except (ImportError, AttributeError):
                found = "no rmtools"
            if found != f"rmtools {release}":
                raise ImportError(f"the worker {distributed.get_worker().address} has {found}")
            return pickle.loads(sealed)()

        task = functools.partial(_in_one_thread, functools.partial(work, *arguments, **keywords))
        if not self._retry:
            task = functools.partial(_only_once, task, f"rmtools-{uuid.uuid4()}")
        return cast(Future[Value], self._executor.submit(rmtools_task, __version__, pickle.dumps(task)))


def _in_one_thread(task: Callable[[], Value]) -> Value:
    with one_thread():
        return task()


def _only_once(task: Callable[[], Value], name: str) -> Value:
    """Run a task, unless a flag on the scheduler shows that another worker began it and never finished."""
    import distributed

    begun = distributed.Event(name)
    try:
        if begun.is_set():
            raise WorkerLostError
        begun.set()
        return task()
    finally:
        begun.clear()


@contextmanager
def connect(address: str, *, retry: bool = True) -> Iterator[tuple[Executor, int]]:
    """Yield the cluster, and how many tasks it runs at once.

    Dask gives a dead worker's task to others, up to three more. Without `retry` it fails at the first death.
    """
    try:
        import distributed
    except ImportError:
        raise InputError.of("--scheduler needs Dask: pip install 'rmtools[cluster]'") from None

    # Dask 2024.8 has no error of this name.
    closed_client = getattr(distributed.client, "ClosedClientError", CancelledError)
    with _quietly():
        try:
            client = distributed.Client(address, timeout=SCHEDULER_SECONDS, set_as_default=False)
        except (ValueError, TypeError) as error:
            raise _refusal(address, f"not an address such as tcp://HOST:8786 ({error})") from None
        except OSError:
            raise _refusal(address, "no scheduler answers; start one with `dask scheduler`") from None
        try:
            yield _Cluster(client, retry), _capacity(client, address)
        except ImportError as error:
            raise _refusal(address, f"{error}; install rmtools {__version__} there") from None
        except distributed.KilledWorker:
            raise _refusal(address, "each worker that took one task died; it may need more memory") from None
        except (CancelledError, closed_client, distributed.comm.CommClosedError):
            raise _refusal(address, "the scheduler stopped answering") from None
        finally:
            client.close()


def _capacity(client: Any, address: str) -> int:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise _refusal(address, f"there are no workers; start some with `dask worker {address}`") from None
    return max(1, int(sum(client.nthreads().values())))


def _refusal(address: str, cause: str) -> InputError:
    return InputError.of(f"--scheduler {address}: {cause}")


@contextmanager
def _quietly() -> Iterator[None]:
    """Dask logs a traceback for each mishap that it survives. What it does not survive is raised."""
    loggers = [
        logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado.application")
    ]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
