"""An order of points that keeps near ones together."""

import numpy as np

from gentsp_tui.kernels.compiler.jit import kernel
from gentsp_tui.model.arrays import Cities, Integers, Integers2D, Reals, extent

_BITS = 21
"""Each coordinate and a point's index get so many bits, so that all three sort as one number."""
_CROWD = 64


def hilbert_order(points: Reals) -> Cities:
    """Order the indexes of `points` along a Hilbert curve through their two widest coordinates."""
    low, sides = extent(points)
    if not sides.any():
        return np.arange(len(points), dtype=np.int32)
    cells, keys = np.empty((len(points), 2), np.int64), np.empty(len(points), np.int64)
    for column, axis in enumerate(np.sort(np.argsort(-sides, kind="stable")[:2])):
        cells[:, column] = (points[:, axis] - low[axis]) / sides.max() * (2**_BITS - 1)
    hilbert_keys(cells, keys)
    keys = np.sort(keys << _BITS | np.arange(len(points)))
    order: Cities = (keys & (2**_BITS - 1)).astype(np.int32)
    # One far outlier leaves all the rest in one cell. A crowded cell gets a curve of its own.
    edges = np.flatnonzero(np.diff(keys >> _BITS, prepend=-1, append=-1))
    for cell in np.flatnonzero(np.diff(edges) > _CROWD):
        crowd = order[edges[cell] : edges[cell + 1]]
        crowd[:] = crowd[hilbert_order(points[crowd])]
    return order


@kernel
def hilbert_keys(cells: Integers2D, keys: Integers) -> None:
    for index in range(len(cells)):
        x, y, key = cells[index, 0], cells[index, 1], 0
        for bit in range(_BITS - 1, -1, -1):
            right, up = (x >> bit) & 1, (y >> bit) & 1
            key = 4 * key + ((3 * right) ^ up)
            # The lower quadrants hold the curve transposed, and the right one mirrored too.
            mirror, transpose = -(right & (1 - up)), (x ^ y) & (up - 1)
            x, y = x ^ transpose ^ mirror, y ^ transpose ^ mirror
        keys[index] = key
