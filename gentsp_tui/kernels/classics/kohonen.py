"""Kohonen's self-organising ring (Angéniol, de la Croix Vaubois and Le Texier, 1988)."""

import math

from gentsp_tui.kernels.compiler.jit import inline, kernel
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, permute
from gentsp_tui.model.arrays import Cities, Flags, Reals2D

_WIDTHS = 4.0
"""Beyond so many widths, a neighbour's share of the pull is under a thousandth, and is left out."""


@inline
def _winner(ring: Reals2D, x: float, y: float) -> int:
    winner, least = 0, math.inf
    for point in range(len(ring)):
        square = (ring[point, 0] - x) ** 2 + (ring[point, 1] - y) ** 2
        if square < least:
            winner, least = point, square
    return winner


@inline
def reach_of(width: float, size: int) -> int:
    """Count the points on each side of a winner that move with it, on a ring of `size` points."""
    return min(int(_WIDTHS * width), (size - 1) // 2)


@kernel
def learn(
    cities: Reals2D,
    ring: Reals2D,
    rate: float,
    width: float,
    stream: Stream,
    order: Cities,
    winners: Cities,
    cancel: Flags,
) -> None:
    """Let each city, in a random `order`, pull its nearest ring point and those beside it."""
    permute(stream, order)
    size = len(ring)
    reach = reach_of(width, size)
    for city in order:
        if cancel[0]:
            return
        x, y = cities[city, 0], cities[city, 1]
        winners[city] = winner = _winner(ring, x, y)
        for offset in range(-reach, reach + 1):
            point = (winner + offset + size) % size
            pull = rate * math.exp(-offset * offset / (2.0 * width * width))
            ring[point, 0] += pull * (x - ring[point, 0])
            ring[point, 1] += pull * (y - ring[point, 1])
