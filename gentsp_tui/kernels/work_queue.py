"""Sharing tasks out among threads, which take numbers from one counter until none is left."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from gentsp_tui.kernels.compiler.jit import inline
from gentsp_tui.model.arrays import Integers

_LINE = 16
"""Words to leave around what one thread writes, so that no other shares its cache line."""


def make_counters(count: int = 1) -> Integers:
    return np.zeros(count + 2 * _LINE, np.int64)[_LINE:-_LINE]


@intrinsic  # type: ignore[untyped-decorator]
def _fetch_and_add(_: Any, counter: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.atomic_rmw(
            "add", array.data, context.get_constant(types.int64, 1), "acq_rel"
        )

    return types.int64(counter), generate


@inline
def next_task(counter: Integers) -> int:
    return int(_fetch_and_add(counter))
