"""A population under edge assembly crossover, one generation at a time."""

import math

import numpy as np

from gentsp_tui.kernels.eax.edge_frequencies import count_edges, entropy, has_room
from gentsp_tui.kernels.eax.generation import (
    Pairs,
    Rules,
    count_children,
    make_pairs,
    make_scratch,
    pick_children,
    replace_parents,
)
from gentsp_tui.kernels.eax.representation import make_tours
from gentsp_tui.kernels.genetic.generation import Population
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.random_numbers.splitmix import shuffled
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph

_SHARED_REPLACEMENT = 200_000
"""Below this many nodes in all, replacing parents is quicker than waking another thread."""


class Evolution:
    """It takes over the arrays of the population, and changes them in place."""

    def __init__(
        self, graph: CandidateGraph, near: Neighbours, population: Population, leg: float
    ) -> None:
        self._graph, self._near, self._slack = graph, near, math.ceil(leg)
        self._tours = make_tours(*population)
        self._frequencies = count_edges(population.tours)
        self._pairs = make_pairs(len(population.costs), graph.size)
        threads = min(graph.workers.threads, len(population.costs))
        self._scratches = [make_scratch(graph.size) for _ in range(threads)]

    @property
    def entropy(self) -> float:
        return entropy(self._frequencies)

    def breed(self, key: int, children: int, by_blocks: bool, leaders: int = 0) -> int:
        """Cross each individual with the next in a random order. Returns how many improved.

        With `leaders`, only so many of the best are crossed, and they take the shortest child.
        """
        tours, workers = self._tours, self._graph.workers
        rules = Rules(children, by_blocks, leaders > 0, self._slack)
        pairs = self._pair_off(key, leaders)
        shared = self._graph.costs, self._near, tours, self._frequencies, rules, pairs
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
        parents, gains, lengths, joins, task_counter = self._pairs
        order = shuffled(len(parents), key)
        parents[:, 0], parents[:-1, 1], parents[-1, 1], task_counter[0] = (
            order,
            order[1:],
            order[0],
            0,
        )
        if not leaders:
            return self._pairs
        best = np.argsort(self._tours.costs[order], kind="stable")[:leaders]
        return Pairs(parents[best], gains[: len(best)], lengths[: len(best)], joins, task_counter)
