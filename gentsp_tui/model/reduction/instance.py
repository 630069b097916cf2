"""The one kind of problem that solvers see: a closed, symmetric tour with integer costs."""

import math
from dataclasses import dataclass
from enum import IntEnum

from gentsp_tui.model.arrays import Cities, Integers, Reals

TOLERANCE = 1e-9
"""With real distances, a tour is optimal if none is shorter by this share of its length."""
_WIDEST_TOLERANCE = 1e-7


class Formula(IntEnum):
    """How the cost of an edge comes from its two nodes. All but two read `points`."""

    ROUNDED = 0
    """The straight line, to the nearest whole number."""
    CEILING = 1
    """The straight line divided by the root of `factor`, rounded up."""
    MANHATTAN = 2
    MAXIMUM = 3
    ARC = 4
    """The angle on the unit sphere times `factor`, rounded down, plus one."""
    MATRIX = 5
    DIRECTED = 6
    """With m rows in the matrix, node i enters city i and node m + i leaves it."""
    FLOOR = 7
    """The straight line rounded down, times `factor`."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """Nodes and costs. A forced edge is cheaper by `penalty`, and a forbidden one costs `penalty`.

    The penalty outweighs any difference between tours, so a solver that minimises cost respects
    both kinds without knowing of them. A matrix has the penalties written into it.
    """

    size: int
    formula: Formula
    points: Reals
    """A row for each node but the depot; none for a matrix."""
    factor: float
    matrix: Integers
    depot: int
    """The node that closes an open path, at no cost from any city; -1 for a closed tour."""
    forced: Cities
    forbidden: Cities
    """Both have a row of two nodes for each edge. A matrix lists no forbidden edge here."""
    penalty: int
    """Zero where no edge is forced or forbidden."""
    scale: float
    """Units of cost in one unit of the user's length."""
    whole: bool
    """Whether the user's distances are whole numbers."""
    least: float = 0.0
    """A length that no tour is below, whatever the rounding: 0, unless a distance is negative."""
    offset: int = 0
    """What was taken off the edges of every tour alike."""
    huge: tuple[int, float] | None = None
    """A cost, and the far larger distance that it stands for."""
    unit: str = ""
    """The problem's, for writing lengths."""

    def length(self, cost: float) -> float:
        """A tour's cost in the user's units, exact to within the rounding of its edges."""
        cost += self.penalty * len(self.forced) + self.offset
        if self.penalty and 2 * cost > self.penalty:
            return float("inf")
        rest, huge = cost, 0.0
        if self.huge is not None and (count := round(cost / self.huge[0])) > 0:
            each = int(self.huge[1]) if self.whole else self.huge[1]
            rest, huge = cost - count * self.huge[0], count * each
        length = rest if self.scale == 1.0 else rest / self.scale
        return length + huge if huge else length

    def floor(self, bound: int) -> float:
        """A length that no tour is below, from such a cost."""
        length = max(self.length(bound - self._rounding), self.least)
        coarse = self._rounding and 2**53 < abs(length) < math.inf
        return math.nextafter(length, -math.inf) if coarse else length

    def is_precise(self, length: float) -> bool:
        """Whether costs tell lengths apart: whole ones exactly, others to about seven figures."""
        return self.tolerance(length) <= (0.0 if self.whole else _WIDEST_TOLERANCE)

    def tolerance(self, length: float) -> float:
        """The share of this length by which a proof may miss a shorter tour: a power of ten."""
        if not self._rounding:
            return 0.0
        if not length:
            return math.inf
        share = max(self._rounding / self.scale / abs(length), TOLERANCE)
        return 10.0 ** math.ceil(min(math.log10(share), 0.0))

    def slack(self, cost: int) -> int:
        """What a proof may leave of the tolerance to its bounds, once rounding has had its part."""
        tolerance = min(self.tolerance(self.length(cost)), _WIDEST_TOLERANCE)
        total = abs(cost + self.penalty * len(self.forced) + self.offset)
        return max(int(tolerance * total) - self.size, 0)

    @property
    def _rounding(self) -> int:
        return 0 if self.scale == 1.0 and self.whole else 2 * self.size
