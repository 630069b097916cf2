"""Reading the cuts of a stored proof, in any format."""

from itertools import pairwise

import numpy as np

from gentsp_tui.kernels.cuts.inequalities import COMB, SUBTOUR, Cut, Cuts, cut_of, unpacked
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.base import State


def stored_cuts(arrays: State, size: int) -> list[Cut]:
    starts = arrays["starts"]
    if "words" in arrays:
        return unpacked(Cuts(**arrays), len(starts) - 1)
    return [_from_sets(arrays["intervals"][a:b], size) for a, b in pairwise(starts.tolist())]


def _from_sets(intervals: Cities, size: int) -> Cut:
    """Formats 2 and 3 have rows of a set, a first node and one beyond. The handle is set 0."""
    atoms, teeth = np.zeros(size, np.int64), int(intervals[-1, 0])
    for number, first, stop in intervals.tolist():
        atoms[first:stop] += 2 * number or 1
    return cut_of(COMB, 3 * teeth + 1, atoms) if teeth else cut_of(SUBTOUR, 2, atoms)
