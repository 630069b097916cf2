"""Nearest neighbour, joining fragments, cheapest insertion and Prim's tree."""

from gentsp_tui.kernels.compiler.jit import inline, kernel
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Integers

_FAR = 2**62


@kernel
def order_by_nearest(costs: Costs, order: Cities, cancel: Flags) -> None:
    """Sort `order` into the nearest-neighbour path that starts at its first node."""
    for place in range(1, len(order)):
        if cancel[0]:
            return
        nearest, least = place, _FAR
        for other in range(place, len(order)):
            price = cost(costs, order[place - 1], order[other])
            if price < least or (price == least and order[other] < order[nearest]):
                nearest, least = other, price
        order[place], order[nearest] = order[nearest], order[place]


@kernel
def join_fragments(ranked: Cities2D, degree: Cities, other_end: Cities, joined: Cities2D) -> None:
    """Fill `joined` with the first edges that give no node a third edge, and close no loop.

    Each node starts as a fragment of its own, with itself for its `other_end`.
    """
    count = 0
    for edge in range(len(ranked)):
        a, b = ranked[edge, 0], ranked[edge, 1]
        if count < len(joined) and degree[a] < 2 and degree[b] < 2 and other_end[a] != b:
            far_a, far_b = other_end[a], other_end[b]
            other_end[far_a], other_end[far_b] = far_b, far_a
            degree[a] += 1
            degree[b] += 1
            joined[count, 0], joined[count, 1] = a, b
            count += 1


@inline
def _detour(costs: Costs, a: int, node: int, b: int) -> int:
    return cost(costs, a, node) + cost(costs, node, b) - (cost(costs, a, b) if a != b else 0)


@kernel
def insert_cheapest(
    costs: Costs,
    order: Cities,
    first: int,
    following: Cities,
    behind: Cities,
    detours: Integers,
    cancel: Flags,
) -> None:
    """Insert the other nodes into a tour of the `first` nodes of `order`, the cheapest first.

    `following` links the tour, and `order` ends up in the order of insertion. For each node outside
    the tour, `behind` keeps the node that it would best follow, and `detours` the cost of that.
    """
    split = newest = -1
    for count in range(first, len(order)):
        if cancel[0]:
            return
        chosen = count
        for place in range(count, len(order)):
            node = order[place]
            afresh = split < 0 or behind[node] == split
            if afresh:
                detours[node] = _FAR
            for index in range(count if afresh else 2):
                a = order[index] if afresh else newest if index else split
                detour = _detour(costs, a, node, following[a])
                if detour < detours[node]:
                    behind[node], detours[node] = a, detour
            if detours[node] < detours[order[chosen]]:
                chosen = place
        newest = order[chosen]
        order[chosen], order[count], split = order[count], newest, behind[newest]
        following[newest], following[split] = following[split], newest


@kernel
def grow_tree(costs: Costs, order: Cities, parent: Cities, prices: Integers, cancel: Flags) -> None:
    """Grow Prim's tree from the first node of `order`, and sort `order` as the nodes join."""
    for count in range(1, len(order)):
        if cancel[0]:
            return
        newest, chosen = order[count - 1], count
        for place in range(count, len(order)):
            node = order[place]
            price = cost(costs, newest, node)
            if count == 1 or price < prices[node]:
                parent[node], prices[node] = newest, price
            if prices[node] < prices[order[chosen]]:
                chosen = place
        order[count], order[chosen] = order[chosen], order[count]
