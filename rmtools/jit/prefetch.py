"""`prefetch`: inside a kernel, ask the processor to start loading a row that will soon be needed."""

from typing import Any, Protocol

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_CACHE_LINE = 64
_TO_READ, _KEEP_CLOSE, _DATA = 0, 3, 1


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: Any, table: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        size = context.get_abi_sizeof(context.get_data_type(table.dtype))
        data = context.make_array(table)(context, builder, arguments[0]).data
        start = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], shape)
        # A row need not start on a line, so its last word may lie on one more.
        for offset in sorted({*range(0, size, _CACHE_LINE), max(size - 8, 0)}):
            address = builder.gep(start, [cgutils.intp_t(offset)])
            builder.call(hint, [address, *map(cgutils.int32_t, (_TO_READ, _KEEP_CLOSE, _DATA))])
        return context.get_dummy_value()

    return types.none(table, types.intp), generate


class _Prefetcher(Protocol):
    def __call__(self, table: object, row: int) -> None: ...


prefetch: _Prefetcher = _prefetch
"""Takes a contiguous array of one dimension. It is only a hint, so a row out of range does no harm."""
