"""Separation, against plain versions and against tours."""

import itertools
import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.cuts import separation
from gentsp_tui.kernels.cuts.inequalities import packed, sets_of, unpacked
from gentsp_tui.kernels.cuts.separation import Attempt, make_scratch, separate
from gentsp_tui.kernels.cuts.support_graph import graph_of
from tests.support import NOT_CANCELLED

seeds = st.integers(0, 10**6)


def degree_two(size, random):
    """Each node has edges that add up to 2: a mean of sets of loops that share many edges."""
    x, shares, order = np.zeros((size, size)), random.dirichlet(np.ones(3) * 3), np.arange(size)
    for share in shares:
        for _ in range(1 + size // 8):
            a, b = np.sort(random.integers(size, size=2))
            order[a:b] = order[a:b][::-1].copy()
        for loop in np.split(order, [random.integers(3, size - 2)] * (random.random() < 0.6)):
            x[loop, np.roll(loop, 1)] += share
    return x + x.T


def found(x, kind, odds=0, passes=0, near=()):
    edges = np.argwhere(np.triu(x) > 0).astype(np.int32)
    graph = graph_of(len(x), edges, x[tuple(edges.T)])
    scratch = make_scratch(len(x), len(graph.heads))
    count = separate(graph, Attempt(kind, odds, passes, 7), packed(near), scratch, NOT_CANCELLED)
    return unpacked(scratch.found, count)


def boundary(x, nodes):
    inside = np.isin(np.arange(len(x)), nodes)
    return x[inside][:, ~inside].sum()


def slack(x, cut):
    sets = sets_of(cut)
    return sum(boundary(x, each) for each in sets) - (3 * len(sets) - 2 if sets[1:] else 2)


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
    for kind in (separation.BLOSSOMS, separation.COMBS):
        assert min(slack(x, cut) for cut in found(x, kind)) == -1


def test_each_comb_is_violated_here_and_holds_for_every_tour_tried():
    combs = 0
    for seed in range(150):
        random = np.random.default_rng(seed)
        size, cuts = int(random.integers(8, 50)), []
        for odds, passes in ((0, 0), (30, 2), (10, 1)):
            x = half_whole(size, random) if seed % 2 else degree_two(size, random)
            cuts = found(x, separation.COMBS, odds, passes, near=cuts)
            for cut in cuts[:10]:
                handle, *teeth = map(set, sets_of(cut))
                assert slack(x, cut) < 0
                assert len(teeth) % 2 and sum(map(len, teeth)) == len(set().union(*teeth))
                assert all(tooth & handle and tooth - handle for tooth in teeth)
                assert min(slack(tour_near(cut, size, random), cut) for _ in range(5)) >= 0
                combs += 1
    assert combs > 300


def half_whole(size, random):
    """Odd loops of halves, and a matching of whole edges."""
    x, size = np.zeros((size, size)), size - size % 2
    order = random.permutation(size)
    for loop in np.split(order, [3 + 2 * random.integers((size - 4) // 2)]):
        x[loop, np.roll(loop, 1)] += 0.5
    x[tuple(random.permutation(size).reshape(2, -1))] += 1.0
    return np.minimum(x + x.T, 1.0)


def tour_near(cut, size, random):
    """It keeps each part of each set together, so it comes as close to the cut as tours can."""
    handle, *teeth = sets_of(cut)
    key = random.random(size) / 10 + np.isin(np.arange(size), handle)
    for rank, tooth in enumerate(random.permutation(len(teeth))):
        side = np.isin(teeth[tooth], handle)
        key[teeth[tooth]] = 2 + 2 * rank + (side ^ bool(rank % 2))
    tour, x = np.argsort(key), np.zeros((size, size))
    x[tour, np.roll(tour, 1)] = 1
    assert math.isclose(x.sum(), size)
    return x + x.T
