"""Making the arrays that kernels work in, since a kernel allocates nothing itself."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np

from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals

Record = TypeVar("Record")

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


@cache
def _plain_arrays(record: type) -> list[tuple[str, type]]:
    fields = record.__annotations__.items()
    return [(name, _DTYPES[annotation]) for name, annotation in fields if annotation in _DTYPES]
