"""Merging what several windows have found.

Each window's exchange leaves one tour, but two together can leave subtours. These are long and lie
side by side, so the cheapest 2-opt move that joins them (Karp, 1979) costs next to nothing.
"""

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, kernel
from gentsp_tui.kernels.costs import Costs, cost, edge_costs
from gentsp_tui.kernels.search.windows.partition_crossover import Difference, recombine
from gentsp_tui.model.arrays import Cities, Cities2D, Integers

_MOST_JOINS_TRIED = 20_000
NO_JOIN = 2**62


def merged(
    costs: Costs, near: Cities, tour: Cities, differences: list[Difference]
) -> tuple[Cities, int]:
    """Merge by partition crossover or by patching, whichever is better. Return the gain too."""
    child, gains = recombine(costs, tour, differences)
    removed, added = (np.concatenate(edges) for edges in zip(*differences, strict=True))
    offered = int(edge_costs(costs, removed).sum() - edge_costs(costs, added).sum())
    gain = int(gains.sum())
    if gain >= offered:
        return child, gain
    links, patched = np.empty((len(tour), 2), np.int32), np.empty_like(tour)
    links[tour, 0], links[tour, 1] = np.roll(tour, 1), np.roll(tour, -1)
    exchange_edges(links, removed, added)
    price = patch(
        costs, near, links, np.full_like(tour, -1), np.zeros_like(tour, np.int64), patched
    )
    return (patched, offered - price) if offered - price > gain else (child, gain)


@kernel
def exchange_edges(links: Cities2D, removed: Cities2D, added: Cities2D) -> None:
    for edge in removed:
        _relink(links, edge[0], edge[1], -1)
        _relink(links, edge[1], edge[0], -1)
    for edge in added:
        _relink(links, edge[0], -1, edge[1])
        _relink(links, edge[1], -1, edge[0])


@kernel
def patch(
    costs: Costs, near: Cities2D, links: Cities2D, label: Cities, sizes: Integers, tour: Cities
) -> int:
    """Join the smallest subtour to another, until `tour` holds the only one. Return the price."""
    count, price = 0, 0
    for node in range(len(label)):
        if label[node] < 0:
            sizes[node] = _trace(links, node, label, node, tour)
            count += 1
    for _ in range(count - 1):
        smallest = -1
        for node in range(len(sizes)):
            if sizes[node] and (smallest < 0 or sizes[node] < sizes[smallest]):
                smallest = node
        _trace(links, smallest, label, smallest, tour)
        least, a, b, c, d = _cheapest_join(costs, near, links, label, tour[: sizes[smallest]])
        if least == NO_JOIN:
            return NO_JOIN
        sizes[label[c]] += _trace(links, smallest, label, label[c], tour)
        sizes[smallest], price = 0, price + least
        _relink(links, a, b, c)
        _relink(links, b, a, d)
        _relink(links, c, d, a)
        _relink(links, d, c, b)
    _trace(links, 0, label, 0, tour)
    return price


@helper
def _relink(links: Cities, node: int, old: int, new: int) -> None:
    links[node, 0 if links[node, 0] == old else 1] = new


@helper
def _trace(links: Cities, first: int, label: Cities, name: int, nodes: Cities) -> int:
    """List and label the subtour through `first`, and return its size."""
    previous, node, size = np.int64(links[first, 0]), np.int64(first), 0
    while size == 0 or node != first:
        nodes[size], label[node] = node, name
        previous, node = node, links[node, 0] + links[node, 1] - previous
        size += 1
    return size


@helper
def _cheapest_join(
    costs: Costs, near: Cities, links: Cities, label: Cities, subtour: Cities
) -> tuple[int, int, int, int, int]:
    """Find the cheapest join: its price, and the edges ab and cd that give way to ac and bd."""
    least, best, tried = NO_JOIN, (subtour[0], subtour[0], subtour[0], subtour[0]), 0
    for a in subtour:
        for c in near[a]:
            if c < 0 or label[c] == label[a]:
                continue
            tried += 1
            for b in links[a]:
                for d in links[c]:
                    price = cost(costs, a, c) + cost(costs, b, d)
                    price -= cost(costs, a, b) + cost(costs, c, d)
                    if price < least:
                        least, best = price, (a, b, c, d)
        if tried > _MOST_JOINS_TRIED:
            break
    return least, best[0], best[1], best[2], best[3]
