"""The genetic algorithm's operators, against plain transcriptions of the report."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.genetic.edge_recombination import make_edge_map
from gentsp_tui.kernels.genetic.generation import select_by_rank, swap_cities
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream
from tests.kernels.compiled import compiled_recombine
from tests.support import (
    edges,
    is_tour,
)

seeds = st.integers(0, 10**6)


@given(st.integers(4, 30), seeds, st.booleans())
def test_edge_recombination_keeps_the_reports_rules(size, seed, alike):
    random = np.random.default_rng(seed)
    mother, father = (random.permutation(size).astype(np.int32) for _ in "mf")
    if alike:
        father = np.concatenate([mother[: size // 2], mother[size // 2 :][::-1]])
    child = np.empty(size, np.int32)
    compiled_recombine(mother, father, child, make_edge_map(size), open_stream(seed))
    assert is_tour(child, size)
    assert child[0] == 0
    inherited = edges(mother) | edges(father)
    for place in range(1, size):
        free = set(child[place:].tolist())
        reachable = [city for city in free if {city, child[place - 1]} in inherited]
        active = {a: sum({a, b} in inherited for b in free) or math.inf for a in reachable}
        if active:
            assert active[child[place]] == min(active.values())


def test_edge_recombination_breaks_ties_at_random():
    parent, child, stream = np.arange(8, dtype=np.int32), np.empty(8, np.int32), open_stream(0)
    seconds = []
    for _ in range(400):
        compiled_recombine(parent, parent, child, make_edge_map(8), stream)
        seconds.append(child[1])
    assert 160 < seconds.count(1) < 240
    assert seconds.count(1) + seconds.count(7) == 400


@given(st.integers(2, 50), st.integers(2, 50), st.floats(0, 2), st.floats(0.1, 2), seeds)
def test_each_parent_is_chosen_as_often_as_its_rank_says(size, wanted, low, rise, seed):
    ranks = [low + rise - rise * i / (size - 1) for i in range(size)]
    pool = np.empty(wanted, np.int32)
    select_by_rank(size, low, low + rise, np.random.default_rng(seed).random(), pool)
    for rank, count in zip(ranks, np.bincount(pool, minlength=size), strict=True):
        assert abs(count - wanted * rank / sum(ranks)) < 1 + 1e-9


@pytest.mark.parametrize(("probability", "limit", "moved"), [(0.0, 5, 0), (1.0, 1, 2), (1.0, 3, 6)])
def test_swaps_go_on_while_the_test_passes(probability, limit, moved):
    tour = np.arange(10_000, dtype=np.int32)
    swap_cities(tour, probability, limit, open_stream(0))
    assert is_tour(tour, 10_000)
    assert (tour != np.arange(10_000)).sum() == moved
