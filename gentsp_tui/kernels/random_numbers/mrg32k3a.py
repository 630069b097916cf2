"""The generator MRG32k3a (L'Ecuyer, 1999), with the streams and substreams of SSJ.

A stream is an array of six integers, which each draw advances in place.
"""

from functools import cache
from typing import TypeAlias

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.randomness.seeds import M1, M2, Seed, seed_numbers

Stream: TypeAlias = Integers
_Matrix: TypeAlias = tuple[tuple[int, ...], ...]

_A12, _A13, _A21, _A23 = 1403580, 810728, 527612, 1370589
_NORM = 1.0 / (M1 + 1)
_STREAM_STEPS = 2**127
_SUBSTREAM_STEPS = 2**76
_RECURRENCES: tuple[tuple[_Matrix, int], ...] = (
    (((0, 1, 0), (0, 0, 1), (-_A13, _A12, 0)), M1),
    (((0, 1, 0), (0, 0, 1), (-_A23, 0, _A21)), M2),
)


def open_stream(seed: Seed, stream: int = 0, substream: int = 0) -> Stream:
    """Open a substream at its start. Streams are 2^127 draws apart, and their substreams 2^76."""
    numbers = seed_numbers(seed)
    state: list[int] = []
    for half, (step, modulus) in zip((numbers[:3], numbers[3:]), _RECURRENCES, strict=True):
        column: _Matrix = tuple((number % modulus,) for number in half)
        for distance, count in ((_STREAM_STEPS, stream), (_SUBSTREAM_STEPS, substream)):
            jump = _power(_power(step, distance, modulus), count, modulus)
            column = _product(jump, column, modulus)
        state += [number for (number,) in column]
    return np.array(state, np.int64)


def _product(left: _Matrix, right: _Matrix, modulus: int) -> _Matrix:
    columns = list(zip(*right, strict=True))
    return tuple(
        tuple(sum(a * b for a, b in zip(row, column, strict=True)) % modulus for column in columns)
        for row in left
    )


@cache
def _power(matrix: _Matrix, exponent: int, modulus: int) -> _Matrix:
    if exponent == 0:
        return ((1, 0, 0), (0, 1, 0), (0, 0, 1))
    root = _power(matrix, exponent // 2, modulus)
    square = _product(root, root, modulus)
    return _product(square, matrix, modulus) if exponent % 2 else square


@inline
def _remainder(number: int, modulus: int) -> int:
    """Take a remainder. The mask rules out a sign, which would double the instructions."""
    return (number & (2**62 - 1)) % modulus


@helper
def uniform(stream: Stream) -> float:
    """Draw a number strictly between 0 and 1, as SSJ's `nextDouble` does."""
    first = _remainder(_A12 * stream[1] + _A13 * (M1 - stream[0]), M1)
    second = _remainder(_A21 * stream[5] + _A23 * (M2 - stream[3]), M2)
    stream[0], stream[1], stream[2] = stream[1], stream[2], first
    stream[3], stream[4], stream[5] = stream[4], stream[5], second
    return float((first - second + (M1 if first <= second else 0)) * _NORM)


@inline
def below(stream: Stream, bound: int) -> int:
    """Draw a whole number from 0 to `bound` - 1, as SSJ's `nextInt(0, bound - 1)` does."""
    return int(uniform(stream) * bound)


@helper
def permute(stream: Stream, cities: Cities) -> None:
    """Fill `cities` with a uniformly random permutation of its indexes."""
    for city in range(len(cities)):
        place = below(stream, city + 1)
        cities[city] = cities[place]
        cities[place] = city
