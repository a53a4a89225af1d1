"""256 bits in one vector register, for searches from that many sources at once.

An array of lanes has a row of four uint64 for each node. LLVM uses what vector instructions the
processor has. These functions work only inside compiled code.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

WORDS = 4
LANES = 64 * WORDS

_VECTOR = ir.VectorType(ir.IntType(64), WORDS)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _LanesType()


def new_rows(count: int) -> NDArray[np.uint64]:
    """An array of `count` rows of zero bits, aligned so that no row spans two cache lines."""
    words = np.zeros((count + 1) * WORDS, np.uint64)
    skipped = -words.ctypes.data // 8 % WORDS
    return words[skipped : skipped + count * WORDS].reshape(count, WORDS)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if numba.config.BOUNDSCHECK:
        cgutils.do_boundscheck(context, builder, row, builder.extract_value(rows.shape, 0))
    return builder.gep(builder.bitcast(rows.data, _VECTOR.as_pointer()), [row])


@intrinsic
def load(_: Any, rows: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _LANES(rows, row), emit


@intrinsic
def store(_: Any, rows: Any, row: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(rows, row, lanes), emit


@intrinsic
def nothing(_: Any) -> Any:
    return _LANES(), lambda *_: ir.Constant(_VECTOR, None)


@intrinsic
def union(_: Any, first: Any, second: Any) -> Any:
    return _LANES(first, second), lambda _, builder, __, both: builder.or_(*both)


@intrinsic
def without(_: Any, first: Any, second: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, both: Any) -> Any:
        return builder.and_(both[0], builder.not_(both[1]))

    return _LANES(first, second), emit


@intrinsic
def is_empty(_: Any, lanes: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        whole = builder.bitcast(arguments[0], ir.IntType(LANES))
        return builder.icmp_unsigned("==", whole, whole.type(0))

    return types.boolean(lanes), emit


@intrinsic
def bit_count(_: Any, lanes: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        whole = builder.bitcast(arguments[0], ir.IntType(LANES))
        return builder.trunc(builder.ctpop(whole), ir.IntType(64))

    return types.int64(lanes), emit
