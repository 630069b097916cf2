"""What a kernel takes and returns, by its annotations; and its arguments as words of 64 bits.

A number is one word. An array is its address and then its shape. A named tuple is its fields.
"""

import ctypes
import struct
from collections.abc import Callable, Iterable, Sequence
from typing import Annotated, Any, NamedTuple, TypeAlias, get_args, get_origin, get_type_hints

import numpy as np

_FORMATS = {int: "q", float: "d", bool: "?7x"}
_NO_BYTES = ctypes.c_char * 0


class Array(NamedTuple):
    dtype: np.dtype[Any]
    dimensions: int


class Record(NamedTuple):
    """A named tuple."""

    kind: type
    fields: "tuple[Kind, ...]"


Kind: TypeAlias = type | Array | Record


class Signature:
    def __init__(self, function: Callable[..., Any]) -> None:
        hints = get_type_hints(function, include_extras=True)
        self.name = function.__name__
        self.result: type = hints.pop("return")
        self.arguments = tuple(map(_kind_of, hints.values()))
        self._words = struct.Struct("=" + "".join(map(_format, self.arguments)))

    def pack(self, arguments: Sequence[object]) -> bytes:
        """The caller keeps the arrays alive. One of another type is refused, and never copied."""
        words: list[object] = []
        self._add(words, self.arguments, arguments)
        return self._words.pack(*words)

    def _add(self, words: list[object], kinds: Iterable[Kind], values: Iterable[Any]) -> None:
        for kind, value in zip(kinds, values, strict=True):
            if type(kind) is Array:
                flags = value.flags
                if (value.dtype, value.ndim) != kind or not flags.c_contiguous:
                    raise TypeError(f"{self.name} takes a contiguous {kind}, not {value!r}")
                if flags.writeable:  # Three times as fast as the plain way.
                    words.append(ctypes.addressof(_NO_BYTES.from_buffer(value)))
                else:
                    words.append(value.ctypes.data)
                words += value.shape
            elif type(kind) is Record:
                self._add(words, kind.fields, value)
            else:
                words.append(value)


def word_count(kinds: Iterable[Kind]) -> int:
    return struct.calcsize("=" + "".join(map(_format, kinds))) // 8


def _kind_of(annotation: Any) -> Kind:
    if annotation in _FORMATS:
        return annotation  # type: ignore[no-any-return]
    if isinstance(annotation, type) and issubclass(annotation, tuple):
        hints = get_type_hints(annotation, include_extras=True)
        return Record(annotation, tuple(map(_kind_of, hints.values())))
    scalar, dimensions = (
        get_args(annotation) if get_origin(annotation) is Annotated else (annotation, 1)
    )
    while get_args(scalar):  # NumPy's versions wrap it in different ways, but always last.
        scalar = get_args(scalar)[-1]
    return Array(np.dtype(scalar), dimensions)


def _format(kind: Kind) -> str:
    if isinstance(kind, Array):
        return "Q" + "q" * kind.dimensions
    if isinstance(kind, Record):
        return "".join(map(_format, kind.fields))
    return _FORMATS[kind]
