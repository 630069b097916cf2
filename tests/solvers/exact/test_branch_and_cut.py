"""`exact`, against brute force and an independent integer program."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui import InputError, Problem, SolverError, read_problem, solve
from gentsp_tui.kernels.exact.cuts.inequalities import BRANCH, LOCAL, cut_of, kind_of
from gentsp_tui.model.randomness.problems import generate
from gentsp_tui.model.reduction.transform import reduce
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.model.routing.checks import forced_edges
from gentsp_tui.runs.store.resume import latest_run, resumed
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.exact import branch_and_cut, subproblem
from gentsp_tui.solvers.exact.branch_and_cut import BranchAndCut
from gentsp_tui.solvers.exact.lp.dual_bound import dual_bound
from gentsp_tui.solvers.exact.lp.relaxation import Relaxation, Solution
from gentsp_tui.solvers.exact.subproblem import Settings
from gentsp_tui.solvers.search.state import SearchState
from gentsp_tui.solvers.workers import Workers
from tests.kernels.exact.cuts.plain import coefficients, cuts_of_each_kind, parts_of, shortest_tour
from tests.runs.store.test_store import course, interrupt, paused, step
from tests.solvers import boards
from tests.solvers.exact.integer_program import shortest_by_milp
from tests.solvers.search.test_auto_lk_eax import small_problems
from tests.support import finished, gentsp, plan_of, random_problem

FAMILIES = "subtours", "blossoms", "combs", "local"
UNAIDED = {"search_share": 0}
KINDS = (
    "plane real globe ties huge offset negative directed directed-ties sparse path fixed".split()
)


@pytest.fixture(autouse=True)
def local_cuts_at_once(monkeypatch):
    """Small problems would be proven before those are looked for."""
    monkeypatch.setattr(subproblem, "_EARLY_ROUNDS", 0)
    monkeypatch.setattr(subproblem, "_EARLY_NODE_ROUNDS", 0)


def problem_of(kind, size, seed):
    random = np.random.default_rng(seed)
    if kind in ("real", "globe"):
        metric = "great-circle" if kind == "globe" else "euclidean"
        return Problem.from_points(random.uniform(-80, 80, (size, 2)), metric)
    plane = random_problem(size, seed)
    matrix = plane.metric.distances(plane.points[:, None], plane.points)
    noise = random.integers(0, 4, (size, size))
    both = np.triu(noise, 1) + np.triu(noise, 1).T
    if kind in ("plane", "path", "fixed"):
        special = {
            "fixed_edges": [(0, 1), (1, 2)],
            "forbidden_edges": list(enumerate(np.argsort(matrix)[:9, 1]))[3:],
        }
        return constrained(
            plane, **{"plane": {}, "path": {"start": 3, "open": True}, "fixed": special}[kind]
        )
    matrices = {
        "ties": matrix // 200,
        "huge": matrix // 200 * 10**10 + both,
        "offset": matrix + 10**13,
        "negative": -matrix,
        "directed": matrix + 150 * noise,
        "directed-ties": noise,
        "sparse": np.where((both > 1) | (matrix > 450), np.inf, matrix),
    }
    return Problem.from_matrix(matrices[kind])


def by_milp(problem):
    points, route = problem.points, problem.constraints
    matrix = (
        problem.matrix.copy()
        if points is None
        else problem.metric.distances(points[:, None], points)
    )
    for a, b in route.forbidden_edges:
        matrix[a, b] = matrix[b, a] = np.inf
    matrix = np.pad(matrix, (0, int(route.open)))
    # Smaller numbers that rank the tours alike, for `milp` trusts its floating point.
    small = matrix % 10**13 if matrix.max() < np.inf and matrix.min() >= 0 else matrix
    if 10**10 <= small.max() < np.inf:
        small = small // 10**10 * 1000 + small % 10**10
    edges = shortest_by_milp(small, forced_edges(route, problem.size))
    return math.inf if edges is None else math.fsum(matrix[edges])


def outcome(problem, **options):
    try:
        return solve(problem, "exact", **options)
    except SolverError as error:
        assert "no tour exists" in str(error)
        return error.result


@given(small_problems(), st.sampled_from(FAMILIES))
def test_every_kind_of_small_problem_against_brute_force(case, cuts):
    problem, best = case
    result = outcome(problem, parameters=UNAIDED | {"cuts": cuts})
    assert result.length == result.lower_bound == pytest.approx(best, rel=1e-9)
    assert result.stop_reason == ("optimal" if best < math.inf else "infeasible")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_from_a_poor_tour_it_agrees_with_an_integer_program(kind, seed):
    problem = problem_of(kind, (24, 32, 40, 30)[seed], seed)
    best, run = (
        by_milp(problem),
        finished(problem, "exact", UNAIDED | {"cuts": FAMILIES[seed]}),
    )
    result = run.result()
    assert result.length == (best if problem.travel.whole else pytest.approx(best, rel=1e-9))
    assert result.stop_reason == ("optimal" if best < math.inf else "infeasible")
    bounds = [row.curves.get("lower bound", -math.inf) for row in run.snapshot().history]
    assert bounds == sorted(bounds) or best == math.inf
    assert max(bounds) <= best


def test_no_tour_passes_through_the_petersen_graph(capsys):
    pairs = [frozenset(pair) for pair in itertools.combinations(range(5), 2)]
    rows = [",".join("0" if a == b else "" if a & b else "1" for b in pairs) for a in pairs]
    Path("petersen.csv").write_text("\n".join(rows))
    status, out, err = gentsp(capsys, "solve", "petersen.csv", "-a", "exact", "--columns", "matrix")
    assert (status, "no tour exists" in err, "--revisit" in err, "optimal" in out) == (
        1,
        True,
        True,
        False,
    )


def tree_of(problem):
    search = SearchState(Context(reduce(problem), 0, Workers(1)), False)
    return search, BranchAndCut(search)


@given(st.integers(0, 10**6))
def test_any_duals_at_all_give_the_plain_bound_over_all_edges(seed):
    """With cuts of each kind, and a branch of each kind."""
    random, (search, tree) = np.random.default_rng(seed), tree_of(random_problem(70, seed % 3))
    formulation, model = tree._formulation, tree.open[0].model
    atoms, table = (np.arange(70) % 3 == 0).astype(np.int32), 1 - np.eye(2, dtype=int)
    groups, between = (
        np.arange(70, dtype=np.int32) // 5 % 3,
        np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0]]),
    )
    pairs = cut_of(BRANCH, 1, groups, between), cut_of(BRANCH, 0, groups[::-1], -between)
    cuts = *cuts_of_each_kind(70), cut_of(BRANCH, -30, atoms, -table), *pairs
    model = model._replace(cuts=cuts, ages=np.zeros(43, np.int8))
    fixed = np.column_stack([model.columns[:2], [0, 1]]).astype(np.int32)
    lp = Relaxation(formulation, model, fixed)
    of_cuts = random.integers(-3, 4, 43) * np.where(np.arange(43) < 40, 1, 30)
    duals = np.append(random.integers(-20, 40, 70), of_cuts).astype(float)
    solution = Solution("optimal", 0.0, np.empty(0), duals / formulation.unit)
    edges = np.column_stack(np.triu_indices(70, 1)).astype(np.int32)
    of_cuts = np.maximum(duals[70:], 0)
    of_nodes = duals[:70] - lp.multiples.times(of_cuts)
    reduced, total = formulation.weigh(edges) - of_nodes[edges].sum(axis=1), 2 * of_nodes.sum()
    for cut, dual in zip(lp.cuts, of_cuts, strict=True):
        table, least = coefficients(cut, 70)
        total += dual * least
        reduced -= dual * table[tuple(edges.T)]
    parts = np.minimum(reduced, 0)
    for a, b, value in fixed:
        own = (edges == (a, b)).all(axis=1)
        parts[own] = reduced[own] * value
    bound = dual_bound(formulation, lp, solution, search.graph.workers)
    assert bound.estimate == pytest.approx(total + parts.sum(), abs=1e-3)


def test_the_local_cuts_of_a_proof_hold_for_all_tours_of_their_atoms():
    search, tree = tree_of(Problem.from_points(boards.rows(300, 0), "euc_2d"))
    cuts = set()
    while tree.open and len(cuts) < 150:
        search.charge(tree.step(Settings(), 0.0))
        cuts |= {cut for each in tree.open for cut in each.model.cuts if kind_of(cut) == LOCAL}
    tables = [parts_of(cut, 300) for cut in cuts]
    assert sum(8 < len(table) <= 15 for _, table, _ in tables) > 20
    for atoms, table, least in tables:
        assert set(atoms) == set(range(len(table)))
        assert (table[:, :, None] + table >= table[:, None, :]).all()
        assert len(table) > 15 or shortest_tour(table) == least


def test_a_crowded_tree_goes_deep_and_stays_small(monkeypatch):
    widths = []
    for most in (10**6, 4 * 70):
        monkeypatch.setattr(branch_and_cut, "_MOST_OPEN_NODES", most)
        search, tree = tree_of(random_problem(70))
        for _ in range(50):
            search.charge(tree.step(Settings("subtours", 1), 1.0))
        widths.append(len(tree.open))
    assert 2 * widths[1] < widths[0]


def test_a_branching_proof_is_the_same_on_any_threads_and_after_any_pause():
    plan = plan_of(random_problem(180, 4), "exact", {"cuts": "blossoms"}, steps=70)
    runs = [finished(plan.problem, "exact", {"cuts": "blossoms"}, n, steps=70) for n in (1, 3)]
    assert runs[0].result().details["nodes"] > 4
    run = paused(plan)
    while not run.wait(0):
        step(run, 7)
        interrupt(run)
        run = resumed(latest_run())
        run.controls.pause()
        run.begin()
    assert course(run) == course(runs[0]) == course(runs[1])


def test_a_large_problem_does_not_branch_while_its_first_cuts_still_gain():
    details = solve(generate("clustered", 2500, 0), "exact", steps=116).details
    assert details["subtour_cuts"] > 1000
    assert "nodes" not in details


def test_stopped_early_it_gives_its_tour_and_its_bound():
    result = solve("tsp442", "exact", steps=5, parameters=UNAIDED)
    assert 49_000 < result.lower_bound <= read_problem("tsp442").optimum <= result.length


@pytest.mark.parametrize("name", ["tsp22", "tsp51", "tsp76", "tsp100"])
def test_auto_proves_the_small_problems(name):
    result = solve(name)
    assert (result.stop_reason, result.lower_bound) == ("optimal", read_problem(name).optimum)


def test_real_distances_state_their_tolerance():
    assert solve(problem_of("real", 30, 0)).details["tolerance"] == 1e-9
    assert "tolerance" not in solve("tsp51").details


def test_a_problem_too_large_is_refused_at_once():
    with pytest.raises(InputError, match="no use beyond 10,000 cities; 'auto' can"):
        solve(random_problem(10_001), "exact")


@pytest.mark.parametrize(
    ("file", "optimum"), [("ftv70.atsp", 1950), ("brg180.tsp", 1950), ("linhp318.tsp", 45_214)]
)
def test_tsplib(tsplib, file, optimum):
    result = solve(tsplib / file, "exact")
    assert (result.length, result.stop_reason) == (optimum, "optimal")


def test_an_lp_without_a_solution_has_an_infinite_objective_and_a_ray_that_proves_it():
    search, tree = tree_of(random_problem(30))
    model, workers = tree.open[0].model, search.graph.workers
    fixed = np.column_stack([model.columns[:3], [1, 1, 1]]).astype(np.int32)
    assert (fixed[:, 0] == 0).all()
    lp = Relaxation(tree._formulation, model, fixed)
    solution = lp.solve(workers)
    assert (solution.status, solution.objective) == ("infeasible", math.inf)
    assert dual_bound(tree._formulation, lp, solution, workers).total == math.inf
