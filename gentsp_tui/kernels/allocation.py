"""Making the arrays that kernels work in, since a kernel allocates nothing itself."""

import threading
from collections.abc import Callable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from gentsp_tui.kernels.compiler.arguments import Array, Kind, kind_of, reusable
from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals

Record = TypeVar("Record")
Sizes = ParamSpec("Sizes")

_DTYPES: dict[object, type] = {
    Cities: np.int32,
    Integers: np.int64,
    Reals: np.float64,
    Flags: np.bool_,
}


def allocated(
    record: type[Record], length: int, make: Callable[..., Any] = np.zeros, /, **given: Any
) -> Record:
    """Make a `NamedTuple`. Each field that is not given gets an array of its annotated type."""
    for name, dtype in _plain_arrays(cast(type, record)):
        if name not in given:
            given[name] = make(length, dtype)
    return record(**given)


def blank(record: type[Record]) -> Record:
    """Make a `NamedTuple` whose arrays are all empty, and whose numbers are all 0."""

    def nothing(kind: Kind) -> Any:
        if isinstance(kind, Array):
            return np.zeros((0,) * kind.dimensions, kind.dtype)
        return kind() if isinstance(kind, type) else kind.kind(*map(nothing, kind.fields))

    return reusable(cast(Record, nothing(kind_of(cast(Any, record)))))


def kept_for_each_thread(make: Callable[Sizes, Record]) -> Callable[Sizes, Record]:
    """Give a thread the scratch that it had last, if it asks for the same sizes again.

    For a small problem, making and packing the arrays takes longer than the kernel does.
    """
    last = threading.local()

    @wraps(make)
    def kept(*sizes: Sizes.args, **_: Sizes.kwargs) -> Record:
        if getattr(last, "sizes", None) != sizes:
            last.record, last.sizes = reusable(make(*sizes, **_)), sizes
        return cast(Record, last.record)

    return kept


@cache
def _plain_arrays(record: type) -> list[tuple[str, type]]:
    fields = record.__annotations__.items()
    return [(name, _DTYPES[annotation]) for name, annotation in fields if annotation in _DTYPES]
