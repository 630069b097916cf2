"""What the map shows of a large problem: the tour, and the windows that are being solved."""

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import to_problem_cities
from gentsp_tui.model.tour import edges_of
from gentsp_tui.solvers.search.windows.stage import WindowsAtWork
from gentsp_tui.tui.drawing.map import Scene, scene_of


def windows_scene(
    problem: Problem, tour: Cities, at_work: WindowsAtWork, ascii_only: bool
) -> tuple[Scene, str]:
    """With its key."""
    points, inside = layout(problem).points, np.zeros(problem.size, np.bool_)
    windows = [to_problem_cities(problem, nodes) for nodes in at_work.windows]
    inside[np.concatenate([tour[:0], *windows])] = True
    legs = edges_of(tour)[: len(tour) - problem.constraints.open]
    middles = [_middle(points, cities) for cities in windows if len(cities)]
    scene = scene_of(
        problem,
        tour,
        edges=((legs[inside[legs].all(axis=1)], Ink.RING),),
        marks=((np.array(middles, np.int32), "◆#", Ink.WARNING),),
    )
    return scene, f"{'◆#'[ascii_only]} {len(middles)} of {at_work.waiting} windows"


def _middle(points: Reals, cities: Cities) -> int:
    own = points[cities]
    return int(cities[np.abs(own - own.mean(axis=0)).sum(axis=1).argmin()])
