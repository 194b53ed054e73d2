"""A Dask cluster as an executor. Tasks carry all that they need, so workers need no shared disk."""

import functools
import logging
import pickle
import pkgutil
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from rmtools.files.errors import InputError
from rmtools.version import __version__

Value = TypeVar("Value")

SCHEDULER_SECONDS = 5.0
WORKER_SECONDS = 30.0
"""How long to wait for the scheduler's answer, and then for a first worker."""


class _Cluster(Executor):
    """Sends tasks as sealed bytes: Dask looks inside no argument, and its scheduler needs no rmtools."""

    def __init__(self, client: Any) -> None:
        self._executor = client.get_executor(pure=False)

    def submit(self, work: Callable[..., Value], /, *arguments: Any, **keywords: Any) -> Future[Value]:
        # Being local, this function travels as code rather than by its name.
        def rmtools_task(sealed: bytes) -> Any:
            return pickle.loads(sealed)()

        sealed = pickle.dumps(functools.partial(work, *arguments, **keywords))
        return cast(Future[Value], self._executor.submit(rmtools_task, sealed))


@contextmanager
def connect(address: str) -> Iterator[tuple[Executor, int]]:
    """The cluster, and how many tasks it runs at once. Dask makes a dead worker's tasks again elsewhere."""
    try:
        import distributed
    except ImportError:
        raise InputError.of("--scheduler needs Dask: pip install 'rmtools[cluster]'") from None

    with _quietly():
        try:
            client = distributed.Client(address, timeout=SCHEDULER_SECONDS, set_as_default=False)
        except (ValueError, TypeError) as error:
            raise _refusal(address, f"not an address such as tcp://HOST:8786 ({error})") from None
        except OSError:
            raise _refusal(address, "no scheduler answers; start one with `dask scheduler`") from None
        try:
            yield _Cluster(client), _capacity(client, address)
        except distributed.KilledWorker:
            raise _refusal(address, "each worker that took one task died; it may need more memory") from None
        except (CancelledError, distributed.client.ClosedClientError, distributed.comm.CommClosedError):
            raise _refusal(address, "the scheduler stopped answering") from None
        finally:
            client.close()


def _capacity(client: Any, address: str) -> int:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise _refusal(address, f"there are no workers; start some with `dask worker {address}`") from None
    releases = client.run(pkgutil.resolve_name, "rmtools:__version__", on_error="return")
    for worker, release in sorted(releases.items()):
        # A worker that has just died has no say. Any other release could give other numbers.
        if release != __version__ and not isinstance(release, OSError):
            found = f"rmtools {release}" if isinstance(release, str) else "no rmtools"
            raise _refusal(address, f"the worker {worker} has {found}; install rmtools {__version__} there")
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
