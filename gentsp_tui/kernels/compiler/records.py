"""Reading a kernel's arguments from their words, inside the compiled code.

numba passes a named tuple as all the fields of all its arrays: hundreds of numbers at each call,
which took half of the time to compile. Here it is the address of its words, and a field is read
where it is used. So a kernel names the fields of a tuple that it is given, and cannot unpack it.
"""

from collections.abc import Iterable
from typing import Any

import numba
from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model

from gentsp_tui.kernels.compiler.arguments import Array, Kind, Record, word_count
from gentsp_tui.kernels.compiler.arrays import WORD, make_array

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean, type(None): types.none}


class _Reference(types.Type):
    def __init__(self, record: Record) -> None:
        super().__init__(f"{record.kind.__module__}.{record.kind.__name__}")
        self.record = record.kind
        self.fields = dict(zip(record.kind._fields, record.fields, strict=True))  # type: ignore[attr-defined]


@register_model(_Reference)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, WORD.as_pointer())

    def from_argument(self, _: Any, words: Any) -> Any:
        return readable(words, self.fe_type.fields.values())


def readable(words: Any, kinds: Iterable[Kind]) -> Any:
    """Tell the optimiser that it may read these words early, and once for a whole loop."""
    words.add_attribute("noalias")
    words.attributes.dereferenceable, words.attributes.align = 8 * word_count(kinds), 8
    return words


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return numba_type(reference.fields[name]) if name in reference.fields else None


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, reference: _Reference, words: Any, name: str) -> Any:
    place = list(reference.fields).index(name)
    kinds = list(reference.fields.values())
    return read(context, builder, kinds[place], words, word_count(kinds[:place]))


def numba_type(kind: Kind) -> Any:
    if isinstance(kind, Array):
        return types.Array(numba.from_dtype(kind.dtype), kind.dimensions, "C")
    return _Reference(kind) if isinstance(kind, Record) else _SCALARS[kind]


def read(context: Any, builder: Any, kind: Kind, words: Any, place: int) -> Any:
    """Read the value whose words begin at `place`."""

    def word(offset: int, of: Any = WORD) -> Any:
        address = builder.gep(words, [WORD(place + offset)], inbounds=True)
        value = builder.load(builder.bitcast(address, of.as_pointer()))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, Record):
        return builder.gep(words, [WORD(place)], inbounds=True)
    if kind is bool:
        return builder.trunc(word(0), ir.IntType(1))
    typed = numba_type(kind)
    if not isinstance(kind, Array):
        return word(0, context.get_value_type(typed))
    data = word(0, context.get_data_type(typed.dtype).as_pointer())
    return make_array(context, builder, typed, data, [word(1 + n) for n in range(typed.ndim)])
