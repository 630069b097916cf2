"""Tours from the LP's solutions. Late in a proof, those differ little from an optimal tour."""

import numpy as np

from gentsp_tui.kernels.construction.greedy import join_greedily, join_paths, make_paths
from gentsp_tui.kernels.costs import measure_tour
from gentsp_tui.kernels.random_numbers.splitmix import shuffled
from gentsp_tui.kernels.search.windows.partition_crossover import difference, recombine
from gentsp_tui.kernels.search.windows.patching import NO_JOIN, patch
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.solvers.search.lk.chained import ON_TIES
from gentsp_tui.solvers.search.lk.optimiser import Optimiser
from gentsp_tui.solvers.search.state import SearchState

_KICKS_IN_A_ROUND = 32


class Rounding:
    def __init__(self, search: SearchState, order: Cities, patience: int = 0) -> None:
        """`order` has the graph's node for each of the LP's.

        Each tour is kicked until `patience` rounds in a row have gained nothing.
        """
        self._search, self._order, self._patience = search, order, patience
        self._near = search.neighbours(ON_TIES.candidates, ON_TIES.candidates - 2)

    def tour(self, edges: Cities, values: Reals, key: int) -> tuple[Cities, float]:
        """Round a solution to a tour, and improve it. Return the nominal time too. It is
        thread-safe.
        """
        search, optimiser = self._search, Optimiser(self._search.graph, self._near)
        optimiser.optimised(self._joined(self._order[edges], values, key), ON_TIES.depth)
        rounds = idle = 0
        while idle < self._patience:
            before, rounds = optimiser.cost, rounds + 1
            optimiser.kick(_KICKS_IN_A_ROUND, key + rounds, ON_TIES, interruptible=True)
            idle = 0 if optimiser.cost < before else idle + 1
        return (
            optimiser.tour(),
            search.estimates.first_tour + 2 * rounds * _KICKS_IN_A_ROUND * search.estimates.kick,
        )

    def offer(self, tour: Cities) -> None:
        """Merge into the best tour whatever parts of this one are shorter."""
        search, costs = self._search, self._search.graph.costs
        child = recombine(costs, search.tour, [difference(search.tour, tour)])[0]
        search.offer(child, measure_tour(costs, child))

    def _joined(self, edges: Cities, values: Reals, key: int, patching: bool = True) -> Cities:
        """Make a tour of the solution's edges, the highest value first, and then of the cheapest.

        The solution's whole subtours are kept, and patched in at the end, where that costs least.
        """
        graph, near, order = self._search.graph, self._near, shuffled(len(edges), key)
        links, other_end = make_paths(graph.size)
        ranked = order[np.argsort(-values[order].round(3), kind="stable")]
        join_paths(edges, ranked, links, other_end)
        a, b = edges[(values > 0.9) & patching].T
        closing = (other_end[a] == b) & (links[a, 1] < 0) & (links[b, 1] < 0) & (links[a, 0] != b)
        links[a[closing], 1], links[b[closing], 1] = b[closing], a[closing]
        ends = join_greedily(graph.costs, near, graph.workers, links, other_end)
        closes = not len(ends) or (len(ends) == 2 and links[ends[0], 0] not in (-1, ends[1]))
        links[ends, 1], tour = ends[::-1], np.empty_like(other_end)
        scratch = np.full_like(tour, -1), np.zeros_like(tour, np.int64)
        if closes and patch(graph.costs, near.nodes, links, *scratch, tour) < NO_JOIN:
            return with_forced_edges(graph.costs, tour)
        return self._joined(edges, values, key, patching=False)
