"""The tour structure against a plain list, and the search against plain 2-opt and Or-opt."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.construction.greedy import greedy_tour
from gentsp_tui.kernels.costs import measure_tour
from gentsp_tui.kernels.search.lk.flip_stack import (
    commit_flips,
    flip,
    load_tour,
    make_flip_stack,
    places_of,
    undo_to,
)
from gentsp_tui.kernels.search.lk.two_level_tour import make_two_level_tour, write_tour
from gentsp_tui.solvers.search.lk.optimiser import LkSettings, Optimiser
from tests.support import costs_of, edges, graph_of, is_tour, plain_length, random_problem

seeds = st.integers(0, 10**6)


@given(st.integers(5, 60), seeds)
def test_a_draft_follows_the_reversals_of_a_list(size, seed):
    random, costs = np.random.default_rng(seed), costs_of(random_problem(size))
    places, stack = make_two_level_tour(size), make_flip_stack(size)
    settled = random.permutation(size).tolist()
    load_tour(costs, places, stack, np.array(settled, np.int32))
    for _ in range(25):
        tour = list(settled)
        for _ in range(3):
            i, j = sorted(random.choice(size - 1, 2, replace=False))
            assert flip(costs, places, stack, tour[i], tour[i + 1], tour[j], tour[j + 1])
            tour[i + 1 : j + 1] = tour[j:i:-1]
        assert [places_of(places, stack, node, node)[0] for node in tour] == list(range(size))
        if random.random() < 0.7:
            commit_flips(places, stack)
            settled = tour
        else:
            undo_to(costs, stack, 0)
        written = np.empty(size, np.int32)
        write_tour(places, written)
        assert written.tolist() == settled
        assert {frozenset((a, b)) for a in range(size) for b in stack.links[a]} == edges(settled)


def test_a_flip_that_would_split_the_tour_is_refused():
    costs, places, stack = costs_of(random_problem(8)), make_two_level_tour(8), make_flip_stack(8)
    load_tour(costs, places, stack, np.arange(8, dtype=np.int32))
    assert not flip(costs, places, stack, 0, 1, 5, 4)
    assert stack.height[0] == 0


def three_opt_neighbours(tour):
    for i, j, k in itertools.combinations(range(1, len(tour) + 1), 3):
        head, a, b, tail = tour[:i], tour[i:j], tour[j:k], tour[k:]
        for first, second in ((a, b), (b, a)):
            for x, y in itertools.product((first, first[::-1]), (second, second[::-1])):
                yield head + x + y + tail


@given(st.integers(5, 12), seeds)
def test_with_all_candidates_no_three_edges_can_be_exchanged_for_a_gain(size, seed):
    graph = graph_of(random_problem(size, seed))
    optimiser = Optimiser(graph, graph.neighbours(size - 1))
    tour, cost = np.random.default_rng(seed).permutation(size).astype(np.int32), None
    while cost != optimiser.cost:  # Don't-look bits can hide a move from one descent.
        cost, tour = optimiser.cost, optimiser.optimised(tour, 3)
    table = graph.costs.matrix.tolist()
    assert plain_length(table, tour.tolist()) == cost
    assert min(plain_length(table, each) for each in three_opt_neighbours(tour.tolist())) >= cost


@given(st.integers(5, 700), st.sampled_from([3, 30, 10**6]), seeds)
def test_kicks_keep_a_tour_and_its_cost_on_any_number_of_lanes(size, side, seed):
    graph, tours = graph_of(random_problem(size, seed, side=side), threads=3), []
    for threads in (1, 3):
        optimiser = Optimiser(graph, graph.neighbours(6), threads)
        optimiser.optimised(greedy_tour(graph.costs, optimiser.near, graph.workers), 5)
        descended = optimiser.cost
        for key in range(3):
            optimiser.kick(40, key, LkSettings(depth=5, walk=10, draws=1 + key))
        tours.append(optimiser.tour().tolist())
        assert is_tour(tours[-1], size)
        assert measure_tour(graph.costs, optimiser.tour()) == optimiser.cost <= descended
    assert tours[0] == tours[1]


@given(st.integers(5, 40), seeds)
def test_the_greedy_tour_is_that_of_the_plain_rule(size, seed):
    graph = graph_of(random_problem(size, seed, side=10**9))
    table, path_of, degree, taken = graph.costs.matrix, list(range(size)), [0] * size, set()
    for a, b in sorted(itertools.combinations(range(size), 2), key=lambda edge: table[edge]):
        if degree[a] < 2 and degree[b] < 2 and path_of[a] != path_of[b]:
            path_of = [path_of[a] if path == path_of[b] else path for path in path_of]
            degree[a], degree[b] = degree[a] + 1, degree[b] + 1
            taken.add(frozenset((a, b)))
    tour = greedy_tour(graph.costs, graph.neighbours(size - 1), graph.workers)
    assert edges(tour) > taken
