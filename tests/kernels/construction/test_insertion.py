"""Insertion, against a plain transcription."""

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from gentsp_tui import Problem
from gentsp_tui.kernels.construction.insertion import build_tour, make_insertions
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream, permute
from tests.support import (
    NOT_CANCELLED,
    costs_of,
    random_problem,
    rounded_distances,
)

seeds = st.integers(0, 10**6)


def assert_smallest_detours(problem, d, seed):
    """Of equal places, a city goes after the one that came first."""
    order, tour = np.empty((2, problem.size), np.int32)
    permute(open_stream(seed), order)
    turn, expected = np.argsort(order), order[:1].tolist()
    for city in order[1:]:
        legs = zip(expected, expected[1:] + expected[:1], strict=True)
        *_, best = min((d[a][city] + d[city][b] - d[a][b], turn[a], a) for a, b in legs)
        expected.insert(expected.index(best) + 1, city)
    scratch = make_insertions(problem.size)
    build_tour(costs_of(problem), True, open_stream(seed), scratch, tour, NOT_CANCELLED)
    assert tour.tolist() == expected


@given(st.integers(4, 40), st.sampled_from([5, 10**9]), seeds)
@example(700, 100, 0)  # Too many cities for a table of costs.
def test_insertion_takes_the_smallest_detour(size, side, seed):
    problem = random_problem(size, seed, side=side)
    assert_smallest_detours(problem, rounded_distances(problem.points), seed)


@given(st.integers(4, 40), seeds)
def test_insertion_needs_no_triangle_inequality(size, seed):
    half = np.triu(np.random.default_rng(seed).integers(1, 12, (size, size)) ** 3, 1)
    assert_smallest_detours(Problem.from_matrix(half + half.T), half + half.T, seed)
