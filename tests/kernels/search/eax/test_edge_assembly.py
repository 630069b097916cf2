"""EAX against sets of edges."""

import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.costs import measure_tour
from gentsp_tui.kernels.genetic.generation import Population
from gentsp_tui.kernels.search.eax.edge_frequencies import count_edges
from gentsp_tui.kernels.search.eax.generation import Rules, make_pairs, make_scratch, pick_children
from gentsp_tui.kernels.search.eax.representation import make_tours
from gentsp_tui.solvers.search.eax.generations import Evolution
from tests.support import NOT_CANCELLED, edges, graph_of, is_tour, random_problem

seeds = st.integers(0, 10**6)


def population_of(graph, count, seed):
    random = np.random.default_rng(seed)
    tours = np.array([random.permutation(graph.size) for _ in range(count)], np.int32)
    return Population(tours, np.array([measure_tour(graph.costs, tour) for tour in tours]))


@given(st.integers(4, 80), seeds)
def test_ab_cycles_alternate_and_use_each_unshared_edge_once(size, seed):
    graph = graph_of(random_problem(size, seed))
    population = population_of(graph, 2, seed)
    (a, b), pairs, scratch = population.tours, make_pairs(1, size), make_scratch(size)
    pairs.parents[0] = 0, 1
    shared = graph.costs, graph.neighbours(10), make_tours(*population)
    frequencies, rules = count_edges(population.tours), Rules(size, False, False, 10**9)
    pick_children(*shared, frequencies, rules, pairs, scratch, seed, NOT_CANCELLED)
    cycles, of_a, of_b = scratch.cycles, [], []
    for cycle in range(size):
        ports = cycles.ports[cycles.starts[cycle] : cycles.starts[cycle + 1]]
        if not len(ports):
            break
        tails, heads = a[ports // 2], a[(ports // 2 + 2 * (ports % 2) - 1) % size]
        onward, table = np.roll(tails, -1), graph.costs.matrix
        assert cycles.gains[cycle] == table[tails, heads].sum() - table[heads, onward].sum()
        of_a += map(frozenset, zip(tails.tolist(), heads.tolist(), strict=True))
        of_b += map(frozenset, zip(heads.tolist(), onward.tolist(), strict=True))
    assert Counter(of_a) == Counter(edges(a) - edges(b))
    assert Counter(of_b) == Counter(edges(b) - edges(a))


@given(st.integers(4, 150), st.sampled_from([4, 1000]), st.booleans(), st.integers(0, 2), seeds)
def test_generations_keep_tours_costs_and_entropy(size, side, by_blocks, leaders, seed):
    graph = graph_of(random_problem(size, seed, side=side), threads=2)
    population = tours, costs = population_of(graph, 6, seed)
    evolution = Evolution(graph, graph.neighbours(10), population, side)
    for key in range(12):
        before = costs.copy()
        assert evolution.breed(key, 8, by_blocks, leaders) == (costs < before).sum()
        assert (costs <= before).all()
    assert all(is_tour(tour, size) for tour in tours)
    assert [measure_tour(graph.costs, tour) for tour in tours] == costs.tolist()
    counts = Counter(edge for tour in tours for edge in edges(tour)).values()
    assert evolution.entropy == pytest.approx(
        -sum(n / 6 * math.log(n / 6) for n in counts), abs=1e-9
    )


def test_the_census_grows_to_hold_unrelated_tours():
    graph = graph_of(random_problem(300))
    tours = population_of(graph, 40, 0).tours
    slots = count_edges(tours).slots
    found = {frozenset((a, b)): count for a, b, count in slots[slots[:, 0] >= 0].tolist()}
    assert found == Counter(edge for tour in tours for edge in edges(tour))
