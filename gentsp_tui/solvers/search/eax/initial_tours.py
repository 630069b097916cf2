"""The first individuals: random tours, each taken to a local optimum by Lin-Kernighan."""

import numpy as np

from gentsp_tui.kernels.construction.randomised import build_at_random, make_links
from gentsp_tui.kernels.genetic.generation import Population
from gentsp_tui.solvers.search.lk.optimiser import Optimiser
from gentsp_tui.solvers.search.state import SearchState

_CANDIDATES = 6


def seed_tours(search: SearchState, count: int, depth: int) -> Population:
    graph, key = search.graph, search.key
    workers, size = graph.workers, graph.size
    # Quadrants give more varied tours than alpha-nearness does, but a matrix has none.
    near = search.neighbours(_CANDIDATES, by_alpha=0 if graph.spatial else _CANDIDATES - 2)
    curve = np.arange(size, dtype=np.int32) if graph.spatial else search.tour
    seeded = Population(np.empty((count, size), np.int32), np.empty(count, np.int64))
    waiting = iter(range(count))

    def work(_: int) -> None:
        optimiser, links = Optimiser(graph, near), make_links(size)
        for index in waiting:
            tour, by_insertion = seeded.tours[index], index % 2 == 0 and not graph.paired
            build_at_random(graph.costs, near, curve, links, key, index, by_insertion, tour)
            tour[:] = optimiser.optimised(tour, depth)
            seeded.costs[index] = optimiser.cost

    workers.map(work, range(min(workers.threads, count)))
    return seeded
