"""With real distances, "optimal" holds to the tolerance that it states."""

import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui import Problem, read_problem, solve
from gentsp_tui.runs.store.resume import replayed, resumed
from gentsp_tui.runs.store.stored_runs import readable_runs
from tests.support import DATA, gentsp, to_the_end

CLAIMS = DATA / "claims"


def held_karp(matrix):
    """In floats, which is far finer than any tolerance."""
    size = len(matrix) - 1
    paths = np.full((1 << size, size), np.inf)
    paths[1 << np.arange(size), np.arange(size)] = matrix[size, :size]
    for subset in range(1, 1 << size):
        for city in (city for city in range(size) if not subset >> city & 1):
            paths[subset | 1 << city, city] = (paths[subset] + matrix[:size, city]).min()
    return (paths[-1] + matrix[:size, size]).min()


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_stops_in_one_town_are_proven(algorithm):
    result = solve(CLAIMS / "downtown.csv", algorithm)
    assert (result.stop_reason, result.details["tolerance"]) == ("optimal", 1e-9)
    assert result.length == result.lower_bound == pytest.approx(20.22773, abs=1e-5)


def test_places_nearly_in_a_line():
    problem = read_problem(CLAIMS / "near_geoline.csv")
    shorter = problem.length(np.loadtxt(CLAIMS / "near_geoline_shorter.txt", int))
    result = solve(problem)
    assert (result.stop_reason, result.details["tolerance"]) == ("optimal", 1e-9)
    assert result.length <= shorter * (1 + 1e-9)


@given(
    st.integers(0, 10**6),
    st.sampled_from([1e-4, 1e-2, 1, 40]),
    st.sampled_from([1e-5, 1e-3, 1]),
    st.sampled_from(["great-circle", "euclidean"]),
    st.sampled_from(["auto", "exact"]),
)
def test_the_tolerance_holds_at_any_scale(seed, span, thinness, metric, algorithm):
    points = [45, -73] + np.random.default_rng(seed).random((9, 2)) * [span, span * thinness]
    problem = Problem.from_points(points, metric)
    result = solve(problem, algorithm)
    tolerance = result.details.get("tolerance", 1e-9)
    assert (result.stop_reason, tolerance == 1e-9 or span < 1e-3) == ("optimal", True)
    best = held_karp(problem.metric.distances(points[:, None], points))
    assert result.length <= best * (1 + tolerance)


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_a_wider_tolerance_is_stated(capsys, algorithm):
    matrix = 1 + np.random.default_rng(0).random((9, 9)) * 1e-7
    matrix[0, 1], matrix[2, 3] = 3000.5, 2000.5  # They set the scale, and no good tour has them.
    np.savetxt("m.txt", matrix := np.where(np.eye(9), 0, np.maximum(matrix, matrix.T)))
    result = solve("m.txt", algorithm)
    assert (result.stop_reason, result.details["tolerance"]) == ("optimal", 1e-8)
    assert result.length <= held_karp(matrix) * (1 + 1e-8)
    assert "to within 1e-08 of" in gentsp(capsys, "solve", "m.txt", "-a", algorithm)[1]


@pytest.mark.parametrize("metric", ["euclidean", "great-circle", "manhattan"])
@pytest.mark.parametrize("size", [6, 20])
def test_cities_at_one_place_are_0_round(metric, size):
    result = solve([(45.5, 1.25)] * size, metric=metric)
    assert (result.length, result.lower_bound, result.stop_reason) == (0, 0, "optimal")


def test_a_free_tour_is_optimal_and_no_bound_is_below_zero(capsys):
    assert gentsp(capsys, "solve", CLAIMS / "same.csv")[1].startswith(
        "Length  0\nBound   0: proven optimal"
    )
    ring = np.random.default_rng(0).uniform(1, 2, (20, 20)) * (1 - np.roll(np.eye(20), 1, axis=1))
    result = solve(Problem.from_matrix(ring))
    assert (result.length, result.lower_bound, result.stop_reason) == (0, 0, "optimal")
    result = solve(Problem.from_matrix(ring + 1e-30))
    assert (result.lower_bound, result.stop_reason) == (0, "converged")


def test_a_town_that_0_2_0_stored_goes_on_at_its_own_scale(home):
    """The lengths are those of 0.2.0, left alone for twelve steps."""
    shutil.copytree(DATA / "releases/0.2.0/town-runs", home / "runs")
    lengths = {"auto": 59.98862804772081, "genetic": 62.19057929601205}
    for stored in readable_runs()[0]:
        assert not to_the_end(replayed(stored)).snapshot().ending.failed
        run = to_the_end(resumed(stored))
        length = lengths.pop(run.plan.algorithm)
        assert run.snapshot().best.objective == pytest.approx(run.result().length, rel=1e-6)
        assert run.result().length == pytest.approx(length, rel=1e-12)
    assert not lengths
