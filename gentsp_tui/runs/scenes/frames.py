"""A run as frames, for its GIF and its page: its solver's work, its best tours, or its moves."""

from gentsp_tui.formats.pictures.scene import SceneAtStep
from gentsp_tui.model.arrays import evenly_spaced
from gentsp_tui.model.problem import Problem
from gentsp_tui.runs.explained_step import explain
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.scenes.changes import stage_scene
from gentsp_tui.runs.scenes.run import run_scene

_MOST_CITIES_DRAWN = 3_000_000
"""All the frames together hold so many cities, so a large problem has fewer frames."""
_MOST_MOVES = 3000


def frames_for(problem: Problem, most: int) -> int:
    return min(max(_MOST_CITIES_DRAWN // problem.size, 2), most)


def frames_of(run: Run, snapshot: Snapshot, most: int) -> list[SceneAtStep]:
    """Give scenes at even intervals through the run, and then that of its best solution."""
    problem = run.plan.problem
    earlier = frames_for(problem, most) - 1
    in_one_step = run.plan.solver.shows_moves and snapshot.steps == 1
    step = explain(run, snapshot, 0, -1) if in_one_step and problem.size <= _MOST_MOVES else None
    if step is not None:
        stages = evenly_spaced(range(len(step.stages)), earlier)
        frames = [SceneAtStep(1, stage_scene(problem, step, index)) for index in stages]
    else:
        moments = evenly_spaced(snapshot.pictures, earlier)
        frames = [SceneAtStep(each.step, run_scene(run, snapshot, each)) for each in moments]
    return [*frames, SceneAtStep(snapshot.steps, run_scene(run, snapshot, with_work=False))]
