"""Two ways to build a fair tour at random in linear time, for a population to start from.

They fail differently. Nearest neighbour gets the details right and leaves some long jumps; random
insertion gets the outline right, which matters most where cities come in clusters.

Both take a `curve`, any tour that keeps near nodes together, to find a node when the lists of
neighbours have none to offer.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.random_numbers.splitmix import RandomState, make_rng, random_below, seed_rng
from gentsp_tui.kernels.tours import before, restore_forced_edges
from gentsp_tui.model.arrays import Cities

_WINDOW = 32
"""The most nodes to try on each side along the curve."""
_SKIP_ODDS = 8
"""Once in so many times, the nearest-neighbour tour passes over the nearest node."""


class Links(NamedTuple):
    lower: Cities
    higher: Cities
    """`lower` and `higher` link some of the nodes along the curve."""
    preceding: Cities
    following: Cities
    """`preceding` and `following` link the tour that insertion has built so far."""
    rng: RandomState


def make_links(size: int) -> Links:
    return allocated(Links, size, np.empty, rng=make_rng())


@kernel
def build_at_random(
    costs: Costs,
    near: Neighbours,
    curve: Cities,
    links: Links,
    key: int,
    task: int,
    by_insertion: bool,
    tour: Cities,
) -> None:
    seed_rng(links.rng, key, task)
    for place in range(len(curve)):
        previous, node = curve[before(place, len(curve))], curve[place]
        links.lower[node], links.higher[previous] = previous, node
    if by_insertion:
        _random_insertion(costs, near, links, tour)
    else:
        _nearest_neighbour(costs, near, links, tour)
    restore_forced_edges(costs, tour, links.lower, links.higher)


@inline
def _nearest_neighbour(costs: Costs, near: Neighbours, links: Links, tour: Cities) -> None:
    """From a random node, go on to the nearest that is left."""
    node = random_below(links.rng, costs.size)
    for place in range(costs.size):
        tour[place] = node
        down, up = links.lower[node], links.higher[node]
        links.higher[down], links.lower[up], links.lower[node] = up, down, -1
        chosen = _near_and_left(costs, near, links, node)
        if chosen < 0 and place + 1 < costs.size:
            chosen = _nearest_on_curve(costs, links, node, down, up)
        node = chosen


@inline
def _near_and_left(costs: Costs, near: Neighbours, links: Links, node: int) -> int:
    chosen = -1
    for rank in range(near.nodes.shape[1]):
        other = near.nodes[node, rank]
        if links.lower[other] >= 0:
            if chosen >= 0:
                return int(other)
            chosen = other
            if costs.partners[node, 0] == other or random_below(links.rng, _SKIP_ODDS):
                break
    return chosen


@helper
def _nearest_on_curve(costs: Costs, links: Links, node: int, down: int, up: int) -> int:
    chosen, least = up, 2**62
    for _ in range(_WINDOW):
        for other in (down, up):
            length = cost(costs, node, other)
            if length < least:
                chosen, least = other, length
        down, up = links.lower[down], links.higher[up]
    return chosen


@inline
def _random_insertion(costs: Costs, near: Neighbours, links: Links, tour: Cities) -> None:
    """Insert the nodes in a random order, each beside a near one."""
    lower, higher, preceding = links.lower, links.higher, links.preceding
    following, rng = links.following, links.rng
    for node in range(costs.size):
        place = random_below(rng, node + 1)
        tour[node], following[node] = tour[place], -1
        tour[place] = node
    # The last node is unlinked first, so each keeps its neighbours among the earlier ones.
    for turn in range(costs.size - 1, 0, -1):
        node = tour[turn]
        higher[lower[node]], lower[higher[node]] = higher[node], lower[node]
    following[tour[0]] = preceding[tour[0]] = tour[0]
    for turn in range(1, costs.size):
        node = tour[turn]
        higher[lower[node]] = lower[higher[node]] = node
        reach = min(turn // 2 + 1, 2 + costs.size // (4 * turn), 2 * _WINDOW)
        tail = _cheapest_gap(costs, near, links, node, reach)
        following[node], preceding[node] = following[tail], tail
        preceding[following[tail]] = node
        following[tail] = node
    node = 0
    for place in range(costs.size):
        tour[place] = node
        node = following[node]


@inline
def _cheapest_gap(costs: Costs, near: Neighbours, links: Links, node: int, reach: int) -> int:
    """Find the node after which `node` makes the least detour."""
    best, least, down, up = -1, 0, node, node
    for index in range(2 * reach + near.nodes.shape[1]):
        if index >= 2 * reach:
            other = near.nodes[node, index - 2 * reach]
        elif index & 1:
            other = down = links.lower[down]
        else:
            other = up = links.higher[up]
        if links.following[other] >= 0:
            for a in (other, links.preceding[other]):
                b = links.following[a]
                detour = cost(costs, a, node) + cost(costs, node, b) - cost(costs, a, b)
                if best < 0 or detour < least:
                    best, least = a, detour
    return best
