"""Tour merging, the clusters that the LP is given, and the windows around long edges."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui import Problem, solve
from gentsp_tui.kernels.costs import measure_tour
from gentsp_tui.kernels.exact.cuts.inequalities import atoms_of
from gentsp_tui.model.reduction.transform import reduce
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.exact.clusters import Clusters
from gentsp_tui.solvers.exact.merging import merge
from gentsp_tui.solvers.search.state import SearchState
from gentsp_tui.solvers.search.windows.long_edges import is_clustered, polished
from gentsp_tui.solvers.workers import Workers
from tests.solvers import boards
from tests.support import edges, is_tour, random_problem


def search_from(problem, tour=None):
    tour = None if tour is None else np.array(tour, np.int32)
    return SearchState(Context(reduce(problem), (1,) * 6, Workers(2), tour), wants_bound=False)


def reversed_somewhere(tour, random):
    first, last = np.sort(random.integers(len(tour), size=2))
    return np.r_[tour[:first], tour[first:last][::-1], tour[last:]]


@given(st.integers(0, 10**6), st.integers(5, 8), st.booleans())
def test_a_merge_finds_the_shortest_tour_of_the_union(seed, size, has_a_fixed_edge):
    random, problem = np.random.default_rng(seed), random_problem(size, seed)
    search = search_from(constrained(problem, fixed_edges=[(0, 3)] * has_a_fixed_edge))
    others = [reversed_somewhere(reversed_somewhere(search.tour, random), random) for _ in range(3)]
    union = set().union(*map(edges, [search.tour, *others]))
    tours = ([0, *rest] for rest in itertools.permutations(range(1, size)))
    within = (np.array(tour, np.int32) for tour in tours if edges(tour) <= union)
    shortest = min(measure_tour(search.graph.costs, tour) for tour in within)
    merge(search, others, 100)
    assert is_tour(search.tour, size)
    assert search.cost == measure_tour(search.graph.costs, search.tour) == shortest


def test_the_clusters_are_those_far_from_the_rest():
    points = np.r_[[0, 1, 2], [100, 101, 103, 104], [130, 131, 132]]
    pairs = np.array(list(itertools.combinations(range(10), 2)), np.int32)
    cuts, gaps = Clusters(10, pairs, np.diff(points[pairs]).ravel()).isolated
    sides = [atoms_of(cut, 10) for cut in cuts]
    found = {
        (*np.flatnonzero(each != each[0]),): gap for each, gap in zip(sides, gaps, strict=True)
    }
    assert (found[3, 4, 5, 6], found[7, 8, 9], gaps[0]) == (26, 26, 98)


@pytest.mark.parametrize(
    ("points", "clustered"),
    [
        (boards.connectors(700, 1), True),
        (boards.lattice(700, 1), False),
        (random_problem(700).points, False),
        (np.zeros((700, 2)), False),
    ],
)
def test_which_problems_are_clustered(points, clustered):
    problem = Problem.from_points(points, "euc_2d")
    search = search_from(problem, solve(problem, "lk", steps=3).tour)
    assert is_clustered(search.graph, search.tour) == clustered


def test_windows_that_overlap_leave_one_shorter_tour():
    problem = Problem.from_points(boards.connectors(700, 1), "euc_2d")
    search = search_from(problem, solve(problem, "greedy").tour)
    costs = [search.cost]
    for _ in range(5):
        tour = polished(search, search.tour)
        assert is_tour(tour, 700)
        costs.append(measure_tour(search.graph.costs, tour))
    assert search.cost == costs[-1] < costs[0]
    assert costs == sorted(costs, reverse=True)


@pytest.mark.parametrize("asked", [{}, {"open": True, "fixed_edges": [(0, 650)]}])
def test_auto_between_clusters_is_the_same_on_any_threads(asked):
    points = boards.connectors(700, 1)
    one, two = (solve(points, metric="euc_2d", threads=n, **asked) for n in (1, 2))
    assert one.tour == two.tour
    assert not asked or frozenset((0, 650)) in edges(one.tour)
    assert one.length <= solve(points, "eax", metric="euc_2d", **asked).length
