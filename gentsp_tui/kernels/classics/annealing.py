"""Simulated annealing at one temperature (Kirkpatrick, Gelatt and Vecchi, 1983)."""

import math

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, below, uniform
from gentsp_tui.kernels.tours import after, before, locate, reverse
from gentsp_tui.model.arrays import Cities, Cities2D, Flags

_FAR_SHARE = 0.1
"""This share of the moves goes towards any city, near or not, so that every tour can be reached."""
_HOPELESS = 30.0
"""An increase of so many times the temperature has almost no chance, and gets no random draw."""


@inline
def accepts(increase: int, temperature: float, stream: Stream) -> bool:
    """Decide by Metropolis' rule whether to take a move."""
    if increase <= 0 or increase >= _HOPELESS * temperature:
        return increase <= 0
    return uniform(stream) < math.exp(-increase / temperature)


@helper
def _exchange(tour: Cities, position: Cities, a: int, b: int, c: int) -> None:
    """Make the 2-opt move that breaks the edge a-b and joins a to c."""
    if tour[after(position[a], len(tour))] == b:
        reverse(tour, position, position[b], position[c])
    else:
        reverse(tour, position, position[c], position[b])


@inline
def _beside(tour: Cities, position: Cities, node: int, forwards: bool) -> int:
    place, size = position[node], len(tour)
    return int(tour[after(place, size) if forwards else before(place, size)])


@kernel
def anneal(
    costs: Costs,
    near: Cities2D,
    temperature: float,
    trials: int,
    tour: Cities,
    position: Cities,
    stream: Stream,
    cancel: Flags,
) -> int:
    """Try moves that join a to c, by a reversal or by moving a. Return how many were taken."""
    locate(tour, position)
    taken = 0
    for _ in range(trials):
        if cancel[0]:
            break
        a, way = below(stream, len(tour)), below(stream, 4)
        far = uniform(stream) < _FAR_SHARE
        c = below(stream, len(tour)) if far else int(near[a, below(stream, near.shape[1])])
        forwards, moves_the_city = way & 1 == 1, way > 1
        b, d = _beside(tour, position, a, forwards), _beside(tour, position, c, forwards)
        z = _beside(tour, position, a, not forwards)
        if (c == a) | (c == b) | (c == z):
            continue
        increase = cost(costs, a, c) - cost(costs, a, b) - cost(costs, c, d)
        if moves_the_city:
            increase += cost(costs, a, d) + cost(costs, z, b) - cost(costs, z, a)
        else:
            increase += cost(costs, b, d)
        if accepts(increase, temperature, stream):
            taken += 1
            if moves_the_city:
                _exchange(tour, position, z, a, c)
                _exchange(tour, position, z, c, b)
            else:
                _exchange(tour, position, a, b, c)
    return taken
