"""Indexing an array, inside the compiled code.

Indexes do not wrap around, for testing each for a minus sign takes an eighth of the running time.
`NUMBA_BOUNDSCHECK=1` finds one that is negative. numba's general way also writes ten times as many
instructions for the optimiser to remove.
"""

import operator
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.containers import BaseTuple
from numba.extending import lower_builtin
from numba.np import arrayobj

WORD = ir.IntType(64)


def make_array(context: Any, builder: Any, kind: Any, data: Any, shape: Sequence[Any]) -> Any:
    """Build numba's value for a contiguous array."""
    model = context.data_model_manager[kind]
    place, item = model.get_field_position, WORD(getattr(kind.dtype, "bitwidth", 8) // 8)
    array = builder.insert_value(model.get_value_type()(None), item, place("itemsize"))
    array, count = builder.insert_value(array, data, place("data")), WORD(1)
    for axis in reversed(range(kind.ndim)):
        last = axis == kind.ndim - 1
        stride = item if last else builder.mul(count, item)
        array = builder.insert_value(array, shape[axis], [place("shape"), axis])
        array = builder.insert_value(array, stride, [place("strides"), axis])
        count = shape[axis] if last else builder.mul(count, shape[axis])
    return builder.insert_value(array, count, place("nitems"))


def _length(context: Any, builder: Any, kind: Any, array: Any, axis: int) -> Any:
    shape = context.data_model_manager[kind].get_field_position("shape")
    return builder.extract_value(array, [shape, axis])


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Give the address of an element or a row, or None unless integers index a contiguous array."""
    (kind, index_kind, *_), (array, index, *_) = signature.args, arguments
    several = isinstance(index_kind, BaseTuple)
    kinds = list(index_kind) if several else [index_kind]
    if kind.layout != "C" or not all(isinstance(each, types.Integer) for each in kinds):
        return None
    indexes, offset = cgutils.unpack_tuple(builder, index) if several else [index], None
    for axis in range(kind.ndim):
        if axis:
            offset = builder.mul(offset, _length(context, builder, kind, array, axis))
        if axis < len(indexes):
            here = context.cast(builder, indexes[axis], kinds[axis], types.intp)
            if context.enable_boundscheck:
                length = _length(context, builder, kind, array, axis)
                cgutils.do_boundscheck(context, builder, here, length, axis)
            offset = builder.add(offset, here) if axis else here
    return builder.gep(context.data_model_manager[kind].get(builder, array, "data"), [offset])


@lower_builtin(operator.getitem, types.Array, types.Integer)  # type: ignore[untyped-decorator]
@lower_builtin(operator.getitem, types.Array, BaseTuple)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (kind, index), found = signature.args, signature.return_type
    address = _address(context, builder, signature, arguments)
    if address is None:
        several = isinstance(index, BaseTuple)
        general = arrayobj.getitem_array_tuple if several else arrayobj.getitem_arraynd_intp
        return general(context, builder, signature, arguments)
    if not isinstance(found, types.Array):
        return context.unpack_value(builder, found, address)
    axes = range(kind.ndim - found.ndim, kind.ndim)
    shape = [_length(context, builder, kind, arguments[0], axis) for axis in axes]
    return make_array(context, builder, found, address, shape)


@lower_builtin(operator.setitem, types.Array, types.Integer, types.Number)  # type: ignore[untyped-decorator]
@lower_builtin(operator.setitem, types.Array, BaseTuple, types.Number)  # type: ignore[untyped-decorator]
@lower_builtin(operator.setitem, types.Array, types.Integer, types.Boolean)  # type: ignore[untyped-decorator]
def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind, index, given = signature.args
    one_element = kind.ndim == (len(index) if isinstance(index, BaseTuple) else 1)
    address = _address(context, builder, signature, arguments) if one_element else None
    if address is None:
        return arrayobj.setitem_array(context, builder, signature, arguments)
    value = context.cast(builder, arguments[2], given, kind.dtype)
    context.pack_value(builder, kind.dtype, value, address)
    return context.get_dummy_value()


@lower_builtin(len, types.Array)  # type: ignore[untyped-decorator]
def _len(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _length(context, builder, signature.args[0], arguments[0], 0)
