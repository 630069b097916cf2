"""Or-opt, farthest insertion, GRASP, GENI and the assignment problem, against plain versions."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from gentsp_tui.kernels.construction import geni
from gentsp_tui.kernels.geometry.neighbours import nearest_neighbours
from gentsp_tui.kernels.local_search.or_opt import improve_by_or_opt
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream, permute
from gentsp_tui.solvers.bounds.assignment import relax
from gentsp_tui.solvers.construction.heuristics import Recipe, build
from gentsp_tui.solvers.workers import Workers
from tests.support import NOT_CANCELLED, costs_of, edges, is_tour, plain_length, random_problem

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


@given(sizes, seeds)
def test_farthest_insertion(size, seed):
    costs, table = without_ties(size, seed)
    built = build(costs, Recipe("farthest"), open_stream(seed), Workers(1))
    tour = [int(built[0])]
    while len(tour) < size:
        new = max(set(range(size)) - set(tour), key=lambda c: min(table[c][t] for t in tour))
        options = ([*tour[:place], new, *tour[place:]] for place in range(len(tour)))
        tour = min(options, key=lambda option: plain_length(table, option))
    assert edges(built) == edges(tour)


@given(sizes, st.integers(1, 4), seeds)
def test_grasp_goes_to_one_of_the_nearest(size, choices, seed):
    costs, table = without_ties(size, seed)
    tour = build(costs, Recipe("grasp", choices), open_stream(seed), Workers(1)).tolist()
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
    assert edges(build(costs, Recipe("geni", p), open_stream(seed), Workers(1))) == edges(tour)


@given(st.integers(4, 14), seeds)
def test_unstringing_prices_its_moves_and_only_shortens(size, seed):
    costs, table = without_ties(size, seed)
    beads, tour = geni.make_beads(size, 4), np.empty(size, np.int32)
    geni.build_by_geni(costs, beads, False, open_stream(seed), tour, NOT_CANCELLED)
    length = plain_length(table, tour.tolist())
    price = geni._unstring(costs, beads, seed % size)
    rest = beads.tour[: size - 1].tolist()
    assert is_tour([*rest, seed % size], size)
    assert plain_length(table, rest) == length + price
    polished = build(costs, Recipe("geni", 4, True), open_stream(seed), Workers(1))
    assert is_tour(polished, size)
    assert plain_length(table, polished.tolist()) <= length


@given(st.integers(2, 30), st.sampled_from([3, 10**6]), seeds)
def test_the_assignment_matches_scipy(size, highest, seed):
    matrix = np.random.default_rng(seed).integers(-1, highest, (size, size))
    tour, tolls, _ = relax(matrix, size**2, Workers(1))
    barred = matrix + 10**9 * np.eye(size)
    assert -tolls.sum() == barred[linear_sum_assignment(barred)].sum()
    assert (barred + tolls[size:, None] + tolls[:size]).min() >= 0
    assert is_tour(tour, 2 * size)
