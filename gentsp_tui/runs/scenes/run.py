"""The scene of a run, for the solver's tab, the race and the animation alike."""

from bisect import bisect_left
from dataclasses import replace
from operator import attrgetter

from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.recording.timeline import Moment
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.scenes.changes import change_layers
from gentsp_tui.runs.scenes.ring import ring_scene
from gentsp_tui.runs.scenes.work import lp_scene, tours_scene, weighted_scene, windows_scene
from gentsp_tui.solvers.elastic.ring import Ring
from gentsp_tui.solvers.exact.branch_and_cut import LpSolution
from gentsp_tui.solvers.explaining.pictures import WeightedEdges
from gentsp_tui.solvers.explaining.population import ChosenTours
from gentsp_tui.solvers.explaining.stages import Role, changed_legs
from gentsp_tui.solvers.search.windows.stage import WindowsAtWork


def run_scene(
    run: Run,
    snapshot: Snapshot,
    moment: Moment | None = None,
    *,
    with_work: bool = True,
    with_changes: bool = False,
) -> Scene:
    """Show a run as it stands in a snapshot, or as it stood at a moment of its timeline.

    `with_work` lets a picture of the solver's work take the place of the best solution.
    `with_changes` marks the edges in which a moment differs from the one before it.
    """
    problem = run.plan.problem
    if moment is not None:
        figure = problem.routing.shown_score(moment.evaluation.score)
        which = "" if isinstance(moment.picture, Ring | None) else "best "
        title = f"{run.plan.solver.step_name.capitalize()} {moment.step:,} · {which}{figure}"
        if with_changes:
            return replace(_changes_scene(problem, snapshot, moment), title=title)
        scene = _moment_scene(problem, moment)
        subject = [] if moment.picture is None else [scene.title]
        return replace(scene, title=title, figures=lambda: subject)
    solution = snapshot.best.solution if snapshot.best and not run.preparation else None
    picture = work_in(snapshot) if with_work else None
    if isinstance(picture, Ring):
        tour = snapshot.progress.tour if snapshot.steps else None
        return ring_scene(problem, picture, tour, moving=snapshot.ending is None)
    return _work_scene(problem, picture, solution)


def work_in(snapshot: Snapshot) -> object:
    """Give the solver's picture if a map can show it. Only a ring stays once the run has ended."""
    picture = snapshot.progress.picture
    under_way = (
        isinstance(picture, LpSolution | WeightedEdges | WindowsAtWork) and not snapshot.ending
    )
    return picture if under_way or isinstance(picture, Ring) else None


def _work_scene(problem: Problem, picture: object, best: Solution | None) -> Scene:
    """Show any picture but a ring, or else the best solution."""
    match picture:
        case LpSolution():
            return lp_scene(problem, picture)
        case WeightedEdges():
            return weighted_scene(problem, picture)
        case ChosenTours():
            return tours_scene(problem, picture)
        case WindowsAtWork() if best is not None:
            return windows_scene(problem, best, picture)
    if best is None:
        return problem_scene(problem)
    title = "Best routes" if len(best.routes) > 1 else "Best tour"
    return replace(problem_scene(problem, best), title=title)


def _moment_scene(problem: Problem, moment: Moment) -> Scene:
    if isinstance(moment.picture, Ring):
        return ring_scene(problem, moment.picture, moment.candidate.nodes, moving=True)
    return _work_scene(problem, moment.picture, moment.solution)


def _changes_scene(problem: Problem, snapshot: Snapshot, moment: Moment) -> Scene:
    place = bisect_left(snapshot.timeline, moment.step, key=attrgetter("step"))
    both = snapshot.timeline[place - 1] if place else moment, moment
    on_a_ring = isinstance(moment.picture, Ring)
    # The map of a ring has none of the skipped cities, and neither has the solver's own tour.
    solutions = [Solution((each.candidate.nodes,)) if on_a_ring else each.solution for each in both]
    old, new = (each.legs(problem) for each in solutions)
    edges = changed_legs(old, new, problem.asymmetric)
    if on_a_ring:
        scene = _moment_scene(problem, moment)
        del edges[Role.KEPT]
    else:
        scene = problem_scene(problem)
    layers = change_layers(scene, edges)
    if layers and (last := layers[-1]).look.in_key:
        layers[-1] = last._replace(name=f"{last.look.name} since {both[0].step:,}")
    if on_a_ring:  # The changes are hidden along with the tour.
        layers = [layer._replace(look=layer.look._replace(switch="tour")) for layer in layers]
    return scene.with_layers(*layers)
