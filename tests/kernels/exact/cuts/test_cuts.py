"""Separation, against plain versions and against all tours."""

import itertools
from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.exact.cuts import separation
from gentsp_tui.kernels.exact.cuts.inequalities import (
    BLOSSOM,
    COMB,
    DOMINO,
    LOCAL,
    SKETCH,
    SUBTOUR,
    Measures,
    kind_of,
    measure_cuts,
    packed,
)
from gentsp_tui.kernels.exact.cuts.shrinking import Shrinking
from gentsp_tui.kernels.exact.cuts.support_graph import graph_of
from gentsp_tui.solvers.exact.lp.sparse_rows import DegreeMultiples
from tests.kernels.exact.cuts.plain import (
    coefficients,
    cuts_of_each_kind,
    degree_two,
    dominoes_of,
    found,
    half_whole,
    parts_of,
    separator_of,
    shortest_tour,
    slack,
    support_of,
)

seeds = st.integers(0, 10**6)
SHRINKINGS = Shrinking(), Shrinking(30, 2), Shrinking(50, 1, 0.1, 1, 0.5), Shrinking(safely=False)


def boundary(x, nodes):
    inside = np.isin(np.arange(len(x)), nodes)
    return x[inside][:, ~inside].sum()


def subsets(size):
    return (s for k in range(1, size // 2 + 1) for s in itertools.combinations(range(size), k))


@given(st.integers(6, 10), seeds)
def test_a_violated_subtour_cut_is_found_whenever_there_is_one(size, seed):
    x = degree_two(size, np.random.default_rng(seed))
    least, cuts = min(boundary(x, each) for each in subsets(size)), found(x, separation.SUBTOURS)
    assert bool(cuts) == (least < 1.999)
    assert all(slack(x, cut) < 0 for cut in cuts)


@given(st.permutations(range(9)))
def test_the_textbook_blossom_is_found_however_it_is_numbered(order):
    """Two triangles of halves, joined by three paths."""
    x = np.zeros((9, 9))
    for corner in range(3):
        x[corner, (corner + 1) % 3] = x[3 + corner, 3 + (corner + 1) % 3] = 0.5
        x[corner, 6 + corner] = x[6 + corner, 3 + corner] = 1.0
    x = (x + x.T)[np.ix_(order, order)]
    assert not found(x, separation.SUBTOURS)
    for kind in (separation.BLOSSOMS, separation.COMBS, separation.GROWN_COMBS):
        assert min(slack(x, cut) for cut in found(x, kind)) == -1
    assert min(slack(x, cut) for cut in found(x, chunk=8)) == -1


def cuts_in_turn(size, seed):
    """By every method. Each solution also tightens the cuts of those before it."""
    random, known = np.random.default_rng(seed), []
    for shrinking in SHRINKINGS:
        x = half_whole(size, random) if seed % 2 else degree_two(size, random)
        cuts = found(x, separation.SUBTOURS) + found(x, chunk=8 + seed % 15, shrinking=shrinking)
        cuts += found(x, slack=0.9, shrinking=shrinking)
        for method in (separation.COMBS, separation.GROWN_COMBS, separation.KNOWN_CUTS):
            cuts += found(x, method, shrinking, known)
        known += cuts
        yield from ((x, cut) for cut in dict.fromkeys(cuts))


def test_each_cut_of_a_small_problem_is_violated_here_and_holds_for_all_its_tours():
    kinds = Counter()
    for seed in range(120):
        size = 8 + seed // 2 % 3 * 2
        for x, cut in cuts_in_turn(size, seed):
            table, least = coefficients(cut, size)
            assert slack(x, cut) < 0
            assert shortest_tour(table) >= least
            kinds[kind_of(cut)] += 1
    assert min(kinds[kind] for kind in (SUBTOUR, BLOSSOM, COMB, LOCAL, DOMINO)) > 50


def test_each_cut_of_a_larger_problem_is_a_metric_that_holds_for_all_tours_of_its_atoms():
    checked = 0
    for seed in range(30):
        for x, cut in itertools.islice(cuts_in_turn(20 + 2 * seed, seed), 0, None, 2):
            atoms, table, least = parts_of(cut, len(x))
            assert slack(x, cut) < 0
            assert (table == table.T).all()
            assert (table[:, :, None] + table >= table[:, None, :]).all()
            used = np.unique(atoms)
            if len(used) <= 13:
                assert shortest_tour(table[np.ix_(used, used)]) >= least
                checked += 1
            elif kind_of(cut) == DOMINO:
                parts = dominoes_of(cut)[0][used]
                assert (parts.shape[1] % 2, least % 3) == (1, 1)
                assert all(set(domino) == {0, 1, 2} for domino in parts.T)
            elif kind_of(cut) != LOCAL:
                teeth = len(table) // 2 - 1
                assert (teeth % 2, least) == (1, 3 * teeth + 1)
                assert set(range(2, len(table))) <= set(used)
    assert checked > 100


def test_a_cut_that_is_tightened_in_another_graph_still_holds_for_all_tours():
    changed = 0
    for seed in range(40):
        cuts = [cut for _, cut in cuts_in_turn(10, seed)]
        other = degree_two(10, np.random.default_rng(-~seed))
        for old, new in zip(
            cuts, separator_of(other).tightened(cuts, support_of(other)), strict=True
        ):
            table, least = coefficients(new, 10)
            assert shortest_tour(table) >= least
            assert slack(other, new) <= slack(other, old) + 1e-9
            changed += slack(other, new) < slack(other, old) - 0.1
    assert changed > 100


@given(seeds)
def test_a_mix_of_tours_has_no_local_or_domino_cut(seed):
    random, x = np.random.default_rng(seed), np.zeros((30, 30))
    for share in random.dirichlet(np.ones(4)):
        tour = np.argsort(np.arange(30) + 3 * random.random(30))
        x[tour, np.roll(tour, 1)] += share
    assert not found(x + x.T, chunk=14) + found(x + x.T, slack=0.9)


@given(seeds)
def test_slacks_and_sparse_rows_agree_with_the_plain_coefficients(seed):
    x, cuts = degree_two(70, np.random.default_rng(seed)), cuts_of_each_kind(70)
    expected, edges = [slack(x, cut) for cut in cuts], np.argwhere(np.triu(x) > 0).astype(np.int32)
    measures = Measures(np.zeros(40), np.zeros((40, SKETCH), np.int32))
    measure_cuts(support_of(x), packed(cuts), np.zeros(70, np.int32), measures)
    assert np.allclose(measures.slacks, expected)

    columns = graph_of(70, edges, np.arange(len(edges), dtype=float))
    multiples = DegreeMultiples.chosen(columns, packed(cuts))
    starts, indexes, values = multiples.rows(columns, packed(cuts))
    for row, (cut, taken) in enumerate(zip(cuts, multiples.sums(), strict=True)):
        own, (table, least) = slice(*starts[row : row + 2]), coefficients(cut, 70)
        weight = values[own] @ x[tuple(edges[indexes[own]].T)]
        assert np.isclose(weight - (least - 2 * taken), expected[row])
        assert len(values[own]) <= np.count_nonzero(table[tuple(edges.T)])
