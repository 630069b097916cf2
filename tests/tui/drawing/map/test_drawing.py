"""The map in braille."""

from dataclasses import replace

import numpy as np
import pytest

from gentsp_tui import Problem, read_problem
from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.tui.drawing.map.drawing import draw_map
from gentsp_tui.tui.drawing.map.view import Grid, Viewport, scale_bar


def test_the_map_keeps_its_aspect_ratio_and_zooms():
    square = Problem.from_points([[0, 0], [1, 0], [1, 1], [0, 1]], "euclidean")
    scene = replace(problem_scene(square, Solution.of(range(4))), hidden={"cities", "numbers"})

    def inked(view):
        return draw_map(scene, Grid.of(scene, view, 100, 30), False)[0].characters != " "

    rows, columns = np.nonzero(inked(Viewport()))
    assert np.ptp(columns) == pytest.approx(2 * np.ptp(rows), abs=2)
    assert not inked(Viewport(zoom=1000)).any()
    rows, columns = np.nonzero(inked(Viewport(1000, 0, 0)))
    assert (columns.min(), columns.max(), rows.min(), rows.max()) == (50, 99, 0, 15)


def test_a_dense_tour_is_simplified_rather_than_a_blot():
    points = np.random.default_rng(0).random((100_000, 2))
    problem = Problem.from_points(points, "euclidean")
    scene = problem_scene(problem, Solution.of(hilbert_order(points)))
    cells, simplified = draw_map(scene, Grid.of(scene, Viewport(), 60, 30), False)
    dots = sum((ord(cell) & 255).bit_count() for cell in cells.characters.flat if cell != " ")
    assert simplified
    assert 0.05 < dots / (60 * 30 * 8) < 0.35


def test_a_scale_bar_is_as_long_as_it_says_at_the_latitude_in_view():
    problem = Problem.from_points([(70, 10), (70, 14), (30, 12)], "great-circle")
    scene = problem_scene(problem)
    grid = Grid.of(scene, Viewport(8.0, 0.5, 1.0), 200, 30)
    apart = np.ptp(np.nonzero(draw_map(scene, grid, False)[0].characters == "•")[1])
    bar, stated, _ = scale_bar(scene, grid, False).split()
    assert abs((len(bar) - 1) - apart * float(stated) / problem.distance(0, 1)) <= 1
    assert scale_bar(problem_scene(read_problem("tsp22")), grid, False) == ""
