"""Tour merging (Cook and Seymour, 2003): the shortest tour among the edges of several good ones.

Separate populations end on different long edges between clusters. Crossover cannot put those
together, for they have to change all at once, with the paths between them. Branch and cut can, and
is quick on so few edges.
"""

from collections.abc import Sequence

import numpy as np

from gentsp_tui.kernels.costs import edge_costs, measure_tour
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import reduce
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.model.solutions.tour import edges_of, positions, rotated
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.exact.branch_and_cut import BranchAndCut
from gentsp_tui.solvers.exact.lp.formulation import as_columns
from gentsp_tui.solvers.exact.subproblem import Settings
from gentsp_tui.solvers.search.state import SearchState

_STEP_SECONDS, _SECONDS_FOR_A_PAIR = 0.1, 1e-7
"""Setting the problem up takes so many nominal seconds for each pair of its cities."""
_FEWEST_CITIES, _MOST_CITIES = 4, 2000


def merge(search: SearchState, others: Sequence[Cities], seconds: float) -> None:
    """Take a step that looks among the edges of the best tour and these, for so many nominal
    seconds at most. The first of the others are left out if the problem would be too large.
    """
    edges = [edges_of(tour) for tour in others]
    unions = (Union(search, np.concatenate(edges[first:])) for first in range(len(edges)))
    union = next((each for each in unions if len(each.nodes) <= _MOST_CITIES), None)
    if union is None or len(union.nodes) < _FEWEST_CITIES:
        search.charge(0.0)
        return
    start = np.arange(len(union.nodes), dtype=np.int32)
    context = Context(reduce(union.problem), search.key, search.graph.workers, start)
    inner = SearchState(context, wants_bound=False)
    tree, spent = BranchAndCut(inner), _SECONDS_FOR_A_PAIR * len(start) ** 2
    while tree.open and spent < seconds:
        spent += tree.step(Settings(), _STEP_SECONDS)
    tour = union.expanded(inner.graph.outward(inner.tour))
    search.offer(tour, measure_tour(search.graph.costs, tour))
    search.say(f"Merged the populations' best tours, which differ at {len(start):,} cities", "step")
    search.charge(spent)


class Union:
    """The best tour with some more edges, as a problem of its own.

    Only the ends of those edges are its cities, numbered along the tour. Each path between them
    becomes one fixed edge.
    """

    def __init__(self, search: SearchState, edges: Cities) -> None:
        costs, size = search.graph.costs, search.graph.size
        places = as_columns(positions(search.tour)[edges])
        lengths = edge_costs(costs, search.tour[places])
        is_new = ~np.isin(places[:, 1] - places[:, 0], (1, size - 1))
        is_new &= 2 * lengths <= costs.penalty if costs.penalty else True
        self._tour, self._places = search.tour, np.unique(places[is_new])
        self.nodes = search.tour[self._places]
        self._chords, self._lengths = np.searchsorted(self._places, places[is_new]), lengths[is_new]
        self._costs = costs

    @property
    def problem(self) -> Problem:
        count, costs = len(self.nodes), self._costs
        legs = edges_of(np.arange(count, dtype=np.int32))
        lengths = edge_costs(costs, self.nodes[legs])
        fixed = (rotated(self._places) - self._places) % len(self._tour) > 1
        fixed |= 2 * lengths < -costs.penalty if costs.penalty else False
        table = np.full((count, count), np.inf)
        for (a, b), own in ((self._chords.T, self._lengths), (legs.T, np.where(fixed, 0, lengths))):
            table[a, b] = table[b, a] = own
        np.fill_diagonal(table, 0)
        return constrained(Problem.from_matrix(table), fixed_edges=legs[fixed].tolist())

    def expanded(self, order: Cities) -> Cities:
        """Put the paths back into a tour of the problem's cities."""
        count, first, parts = len(order), int(self._places[0]), []
        tour, places = (
            rotated(self._tour, first),
            [*(self._places - first).tolist(), len(self._tour)],
        )
        for a, b in edges_of(order).tolist():
            parts.append(tour[places[a] : places[a] + 1])
            if b == (a + 1) % count:
                parts.append(tour[places[a] + 1 : places[a + 1]])
            elif a == (b + 1) % count:
                parts.append(tour[places[b] + 1 : places[b + 1]][::-1])
        return np.concatenate(parts)
