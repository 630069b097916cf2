"""An order of points that keeps near ones together."""

import numpy as np

from gentsp_tui.kernels.jit import kernel
from gentsp_tui.model.arrays import Cities, Integers, Reals

_BITS = 24


def hilbert_order(points: Reals) -> Cities:
    """The indexes of `points` along a Hilbert curve through their two widest coordinates."""
    sides = np.ptp(points, axis=0)
    plane = points[:, np.sort(np.argsort(-sides, kind="stable")[:2])]
    unit = (plane - plane.min(axis=0)) / (sides.max() or 1.0)
    keys = np.empty(len(points), np.int64)
    hilbert_keys(np.ascontiguousarray(unit * (2**_BITS - 1), np.int64), keys)
    return np.argsort(keys, kind="stable").astype(np.int32)


@kernel
def hilbert_keys(cells: Integers, keys: Integers) -> None:
    for index in range(len(cells)):
        x, y, key = cells[index, 0], cells[index, 1], 0
        for bit in range(_BITS - 1, -1, -1):
            right, up = (x >> bit) & 1, (y >> bit) & 1
            key = 4 * key + ((3 * right) ^ up)
            # The lower quadrants hold the curve transposed, and the right one mirrored too.
            mirror, transpose = -(right & (1 - up)), (x ^ y) & (up - 1)
            x, y = x ^ transpose ^ mirror, y ^ transpose ^ mirror
        keys[index] = key
