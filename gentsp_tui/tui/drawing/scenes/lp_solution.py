"""What the map shows of branch and cut: the LP's solution, and its latest cut."""

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.variants import toured
from gentsp_tui.solvers.exact.branch_and_cut import LpSolution
from gentsp_tui.tui.drawing.map import Scene, scene_of


def lp_scene(problem: Problem, solution: LpSolution, ascii_only: bool) -> tuple[Scene, str]:
    """With its key."""
    problem = toured(problem)
    real = solution.edges.max(axis=1) < problem.size
    whole = solution.values > 0.999
    handle, *teeth = solution.cut or (np.empty(0, np.int32),)
    marks = tuple((cities, "◇+", Ink.WARNING) for cities in teeth)
    scene = scene_of(
        problem,
        edges=((solution.edges[real & whole], Ink.TOUR),),
        dotted_edges=((solution.edges[real & ~whole], Ink.RING),),
        marks=(*marks, (handle, "◆#", Ink.WARNING)),
    )
    key = "dotted: fractional"
    return scene, key + f" · {'◆#'[ascii_only]}{'◇+'[ascii_only]} latest cut" * bool(solution.cut)
