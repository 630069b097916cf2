"""What the map shows of a solution. Routes differ in their marks too, so none needs its colour."""

from dataclasses import replace
from typing import Any

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.arrays import extent
from gentsp_tui.model.cities.map_layout import way_on_the_map
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.solution import Solution
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.map import DEPOT, LEFT_OUT, Scene, route_mark, scene_of

_MOST_IN_A_KEY = 4


def solution_scene(problem: Problem, solution: Solution | None, **parts: Any) -> Scene:
    if solution is None:
        return scene_of(problem, **parts)
    several = len(solution.routes) > 1
    scene = scene_of(problem, None if several else solution.tour, **parts)
    routes = tuple(map(problem.travel.walk, solution.routes)) * several
    if problem.roads is not None:
        ways = tuple(way_on_the_map(problem, route, scene.points) for route in solution.routes)
        low, sides = extent(np.concatenate([scene.points, *ways]))
        scene = replace(scene, ways=ways, bounds=np.array([low, low + sides]))
    return replace(scene, routes=routes, left_out=solution.left_out(problem.size))


def routes_key(scene: Scene, ascii_only: bool) -> list[Span]:
    count = len(scene.routes)
    key = [
        (f"{route_mark(number)[ascii_only]} {number + 1}", Ink.series(number))
        for number in range(count if count <= _MOST_IN_A_KEY else 0)
    ]
    key += [(f"{DEPOT[ascii_only]} depot", Ink.TITLE)] * (scene.depot is not None)
    return key + [(f"{LEFT_OUT[ascii_only]} left out", Ink.ERROR)] * bool(len(scene.left_out))
