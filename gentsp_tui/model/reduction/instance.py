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
    """The cost is the straight line, to the nearest whole number."""
    CEILING = 1
    """The cost is the straight line divided by the root of `factor`, rounded up."""
    MANHATTAN = 2
    MAXIMUM = 3
    ARC = 4
    """The cost is the angle on the unit sphere times `factor`, rounded down, plus one."""
    MATRIX = 5
    DIRECTED = 6
    """With m rows in the matrix, node i enters city i and node m + i leaves it."""
    FLOOR = 7
    """The cost is the straight line rounded down, times `factor`."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """Nodes and costs. A forced edge is cheaper by `penalty`, and a forbidden one costs `penalty`.

    The penalty outweighs any difference between tours, so a solver that minimises cost respects
    both kinds without knowing of them. A matrix has the penalties written into it.
    """

    size: int
    formula: Formula
    points: Reals
    """Each node but the depot has a row. A matrix has no points."""
    factor: float
    matrix: Integers
    depot: int
    """This node closes an open path, at no cost from any city. It is -1 for a closed tour."""
    forced: Cities
    forbidden: Cities
    """Both have a row of two nodes for each edge. A matrix lists no forbidden edge here."""
    penalty: int
    """It is zero where no edge is forced or forbidden."""
    scale: float
    """One unit of the user's length is so many units of cost."""
    whole: bool
    """Whether the user's distances are whole numbers."""
    least: float = 0.0
    """No tour is shorter, whatever the rounding. It is 0, unless a distance is negative."""
    offset: int = 0
    """This much was taken off the edges of every tour alike."""
    huge: tuple[int, float] | None = None
    """The first of these is a cost, which stands for the second, a far larger distance."""
    unit: str = ""
    """Lengths are written with this unit."""

    def length(self, cost: float) -> float:
        """Turn a tour's cost into the user's units, exactly but for the rounding of its edges."""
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
        """Turn a cost that no tour is below into such a length."""
        length = max(self.length(bound - self._rounding), self.least)
        coarse = self._rounding and 2**53 < abs(length) < math.inf
        return math.nextafter(length, -math.inf) if coarse else length

    def is_precise(self, length: float) -> bool:
        """Tell whether costs tell lengths apart: whole ones exactly, others to seven figures."""
        return self.tolerance(length) <= (0.0 if self.whole else _WIDEST_TOLERANCE)

    def tolerance(self, length: float) -> float:
        """Return the share of this length by which a proof may miss a tour, as a power of ten."""
        if not self._rounding:
            return 0.0
        if not length:
            return math.inf
        share = max(self._rounding / self.scale / abs(length), TOLERANCE)
        return 10.0 ** math.ceil(min(math.log10(share), 0.0))

    def slack(self, cost: int) -> int:
        """Return the part of the tolerance that rounding leaves to a proof's bounds."""
        tolerance = min(self.tolerance(self.length(cost)), _WIDEST_TOLERANCE)
        total = abs(cost + self.penalty * len(self.forced) + self.offset)
        return max(int(tolerance * total) - self.size, 0)

    @property
    def _rounding(self) -> int:
        return 0 if self.scale == 1.0 and self.whole else 2 * self.size
