"""Parts that one variant of a kernel leaves out, so that it compiles sooner and runs faster."""

from collections.abc import Callable
from typing import Any

from numba.extending import overload

from rmtools.jit.compiler import _INLINED, _PART, Function


def _nothing(*_: Any) -> bool:
    return False


def omitted_for(bundle: type, *, inline: bool = False) -> Callable[[Function], Function]:
    """Return a mark like `compiled` or `inlined`, for a part whose first argument is passed `by_reference`.

    Where that argument is of the class `bundle`, a call does nothing and gives False.
    """

    def mark(function: Function) -> Function:
        def is_omitted(reference: Any) -> bool:
            return reference.bundle.instance_class is bundle

        overload(function, jit_options=_INLINED if inline else _PART, strict=False)(
            lambda *arguments: None if is_omitted(arguments[0]) else function
        )
        overload(function, jit_options=_INLINED, strict=False)(
            lambda *arguments: _nothing if is_omitted(arguments[0]) else None
        )
        return function

    return mark
