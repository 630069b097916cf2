"""Sharing tasks out among threads, which take numbers from one counter until none is left."""

import numpy as np

from gentsp_tui.kernels.compiler.jit import fetch_and_add, inline
from gentsp_tui.model.arrays import Integers

_PADDING = 16
"""So many words are left around what one thread writes, so that no other shares its cache line."""


def make_counters(count: int = 1) -> Integers:
    return np.zeros(count + 2 * _PADDING, np.int64)[_PADDING:-_PADDING]


@inline
def next_task(counter: Integers) -> int:
    return fetch_and_add(counter)
