import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui import InputError, Problem
from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.model.reduction.transform import reduce, to_instance_tour, to_problem_tour
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.model.solutions.evaluation import first_fault
from gentsp_tui.solvers.construction.any_tour import any_tour
from tests.support import brute_force, random_problem


@pytest.mark.parametrize(
    ("metric", "points", "leg"),
    [
        ("euc_2d", [(0, 0), (2.5, 0)], 3),
        ("euclidean", [(0, 0), (2.5, 0)], 2.5),
        ("ceil_2d", [(0, 0), (1, 1)], 2),
        ("att", [(0, 0), (10, 0)], 4),
        ("man_2d", [(0, 0), (1.2, -2.4)], 4),
        ("manhattan", [(0, 0), (1.25, -2.5)], 3.75),
        ("max_2d", [(0, 0), (1.2, -2.5)], 3),
        ("euc_3d", [(0, 0, 0), (2, 3, 6)], 7),
        ("man_3d", [(0, 0, 0), (2, 3, 6)], 11),
        ("max_3d", [(0, 0, 0), (2, 3, 6)], 6),
        ("great-circle", [(0, 179.5), (0, -179.5)], 6371.0088 * math.pi / 180),
        ("great-circle", [(90, 0), (-90, 0)], 6371.0088 * math.pi),
    ],
)
def test_metrics(metric, points, leg):
    assert Problem.from_points(points, metric).length([0, 1]) == pytest.approx(2 * leg, rel=1e-7)


@given(st.lists(st.tuples(st.floats(-89, 89), st.floats(-179, 179)), min_size=2, max_size=2))
def test_geo_is_tsplibs_formula(places):
    (a, b), (c, d) = [[3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in p] for p in places]
    q1, q2, q3 = math.cos(b - d), math.cos(a - c), math.cos(a + c)
    leg = int(6378.388 * math.acos(min(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), 1)) + 1)
    assert Problem.from_points(places, "geo").length([0, 1]) == 2 * leg


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "route",
    [
        {},
        {"start": 2},
        {"open": True},
        {"open": True, "start": 1},
        {"end": 0},
        {"start": 2, "end": 1},
        {"fixed_edges": [(2, 0)], "forbidden_edges": [(1, 2)]},
    ],
)
def test_the_reduced_optimum_is_the_users_optimum(directed, route):
    size = 3 if directed else 5
    weights = np.random.default_rng(3).uniform(-5, 20, (size, size))
    problem = constrained(
        Problem.from_matrix(weights if directed else weights + weights.T), **route
    )
    instance = reduce(problem)
    costs = make_costs(instance)
    tours = (
        np.array([0, *rest], np.int32) for rest in itertools.permutations(range(1, instance.size))
    )
    nodes = min(tours, key=lambda tour: measure_tour(costs, tour))
    tour, wanted = to_problem_tour(problem, nodes), problem.constraints
    best = brute_force(
        problem.matrix,
        not wanted.open,
        wanted.start,
        wanted.end,
        wanted.fixed_edges,
        wanted.forbidden_edges,
    )
    if best == math.inf:
        assert first_fault(problem, tour)
        return
    assert first_fault(problem, tour) is None
    assert tour[0] == route.get("start", tour[0])
    assert problem.length(tour) == pytest.approx(best)
    assert instance.length(measure_tour(costs, to_instance_tour(problem, tour))) == pytest.approx(
        best
    )
    assert "forbidden" in (
        first_fault(problem, to_problem_tour(problem, any_tour(instance))) or "forbidden"
    )


@pytest.mark.parametrize(
    ("route", "cause"),
    [
        ({"start": 9}, "no city 9"),
        ({"start": "Oslo"}, "no city 'Oslo'"),
        ({"fixed_edges": [(1, 1)]}, "itself"),
        ({"fixed_edges": [(0, 1), (0, 2), (0, 3)]}, "more fixed edges"),
        ({"fixed_edges": [(0, 1), (1, 2), (2, 0)]}, "loop"),
        ({"start": 0, "end": 1, "fixed_edges": [(0, 1)]}, "loop"),
        ({"fixed_edges": [(0, 1)], "forbidden_edges": [(1, 0)]}, "both fixed and forbidden"),
        ({"fixed_edges": [0, 1]}, "pair"),
    ],
)
def test_a_contradictory_route_is_refused(route, cause):
    with pytest.raises(InputError, match=cause):
        constrained(random_problem(5), **route)


@pytest.mark.parametrize(
    "points",
    [[], [1, 2], [(1, 2), (3,)], [(1, math.nan)], [(1, math.inf)], [("a", "b")], [(1,) * 4]],
)
def test_bad_arrays_are_refused(points):
    with pytest.raises(InputError):
        Problem.from_points(points)


def test_names_come_before_indexes_and_a_hash_means_an_index():
    problem = Problem.from_points([(0, 0), (1, 1), (2, 2)], names=["Oslo", "0", "x"])
    assert [problem.city(text) for text in ("oslo", "0", "#0", "2")] == [0, 1, 0, 2]
    assert [problem.city(problem.reference(city)) for city in range(3)] == [0, 1, 2]


def test_the_map_does_not_tear_at_the_date_line():
    fiji = Problem.from_points([(-17, 179), (-17, -179), (-18, 178)], "great-circle")
    x = layout(fiji).points[:, 0]
    assert x[2] < x[0] < x[1] < x[2] + 3


@pytest.mark.parametrize("size", [1, 2, 30, 700])
def test_scaling_recovers_a_plane_from_its_matrix(size):
    def distances(points):
        return np.linalg.norm(points[:, None] - points[None], axis=2)

    matrix = distances(random_problem(size).points)
    found = layout(Problem.from_matrix(matrix))
    np.testing.assert_allclose(distances(found.points), matrix, atol=1e-4)
    assert "multidimensional scaling" in found.caption
