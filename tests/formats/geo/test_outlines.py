"""The coasts and borders under a map."""

import numpy as np

from gentsp_tui import Problem, read_problem
from gentsp_tui.formats.geo.outlines import outlines_within
from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.tours.svg import write_svg
from gentsp_tui.model.cities.map_layout import layout
from tests.support import ROOT, evaluated


def test_coasts_lie_where_they_should_on_both_sides_of_the_date_line():
    capes = [(66.08, -169.65), (65.64, -168.1), (51.37, 179.2), (60.4, 166.5), (-16.8, 179.9)]
    problem = Problem.from_points(capes, "great-circle")
    points, projection = layout(problem).points, layout(problem).projection
    pieces = outlines_within(projection, points.min(axis=0) - 3, points.max(axis=0) + 3)
    assert all(np.hypot(*(pieces[:, 0] - point).T).min() < 0.3 for point in points)
    assert np.hypot(*(pieces[:, 0] - pieces[:, 1]).T).max() < 3
    assert not len(outlines_within(projection, points[2] - (5, 20), points[2] - (0, 10)))


def test_a_town_and_a_flat_problem_get_no_outlines():
    def drawn(problem):
        return looks.OUTLINES.ink.colour in write_svg(evaluated(problem, np.arange(problem.size)))

    files = ROOT / "docs/examples/stops.csv", ROOT / "docs/examples/deliveries.csv", "tsp22"
    assert [drawn(read_problem(file)) for file in files] == [True, False, False]
