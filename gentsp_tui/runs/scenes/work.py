"""The scenes of solvers at work: weighted edges, islands, the 1-tree, the LP, and windows."""

from dataclasses import replace
from functools import reduce

import numpy as np

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.pictures.scene import Marks, Scene
from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import to_problem_cities, to_problem_edges
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.tour import edge_keys, edges_from_keys, edges_of
from gentsp_tui.model.text import format_length
from gentsp_tui.model.variants import toured_cities
from gentsp_tui.solvers.exact.branch_and_cut import LpSolution
from gentsp_tui.solvers.explaining.pictures import WeightedEdges
from gentsp_tui.solvers.explaining.population import ChosenTours
from gentsp_tui.solvers.search.windows.stage import WindowsAtWork

_HEAVY, _LIGHT = 0.5, 0.1
_WHOLE = 0.999


def weighted_scene(problem: Problem, picture: WeightedEdges) -> Scene:
    """Heavy edges are solid, light ones dotted, and the lightest left out."""
    scene, weights = problem_scene(problem), picture.weights
    # An edge that was drawn from both ends would have its dots run together.
    heavy, light = (
        edges_from_keys(_distinct_keys(problem, picture.edges[chosen]))
        for chosen in (weights >= _HEAVY, (weights >= _LIGHT) & (weights < _HEAVY))
    )
    name = "edge" if (weights == 1).all() else ""
    return replace(scene, title=picture.title).with_layers(
        scene.edges(looks.HEAVY, heavy, name), scene.edges(looks.LIGHT, light)
    )


def tours_scene(problem: Problem, chosen: ChosenTours) -> Scene:
    """Show the edges that all the tours share, and each tour's others in a look of its own."""
    scene = problem_scene(problem)
    keys = [_distinct_keys(problem, edges_of(tour)) for tour in chosen.tours]
    shared = reduce(np.intersect1d, keys)
    own = [
        scene.edges(looks.one_of_several(n), edges_from_keys(np.setdiff1d(keys[n], shared)), name)
        for n, name in enumerate(chosen.names)
    ]
    common = scene.edges(looks.SHARED, edges_from_keys(shared))
    return replace(scene, title=chosen.title).with_layers(common, *own)


def one_tree_scene(problem: Problem, tree: Cities, bound: float, best: Solution | None) -> Scene:
    """Show the tree of the instance's nodes, which would be a tour if it had no leaf."""
    scene, cities = problem_scene(problem), toured_cities(problem)
    degrees = np.bincount(tree.ravel())[: len(cities)]
    legs = tree[:0] if best is None else best.legs(problem)
    return replace(scene, title=f"1-tree · bound {format_length(bound, problem.unit)}").with_layers(
        scene.edges(looks.ONE_TREE, to_problem_edges(problem, tree)),
        scene.edges(looks.DOTTED_TOUR, legs),
        Marks(looks.LEAF, cities[degrees == 1]),
    )


def lp_scene(problem: Problem, solution: LpSolution) -> Scene:
    """Show the LP's solution in branch and cut, with its latest cut."""
    scene, cities = problem_scene(problem), toured_cities(problem)
    real, whole = solution.edges.max(axis=1) < len(cities), solution.values > _WHOLE
    handle, *teeth = solution.cut or (cities[:0],)
    in_teeth = np.concatenate([cities[:0], *teeth])
    return replace(scene, title="LP solution").with_layers(
        scene.edges(looks.WHOLE, cities[solution.edges[real & whole]]),
        scene.edges(looks.FRACTIONAL, cities[solution.edges[real & ~whole]]),
        Marks(looks.CUT, cities[handle[handle < len(cities)]]),
        Marks(looks.TEETH, cities[np.setdiff1d(in_teeth[in_teeth < len(cities)], handle)]),
    )


def windows_scene(problem: Problem, best: Solution, at_work: WindowsAtWork) -> Scene:
    """Show the tour of a large problem, with the windows that are being solved."""
    scene, inside = problem_scene(problem, best), np.zeros(problem.size, np.bool_)
    windows = [to_problem_cities(problem, nodes) for nodes in at_work.windows]
    for cities in windows:
        inside[cities] = True
    legs = best.legs(problem)
    middles = np.array([_middle(scene.points, each) for each in windows if len(each)], np.int32)
    return replace(scene, title="Best tour").with_layers(
        scene.edges(looks.IN_A_WINDOW, legs[inside[legs].all(axis=1)]),
        Marks(looks.WINDOW, middles, f"{len(middles)} of {at_work.waiting} windows"),
    )


def _distinct_keys(problem: Problem, edges: Cities) -> Integers:
    """Give the keys of the legs that edges of the instance stand for, in either direction."""
    return np.unique(edge_keys(np.sort(to_problem_edges(problem, edges), axis=1)))


def _middle(points: Reals, cities: Cities) -> int:
    own = points[cities]
    return int(cities[np.abs(own - own.mean(axis=0)).sum(axis=1).argmin()])
