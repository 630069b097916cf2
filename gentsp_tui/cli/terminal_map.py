"""A small map of the tour, for the end of a command on a terminal."""

import math
from dataclasses import replace

from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.model.arrays import extent
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.tui.drawing.map.drawing import draw_map
from gentsp_tui.tui.drawing.map.view import Grid, Viewport, scale_bar

_MOST_COLUMNS, _MOST_ROWS, _FEWEST_ROWS = 78, 20, 5
_COLUMNS_FOR_NAMES = 12


def small_map(
    problem: Problem, solution: Solution, columns: int, rows: int, ascii_only: bool
) -> list[str]:
    """Draw the map's lines within that room, or none if there is too little."""
    caption = layout(problem).caption
    columns, rows = min(columns, _MOST_COLUMNS), min(rows, _MOST_ROWS) - (1 if caption else 0)
    if rows < _FEWEST_ROWS or columns < 4 * _FEWEST_ROWS or problem.size < 3:
        return []
    hidden = {"map", "numbers"} if problem.names is None else {"map"}
    scene = replace(problem_scene(problem, solution), selected=int(solution.tour[0]), hidden=hidden)
    width, height = extent(scene.points)[1].tolist()
    if width and height:
        columns = min(columns, math.ceil(2 * rows * width / height) + _COLUMNS_FOR_NAMES)
    grid = Grid.of(scene, Viewport(), columns, rows)
    cells, _ = draw_map(scene, grid, ascii_only)
    lines = ["".join(text for text, _ in line).rstrip() for line in cells.lines()]
    lines.append(scale_bar(scene, grid, ascii_only) or caption)
    return "\n".join(lines).strip("\n").split("\n")
