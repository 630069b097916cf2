"""A run as the frames of an animation: its rings, its best tours, or the moves of its one tour."""

import numpy as np

from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.explained_step import explain
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.scenes.changes import stage_scene
from gentsp_tui.runs.scenes.run import run_scene

MOST_FRAMES = 60
_MOST_CITIES_DRAWN = 3_000_000
"""All the frames together hold so many cities, so a large problem has fewer frames."""
_MOST_MOVES = 3000


def frames_of(run: Run) -> list[Scene]:
    """Give scenes at even intervals through the run, and then that of its best solution."""
    snapshot, problem = run.snapshot(), run.plan.problem
    moments, best = snapshot.timeline, snapshot.best
    if best is None or (not moments and snapshot.steps):
        how = f"gentsp replay {run.stored_id} -o run.gif" if run.stored_id else "a new run"
        raise InputError(f"a run's earlier tours are not stored: for an animation, use {how}")
    most = min(max(_MOST_CITIES_DRAWN // problem.size, 2), MOST_FRAMES) - 1
    in_one_step = run.plan.solver.shows_moves and snapshot.steps == 1
    step = explain(run, snapshot, 0, -1) if in_one_step and problem.size <= _MOST_MOVES else None
    if step is not None:
        frames = [stage_scene(problem, step, index) for index in _thinned(len(step.stages), most)]
    else:
        frames = [run_scene(run, snapshot, moments[n]) for n in _thinned(len(moments), most)]
    return [*frames, run_scene(run, snapshot, with_work=False)]


def _thinned(count: int, most: int) -> list[int]:
    return [round(index) for index in np.linspace(0, count - 1, min(count, most)).tolist()]
