"""2-opt, against a search of every move."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.geometry.neighbours import nearest_neighbours
from gentsp_tui.kernels.local_search.two_opt import Search, improve_by_two_opt
from gentsp_tui.solvers.workers import Workers
from tests.support import (
    NOT_CANCELLED,
    costs_of,
    is_tour,
    plain_length,
    random_problem,
    rounded_distances,
)

seeds = st.integers(0, 10**6)


def best_gain(distances, tour):
    legs = list(zip(tour, [*tour[1:], tour[0]], strict=True))
    return max(
        distances[a][b] + distances[c][d] - distances[a][c] - distances[b][d]
        for (a, b), (c, d) in itertools.combinations(legs, 2)
    )


@given(st.integers(4, 40), seeds, st.sampled_from([1, 3, 99]), st.sampled_from([4, 1000]))
def test_two_opt_searches_the_whole_neighbourhood(size, seed, width, side):
    problem = random_problem(size, seed, side=side)
    d, costs = rounded_distances(problem.points), costs_of(problem)
    start = np.random.default_rng(seed).permutation(size).astype(np.int32)

    def search(best, limit):
        tour, near = start.copy(), nearest_neighbours(costs, width, Workers(1))
        moves = improve_by_two_opt(
            costs, near, Search(best, limit), tour, tour.copy(), NOT_CANCELLED
        )
        assert is_tour(tour, size)
        return tour, moves

    gain = max(best_gain(d, start), 0)
    assert plain_length(d, search(True, 1)[0]) == plain_length(d, start) - gain
    for best in (False, True):
        tour, moves = search(best, 0)
        assert best_gain(d, tour) <= 0
        assert search(best, 2)[1] == min(moves, 2)
