"""The minimum spanning tree over all edges between points, under node penalties, in O(n log n).

It is Borůvka's algorithm on a k-d tree. Each box knows the least penalty in it, and whether it lies
within one component, so that a search for the cheapest way out of a component skips most boxes.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, cost, distance_from
from gentsp_tui.kernels.geometry.kd_tree import LEAF, KdTree, build_kd_tree, span_to_box
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Reals
from gentsp_tui.model.reduction.instance import Formula
from gentsp_tui.model.solutions.tour import positions

_MIXED, _EMPTY = -1, -2
_FEWEST_POINTS = 3000
"""With fewer points than this, trying every edge is about as quick."""


class Components(NamedTuple):
    """The components so far, each known by its leader. Points are numbered as in the k-d tree."""

    pi: Reals
    leader: Cities
    floor: Reals
    """For each point, a lower bound on the weight of its edges to other components."""
    least: Reals
    cheapest: Cities2D
    """For each component, the weight and the two ends of its cheapest way out."""
    box_pi: Reals
    box_leader: Cities


def suits_boruvka(costs: Costs) -> bool:
    return len(costs.points) > _FEWEST_POINTS


def span_all_points(costs: Costs, pi: Reals, tree: Cities, cancel: Flags) -> None:
    """Fill `tree` with the cheapest tree between all nodes but the last."""
    assert costs.formula != Formula.MATRIX, "a table of costs bounds no box"
    size = costs.size - 1
    boxes = build_kd_tree(costs.points[:size], costs.formula)
    components = Components(
        pi=pi[boxes.indexes],
        leader=np.arange(size, dtype=np.int32),
        floor=np.full(size, -np.inf),
        least=np.empty(size),
        cheapest=np.empty((size, 2), np.int32),
        box_pi=np.full(len(boxes.bounds), np.inf),
        box_leader=np.full(len(boxes.bounds), _EMPTY, np.int32),
    )
    join_components(costs, boxes, positions(boxes.indexes), components, tree, cancel)


@kernel
def join_components(
    costs: Costs,
    boxes: KdTree,
    place: Cities,
    components: Components,
    tree: Cities2D,
    cancel: Flags,
) -> None:
    size, count, leader = len(place), 0, components.leader
    for node in range(size if costs.penalty else 0):
        for partner in costs.partners[node]:  # Forced edges are cheap however long they are.
            if node < partner < size:
                count += _join(boxes, leader, place[node], place[partner], tree, count)
    while count < len(tree):
        _label_boxes(components, size)
        for point in range(size):
            if cancel[0]:
                return
            if components.floor[point] < components.least[leader[point]]:
                _search_from(costs, boxes, components, point)
        for point in range(size):
            if components.least[point] < np.inf:
                ends = components.cheapest[point]
                count += _join(boxes, leader, ends[0], ends[1], tree, count)


@helper
def _root(leader: Cities, point: int) -> int:
    while leader[point] != point:
        leader[point] = leader[leader[point]]
        point = leader[point]
    return point


@helper
def _join(boxes: KdTree, leader: Cities, a: int, b: int, tree: Cities, count: int) -> int:
    one, other = _root(leader, a), _root(leader, b)
    if one == other:
        return 0
    leader[max(one, other)] = min(one, other)
    tree[count, 0], tree[count, 1] = boxes.indexes[a], boxes.indexes[b]
    return 1


@inline
def _label_boxes(components: Components, size: int) -> None:
    box_leader, box_pi = components.box_leader, components.box_pi
    leaves = len(box_pi) // 2
    for point in range(size):
        own, box = _root(components.leader, point), leaves + point // LEAF
        components.leader[point], components.least[point] = own, np.inf
        box_leader[box] = own if point % LEAF == 0 or box_leader[box] == own else _MIXED
        box_pi[box] = min(box_pi[box], components.pi[point])
    for box in range(leaves - 1, 0, -1):
        left, right = box_leader[2 * box], box_leader[2 * box + 1]
        box_leader[box] = left if (right == left) | (right == _EMPTY) else _MIXED
        box_pi[box] = min(box_pi[2 * box], box_pi[2 * box + 1])


@inline
def _search_from(costs: Costs, boxes: KdTree, components: Components, point: int) -> None:
    """Climb from the point's own leaf, and on the way look through each box that was left out."""
    own, leaves, pi = components.leader[point], len(boxes.bounds) // 2, components.pi
    least, node = components.least[own], boxes.indexes[point]
    top = box = inner = leaves + point // LEAF
    while True:
        if components.box_leader[box] != own and components.box_leader[box] != _EMPTY:
            span = span_to_box(boxes, box, point) * (1.0 - 1e-14)
            if distance_from(costs, span, span) + pi[point] + components.box_pi[box] < least:
                if box < leaves:
                    box *= 2
                    continue
                first = (box - leaves) * LEAF
                for other in range(first, min(first + LEAF, len(pi))):
                    if components.leader[other] != own:
                        weight = cost(costs, node, boxes.indexes[other]) + pi[point] + pi[other]
                        if weight < least:
                            least = weight
                            components.cheapest[own, 0], components.cheapest[own, 1] = point, other
        while box != top and box & 1:
            box >>= 1
        if box != top:
            box += 1
        elif inner == 1:
            break
        else:
            top = box = inner ^ 1
            inner >>= 1
    components.least[own] = components.floor[point] = least
