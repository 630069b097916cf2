"""The scenes of a change: a stage of a step, and the difference between two solutions."""

from collections.abc import Mapping
from dataclasses import replace

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.pictures.scene import Marks, Scene, Segments
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.text import capitalised, counted, format_length
from gentsp_tui.runs.explained_step import ExplainedStep
from gentsp_tui.runs.scenes.ring import annotated_scene
from gentsp_tui.runs.scenes.work import lp_scene, weighted_scene
from gentsp_tui.solvers.elastic.ring import AnnotatedRing
from gentsp_tui.solvers.exact.branch_and_cut import LpSolution
from gentsp_tui.solvers.explaining.pictures import WeightedEdges
from gentsp_tui.solvers.explaining.stages import Role, changed_legs

_LOOKS = {
    Role.FROM_A: looks.FROM_A,
    Role.FROM_B: looks.FROM_B,
    Role.NEITHER: looks.FROM_NEITHER,
    Role.OUT: looks.TAKEN_OUT,
    Role.IN: looks.PUT_IN,
}


def change_layers(
    scene: Scene, edges: Mapping[Role, Cities], fading: bool = True
) -> list[Segments]:
    """Make a layer for each role. With `fading`, edges that stay are faint beside marked ones."""
    present = {role: pairs for role, pairs in edges.items() if len(pairs)}
    marked = [scene.edges(look, present[role]) for role, look in _LOOKS.items() if role in present]
    plain = looks.FAINT_KEPT if marked and fading else looks.KEPT
    kept = [scene.edges(plain, present[role], role.value) for role in present if role not in _LOOKS]
    return kept + marked


def with_changes(scene: Scene, edges: Mapping[Role, Cities], fading: bool = True) -> Scene:
    """Add the edges to a scene, and have a zoomed view follow the first that is marked."""
    firsts = (int(edges[role][0, 0]) for role in _LOOKS if len(edges.get(role, ())))
    return replace(
        scene.with_layers(*change_layers(scene, edges, fading)), focus=next(firsts, None)
    )


def stage_scene(problem: Problem, step: ExplainedStep, index: int) -> Scene:
    stage = step.stages[index]
    match stage.picture:
        case AnnotatedRing() as ring:
            scene = replace(annotated_scene(problem, ring), selected=step.rank)
        case WeightedEdges() as weighted:
            scene = replace(weighted_scene(problem, weighted), selected=stage.node)
        case LpSolution() as relaxed:
            scene = lp_scene(problem, relaxed)
        case _:
            scene = replace(problem_scene(problem), selected=stage.node)
            scene = with_changes(scene, step.edges(index))
    if not isinstance(stage.picture, AnnotatedRing):  # That map has its own numbers for the cities.
        scene = replace(scene, named=step.caption(index).cities)
    if stage.marked is not None:
        scene = scene.with_layers(Marks(looks.NOTED, stage.marked))
    if length := step.figures[index].length:
        scene = replace(scene, figures=lambda: [f"length {format_length(length, problem.unit)}"])
    return replace(scene, title=capitalised(stage.title.strip()))


def difference_scene(problem: Problem, a: Solution, b: Solution) -> Scene:
    old, new = (each.legs(problem) for each in (a, b))
    edges, scene = changed_legs(old, new, directed=False), problem_scene(problem)
    differing = len(edges[Role.OUT])
    title = f"{counted(differing, 'edge')} only in A" if differing else "A and B: same tour"
    return replace(scene, title=title).with_layers(
        scene.edges(looks.IN_BOTH, edges[Role.KEPT]),
        scene.edges(looks.ONLY_IN_A, edges[Role.OUT]),
        scene.edges(looks.ONLY_IN_B, edges[Role.IN]),
    )
