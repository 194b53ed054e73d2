"""How the Monte Carlo loops are compiled and cached.

A `kernel` is what Python calls. It is built from `compiled` and `inlined` functions, which work on the
arrays they are given and allocate nothing: without reference counting, a bundle of arrays is cheap to pass.
"""

import contextlib
import functools
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from rmtools.jit.cache import PACKAGE, KernelCache
from rmtools.jit.pipeline import InlinedCompiler, KernelCompiler, PartCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_part = functools.partial(register_jitable, _nrt=False, error_model="numpy")


def compiled(function: Function) -> Function:
    """A part of a kernel. Called from Python, it is an ordinary function."""
    return cast(Function, _part(pipeline_class=PartCompiler)(function))


def inlined(function: Function) -> Function:
    """A small, hot part of a kernel, merged into each caller."""
    return cast(Function, _part(pipeline_class=InlinedCompiler)(function))


def kernel(function: Function) -> Function:
    """An entry point, cached on disk. It frees the interpreter lock, so threads can share out the runs."""
    dispatcher = numba.njit(
        function, nogil=True, error_model="numpy", no_cfunc_wrapper=True, pipeline_class=KernelCompiler
    )
    # With nowhere to write, compiling each time is slow but right.
    with contextlib.suppress(RuntimeError, OSError):
        dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


class _Notice(event.Listener):  # type: ignore[misc]
    """Says once why the first run is slow."""

    said = False

    def on_start(self, _: object) -> None:
        if not self.said:
            self.said = True
            logging.getLogger(PACKAGE).info("compiling the engine; later runs start at once")

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _Notice())
