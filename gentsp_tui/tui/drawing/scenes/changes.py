"""What the map shows of a stage of a step, of a tour that changed, and of a 1-tree.

Each kind of edge has a symbol or a line of its own, so that none needs its colour.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import to_problem_edges
from gentsp_tui.model.tour import edges_of
from gentsp_tui.model.variants import toured
from gentsp_tui.solvers.explaining.pictures import WeightedEdges
from gentsp_tui.solvers.explaining.stages import Role
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.map import Scene, scene_of

_HEAVY, _LIGHT = 0.5, 0.1
_LOOKS = {
    Role.NEITHER: ("**", Ink.ERROR),
    Role.IN: ("++", Ink.GOOD),
    Role.OUT: ("×x", Ink.ERROR),
    Role.FROM_A: ("aa", Ink.TOUR),
    Role.FROM_B: ("bb", Ink.RING),
}


def with_changes(
    scene: Scene, edges: Mapping[Role, Cities], ascii_only: bool, fading: bool = True
) -> tuple[Scene, list[Span]]:
    """With its key. If `fading`, the edges that stay the same step back when any are marked."""
    marked = {role: edges[role] for role in _LOOKS if len(edges.get(role, ()))}
    plain = [edges[role] for role in (Role.KEPT, Role.SHARED) if role in edges]
    lines = {role: (pairs, _LOOKS[role][1]) for role, pairs in marked.items()}
    dotted = [lines.pop(Role.OUT)] if Role.OUT in lines else []
    scene = replace(
        scene,
        edges=(
            *((pairs, Ink.FAINT if marked and fading else Ink.TOUR) for pairs in plain),
            *lines.values(),
        ),
        dotted_edges=tuple(dotted),
        edge_marks=tuple((pairs, *_LOOKS[role]) for role, pairs in marked.items()),
        focus=next((int(pairs[0, 0]) for pairs in marked.values()), None),
    )
    looks = [(role, *_LOOKS[role]) for role in Role if role in marked]
    return scene, [(f"{symbol[ascii_only]} {role.value}", ink) for role, symbol, ink in looks]


def weighted_scene(problem: Problem, picture: WeightedEdges) -> Scene:
    """Heavy edges are solid, light ones dotted, and the lightest left out."""
    heavy, light = (
        to_problem_edges(
            problem, picture.edges[(low <= picture.weights) & (picture.weights < high)]
        )
        for low, high in ((_HEAVY, np.inf), (_LIGHT, _HEAVY))
    )
    return scene_of(problem, edges=((heavy, Ink.TOUR),), dotted_edges=((light, Ink.RING),))


def one_tree_scene(
    problem: Problem, tree: Cities, nodes: Cities | None, ascii_only: bool
) -> tuple[Scene, list[Span]]:
    """With its key. The tree would be a tour if it had no leaf, and so no fork."""
    problem = toured(problem)
    degrees = np.bincount(tree.ravel())[: problem.size]
    legs = () if nodes is None else ((to_problem_edges(problem, edges_of(nodes)), Ink.TOUR),)
    scene = scene_of(
        problem,
        edges=((to_problem_edges(problem, tree), Ink.SERIES_3),),
        dotted_edges=legs,
        marks=((np.flatnonzero(degrees == 1).astype(np.int32), "◇+", Ink.WARNING),),
    )
    leaves = (f"{'◇+'[ascii_only]} leaf", Ink.WARNING)
    return scene, [leaves, *[("· tour dotted", Ink.TOUR)] * len(legs)]
