"""A small map of the tour, for the end of a command on a terminal."""

import math

from gentsp_tui.model.arrays import extent
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.solution import Solution
from gentsp_tui.tui.drawing.map import Viewport, draw_map, scale_bar
from gentsp_tui.tui.drawing.scenes.routes import solution_scene

_MOST_COLUMNS, _MOST_ROWS, _FEWEST_ROWS = 78, 20, 5


def small_map(
    problem: Problem, solution: Solution, columns: int, rows: int, ascii_only: bool
) -> list[str]:
    """Its lines, within that room; none if there is too little."""
    columns, rows = (
        min(columns, _MOST_COLUMNS),
        min(rows, _MOST_ROWS) - bool(layout(problem).caption),
    )
    if rows < _FEWEST_ROWS or columns < 4 * _FEWEST_ROWS or problem.size < 3:
        return []
    scene = solution_scene(problem, solution, selected=int(solution.tour[0]))
    width, height = extent(scene.points)[1].tolist()
    if width and height:  # With room for a name at each side.
        columns = min(columns, math.ceil(2 * rows * width / height) + 12)
    layers = {"tour", "cities", *["numbers"] * (problem.names is not None)}
    cells, _ = draw_map(scene, Viewport(), layers, columns, rows, ascii_only)
    lines = ["".join(text for text, _ in line).rstrip() for line in cells.lines()]
    lines.append(scale_bar(scene, Viewport(), columns, rows, ascii_only) or layout(problem).caption)
    return "\n".join(lines).strip("\n").split("\n")
