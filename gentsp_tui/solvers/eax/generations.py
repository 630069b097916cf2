"""A population under edge assembly crossover, one generation at a time."""

import math

import numpy as np

from gentsp_tui.kernels.eax.edge_frequencies import entropy, has_room, take_census
from gentsp_tui.kernels.eax.generation import (
    Pairs,
    Rules,
    count_children,
    make_bench,
    make_pairs,
    pick_children,
    replace_parents,
)
from gentsp_tui.kernels.eax.representation import make_tours
from gentsp_tui.kernels.genetic.generation import Population
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.random_numbers.splitmix import shuffled
from gentsp_tui.solvers.search.candidate_graph import Terrain

_SHARED_REPLACEMENT = 200_000
"""Below this many nodes in all, replacing parents is quicker than waking another thread."""


class Evolution:
    """It takes over the arrays of the population, and changes them in place."""

    def __init__(
        self, terrain: Terrain, near: Neighbours, population: Population, leg: float
    ) -> None:
        self._terrain, self._near, self._slack = terrain, near, math.ceil(leg)
        self._tours = make_tours(*population)
        self._census = take_census(population.tours)
        self._pairs = make_pairs(len(population.costs), terrain.size)
        lanes = min(terrain.workers.threads, len(population.costs))
        self._benches = [make_bench(terrain.size) for _ in range(lanes)]

    @property
    def entropy(self) -> float:
        return entropy(self._census)

    def breed(self, key: int, children: int, by_blocks: bool, leaders: int = 0) -> int:
        """Cross each individual with the next in a random order. Returns how many improved.

        With `leaders`, only so many of the best are crossed, and they take the shortest child.
        """
        tours, workers = self._tours, self._terrain.workers
        rules = Rules(children, by_blocks, leaders > 0, self._slack)
        pairs = self._pair_off(key, leaders)
        shared = self._terrain.costs, self._near, tours, self._census, rules, pairs
        workers.map(lambda bench: pick_children(*shared, bench, key, workers.cancel), self._benches)
        added = int(pairs.lengths.sum())
        if not has_room(self._census, added):
            self._census = take_census(tours.nodes, 2 * added)
        count_children(tours, self._census, pairs)
        pairs.tickets[0] = 0
        lanes = None if len(pairs.gains) * self._terrain.size >= _SHARED_REPLACEMENT else 1
        workers.complete(lambda b: replace_parents(tours, pairs, b.child), self._benches[:lanes])
        return int(np.count_nonzero(pairs.lengths))

    def _pair_off(self, key: int, leaders: int) -> Pairs:
        parents, gains, lengths, joins, tickets = self._pairs
        order = shuffled(len(parents), key)
        parents[:, 0], parents[:-1, 1], parents[-1, 1], tickets[0] = order, order[1:], order[0], 0
        if not leaders:
            return self._pairs
        best = np.argsort(self._tours.costs[order], kind="stable")[:leaders]
        return Pairs(parents[best], gains[: len(best)], lengths[: len(best)], joins, tickets)
