"""How much time a solver has, and what its work is expected to take.

With a time limit, time is what the run reports. Without one it is nominal: each step is charged
what it takes on two slow cores, so that the solver ends after the same steps on any machine.
"""

from gentsp_tui.kernels.costs import Costs
from gentsp_tui.kernels.search.bounds.boruvka import suits_boruvka
from gentsp_tui.model.reduction.instance import Formula
from gentsp_tui.solvers.base import TimeLimit

KICKS_SUFFICE = 260
"""Up to so many nodes, a kick or two for each gives a tour that a proof can start from."""

_SECONDS_PER_NODE = 0.004
_SHORTEST, _LONGEST = 0.3, 40.0
_GENERAL_COST = 1.6
"""How much slower the work is without a fast path for the cost of an edge."""


class TimeEstimates:
    """The nominal seconds that each kind of work takes."""

    def __init__(self, costs: Costs, size: int | None = None) -> None:
        """Estimate for the whole problem, or for a part of it that has `size` nodes."""
        size = size or costs.size
        pace = 1e-6 if costs.plane or costs.formula == Formula.MATRIX else 1e-6 * _GENERAL_COST
        self.greedy_tour = 6 * size * pace
        self.descent_turn = 7 * pace
        self.kick = 70 * pace
        self.first_tour = (100 + 5 * size) * pace
        self.pair = (25 + 0.06 * size - 0.047 * max(size - 2500, 0)) * pace
        self.individual = self.first_tour + (15 + size / 35) * self.pair
        """One member's share of a whole run of edge assembly."""
        self.ascent_iteration = 0.4 * size * pace
        self.row_scan = 0.001 * size * pace
        self.proof = (0.02 if costs.formula == Formula.DIRECTED else 0.005) * size**2 * pace
        if suits_boruvka(costs):
            self.proof = 6 * size * pace


class Budget:
    def __init__(
        self, size: int, time_limit: TimeLimit | None, seconds_per_node: float = _SECONDS_PER_NODE
    ) -> None:
        self.effort = 1.0
        self.charged = 0.0
        self._usual = min(max(seconds_per_node * size, _SHORTEST), _LONGEST)
        self._time_limit = time_limit

    @property
    def total(self) -> float:
        return self._time_limit.seconds if self._time_limit else self.effort * self._usual

    @property
    def spent(self) -> float:
        return self._time_limit.spent if self._time_limit else self.charged

    @property
    def left(self) -> float:
        return self.total - self.spent

    @property
    def shortest(self) -> float:
        """The least time that can be told from none."""
        return self.total / 1000 if self._time_limit else 0.0

    @property
    def timed(self) -> bool:
        return self._time_limit is not None

    @property
    def used_up(self) -> bool:
        """Whether the nominal time is spent. It never is under a time limit, which the run
        enforces.
        """
        return self._time_limit is None and self.left <= 0
