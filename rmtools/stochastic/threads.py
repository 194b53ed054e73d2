"""One thread for linear algebra: more round a matrix product differently, and stall when cores are busy."""

import functools
import importlib
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

ONE_THREAD = dict.fromkeys(
    [
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "BLIS_NUM_THREADS",
        "OMP_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
    ],
    "1",
)
"""The environment of a process of our own. Set before the libraries load, it costs no start-up time."""

_lock = threading.Lock()
_limits: list[Any] = []


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit the libraries for a while, in a process that is another's: a script's, or a Dask worker."""
    with _lock:
        _limits.append(_limits[0] if _limits else _libraries().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        # Runs may overlap in the caller's threads, so only the last to end lifts the limit.
        with _lock:
            limit = _limits.pop()
            if not _limits:
                limit.restore_original_limits()


@functools.cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    # SciPy has a BLAS of its own, and only one that is loaded can be limited.
    importlib.import_module("scipy.linalg")
    return ThreadpoolController()
