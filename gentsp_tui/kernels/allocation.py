"""Making the arrays that kernels work in, since a kernel allocates nothing itself."""

from collections.abc import Callable
from typing import Any, TypeVar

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
    for name, annotation in record.__annotations__.items():
        if name not in given:
            given[name] = make(length, _DTYPES[annotation])
    return record(**given)
