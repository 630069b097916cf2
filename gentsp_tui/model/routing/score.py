"""What a solution achieves, and how far two sums of reals may differ and still be equal."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Reals

_TOLERANCE = 1e-11


def loosened(limit: Reals | float, share: float = 1.0) -> Reals:
    """Give a limit room for the rounding of sums of reals, which never amounts to a whole unit."""
    return np.asarray(limit + share * np.minimum(_TOLERANCE * np.abs(limit), 0.25))


class Score(NamedTuple):
    """What a solution achieves. The least is the best."""

    unserved: int
    """How many required stops are left out. One that has a priority counts for many."""
    forgone: float
    """The prize that is collected, with a minus sign."""
    objective: float
    total: float

    def beats(self, other: "Score") -> bool:
        """Compare two scores. Figures that differ only by the rounding of their sums are equal."""
        for mine, theirs in zip(self, other, strict=True):
            if mine > loosened(theirs, 0.1) or theirs > loosened(mine, 0.1):
                return mine < theirs
        return False
