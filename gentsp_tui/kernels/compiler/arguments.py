"""A kernel's signature, read from its annotations, and the packing of its arguments into words.

A word has 64 bits. A number takes one. An array is packed as its address and then its shape, and a
named tuple as its fields.
"""

import ctypes
import struct
from collections.abc import Callable, Iterable
from functools import cache, cached_property
from typing import (
    Annotated,
    Any,
    NamedTuple,
    NoReturn,
    TypeAlias,
    TypeVar,
    cast,
    get_args,
    get_origin,
    get_type_hints,
)

import numpy as np

Scratch = TypeVar("Scratch")

_FORMATS = {int: "q", float: "d", bool: "?7x"}
_DATA_OFFSET = object.__basicsize__
"""In NumPy's C interface, an array's first field after Python's own is the address of its data."""


class Array(NamedTuple):
    dtype: np.dtype[Any]
    dimensions: int


class Record(NamedTuple):
    """The kind of a named tuple, with the kinds of its fields."""

    kind: type
    fields: "tuple[Kind, ...]"


Kind: TypeAlias = type | Array | Record


class Signature:
    def __init__(self, function: Callable[..., Any]) -> None:
        hints = get_type_hints(function, include_extras=True)
        self.name = function.__name__
        self.result: type = hints.pop("return")
        self.arguments = tuple(map(kind_of, hints.values()))

    @cached_property
    def pack(self) -> Callable[..., bytes]:
        """A function that packs the arguments. Its caller has to keep the arrays alive."""
        return _packer(self.name, self.arguments)


def reusable(record: Scratch) -> Scratch:
    """Pack a named tuple once, for all the calls that it will be given to."""
    kind = cast(Record, kind_of(cast(Any, type(record))))
    packed = _with_words(kind.kind)(*cast(tuple[Any, ...], record))
    setattr(packed, _words_of(kind), _packer(kind.kind.__name__, kind.fields)(*packed))
    return cast(Scratch, packed)


@cache
def _with_words(kind: type) -> type:
    return type(kind.__name__, (kind,), {})


def _words_of(kind: Record) -> str:
    return f"words_of_{kind.kind.__name__}"


@cache
def _packer(name: str, kinds: tuple[Kind, ...]) -> Callable[..., bytes]:
    """Make a function that packs values of these kinds.

    An array of another type is refused, and never copied. As with a dataclass, the function is
    written out for its fields: a loop over them takes longer than many kernels do.
    """

    def refuse(kind: Array, value: object) -> NoReturn:
        raise TypeError(f"{name} takes a contiguous {kind}, not {value!r}")

    parts = [f"part_{place}" for place in range(len(kinds))]
    lines: list[str] = []
    words: list[str] = []
    names: dict[str, Any] = {"pointer_at": ctypes.c_size_t.from_address, "refuse": refuse}
    names |= {"ndarray": np.ndarray, "pack": struct.Struct(_layout(kinds)).pack}
    for part, kind in zip(parts, kinds, strict=True):
        if isinstance(kind, Record):
            names[f"pack_{part}"] = _packer(name, kind.fields)
            words.append(f"getattr({part}, {_words_of(kind)!r}, None) or pack_{part}(*{part})")
        elif isinstance(kind, Array):
            names[f"{part}_kind"], names[f"{part}_dtype"] = kind, kind.dtype
            lines.append(
                f"if not (isinstance({part}, ndarray) and {part}.dtype == {part}_dtype "
                f"and {part}.ndim == {kind.dimensions} and {part}.flags.c_contiguous): "
                f"refuse({part}_kind, {part})"
            )
            shape = f"len({part})" if kind.dimensions == 1 else f"*{part}.shape"
            words += [f"pointer_at(id({part}) + {_DATA_OFFSET}).value", shape]
        else:
            words.append(part)
    lines.append(f"return pack({', '.join(words)})")
    exec(f"def packed({', '.join(parts)}):\n " + "\n ".join(lines), names)
    return cast(Callable[..., bytes], names["packed"])


def word_count(kinds: Iterable[Kind]) -> int:
    return struct.calcsize(_layout(kinds)) // 8


def _layout(kinds: Iterable[Kind]) -> str:
    return "=" + "".join(map(_format, kinds))


@cache
def kind_of(annotation: Any) -> Kind:
    if annotation in _FORMATS:
        return annotation  # type: ignore[no-any-return]
    if isinstance(annotation, type) and issubclass(annotation, tuple):
        hints = get_type_hints(annotation, include_extras=True)
        return Record(annotation, tuple(map(kind_of, hints.values())))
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
        return f"{8 * word_count(kind.fields)}s"
    return _FORMATS[kind]
