"""What a solution achieves, and how far two sums of reals may differ and still be equal."""

from collections.abc import Sequence
from typing import Any, NamedTuple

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
    moved: int
    """How many stops change vehicle, where an earlier plan is to be kept."""
    forgone: float
    """The prize that is collected, with a minus sign."""
    objective: float
    total: float

    @classmethod
    def stored(cls, values: Sequence[Any]) -> "Score":
        """Take a score as it was stored. Up to format 8, it lacks `moved`."""
        return cls(*values) if len(values) == len(cls._fields) else cls(values[0], 0, *values[1:])

    def beats(self, other: "Score") -> bool:
        """Compare two scores. Figures that differ only by the rounding of their sums are equal."""
        for mine, theirs in zip(self, other, strict=True):
            if mine > loosened(theirs, 0.1) or theirs > loosened(mine, 0.1):
                return mine < theirs
        return False
