"""Routes that may pass a place again."""

import csv
import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra

from gentsp_tui import InputError, Problem, solve
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stopping.rules import INTERRUPTED
from tests.support import brute_force, gentsp, is_tour, plain_length, plan_of, to_the_end

STAR = "from,to,km\nHub,A,1\nHub,B,2\nB,C,3\n"


def floyd_warshall(matrix):
    shortest = matrix.copy()
    for via, a, b in itertools.product(range(len(matrix)), repeat=3):
        shortest[a, b] = min(shortest[a, b], shortest[a, via] + shortest[via, b])
    return shortest


@given(st.integers(2, 7), st.integers(0, 10**6), st.booleans(), st.booleans())
def test_the_walk_is_the_shortest_and_keeps_to_the_roads(size, seed, directed, closed):
    random = np.random.default_rng(seed)
    matrix = np.where(
        random.random((size, size)) < 0.5, random.integers(0, 9, (size, size)), np.inf
    )
    matrix = matrix if directed else np.minimum(matrix, matrix.T)
    np.fill_diagonal(matrix, 0)
    best = brute_force(floyd_warshall(matrix), closed)
    if best == np.inf:
        with pytest.raises((InputError, RuntimeError), match=r"pieces|no road"):
            solve(Problem.from_matrix(matrix), revisit=True, open=not closed)
        return
    result = solve(Problem.from_matrix(matrix), revisit=True, open=not closed)
    assert is_tour(result.tour, size)
    assert result.length == best == plain_length(matrix, result.walk, closed)
    assert set(result.walk) == set(result.tour)


def test_a_fixed_road_is_driven_and_a_forbidden_one_is_not():
    problem = Problem.from_matrix([[0, 1, 9], [1, 0, 1], [9, 1, 0]])
    assert solve(problem, revisit=True).length == 4
    fixed = solve(problem, revisit=True, fixed_edges=[(0, 2)])
    assert (fixed.length, len(fixed.walk)) == (11, 3)
    assert solve(problem, revisit=True, forbidden_edges=[(0, 1)]).length == 20


def test_the_failure_names_the_flag_and_the_exports_give_the_walk(capsys):
    Path("roads.csv").write_text(STAR)
    status, out, err = gentsp(capsys, "solve", "roads.csv")
    assert (status, "add --revisit" in err, "proven optimal" in out) == (1, True, False)
    flags = ["--revisit", "--start", "A", "--end", "Hub"]
    assert "Walk    A → Hub → B → C → B → Hub" in gentsp(capsys, "solve", "roads.csv", *flags)[1]
    gentsp(capsys, "solve", "roads.csv", *flags, "-o", "r.csv", "-o", "r.json", "-o", "r.tour")
    rows = list(csv.DictReader(Path("r.csv").read_text(encoding="utf-8-sig").splitlines()))
    walk = [name for row in rows for name in (row["name"], *row["via"].split(" → ")) if name]
    assert (walk, rows[-1]["running_distance"]) == ("A Hub B C B Hub".split(), "11")
    assert json.loads(Path("r.json").read_text())["walk"] == [1, 0, 2, 3, 2, 0]
    assert gentsp(capsys, "length", "roads.csv", "r.tour", *flags)[1] == "11\n"
    assert json.loads(gentsp(capsys, "resume", "--json")[1])["walk"] == [1, 0, 2, 3, 2, 0]


def test_pieces_are_named(capsys):
    Path("m.csv").write_text(",A,B,C,D\nA,0,1,,\nB,1,0,,\nC,,,0,1\nD,,,1,0\n")
    for flags, expected in (([], 1), (["--revisit"], 2)):
        status, _, err = gentsp(capsys, "solve", "m.csv", *flags)
        assert (status, "between 'A' and 'C'" in err, "add --revisit" in err) == (
            expected,
            True,
            False,
        )


@pytest.mark.parametrize(
    ("problem", "cause"),
    [("tsp22", "coordinates"), (Problem.from_matrix([[0, -1], [2, 0]]), "negative")],
)
def test_where_revisits_make_no_sense(problem, cause):
    with pytest.raises(InputError, match=cause):
        solve(problem, revisit=True)


def grid_of_roads(side, density=0.0):
    random, size = np.random.default_rng(side), side * side
    x, y = np.divmod(random.permutation(size), side)
    joined = (abs(x - x[:, None]) + abs(y - y[:, None]) == 1) | (
        random.random((size, size)) < density
    )
    matrix = np.where(joined, random.integers(0, 90, (size, size)), np.inf)
    return Problem.from_matrix(matrix if density else np.minimum(matrix, matrix.T))


@pytest.mark.parametrize("density", [0, 0.1, 0.6])
def test_paths_found_in_batches_are_those_of_scipy(density):
    from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

    problem, shares = constrained(grid_of_roads(18, density), revisit=True), []
    paths = problem.travel.find_paths(shares.append)
    graph = csgraph_from_dense(np.where(np.eye(324), np.inf, problem.matrix), null_value=np.inf)
    assert np.array_equal(paths.distances, shortest_path(graph))
    assert (shares == sorted(set(shares)), len(shares) > 2, problem.travel.paths) == (
        True,
        True,
        paths,
    )
    for a, b in ((0, 323), (200, 7)):
        way = [a, *paths.between(a, b), b]
        assert plain_length(problem.matrix, way, closed=False) == paths.distances[a, b]


def test_finding_the_paths_shows_its_progress_and_can_be_stopped(monkeypatch):
    run, seen = Run(plan_of(constrained(grid_of_roads(30), revisit=True), "auto")), []

    def stopping(*arguments, **keywords):
        seen.append(run.preparation[1])
        if len(seen) == 3:
            run.abandon(INTERRUPTED)
        return dijkstra(*arguments, **keywords)

    monkeypatch.setattr("scipy.sparse.csgraph.dijkstra", stopping)
    to_the_end(run)
    assert (len(seen), seen[0] < seen[2] < 0.5) == (3, True)
    assert (run.result(), run.snapshot().ending) == (None, INTERRUPTED)


@pytest.mark.parametrize("density", [0, 0.1])
def test_the_shortest_time_limit_gives_more_than_the_order_of_the_file(density):
    problem = constrained(grid_of_roads(30, density), revisit=True)
    assert solve(problem, time_limit=1e-6).length < 0.5 * problem.length(range(900))
