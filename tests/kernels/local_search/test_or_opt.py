"""Or-opt, against a search of every move."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.geometry.neighbours import nearest_neighbours
from gentsp_tui.kernels.local_search.or_opt import improve_by_or_opt
from gentsp_tui.solvers.workers import Workers
from tests.support import NOT_CANCELLED, costs_of, is_tour, plain_length, random_problem

sizes, seeds = st.integers(4, 25), st.integers(0, 10**6)


def without_ties(size, seed):
    costs = costs_of(random_problem(size, seed, side=10**9))
    return costs, costs.matrix.tolist()


@given(sizes, seeds)
def test_or_opt_leaves_no_segment_worth_moving(size, seed):
    costs, table = without_ties(size, seed)
    tour = np.random.default_rng(seed).permutation(size).astype(np.int32)
    near = nearest_neighbours(costs, size, Workers(1))
    improve_by_or_opt(costs, near, 0, tour, np.empty_like(tour), NOT_CANCELLED)
    assert is_tour(tour, size)
    for turn, length in itertools.product(range(size), range(1, min(3, size - 3) + 1)):
        turned = np.roll(tour, turn).tolist()
        segment, rest = turned[:length], turned[length:]
        for place, moved in itertools.product(range(1, len(rest)), (segment, segment[::-1])):
            other = rest[:place] + moved + rest[place:]
            assert plain_length(table, other) >= plain_length(table, turned)
