"""The elastic network's kernels against the dense formulas of section 2.1."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.elastic.ring import move_explicitly, move_implicitly, tour_by_buckets
from gentsp_tui.solvers.elastic.attraction import Attractor
from gentsp_tui.solvers.workers import Workers

seeds = st.integers(0, 10**6)


def scatter(cities, points, seed):
    random = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, points, endpoint=False)
    ring = 0.5 + 0.3 * np.column_stack([np.cos(angles), np.sin(angles)])
    return random.random((cities, 2)), ring + random.normal(0, 0.01, ring.shape)


def weights(cities, ring, k):
    squares = np.square(cities[:, None] - ring[None]).sum(axis=2)
    phi = np.exp(-(squares - squares.min(axis=1, keepdims=True)) / (2 * k * k))
    return phi / phi.sum(axis=1, keepdims=True), squares


def pull_of(w, cities):
    return np.column_stack([w.sum(axis=0), w.T @ cities])


@given(st.sampled_from([4, 37, 900]), st.integers(4, 700), st.floats(0.005, 0.5), seeds)
def test_the_pull_is_the_dense_sum(size, points, k, seed):
    cities, ring = scatter(size, points, seed)
    w, squares = weights(cities, ring, k)
    guesses = np.random.default_rng(seed).integers(points, size=size, dtype=np.int32)
    found = Attractor(cities, Workers(1)).attraction(ring, k, guesses)
    np.testing.assert_allclose(found.pull, pull_of(w, cities), rtol=2e-3, atol=1e-4)
    least = squares.min(axis=1)
    np.testing.assert_allclose(squares[range(size), found.nearest], least, rtol=1e-3, atol=1e-7)
    assert found.greatest_distance == pytest.approx(least.max() ** 0.5, rel=1e-4)
    assert found.least_distance == pytest.approx(least.min() ** 0.5, abs=1e-4)


@given(st.integers(4, 60), seeds)
def test_the_explicit_move_is_the_reports(points, seed):
    cities, ring = scatter(20, points, seed)
    w, _ = weights(cities, ring, 0.1)
    change = 0.2 * np.einsum("ij,ijk->jk", w, cities[:, None] - ring[None])
    change += 2 * 0.1 * (np.roll(ring, 1, 0) + np.roll(ring, -1, 0) - 2 * ring)
    moved = np.empty_like(ring)
    largest = move_explicitly(ring, pull_of(w, cities), 0.2, 2 * 0.1, moved)
    np.testing.assert_allclose(moved, ring + change)
    assert largest == pytest.approx(np.linalg.norm(change, axis=1).max())


@given(st.integers(4, 60), st.floats(0.01, 50), seeds)
def test_the_implicit_move_solves_its_system(points, tension, seed):
    cities, ring = scatter(20, points, seed)
    w, _ = weights(cities, ring, 0.05)
    one = np.eye(points)
    system = np.diag(w.sum(0)) + tension * (2 * one - np.roll(one, 1, 0) - np.roll(one, -1, 0))
    moved = np.empty_like(ring)
    move_implicitly(ring, pull_of(w, cities), tension, moved, np.empty_like(ring))
    np.testing.assert_allclose(moved, np.linalg.solve(system, w.T @ cities), rtol=1e-7)


@given(st.lists(st.integers(0, 19), min_size=1, max_size=20))
def test_buckets_probe_forward_and_wrap(nearest):
    buckets = [-1] * 20
    for city, place in enumerate(nearest):
        while buckets[place] != -1:
            place = (place + 1) % 20
        buckets[place] = city
    tour = np.empty(len(nearest), np.int32)
    tour_by_buckets(np.array(nearest, np.int32), *np.empty((2, 20), np.int32), tour)
    assert tour.tolist() == [city for city in buckets if city >= 0]
