"""The scenes of a problem and of its solutions."""

from dataclasses import replace
from functools import partial

import numpy as np

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.scene import Layer, Line, Marks, Scene
from gentsp_tui.model.arrays import Reals, extent
from gentsp_tui.model.cities.map_layout import Layout, degrees, layout, own_layout
from gentsp_tui.model.credits import credits_of
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.wording import length_with_gap, total_facts
from gentsp_tui.model.text import printable


def bare_scene(problem: Problem, places: Layout) -> Scene:
    """Show the cities at these places, and nothing else."""
    return Scene(
        points=places.points,
        label=problem.label,
        caption=places.caption,
        credits=credits_of(problem),
        projection=places.projection,
        unit=places.unit,
    )


def problem_scene(problem: Problem, solution: Solution | None = None) -> Scene:
    """Show the cities, the depot and those that are left out, with the routes of any solution."""
    scene = bare_scene(problem, layout(problem))
    left_out = np.array(problem.constraints.skip, np.int32)
    if solution is not None:
        scene, left_out = _with_routes(scene, problem, solution), solution.left_out(problem)
    depots = [] if problem.reduces_to_a_tour else problem.routing.depots
    return scene.with_layers(
        Marks(looks.DOUBTED, np.fromiter(problem.doubted, np.int32)),
        Marks(looks.DEPOT, np.array(depots, np.int32)),
        Marks(looks.LEFT_OUT, left_out),
    )


def itinerary_scene(evaluation: Evaluation) -> Scene:
    """Show a finished solution, with its stops numbered in visiting order."""
    problem, solution = evaluation.problem, evaluation.solution
    scene = problem_scene(problem, solution)
    layers: list[Layer] = [layer for layer in scene.layers if layer.look != looks.DOUBTED]
    if problem.reduces_to_a_tour:
        layers.append(Marks(looks.DEPOT, solution.routes[0][:1], "start"))
    hidden = {"numbers"} if problem.names is None else set()
    return replace(scene, layers=tuple(layers), title="", hidden=hidden, numbered=True)


def corners_around(*parts: Reals) -> Reals:
    low, sides = extent(np.concatenate(parts))
    return np.array([low, low + sides])


def _with_routes(scene: Scene, problem: Problem, solution: Solution) -> Scene:
    evaluation = Evaluation(problem, solution)
    lines = [_line(problem, route, scene.points) for route in evaluation.routes]
    if evaluation.has_names:
        lines = [
            line._replace(look=looks.series(n), name=printable(evaluation.name_of(n)))
            for n, line in enumerate(lines)
        ]
    if problem.roads is not None:
        ways = (line.points for line in lines)
        scene = replace(scene, bounds=corners_around(scene.points, *ways))
    return replace(scene.with_layers(*lines), figures=partial(figures_of, problem, solution))


def _line(problem: Problem, route: Route, points: Reals) -> Line:
    """Follow a route through the cities that it passes, or along the roads that are traced."""
    closed, cities, travel = route.returns, route.cities, route.driving.travel
    if travel.roads is None:
        return Line(looks.TOUR, points, closed, order=travel.walk(cities, closed), stops=cities)
    projection = own_layout(problem).projection
    assert projection is not None
    way = projection.project(travel.roads.way(degrees(problem), travel.stops(cities, closed)))
    return Line(looks.TOUR, way, closed, stops=cities)


def figures_of(problem: Problem, solution: Solution) -> list[str]:
    evaluation = Evaluation(problem, solution)
    if problem.roads is not None:
        return total_facts(evaluation)
    length = f"{'time' if problem.time_unit else 'length'} {length_with_gap(evaluation)}"
    count = len(solution.routes)
    return [length] if count == 1 else [f"{count:,} routes", f"total {length}"]
