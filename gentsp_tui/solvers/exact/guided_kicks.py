"""Kicks from a rounded LP solution, for lattices.

On a lattice most exchanges tie, so edge assembly, which takes only gains, stalls. Kicks take ties
too, and so move the few longer edges about until two of them cancel. But no local search can tell
which of the longest edges to have: that turns on parity, over the whole lattice. The LP can, so
the long edges that it holds wholly are forced for the length of a try.
"""

import copy
from dataclasses import replace

import numpy as np

from gentsp_tui.kernels.construction.greedy import greedy_tour
from gentsp_tui.kernels.costs import edge_costs, make_costs, measure_tour
from gentsp_tui.kernels.random_numbers.splitmix import make_key, shuffled
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.tour import edge_keys, edges_of
from gentsp_tui.solvers.base import State
from gentsp_tui.solvers.lk.chained import LkSettings
from gentsp_tui.solvers.lk.optimiser import Optimiser
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph
from gentsp_tui.solvers.search.state import SearchState

_LK = LkSettings(walk=100)
_KICKS, _ROUNDS = 256, 8
"""In a round, and in a step."""
_PATIENCE = 4
"""Kicks for each node, without a gain, that end a try."""
_LONG = 1.5
"""In median edges."""
_MOST_TRIES = 16
_SHARE = 0.75
"""Of the budget, after which no try begins."""


def is_lattice(graph: CandidateGraph) -> bool:
    """Whether most nodes have three nearest neighbours, and nothing else is special."""
    if not graph.spatial or graph.instance.penalty or graph.instance.depot >= 0:
        return False
    nearest = graph.neighbours(8).costs
    return bool(np.mean((nearest[:, 0] == nearest[:, 2]) & (nearest[:, 0] > 0)) > 0.5)


class GuidedKicks:
    def __init__(self, search: SearchState, saved: State | None = None) -> None:
        self._search = search
        self.tries: int = saved["tries"] if saved else 0
        self._try: State | None = saved["try"] if saved else None
        """The forced edges, the tour, and the kicks since it last gained."""

    @property
    def under_way(self) -> bool:
        return self._try is not None

    @property
    def is_due(self) -> bool:
        search, budget = self._search, self._search.budget
        shortest = _PATIENCE * search.graph.size * search.estimates.kick
        in_time = budget.spent + shortest < _SHARE * budget.total and 4 * shortest < budget.total
        return self.under_way or (self.tries < _MOST_TRIES and in_time)

    def begin(self, edges: Cities, values: Reals) -> None:
        """A step."""
        search, graph = self._search, self._search.graph
        order = shuffled(len(edges), search.key)
        ranked = edges[order[np.argsort(-values[order].round(3), kind="stable")]]
        tour = greedy_tour(graph.costs, search.neighbours(6, 4), graph.workers, ranked)
        lengths = edge_costs(graph.costs, edges)
        long = edges[(values > 0.999) & (lengths > _LONG * np.median(lengths))]
        forced = long[np.isin(edge_keys(long), edge_keys(edges_of(tour)))]
        tour = self._optimiser(forced).optimised(tour, _LK.depth)
        self._try, self.tries = {"forced": forced, "tour": tour, "idle": 0}, self.tries + 1
        search.say(f"Kicks from the LP's solution, with {len(forced):,} long edges held", "step")
        search.charge(search.estimates.greedy_tour + search.estimates.first_tour)

    def step(self) -> None:
        assert self._try is not None
        search, present = self._search, self._try
        optimiser = self._optimiser(present["forced"])
        optimiser.load(present["tour"], present["tour"][:0])
        before = optimiser.cost
        for number in range(_ROUNDS):
            key = make_key((search.key,), number)
            optimiser.kick(_KICKS, key, _LK.depth, _LK.walk, interruptible=True)
        tour = optimiser.tour()
        idle = 0 if optimiser.cost < before else present["idle"] + _ROUNDS * _KICKS
        self._try = present | {"tour": tour, "idle": idle} if idle < _PATIENCE * len(tour) else None
        search.offer(tour, measure_tour(search.graph.costs, tour))
        search.charge(_ROUNDS * _KICKS * search.estimates.kick)

    def save(self) -> State:
        return {"tries": self.tries, "try": self._try}

    def _optimiser(self, forced: Cities) -> Optimiser:
        search, graph = self._search, copy.copy(self._search.graph)
        penalty = 4 * int(edge_costs(graph.costs, forced).max(initial=0))
        graph.costs = make_costs(
            replace(graph.instance, points=graph.costs.points, forced=forced, penalty=penalty)
        )
        return Optimiser(graph, search.neighbours(6, 4), min(graph.workers.threads, 16))
