"""The scenes of runs, with cities that are skipped."""

import numpy as np
import pytest

from gentsp_tui import read_problem
from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.files import Picture, write_picture
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.runs.recording.timeline import MOST_PICTURES
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.scenes.frames import frames_of
from gentsp_tui.runs.scenes.run import run_scene
from gentsp_tui.runs.scenes.work import lp_scene, one_tree_scene
from gentsp_tui.solvers.exact.branch_and_cut import LpSolution
from tests.formats.pictures.reading import texts_in
from tests.support import plan_of, to_the_end

PROBLEM = amended(read_problem("tsp22"), skip=[0, 5])
KEPT = np.delete(np.arange(22), [0, 5])


def watched(algorithm):
    run = Run(plan_of(PROBLEM, algorithm, steps=30), watched=True)
    run.begin()
    run.wait()
    return run, run.snapshot()


def layers(scene):
    return {layer.look: layer for layer in scene.layers}


@pytest.mark.parametrize("algorithm", ["elastic", "2-opt"])
def test_each_moment_draws_its_own_tour_and_says_its_length(algorithm):
    run, snapshot = watched(algorithm)
    assert len(snapshot.timeline) > 2
    for moment in snapshot.timeline:
        scene = run_scene(run, snapshot, moment)
        points = layers(scene)[looks.TOUR].points
        assert sorted(points.tolist()) == sorted(PROBLEM.points[KEPT].tolist())
        legs = np.hypot(*(points - np.roll(points, 1, axis=0)).T)
        assert scene.title.endswith(f"{moment.step} · {np.floor(legs + 0.5).sum():,.0f}")
        assert (looks.RING in layers(scene)) == (algorithm == "elastic")


def test_the_changes_of_a_moment_are_in_its_legend():
    run, snapshot = watched("2-opt")
    before, moment = snapshot.timeline[1:3]
    scene = run_scene(run, snapshot, moment, with_changes=True)
    texts = texts_in(write_picture(Picture("Run", scene), ".svg"))
    assert {"kept", "out", f"in since {before.step}", "left out"} <= {*texts}
    kept, entered = (layers(scene)[look].points for look in (looks.FAINT_KEPT, looks.PUT_IN))
    assert len(kept) + len(entered) == 20


def test_the_nodes_of_an_lp_and_a_tree_are_drawn_at_their_own_cities():
    edges = np.array([[0, 4], [4, 19]], np.int32)
    relaxed = layers(lp_scene(PROBLEM, LpSolution(edges, np.array([1, 0.5]), (edges[0],))))
    assert np.array_equal(relaxed[looks.WHOLE].points, PROBLEM.points[[[1, 6]]])
    assert np.array_equal(relaxed[looks.FRACTIONAL].points, PROBLEM.points[[[6, 21]]])
    assert relaxed[looks.CUT].cities.tolist() == [1, 6]
    assert layers(one_tree_scene(PROBLEM, edges, 1, None))[looks.LEAF].cities.tolist() == [1, 21]


def test_each_islands_best_is_drawn_whole_and_no_population_is_kept():
    values = {"islands": 3, "population": 10, "random_probability": 1}
    run = to_the_end(Run(plan_of(PROBLEM, "genetic", values, steps=3), watched=True))
    snapshot = run.snapshot()
    frames = frames_of(run, snapshot, 60)
    assert [frame.step for frame in frames] == [0, 1, 2, 3, 3]
    for (_, scene), row in zip(frames, snapshot.history, strict=False):
        lengths = {
            layer.name or "shared": np.rint(np.hypot(*np.diff(layer.points, axis=1).T)).sum()
            for layer in scene.strokes
        }
        drawn = {name: lengths.get("shared", 0) + lengths.get(name, 0) for name in row.curves}
        assert drawn == row.curves
    tours = snapshot.pictures[0].picture.tours
    assert (tours.shape, tours.base) == ((3, 20), None)


def test_the_pictures_of_a_long_run_are_few_and_evenly_spread():
    plan = plan_of(PROBLEM, "ants", {"iterations": 2000, "ants": 1})
    steps = [each.step for each in to_the_end(Run(plan, watched=True)).snapshot().pictures]
    assert MOST_PICTURES // 2 <= len(steps) <= MOST_PICTURES
    assert (steps[0], steps[-1], len(set(np.diff(steps[:-2])))) == (1, 2000, 1)
