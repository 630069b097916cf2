"""`auto`, `lk` and `eax`, and the lower bound, against brute force and known optima."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.sparse.csgraph import minimum_spanning_tree

from gentsp_tui import InputError, Problem, SolverError, read_problem, solve
from gentsp_tui.model.reduction.transform import reduce
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.solvers.auto.parameters import AutomaticParameters
from gentsp_tui.solvers.auto.tours import Automatic
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.search.bounds.held_karp import HeldKarp
from gentsp_tui.solvers.workers import Workers
from tests.support import brute_force, graph_of, is_tour, random_problem, rounded_distances

seeds = st.integers(0, 10**6)
BRIEF = {"auto": {}, "lk": {"effort": 0.1}, "eax": {"population": 20, "patience": 3}}


@st.composite
def small_problems(draw):
    """A problem of any kind, and its shortest length by brute force."""
    size, random = draw(st.integers(4, 7)), np.random.default_rng(draw(seeds))
    kind = draw(st.sampled_from(["points", "sphere", "symmetric", "asymmetric"]))
    if kind in ("points", "sphere"):
        metric = "great-circle" if kind == "sphere" else "euclidean"
        problem = Problem.from_points(random.uniform(-80, 80, (size, 2)), metric)
    else:
        matrix = random.integers(-5, 50, (size, size))
        problem = Problem.from_matrix(matrix + matrix.T * (kind == "symmetric"))
    table = [
        [problem.travel.legs(np.array([a, b], np.int32))[0] if a != b else 0 for b in range(size)]
        for a in range(size)
    ]
    closed, cities = draw(st.booleans()), st.integers(0, size - 1)
    start, end = (None, None) if closed else (draw(st.none() | cities) for _ in range(2))
    fixed, forbidden = (draw(st.lists(st.tuples(cities, cities), max_size=2)) for _ in range(2))
    try:
        route = {"start": start, "end": end, "fixed_edges": fixed, "forbidden_edges": forbidden}
        problem = constrained(problem, open=not closed, **route)
    except InputError:
        assume(False)
    if start is not None and start == end:
        closed, start, end = True, None, None
    return problem, brute_force(table, closed, start, end, fixed, forbidden)


@pytest.mark.parametrize("algorithm", BRIEF)
@given(case=small_problems())
def test_every_kind_of_small_problem_against_brute_force(algorithm, case):
    problem, shortest = case
    if shortest == math.inf:
        with pytest.raises(SolverError, match="the best tour found"):
            solve(problem, algorithm, parameters=BRIEF[algorithm])
        return
    result = solve(problem, algorithm, parameters=BRIEF[algorithm])
    assert result.length == pytest.approx(shortest)
    assert result.lower_bound <= shortest + 1e-6
    assert algorithm != "auto" or result.stop_reason == "optimal"


@given(small_problems(), st.integers(1, 200))
def test_the_bound_is_never_above_brute_force(case, iterations):
    problem, shortest = case
    graph = graph_of(problem)
    held_karp = HeldKarp(graph, np.arange(graph.size, dtype=np.int32))
    held_karp.ascend(iterations)
    assert graph.instance.floor(held_karp.exact_bound().bound) <= shortest


@given(st.integers(30, 90), seeds)
def test_the_bound_looks_beyond_the_candidates(size, seed):
    random = np.random.default_rng(seed)
    points = (
        random.integers(10**3, size=(size, 2))
        + random.integers(10**6, size=(3, 2)).repeat(30, 0)[:size]
    )
    graph = graph_of(Problem.from_points(points, "euc_2d"))
    held_karp = HeldKarp(graph, np.arange(size, dtype=np.int32))
    held_karp.ascend(30)
    pi = held_karp._pi
    weights = graph.costs.matrix + pi + pi[:, None] + 10**8
    tree = minimum_spanning_tree(np.triu(weights[:-1, :-1], 1)).sum()
    one_tree = tree + np.sort(weights[-1, :-1])[:2].sum() - size * 10**8 - 2 * pi.sum()
    assert held_karp.exact_bound().bound == pytest.approx(one_tree, abs=1.01)


def test_fourteen_cities_are_solved_exactly():
    result = solve(random_problem(14))
    assert (result.stop_reason, result.steps, result.lower_bound) == ("optimal", 0, result.length)
    assert result.length == solve(random_problem(14), "eax").length


@pytest.mark.parametrize("ends", [(None, None), (2, None), (None, 5), (2, 5)])
def test_open_paths_of_nine_cities(ends):
    problem = random_problem(9)
    shortest = brute_force(rounded_distances(problem.points), False, *ends)
    assert solve(problem, open=True, start=ends[0], end=ends[1]).length == shortest


def test_awkward_shapes_are_solved_well():
    line = [(x, 0) for x in np.random.default_rng(0).permutation(500)]
    assert solve(line).length == 2 * 499
    distinct = random_problem(12).points
    assert solve(distinct.repeat(30, 0)).length == pytest.approx(solve(distinct).length)
    corners = np.array([(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (2, 1)]) * 10**9
    clusters = np.concatenate([random_problem(60, n).points + c for n, c in enumerate(corners)])
    assert solve(clusters).length == pytest.approx(6e9, rel=1e-4)


def test_a_grid_with_exact_distances():
    assert solve([(x, y) for x in range(3) for y in range(3)]).length == pytest.approx(8 + 2**0.5)


@pytest.mark.parametrize("algorithm", ["auto", "eax"])
@pytest.mark.parametrize("name", ["tsp22", "tsp51", "tsp76", "tsp100", "tsp442"])
def test_the_reports_problems_are_solved(name, algorithm):
    result = solve(name, algorithm)
    assert result.length == result.optimum
    assert 0.98 * result.optimum <= result.lower_bound <= result.optimum


def test_lin_kernighan_comes_close():
    assert solve("tsp442", "lk", steps=100).gap_percent < 1


@pytest.mark.parametrize(
    ("file", "optimum"),
    [
        ("br17.atsp", 39),
        ("ftv70.atsp", 1950),
        ("kro124p.atsp", 36230),
        ("rbg323.atsp", 1326),
        ("linhp318.tsp", 45214),
        ("brg180.tsp", 1950),
        ("ulysses22.tsp", 7013),
    ],
)
def test_other_kinds_of_instance(tsplib, file, optimum):
    result = solve(read_problem(tsplib / file), parameters={"effort": 2})
    assert result.lower_bound <= optimum == result.length


def test_a_generous_budget_does_not_put_the_search_behind_the_proof():
    """By the solver's own nominal seconds. A step of the proof takes a tenth of one."""
    problem = random_problem(600, side=10**6)
    context = Context(reduce(problem), 0, Workers(2))
    solver = Automatic(context, AutomaticParameters(effort=1000))
    solver.start()
    while solver.save()["plan"][2] < 72:  # The second population.
        assert solver.step().ending is None
    state = solver.save()
    assert 0 < state["proof"]["seconds"] < 0.25 * state["campaign"]["charged"]


def test_threads_change_nothing_over_a_whole_run():
    problem, brief = random_problem(700), {"effort": 0.3}
    first, *others = (solve(problem, parameters=brief, threads=count) for count in (1, 2, 8))
    assert all((each.tour, each.steps) == (first.tour, first.steps) for each in others)


@pytest.mark.parametrize("side", [3, 10**6])
def test_a_large_problem_needs_no_table_of_all_distances(side):
    result = solve(random_problem(200_000, side=side), steps=2)
    assert is_tour(result.tour, 200_000)
    assert result.length < 0.9 * side * 200_000**0.5
    assert result.lower_bound is None


def test_a_limit_too_short_for_anything_still_gives_a_tour():
    result = solve(constrained(random_problem(50_000), start=3, end=4), time_limit=0.001)
    assert is_tour(result.tour, 50_000)
    assert (result.tour[0], result.tour[-1], result.stop_reason) == (3, 4, "time_limit")


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("needed", [False, True])
@pytest.mark.parametrize("unit", [1, 0.01])
def test_a_huge_number_for_no_road_hides_nothing(directed, needed, unit):
    matrix = np.random.default_rng(1).integers(100, 300, (7, 7)) * unit
    matrix = matrix if directed else matrix + matrix.T
    matrix[0, 1:] = matrix[1:, 0] = np.where(
        np.arange(6) < (5 if needed else 2), 1e13, matrix[0, 1:]
    )
    result = solve(Problem.from_matrix(matrix))
    assert result.length == pytest.approx(brute_force(matrix), abs=0.005, rel=0)


def test_no_proof_is_claimed_for_what_was_rounded_away():
    matrix = np.random.default_rng(1).uniform(1, 3, (7, 7))
    matrix[0, 1], matrix[2, 3] = 1e15, 1e14
    result = solve(Problem.from_matrix(matrix))
    assert result.stop_reason == "converged"
    assert result.lower_bound <= brute_force(matrix)


def test_time_spent_at_each_city_does_not_mislead():
    plain = np.array(rounded_distances(random_problem(150).points))
    stays = np.random.default_rng(0).integers(10**5, size=150)
    shortest = solve(Problem.from_matrix(plain)).length
    assert solve(Problem.from_matrix(plain + stays)).length - stays.sum() <= 1.005 * shortest


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_is_close_on_towns_far_apart(seed):
    random = np.random.default_rng(seed)
    towns = [centre + random.normal(size=(25, 2)) for centre in random.random((8, 2)) * 200]
    result = solve(np.concatenate(towns), "lk")
    assert 0.985 * result.length < result.lower_bound <= result.length
