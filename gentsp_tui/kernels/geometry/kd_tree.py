"""Nearest points, overall and in each quadrant, from a k-d tree split along a Hilbert curve.

SciPy's k-d tree has no search by quadrant, cannot be called off, and takes longer to import
than a small problem takes to solve.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Reals, Reals2D, extent
from gentsp_tui.model.reduction.instance import Formula

LEAF = 8
_ANYWHERE = -1
_MANHATTAN, _MAXIMUM = int(Formula.MANHATTAN), int(Formula.MAXIMUM)


class KdTree(NamedTuple):
    """A k-d tree. Box b holds boxes 2b and 2b + 1, and the second half of the boxes are leaves."""

    points: Reals2D
    """The points along the curve, with three coordinates of which the first two vary most."""
    indexes: Cities
    """The original index of each point."""
    bounds: Reals2D
    """For each box, three lowest coordinates and three highest."""
    formula: int


def build_kd_tree(points: Reals, formula: int) -> KdTree:
    indexes, widest_first = hilbert_order(points), np.argsort(-extent(points)[1], kind="stable")
    solid = np.zeros((len(points), 3))
    solid[:, : points.shape[1]] = points.take(indexes, axis=0)[:, widest_first]
    starts = np.arange(0, len(points), LEAF)
    leaves = 1 << (len(starts) - 1).bit_length()
    bounds = np.tile(np.repeat([np.inf, -np.inf], 3), (2 * leaves, 1))
    bounds[leaves : leaves + len(starts), :3] = np.minimum.reduceat(solid, starts)
    bounds[leaves : leaves + len(starts), 3:] = np.maximum.reduceat(solid, starts)
    while leaves := leaves // 2:
        halves = bounds[2 * leaves : 4 * leaves]
        bounds[leaves : 2 * leaves, :3] = np.minimum(halves[::2, :3], halves[1::2, :3])
        bounds[leaves : 2 * leaves, 3:] = np.maximum(halves[::2, 3:], halves[1::2, 3:])
    return KdTree(solid, indexes, bounds, formula)


@kernel
def find_neighbours(
    tree: KdTree, first: int, last: int, each: int, found: Cities2D, spans: Reals, cancel: Flags
) -> None:
    """Fill the rows of `found` for the points from `first` to before `last` along the curve.

    A row ends with the `each` nearest points of each quadrant, and starts with the nearest of
    all. Where there are too few it holds -1. `spans` is as long as a row.
    """
    overall = found.shape[1] - 4 * each
    for point in range(first, last):
        if cancel[0]:
            return
        row = found[tree.indexes[point]]
        _search(tree, point, _ANYWHERE, row[:overall], spans)
        for quadrant in range(4 if each else 0):
            own, count = row[overall + quadrant * each : overall + (quadrant + 1) * each], 0
            for other in row[:overall]:
                if count < each and other >= 0 and _quadrant(tree, point, other) == quadrant:
                    own[count] = other
                    count += 1
            if count < each:
                _search(tree, point, quadrant, own, spans)
        for column in range(len(row)):
            if row[column] >= 0:
                row[column] = tree.indexes[row[column]]


@helper
def _search(tree: KdTree, point: int, quadrant: int, nearest: Cities, spans: Reals) -> None:
    """Climb from the point's own leaf, and on the way look through each box that was left out."""
    last, leaves = len(nearest) - 1, len(tree.bounds) // 2
    for rank in range(len(nearest)):
        nearest[rank], spans[rank] = -1, np.inf
    top = box = inner = leaves + point // LEAF
    while True:
        if _may_hold(tree, box, point, quadrant, spans[last]):
            if box < leaves:
                box *= 2
                continue
            first = (box - leaves) * LEAF
            for other in range(first, min(first + LEAF, len(tree.points))):
                span = _span_between(tree, point, other)
                if span >= spans[last] or other == point:
                    continue
                if quadrant == _ANYWHERE or _quadrant(tree, point, other) == quadrant:
                    rank = last
                    while rank > 0 and spans[rank - 1] > span:
                        nearest[rank], spans[rank] = nearest[rank - 1], spans[rank - 1]
                        rank -= 1
                    nearest[rank], spans[rank] = other, span
        while box != top and box & 1:
            box >>= 1
        if box != top:
            box += 1
        elif inner == 1:
            return
        else:
            top = box = inner ^ 1
            inner >>= 1


@inline
def _quadrant(tree: KdTree, point: int, other: int) -> int:
    """Number the quadrant of `other` from 0 to 3, anticlockwise, or give 4 for the same spot.

    Each quadrant includes the half-axis that it starts from.
    """
    dx = tree.points[other, 0] - tree.points[point, 0]
    dy = tree.points[other, 1] - tree.points[point, 1]
    if dy > 0 or (dy == 0 and dx > 0):
        return 0 if dx > 0 else 1
    return 2 if dx < 0 else 3 if dy < 0 else 4


@inline
def _may_hold(tree: KdTree, box: int, point: int, quadrant: int, within: float) -> bool:
    bounds, (x, y, _) = tree.bounds[box], tree.points[point]
    left, below, right, above = x - bounds[0], y - bounds[1], bounds[3] - x, bounds[4] - y
    if quadrant != _ANYWHERE:
        onward, aside = (right, above) if quadrant == 0 else (above, left)
        if quadrant >= 2:
            onward, aside = (left, below) if quadrant == 2 else (below, right)
        if onward <= 0 or aside < 0:
            return False
    return span_to_box(tree, box, point) < within


@inline
def span_to_box(tree: KdTree, box: int, point: int) -> float:
    bounds, (x, y, z) = tree.bounds[box], tree.points[point]
    dx, dy = max(bounds[0] - x, x - bounds[3], 0.0), max(bounds[1] - y, y - bounds[4], 0.0)
    return _span(tree, dx, dy, max(bounds[2] - z, z - bounds[5], 0.0))


@inline
def _span_between(tree: KdTree, point: int, other: int) -> float:
    a, b = tree.points[point], tree.points[other]
    return _span(tree, abs(a[0] - b[0]), abs(a[1] - b[1]), abs(a[2] - b[2]))


@inline
def _span(tree: KdTree, dx: float, dy: float, dz: float) -> float:
    """Give a measure that grows with the cost, and needs no square root."""
    if tree.formula == _MANHATTAN:
        return dx + dy + dz
    return max(dx, dy, dz) if tree.formula == _MAXIMUM else dx * dx + dy * dy + dz * dz
