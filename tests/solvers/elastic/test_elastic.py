import numpy as np
import pytest

from gentsp_tui import SolverError, read_problem, solve
from tests.support import is_tour, random_problem


@pytest.mark.parametrize("changes", [{"beta": 50}, {"beta": 50, "divergence": 1e300}])
def test_divergence_is_a_failure_that_keeps_the_best_tour(changes):
    with pytest.raises(SolverError, match="diverged") as raised:
        solve("tsp51", "elastic", parameters=changes)
    assert raised.value.result.stop_reason == "diverged"
    assert is_tour(raised.value.result.tour, 51)


def test_it_stops_when_the_farthest_city_is_reached_or_k_runs_out():
    near = solve("tsp22", "elastic", parameters={"stop_distance": 0.1})
    whole = solve("tsp22", "elastic")
    assert (near.stop_reason, whole.stop_reason) == ("converged", "k_min")
    assert 1 < near.steps < whole.steps


def test_k_changes_after_r_iterations_or_when_the_ring_rests():
    changes = {"k_factor": 0.5, "iterations_per_k": 7, "stop_distance": 0}
    assert solve("tsp51", "elastic", parameters=changes | {"least_move": 0}).steps == 4 * 7
    assert solve("tsp51", "elastic", parameters=changes | {"least_move": 9}).steps == 4


@pytest.mark.parametrize("preset", ["report", "scaled"])
def test_normalisation_makes_the_units_irrelevant(preset):
    points = read_problem("tsp51").points
    small, large = (solve(points * f + 7 * f, "elastic", preset=preset) for f in (2**-20, 2**20))
    assert small.tour == large.tour


@pytest.mark.parametrize("height", [0, 0.01])
def test_a_line_or_a_strip_is_walked_out_and_back(height):
    random = np.random.default_rng(0)
    points = np.column_stack([random.permutation(30), random.random(30) * height])
    assert solve(points, "elastic", preset="scaled").length < 1.05 * 58
    assert solve(points, "elastic").length < 1.2 * 58


def test_scaled_is_near_the_optimum_on_any_threads(tsplib):
    assert solve(tsplib / "pr1002.tsp", "elastic", preset="scaled").length < 1.08 * 259_045


@pytest.mark.parametrize("worth_threads", [0.0, 300e-6])
def test_threads_change_nothing(monkeypatch, worth_threads):
    monkeypatch.setattr("gentsp_tui.solvers.elastic.attraction._WORTH_THREADS", worth_threads)
    problem = random_problem(1700)
    tours = [solve(problem, "elastic", preset="scaled", steps=300, threads=n).tour for n in (1, 3)]
    assert tours[0] == tours[1]
