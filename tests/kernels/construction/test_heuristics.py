"""Farthest insertion, GRASP and GENI, against plain versions."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.construction import geni
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream, permute
from gentsp_tui.solvers.construction.heuristics import Builder, Construction
from gentsp_tui.solvers.workers import Workers
from tests.support import NOT_CANCELLED, costs_of, edges, is_tour, plain_length, random_problem

sizes, seeds = st.integers(4, 25), st.integers(0, 10**6)


def without_ties(size, seed):
    costs = costs_of(random_problem(size, seed, side=10**9))
    return costs, costs.matrix.tolist()


@given(sizes, seeds)
def test_farthest_insertion(size, seed):
    costs, table = without_ties(size, seed)
    built = Builder(costs, Workers(1)).build(Construction("farthest"), open_stream(seed))
    tour = [int(built[0])]
    while len(tour) < size:
        new = max(set(range(size)) - set(tour), key=lambda c: min(table[c][t] for t in tour))
        options = ([*tour[:place], new, *tour[place:]] for place in range(len(tour)))
        tour = min(options, key=lambda option: plain_length(table, option))
    assert edges(built) == edges(tour)


@given(sizes, st.integers(1, 4), seeds)
def test_grasp_goes_to_one_of_the_nearest(size, choices, seed):
    costs, table = without_ties(size, seed)
    tour = (
        Builder(costs, Workers(1)).build(Construction("grasp", choices), open_stream(seed)).tolist()
    )
    assert is_tour(tour, size)
    for place in range(1, size):
        assert tour[place] in sorted(tour[place:], key=table[tour[place - 1]].__getitem__)[:choices]


def geni_insertions(table, tour, v, p):
    """Every tour that the paper's two types of insertion give, written out as lists."""

    def near(node):
        return sorted(set(tour) - {node}, key=table[node].__getitem__)[:p]

    for way, v_i in itertools.product((tour, tour[::-1]), near(v)):
        t = way[way.index(v_i) :] + way[: way.index(v_i)]
        yield [v_i, v, *t[1:]]
        for j, k in itertools.product(map(t.index, near(v)), map(t.index, near(t[1]))):
            if 0 < j < k:
                yield [v_i, v, *t[j:0:-1], *t[k:j:-1], *t[k + 1 :]]
            k = k or len(t)
            for m in map(t.index, near(t[(j + 1) % len(t)])):
                if 1 < m <= j < k - 1:
                    yield [v_i, v, *t[j : m - 1 : -1], *t[j + 1 : k], *t[m - 1 : 0 : -1], *t[k:]]


@given(st.integers(4, 16), st.integers(2, 4), seeds)
def test_geni(size, p, seed):
    (costs, table), order = without_ties(size, seed), np.zeros(size, np.int32)
    permute(open_stream(seed), order)
    tour = order[:3].tolist()
    for v in order[3:].tolist():
        tour = min(geni_insertions(table, tour, v, p), key=lambda t: plain_length(table, t))
    assert edges(
        Builder(costs, Workers(1)).build(Construction("geni", p), open_stream(seed))
    ) == edges(tour)


@given(st.integers(4, 14), seeds)
def test_unstringing_measures_its_moves_and_only_shortens(size, seed):
    costs, table = without_ties(size, seed)
    partial, tour = geni.make_partial_tour(size, 4), np.empty(size, np.int32)
    order = Builder(costs, Workers(1)).build(Construction("random"), open_stream(seed))
    geni.build_by_geni(costs, partial, order, False, tour, NOT_CANCELLED)
    length = plain_length(table, tour.tolist())
    delta = geni._unstring(costs, partial, seed % size)
    rest = partial.tour[: size - 1].tolist()
    assert is_tour([*rest, seed % size], size)
    assert plain_length(table, rest) == length + delta
    polished = Builder(costs, Workers(1)).build(Construction("geni", 4, True), open_stream(seed))
    assert is_tour(polished, size)
    assert plain_length(table, polished.tolist()) <= length
