"""Insertion, against a plain transcription."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.construction.insertion import build_tour, make_insertions
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream, permute
from tests.support import (
    NOT_CANCELLED,
    costs_of,
    edges,
    random_problem,
    rounded_distances,
)

seeds = st.integers(0, 10**6)


@given(st.integers(4, 40), seeds)
def test_insertion_takes_the_smallest_detour(size, seed):
    problem = random_problem(size, seed, side=10**9)
    d, order = rounded_distances(problem.points), np.empty(size, np.int32)
    permute(open_stream(seed), order)
    expected = order[:2].tolist()
    for city in order[2:]:
        legs = list(zip(expected, expected[1:] + expected[:1], strict=True))
        detours = [d[a][city] + d[city][b] - d[a][b] for a, b in legs]
        expected.insert(detours.index(min(detours)) + 1, city)
    tour = np.empty(size, np.int32)
    build_tour(
        costs_of(problem), True, open_stream(seed), make_insertions(size), tour, NOT_CANCELLED
    )
    assert edges(tour) == edges(expected)
