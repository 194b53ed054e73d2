"""Compiled kernels on disk. Whatever goes wrong with the cache costs a compilation, never the run."""

import contextlib
import functools
import hashlib
import os
import sys
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

PACKAGE = __name__.partition(".")[0]


class KernelCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        # Numba notices a change only in the kernel's own file, so each version of its parts gets a folder.
        usual = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(_root() / _fingerprint(function.__module__))
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = usual

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it needs for compiling, which is a third of a short run.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:
            # A damaged file can fail to unpickle in any way. An empty index lets it be written again.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)


def _root() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen) / PACKAGE
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / PACKAGE


@functools.cache
def _fingerprint(name: str) -> str:
    """A digest of a module, the compiled modules that it draws on, and the constants that they use."""
    digest = hashlib.sha256()
    pending, seen = [name], {name}
    while pending:
        module = sys.modules[pending.pop()]
        digest.update(Path(str(module.__file__)).read_bytes())
        for value in list(vars(module).values()):
            is_module = isinstance(value, types.ModuleType)
            home = value.__name__ if is_module else str(getattr(value, "__module__", ""))
            if isinstance(value, int | float):
                digest.update(repr(value).encode())
            elif home.startswith(PACKAGE) and home not in seen and (is_module or _reaches_kernel(value)):
                seen.add(home)
                pending.append(home)
    return digest.hexdigest()[:16]


def _reaches_kernel(value: object) -> bool:
    """Compiled code can use functions, named tuples and integer enumerations, but no other class."""
    return issubclass(value, tuple | int) if isinstance(value, type) else callable(value)
