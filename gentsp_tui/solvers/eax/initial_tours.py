"""The first individuals: random tours, each taken to a local optimum by Lin-Kernighan."""

import numpy as np

from gentsp_tui.kernels.construction.randomised import build_at_random, make_rings
from gentsp_tui.kernels.genetic.generation import Population
from gentsp_tui.solvers.lk.optimiser import Chain
from gentsp_tui.solvers.search.state import Campaign

_CANDIDATES = 6


def seed_tours(campaign: Campaign, count: int, depth: int) -> Population:
    terrain, key = campaign.terrain, campaign.key
    workers, size = terrain.workers, terrain.size
    # Quadrants give more varied tours than alpha-nearness does, but a matrix has none.
    near = campaign.neighbours(_CANDIDATES, by_alpha=0 if terrain.spatial else _CANDIDATES - 2)
    curve = np.arange(size, dtype=np.int32) if terrain.spatial else campaign.tour
    seeded = Population(np.empty((count, size), np.int32), np.empty(count, np.int64))
    waiting = iter(range(count))

    def work(_: int) -> None:
        chain, rings = Chain(terrain, near), make_rings(size)
        for index in waiting:
            tour, by_insertion = seeded.tours[index], index % 2 == 0 and not terrain.paired
            build_at_random(terrain.costs, near, curve, rings, key, index, by_insertion, tour)
            tour[:] = chain.optimised(tour, depth)
            seeded.costs[index] = chain.cost

    workers.map(work, range(min(workers.threads, count)))
    return seeded
