"""Each classic against its definition, in plain Python."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui import InputError, Problem, solve
from gentsp_tui.kernels.classics.annealing import accepts
from gentsp_tui.kernels.classics.ants import walk
from gentsp_tui.kernels.classics.kohonen import learn
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream
from gentsp_tui.model.randomness.problems import generate
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.explained_step import explain
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.solvers.explaining.stages import Role
from gentsp_tui.solvers.registry import solver_named
from tests.runs.store.test_store import step
from tests.support import NOT_CANCELLED, costs_of, edges, plain_length, plan_of, to_the_end

CONSTRUCTIONS = "nearest greedy savings cheapest curve double-tree christofides".split()


@st.composite
def problems(draw, most=25):
    """With real distances, so that there are no ties."""
    points = np.random.default_rng(draw(st.integers(0, 10**6))).random(
        (draw(st.integers(4, most)), 2)
    )
    return Problem.from_points(points, "euclidean"), np.linalg.norm(
        points[:, None] - points, axis=2
    )


def one_path(pairs, nodes):
    graph = nx.empty_graph(nodes)
    for a, b in pairs:
        if max(graph.degree(a), graph.degree(b)) < 2 and not nx.has_path(graph, a, b):
            graph.add_edge(a, b)
    return set(map(frozenset, graph.edges))


def stages_of(problem, algorithm):
    run = to_the_end(Run(plan_of(problem, algorithm), watched=True))
    return run, explain(run, run.snapshot(), 0, 0)


@given(problems(), st.integers(0, 3), st.booleans())
def test_nearest_neighbour(case, start, open):
    problem, distances = case
    tour = [start]
    while left := set(range(problem.size)) - set(tour):
        tour.append(min(left, key=distances[tour[-1]].__getitem__))
    assert solve(problem, "nearest", start=start, open=open).tour == tour


@given(problems())
def test_greedy_edges(case):
    problem, distances = case
    pairs = sorted(itertools.combinations(range(problem.size), 2), key=distances.__getitem__)
    assert one_path(pairs, problem.size) < edges(solve(problem, "greedy").tour)


@given(problems(), st.integers(0, 3))
def test_savings(case, hub):
    problem, d = case
    others = [city for city in range(problem.size) if city != hub]
    pairs = sorted(
        itertools.combinations(others, 2), key=lambda p: d[p] - d[hub, p[0]] - d[hub, p[1]]
    )
    assert one_path(pairs, others) < edges(solve(problem, "savings", start=hub).tour)


@given(problems())
def test_cheapest_insertion_from_the_hull(case):
    problem, d = case
    points, cities = problem.points @ [1, 1j], range(problem.size)

    def all_to_the_left(a, b):
        return (((points - points[a]) / (points[b] - points[a])).imag > -1e-12).all()

    onward = {a: b for a, b in itertools.permutations(cities, 2) if all_to_the_left(a, b)}
    while left := set(cities) - onward.keys():
        _, c, a = min((d[a, c] + d[c, b] - d[a, b], c, a) for a, b in onward.items() for c in left)
        onward[a], onward[c] = c, onward[a]
    assert edges(solve(problem, "cheapest").tour) == set(map(frozenset, onward.items()))


def test_the_curve_goes_through_a_grid_by_neighbours_and_by_quarters():
    points = np.array(list(itertools.product(range(16), repeat=2)))
    path = points[solve(points, "curve").tour]
    assert (np.abs(np.diff(path, axis=0)).sum(axis=1) == 1).all()
    assert all(np.ptp(quarter, axis=0).tolist() == [7, 7] for quarter in np.split(path, 4))


@given(problems(14))
def test_trees_matchings_and_their_guarantees(case):
    problem, distances = case
    graph, optimum = nx.from_numpy_array(distances), solve(problem).length
    tree = nx.minimum_spanning_tree(graph)
    matching = nx.min_weight_matching(graph.subgraph(n for n, d in tree.degree if d % 2))
    for algorithm, pairs, ratio in (("double-tree", [], 2), ("christofides", matching, 1.5)):
        run, seen = stages_of(problem, algorithm)
        for title, wanted in (("Tree to", tree.edges), ("Match", pairs)):
            shown = [s.edges[Role.IN][0].tolist() for s in seen.stages if s.title.startswith(title)]
            assert set(map(frozenset, shown)) == set(map(frozenset, wanted))
        assert run.result().length <= ratio * optimum


@pytest.mark.parametrize("algorithm", CONSTRUCTIONS)
@pytest.mark.parametrize("route", [{}, {"start": 3}, {"start": 3, "end": 7}, {"open": True}])
def test_the_moves_add_up_to_the_tour(algorithm, route):
    run, seen = stages_of(constrained(generate("uniform", 30, 1), **route), algorithm)
    assert len(seen.stages) > 20
    assert seen.figures[-2].length == seen.figures[-1].length == run.result().length


def neighbours(tour, algorithm):
    for turn in range(len(tour)):
        t = tour[turn:] + tour[:turn]
        for j, k in itertools.combinations_with_replacement(range(1, len(t) + 1), 2):
            one, other, rest = t[:j], t[j:k], t[k:]
            if algorithm != "or-opt":
                yield one[::-1] + other + rest
            if algorithm == "3-opt" or (algorithm == "or-opt" and j <= 3):
                yield from (other + way + rest for way in (one, one[::-1]))
            if algorithm == "3-opt":
                yield one[::-1] + other[::-1] + rest


@pytest.mark.parametrize("algorithm", ["2-opt", "or-opt", "3-opt"])
@given(case=problems(13), improvement=st.sampled_from(["first", "best"]))
def test_a_true_local_optimum_by_moves_of_its_own_kind(algorithm, case, improvement):
    problem, distances = case
    start, options = list(range(problem.size)), {"parameters": {"improvement": improvement}}
    lengths = [plain_length(distances, each) for each in neighbours(start, algorithm)]
    first = solve(problem, algorithm, initial=start, steps=1, **options)
    wanted = (
        min(lengths) if improvement == "best" else min(lengths, key=lambda x: abs(x - first.length))
    )
    assert first.length == pytest.approx(wanted)
    result = solve(problem, algorithm, initial=start, **options)
    best = min(plain_length(distances, each) for each in neighbours(result.tour, algorithm))
    assert (result.stop_reason, best) == ("converged", pytest.approx(result.length))


def test_metropolis_rule():
    stream = open_stream(0)
    assert all(accepts(increase, 1e-9, stream) for increase in (-5, 0))
    taken = np.mean([accepts(30, 20.0, stream) for _ in range(5000)])
    assert taken == pytest.approx(math.exp(-1.5), abs=0.02)


def test_a_new_temperature_takes_the_run_there():
    run = Run(plan_of("tsp51", "annealing", {"cooling": 0.5}), Controls(paused=True))
    run.begin()
    step(run, 5)
    cold = run.snapshot().progress.details
    run.edit({"temperature": 4})
    step(run, 2)
    hot = run.snapshot().progress.details
    run.abandon()
    assert (cold["temperature"], hot["temperature"]) == (1 / 16, 2)
    assert hot["accepted"] > 5 * cold["accepted"]


def test_an_ant_chooses_by_appeal():
    near = np.array([[n for n in range(4) if n != city] for city in range(4)], np.int32)
    appeal, stream = np.tile([1.0, 3.0, 6.0], (4, 1)), open_stream(0)
    costs, (tour, scratch), ranks = costs_of(generate("uniform", 4)), np.empty((2, 4), np.int32), []
    for _ in range(4000):
        walk(costs, near, appeal, stream, tour, scratch)
        ranks.append(near[tour[0]].tolist().index(tour[1]))
    assert np.bincount(ranks) / 4000 == pytest.approx([0.1, 0.3, 0.6], abs=0.03)


def test_pheromone_evaporates_and_stays_within_its_limits():
    run = to_the_end(Run(plan_of("tsp51", "ants", {"evaporation": 0.25}, steps=1)))
    _, pairs, weights = run.snapshot().progress.picture
    laid = [frozenset(pair) in edges(run.result().tour) for pair in pairs.tolist()]
    assert weights.tolist() == np.where(laid, 1, 0.75).tolist()
    weights = to_the_end(Run(plan_of("tsp51", "ants"))).snapshot().progress.picture.weights
    assert (weights.min(), weights.max() <= 1) == (1 / 102, True)


def test_an_epoch_of_the_ring():
    random = np.random.default_rng(0)
    cities, ring = random.random((9, 2)), random.random((21, 2))
    plain, (order, winners) = ring.copy(), np.empty((2, 9), np.int32)
    learn(cities, ring, 0.5, 3.0, open_stream(0), order, winners, NOT_CANCELLED)
    for city in order:
        apart = abs(np.arange(21) - np.linalg.norm(plain - cities[city], axis=1).argmin())
        pull = 0.5 * np.exp(-(np.minimum(apart, 21 - apart) ** 2) / 18)
        plain += pull[:, None] * (cities[city] - plain)
    assert (sorted(order), np.allclose(ring, plain)) == (list(range(9)), True)


@pytest.mark.parametrize("kind", ["uniform", "clustered"])
def test_their_defaults_come_close_on_200_cities(kind):
    problem = generate(kind, 200, 11)
    optimum = solve(problem, "exact").length
    for algorithm, gap in (("annealing", 1.03), ("ants", 1.03), ("kohonen", 1.1)):
        assert solve(problem, algorithm).length <= gap * optimum


def test_a_size_limit_is_named():
    most = solver_named("christofides").most_cities
    with pytest.raises(InputError, match=f"takes at most {most:,} cities; 'auto' can"):
        solve(generate("uniform", most + 1), "christofides")
