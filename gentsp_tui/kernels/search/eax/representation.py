"""Tours as EAX holds them, and the ports in which it describes a child of parent A.

Place p of A has the port 2p on its left and the port 2p + 1 on its right. An edge joins two ports.
A child is A with some ports joined otherwise, so it is made and scored without being copied.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import inline
from gentsp_tui.model.arrays import Cities, Cities2D, Integers


class Tours(NamedTuple):
    """A population, with a row for each individual."""

    nodes: Cities2D
    places: Cities2D
    """The place of each node."""
    costs: Integers


class Parent(NamedTuple):
    nodes: Cities
    places: Cities


def make_tours(nodes: Cities, costs: Integers) -> Tours:
    places, order = np.empty_like(nodes), np.arange(nodes.shape[1], dtype=np.int32)
    for row, tour in zip(places, nodes, strict=True):
        row[tour] = order
    return Tours(nodes, places, costs)


def unchanged_mates(size: int) -> Cities:
    """Give, for each port, the port at the other end of its edge in A."""
    ports = np.arange(2 * size, dtype=np.int32)
    mates: Cities = (ports + 2 * (ports & 1) - 1) % (2 * size)
    return mates


@inline
def parent(tours: Tours, individual: int) -> Parent:
    return Parent(tours.nodes[individual], tours.places[individual])


@inline
def facing(port: int, size: int) -> int:
    """Give the port at the other end of A's edge."""
    other = port + 2 * (port & 1) - 1
    return 0 if other == 2 * size else 2 * size - 1 if other < 0 else other


@inline
def are_adjacent(p: int, q: int, size: int) -> bool:
    apart = abs(p - q)
    return bool((apart == 1) | (apart == size - 1))
