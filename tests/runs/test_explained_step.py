"""A step, opened up, is what happened: checked against the tours before it and after it."""

import itertools
import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from gentsp_tui import Problem
from gentsp_tui.model.reduction.transform import to_problem_tour
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.explained_step import explain
from gentsp_tui.runs.recording import timeline
from gentsp_tui.runs.recording.recorder import Recorder
from gentsp_tui.runs.recording.timeline import Moment, Timeline
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.solvers.explaining.stages import Role
from gentsp_tui.solvers.registry import SOLVERS
from tests.support import edges, finished, plan_of, random_problem, to_the_end, wait_until

PLAIN = random_problem(40, side=10**6)
ROUTED = constrained(PLAIN, open=True, start=3, fixed_edges=[(5, 9)], forbidden_edges=[(1, 2)])
ONE_WAY = Problem.from_matrix(np.random.default_rng(0).integers(1, 999, (40, 40)))
ISLANDS = {"population": 8, "islands": 3, "migration_probability": 0.7, "copy_probability": 0.3}


def steps_of(problem, algorithm, values, count):
    """Each step as the run, and its snapshots before and after."""
    run = Run(plan_of(problem, algorithm, values), Controls(paused=True), watched=True)
    run.begin()
    try:
        wait_until(lambda: run.controls.resting or run.wait(0))
        for _ in range(count):
            before = run.snapshot()
            run.controls.single_step()
            wait_until(lambda: run.controls.resting or run.wait(0))
            assert run.error is None
            yield run, before, run.snapshot()
            if run.wait(0):
                return
    finally:
        run.abandon()


def as_set(problem, pairs):
    return set(map(tuple if problem.asymmetric else frozenset, np.asarray(pairs).tolist()))


def legs(problem, nodes):
    tour = to_problem_tour(problem, nodes).tolist()
    return as_set(
        problem, list(itertools.pairwise(tour + tour[:1] * (not problem.constraints.open)))
    )


def plain_total(problem, pairs):
    def distance(a, b):
        if problem.asymmetric:
            return problem.matrix[a, b]
        forbidden = {a, b} in map(set, problem.constraints.forbidden_edges)
        return math.inf if forbidden else int(math.dist(*problem.points[[a, b]]) + 0.5)

    return sum(distance(*pair) for pair in pairs)


def check_stages(problem, step, final=None):
    """Make each change to a plain set of edges: the figures and the drawings must follow."""
    present = set()
    for index, (stage, figures) in enumerate(zip(step.stages, step.figures, strict=True)):
        own = {role: as_set(problem, pairs) for role, pairs in stage.edges.items()}
        out = own.pop(Role.OUT, set())
        after = set().union(*own.values())
        if Role.KEPT not in own and not stage.aside:
            assert out <= present and not after & (present - out)
            after |= present - out
            drawn = step.edges(index)
            assert as_set(problem, drawn[Role.KEPT]) == after - own[Role.IN]
        if Role.KEPT in own or not stage.aside:
            assert figures.length == plain_total(problem, after)
        if Role.IN in own and math.isfinite(plain_total(problem, out | own[Role.IN])):
            assert figures.gain == plain_total(problem, out) - plain_total(problem, own[Role.IN])
        if index == len(step.stages) - 1 and stage.title in ("Child", "Tour", "After"):
            assert present == after
        present = present if stage.aside else after
    assert final is None or present == legs(problem, final)


@pytest.mark.parametrize("problem", [PLAIN, ROUTED], ids=["plain", "routed"])
@pytest.mark.parametrize("mutation", ["2-opt", "swap", "or-opt", "lk"])
def test_each_individual_comes_from_the_parents_that_are_named(problem, mutation):
    values, titles = ISLANDS | {"mutation": mutation, "tuning_interval": 2}, set()
    for run, before, after in steps_of(problem, "genetic", values, 4):
        for island, rank in itertools.product(range(3), range(8)):
            listed, step = after.progress.picture[island], explain(run, after, island, rank)
            check_stages(problem, step, listed.tours[rank])
            note = listed.notes.get(rank)
            assert step.title.endswith(f", {note}" if note else f"island {island + 1}")
            elders = before.progress.picture[int(note[5:]) - 1 if note else island].tours
            named = [stage for stage in step.stages if "#" in stage.title]
            parents = [legs(problem, elders[int(s.title.split("#")[1]) - 1]) for s in named]
            assert parents == [as_set(problem, stage.edges[Role.KEPT]) for stage in named]
            if len(parents) == 2:
                (a, b), groups = parents, step.stages[4].edges
                child = as_set(problem, np.concatenate(list(groups.values())))
                expected = [child & a & b, child & a - b, child & b - a, child - a - b]
                assert [as_set(problem, each) for each in groups.values()] == expected
            titles |= {stage.title[:4] for stage in step.stages} | {note and note[:4]}
    assert titles >= {"Copy", "Pare", "Muta", "from"}


def test_diversity_is_the_mean_share_of_edges_that_two_tours_do_not_share():
    for _, _, after in steps_of(PLAIN, "genetic", ISLANDS, 3):
        for number, island in enumerate(after.progress.picture, 1):
            pairs = itertools.combinations(map(edges, island.tours), 2)
            expected = np.mean([100 * len(a - b) / 40 for a, b in pairs])
            assert after.progress.all_gauges()[f"diversity {number}"] == pytest.approx(expected)


@pytest.mark.parametrize(
    "problem",
    [random_problem(300, side=10**6), constrained(random_problem(300), open=True), ONE_WAY],
    ids=["plain", "open", "one way"],
)
def test_ab_cycles_take_edges_of_a_out_and_put_edges_of_b_in(problem):
    values = {"population": 12, "children": 6, "depth": 1, "patience": 1, "bound": False}
    cycles = []
    for run, before, after in steps_of(problem, "eax", values, 60):
        (listed,), elders = after.progress.picture, before.progress.picture[0].tours
        for rank in range(0, 12, 3):
            step = explain(run, after, 0, rank)
            check_stages(problem, step, listed.tours[rank])
            a, b = (as_set(problem, stage.edges[Role.KEPT]) for stage in step.stages[:2])
            assert all(parent in [legs(problem, tour) for tour in elders] for parent in (a, b))
            swaps = [stage for stage in step.stages if stage.title.startswith("AB-cycle")]
            assert bool(swaps) == (rank in listed.notes)
            for swap in swaps:
                assert as_set(problem, swap.edges[Role.OUT]) <= a - b
                assert as_set(problem, swap.edges[Role.IN]) <= b - a
            cycles.append(len(swaps))
    assert max(cycles) > 0


@pytest.mark.parametrize("problem", [PLAIN, ROUTED], ids=["plain", "routed"])
@pytest.mark.parametrize(
    ("algorithm", "values"),
    [
        ("insertion", {"two_opt": "best", "max_moves": 2}),
        ("farthest", {}),
        ("random", {"two_opt": "first"}),
        ("geni", {}),
        ("multistart", {"local_search": "or-opt"}),
        ("grasp", {"local_search": "lk"}),
    ],
)
def test_a_tour_grows_city_by_city_and_each_move_gains(problem, algorithm, values):
    for run, _, after in steps_of(problem, algorithm, values | {"tours": 3}, 3):
        step = explain(run, after, 0, 0)
        check_stages(problem, step, after.progress.tour)
        assert len({stage.node for stage in step.stages}) >= 37
        if problem is PLAIN:
            moves = [each for each in step.figures if "move" in each.title]
            assert all(each.gain > 0 and each.edges in (2, 3) for each in moves)


@pytest.mark.parametrize("problem", [random_problem(300), ONE_WAY], ids=["plain", "one way"])
def test_a_step_without_an_explanation_shows_the_last_change_of_the_best_tour(problem):
    for run, before, after in steps_of(problem, "lk", {}, 8):
        step = explain(run, replace(after, progress=replace(after.progress, explain=None)), 0, 0)
        check_stages(problem, step, after.best.nodes)
        assert ("the last to gain" in step.title) == (after.best is before.best)
        parts = [each.gain for each in step.figures if "exchange" in each.title]
        assert not parts or sum(parts) == step.figures[0].length - step.figures[-1].length


@pytest.mark.parametrize("algorithm", SOLVERS)
def test_looking_changes_nothing_and_an_unwatched_run_keeps_nothing(algorithm):
    problem, values = random_problem(90), {"population": 10} if algorithm == "genetic" else {}
    for run, _, after in steps_of(problem, algorithm, values, 5):
        explain(run, after, 0, 1)
    alone = finished(problem, algorithm, values, steps=after.steps).snapshot()
    assert alone.best.nodes.tolist() == after.best.nodes.tolist()
    assert [row.curves for row in alone.history] == [row.curves for row in after.history]
    assert after.timeline
    assert (bool(after.pictures), alone.pictures) == (True, ())
    assert (alone.timeline, alone.progress.one_tree, alone.progress.explain) == ((), None, None)


def test_a_step_is_in_the_timeline_as_soon_as_it_can_be_seen(monkeypatch):
    seen, stepped = [], Recorder.stepped

    def add_and_look(record, *step):
        stepped(record, *step)
        seen.append(record.snapshot())

    monkeypatch.setattr(Recorder, "stepped", add_and_look)
    list(steps_of(PLAIN, "2-opt", {}, 3))
    assert [[each.step for each in snapshot.timeline] for snapshot in seen] == [
        list(range(steps + 1)) for steps in range(4)
    ]


def test_a_step_still_opens_once_its_run_has_been_called_off():
    *_, (run, _, after) = steps_of(PLAIN, "genetic", ISLANDS, 2)
    assert run.wait(60)
    check_stages(PLAIN, explain(run, after, 1, 2), after.progress.picture[1].tours[2])


def test_the_one_tree_spans_the_cities_with_one_loop():
    from scipy.sparse import coo_array, csgraph

    last = to_the_end(Run(plan_of(random_problem(300), "lk"), watched=True)).snapshot()
    tree, bound = last.progress.one_tree
    graph = coo_array((np.ones(300), tree.T), shape=(300, 300))
    assert len(as_set(PLAIN, tree)) == 300
    assert csgraph.connected_components(graph, directed=False)[0] == 1
    assert bound == last.lower_bound


@pytest.mark.parametrize(("nodes", "most"), [(4, timeline.MOST_MOMENTS), (10**5, 80), (10**7, 4)])
def test_a_timeline_is_bounded_and_even_and_keeps_its_ends(nodes, most):
    line, tour = Timeline(), np.empty(nodes, np.int32)
    for step in range(5000):
        line.record(Moment(step, SimpleNamespace(nodes=tour)))
        assert len(line.moments) <= most
    steps = [moment.step for moment in line.moments]
    assert (steps[0], steps[-2:]) == (0, [4998, 4999])
    assert len(set(np.diff(steps[:-2]))) <= 1
    assert len(steps) >= most // 2
