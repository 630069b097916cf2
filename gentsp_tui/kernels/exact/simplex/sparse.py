"""Sparse matrices, stored by rows or by columns. A line is a row or a column."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.model.arrays import Cities, Reals

TINY = 1e-12
"""A number smaller than this is taken for a 0 with a rounding error."""


class Sparse(NamedTuple):
    starts: Cities
    """The first entry of each line, and one beyond the last."""
    indexes: Cities
    values: Reals


def make_sparse(lines: int, entries: int) -> Sparse:
    return allocated(Sparse, entries, np.empty, starts=np.zeros(lines + 2, np.int32))


@helper
def transpose(source: Sparse, lines: int, target: Sparse, target_lines: int) -> None:
    starts = target.starts
    for line in range(target_lines + 2):
        starts[line] = 0
    for entry in range(source.starts[lines]):
        starts[source.indexes[entry] + 2] += 1
    for line in range(target_lines):
        starts[line + 2] += starts[line + 1]
    for line in range(lines):
        for entry in range(source.starts[line], source.starts[line + 1]):
            slot = starts[source.indexes[entry] + 1]
            target.indexes[slot], target.values[slot] = line, source.values[entry]
            starts[source.indexes[entry] + 1] = slot + 1


@inline
def add_line(matrix: Sparse, line: int, factor: float, vector: Reals) -> None:
    for entry in range(matrix.starts[line], matrix.starts[line + 1]):
        vector[matrix.indexes[entry]] += factor * matrix.values[entry]


@inline
def dot(matrix: Sparse, line: int, vector: Reals) -> float:
    total = 0.0
    for entry in range(matrix.starts[line], matrix.starts[line + 1]):
        total += matrix.values[entry] * vector[matrix.indexes[entry]]
    return total


@helper
def set_line(matrix: Sparse, line: int, vector: Reals, first: int, stop: int) -> None:
    """Write the last line from a stretch of a vector. There has to be room for all of it."""
    end = matrix.starts[line]
    for index in range(first, stop):
        matrix.indexes[end], matrix.values[end] = index, vector[index]
        end += abs(vector[index]) > TINY
    matrix.starts[line + 1] = end


@inline
def fill_with_zeros(vector: Reals, count: int) -> None:
    for index in range(count):
        vector[index] = 0.0
