"""A population under edge assembly crossover, one generation at a time."""

import math

import numpy as np

from gentsp_tui.kernels.genetic.generation import Population
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.random_numbers.splitmix import shuffled
from gentsp_tui.kernels.search.eax.edge_frequencies import count_edges, entropy, has_room
from gentsp_tui.kernels.search.eax.generation import (
    Pairs,
    Rules,
    count_children,
    make_pairs,
    make_scratch,
    pick_children,
    replace_parents,
)
from gentsp_tui.kernels.search.eax.representation import make_tours
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.solutions.tour import edges_of
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph

_SHARED_REPLACEMENT = 200_000
"""Below this many nodes in all, replacing parents is quicker than waking another thread."""


def couples(count: int, key: int) -> Cities:
    """Pair each individual, as parent A, with the next in a random order, as parent B."""
    return edges_of(shuffled(count, key).astype(np.int32))


class Evolution:
    """An evolving population. It takes over the given arrays, and changes them in place."""

    def __init__(
        self, graph: CandidateGraph, near: Neighbours, population: Population, leg: float
    ) -> None:
        self._graph, self.near, self._slack = graph, near, math.ceil(leg)
        self.last_rules: Rules | None = None
        self._tours = make_tours(*population)
        self._frequencies = count_edges(population.tours)
        self._pairs = make_pairs(len(population.costs), graph.size)
        threads = min(graph.workers.threads, len(population.costs))
        self._scratches = [make_scratch(graph.size) for _ in range(threads)]

    @property
    def entropy(self) -> float:
        return entropy(self._frequencies)

    def breed(self, key: int, children: int, by_blocks: bool, leaders: int = 0) -> int:
        """Cross each individual with another, and return how many improved.

        With `leaders`, only so many of the best are crossed, and they take the shortest child.
        """
        tours, workers = self._tours, self._graph.workers
        self.last_rules = rules = Rules(children, by_blocks, greedy=leaders > 0, slack=self._slack)
        pairs = self._pair_off(key, leaders)
        shared = self._graph.costs, self.near, tours, self._frequencies, rules, pairs
        workers.map(
            lambda scratch: pick_children(*shared, scratch, key, workers.cancel), self._scratches
        )
        added = int(pairs.lengths.sum())
        if not has_room(self._frequencies, added):
            self._frequencies = count_edges(tours.nodes, 2 * added)
        count_children(tours, self._frequencies, pairs)
        pairs.task_counter[0] = 0
        threads = None if len(pairs.gains) * self._graph.size >= _SHARED_REPLACEMENT else 1
        workers.complete(
            lambda b: replace_parents(tours, pairs, b.child), self._scratches[:threads]
        )
        return int(np.count_nonzero(pairs.lengths))

    def _pair_off(self, key: int, leaders: int) -> Pairs:
        pairs = self._pairs
        pairs.parents[:], pairs.task_counter[0] = couples(len(pairs.parents), key), 0
        if not leaders:
            return pairs
        best = np.argsort(self._tours.costs[pairs.parents[:, 0]], kind="stable")[:leaders]
        gains, lengths = pairs.gains[: len(best)], pairs.lengths[: len(best)]
        return pairs._replace(parents=pairs.parents[best], gains=gains, lengths=lengths)
