"""How the Monte Carlo loops are compiled and cached.

A `kernel` is what Python calls. It is built from `compiled` and `inlined` functions, which work on the
arrays they are given and allocate nothing: without reference counting, a bundle of arrays is cheap to pass.

With a release of numba that has been tried, `pipeline` uses its internals to compile and load sooner. Any
other release gets numba's own pipeline and cache, and gives the same results.
"""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import is_jitted, register_jitable

from rmtools.jit import cache

Function = TypeVar("Function", bound=Callable[..., Any])

TRIED_RELEASES = ("0.68",)
USES_INTERNALS = ".".join(numba.__version__.split(".")[:2]) in TRIED_RELEASES
KERNELS: list[Any] = []
"""Every kernel that has been imported."""


def _without_reference_counts() -> dict[str, bool]:
    """Return the option that drops reference counts, if this numba knows it. It doubles a loop's speed."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {"_nrt": False} if hasattr(CPUTargetOptions, "_nrt") else {}


_KERNEL: dict[str, Any] = {"error_model": "numpy", "nogil": True}
_PART: dict[str, Any] = {"error_model": "numpy", **_without_reference_counts()}
# Numba's own `forceinline` triples the time to compile, so without `pipeline` LLVM chooses what to inline.
_INLINED = dict(_PART)
if USES_INTERNALS:
    from rmtools.jit import pipeline

    _KERNEL.update(pipeline_class=pipeline.KernelCompiler, no_cfunc_wrapper=True)
    _PART.update(pipeline_class=pipeline.PartCompiler, no_cfunc_wrapper=True)
    _INLINED.update(pipeline_class=pipeline.InlinedCompiler, no_cfunc_wrapper=True)


def compiled(function: Function) -> Function:
    """Mark a part of a kernel. Called from Python, it is an ordinary function."""
    return cast(Function, register_jitable(**_PART)(function))


def inlined(function: Function) -> Function:
    """Mark a small, hot part of a kernel, to be merged into each caller."""
    return cast(Function, register_jitable(**_INLINED)(function))


def kernel(function: Function) -> Function:
    """Mark an entry point, cached on disk. It frees the interpreter lock, so threads can share out runs."""
    dispatcher = numba.njit(function, **_KERNEL)
    if is_jitted(dispatcher):
        KERNELS.append(dispatcher)
        # With nowhere to write, compiling each time is slow but right.
        if folder := cache.verified_folder(function.__module__):
            _cache_in(folder, dispatcher)
    return cast(Function, dispatcher)


def _cache_in(folder: Path, dispatcher: Any) -> None:
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        if USES_INTERNALS:
            pipeline.enable_caching(dispatcher)
        else:
            dispatcher.enable_caching()
    except (RuntimeError, OSError):
        return
    finally:
        numba.config.CACHE_DIR = usual
    load_or_compile = dispatcher.compile

    def compile_and_record(signature: Any) -> Any:
        try:
            entry = load_or_compile(signature)
        except numba.NumbaError:
            raise
        except Exception:
            # A file could not be read, and is now compiled anew; or not written, and the code is in memory.
            cache.clear(folder)
            entry = load_or_compile(signature)
        if dispatcher.stats.cache_misses:
            cache.record_checksums(folder)
        return entry

    dispatcher.compile = compile_and_record


class _Notice(event.Listener):  # type: ignore[misc]
    """Says once why the first run is slow."""

    said = False

    def on_start(self, compilation: Any) -> None:
        """Speak up for a kernel of ours, and not for the caller's own numba code."""
        if not self.said and compilation.data["dispatcher"] in KERNELS:
            self.said = True
            logging.getLogger(cache.PACKAGE).info("compiling the engine; later runs start at once")

    def on_end(self, _: object) -> None:
        """Do nothing."""


event.register("numba:compile", _Notice())
