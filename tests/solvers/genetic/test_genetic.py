import numpy as np
import pytest

from gentsp_tui import InputError, solve
from gentsp_tui.kernels.genetic.generation import Population
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream
from gentsp_tui.solvers.base import Ending
from gentsp_tui.solvers.genetic.island import Island, all_identical
from gentsp_tui.solvers.genetic.migration import migrate
from tests.support import finished


def island(costs, stream, ending=None):
    tours = np.array([[cost] * 4 for cost in costs], np.int32)
    return Island(Population(tours, np.array(costs)), open_stream(0, stream), 0, ending=ending)


def test_threads_change_nothing_with_migration_on():
    changes = {"islands": 5, "population": 30, "migration_probability": 0.9, "generations": 25}
    tours = [
        solve(
            "tsp100", "genetic", preset="report-pure", parameters=changes, seed=seed, threads=n
        ).tour
        for seed, n in ((3, 1), (3, 2), (3, 8), (4, 2))
    ]
    assert tours[0] == tours[1] == tours[2] != tours[3]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"generations": 3}, "generations"),
        ({"stall_generations": 2, "rank_min": 1, "rank_max": 1}, "stalled"),
        ({"population": 4, "copy_probability": 1, "mutation_probability": 0}, "identical"),
    ],
)
def test_each_stop_condition(changes, reason):
    result = solve("tsp76", "genetic", preset="report-large", parameters=changes)
    assert result.stop_reason == reason
    assert result.steps < 100


def test_migrants_come_from_the_populations_as_they_stood():
    before = [island(range(0, 100), 0), island(range(100, 200), 1)]
    after, moves = migrate(before, 1.0)
    assert [(move.source, move.destination) for move in moves] == [(1, 0), (0, 1)]
    for move in moves:
        kept = before[move.destination].population.costs[: -move.count]
        arrived = before[move.source].population.costs[: move.count]
        now = after[move.destination].population
        assert now.costs.tolist() == sorted([*kept, *arrived]) == now.tours[:, 0].tolist()


def test_a_stopped_island_gives_but_does_not_take_and_a_lone_one_does_neither():
    _, moves = migrate([island(range(50), 0), island(range(50), 1, Ending("stalled", ""))], 1.0)
    assert [(move.source, move.destination) for move in moves] == [(1, 0)]
    assert migrate([island(range(50), 0)], 1.0)[1] == []


def test_identical_means_the_same_edges():
    same = np.array([[0, 1, 2, 3, 4], [2, 1, 0, 4, 3], [0, 2, 1, 3, 4]], np.int32)
    assert all_identical(Population(same[:2], np.zeros(2, int)))
    assert not all_identical(Population(same, np.zeros(3, int)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"population": 1}, "population must be a whole number from 2"),
        ({"population": True}, "population must be"),
        ({"copy_probability": "nan"}, "from 0 to 1"),
        ({"mutation": "flip"}, "2-opt or swap"),
        ({"rank_min": 2}, "must not exceed rank_max"),
        ({"populaton": 9}, "did you mean 'population'"),
        ({"population": 10**7, "islands": 256}, r"would need [\d,.]+ GB"),
    ],
)
def test_bad_parameters_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        solve("tsp442", "genetic", parameters=changes)


@pytest.mark.parametrize("heuristic", ["farthest", "geni", "grasp"])
def test_each_starting_heuristic_beats_random_tours(heuristic):
    values = {"population": 10, "random_probability": 0, "start_heuristic": heuristic}
    assert solve("tsp51", "genetic", parameters=values, steps=0).length < 800


def test_deeper_mutations_do_more():
    values = {"population": 10, "random_probability": 1, "mutation_probability": 1}
    lk, or_opt, swap = (
        solve("tsp100", "genetic", parameters=values | {"mutation": name}, steps=1).length
        for name in ("lk", "or-opt", "swap")
    )
    assert lk < or_opt < swap / 4


def test_self_tuning_is_logged_and_repeatable():
    values = {"population": 20, "islands": 4, "tuning_interval": 2, "mutation": "swap"}
    one, eight = (finished("tsp51", "genetic", values, steps=9, threads=n) for n in (1, 8))
    lessons = [line for line in one.snapshot().log if "learns from" in line.text]
    assert [line.step for line in lessons] == [2, 2, 4, 4, 6, 6, 8, 8]
    assert one.snapshot().log == eight.snapshot().log
    untuned = finished("tsp51", "genetic", values | {"tuning_interval": 0}, steps=9)
    assert untuned.snapshot().history[-1].curves != one.snapshot().history[-1].curves
