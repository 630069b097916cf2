"""Figures 2 to 8 of the report (Buist, 2006): the run behind each panel, and what it shows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.experiments.report.tables import SECTIONS, Case
from gentsp_tui.formats.bundled import BUNDLED
from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.plot import Plot
from gentsp_tui.formats.pictures.scene import Scene, Segments
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.scenes.charts import gauges_plot, lengths_plot
from gentsp_tui.runs.scenes.ring import ring_scene
from gentsp_tui.solvers.elastic.ring import Ring

View: TypeAlias = Callable[[Plan, Snapshot], Scene | Plot]


class Panel(NamedTuple):
    title: str
    case: Case
    """The panel shows the run of this case with seed 0."""
    view: View
    steps: int | None = None
    """The run stops after so many steps, or else at its own end."""


class DrawnFigure(NamedTuple):
    caption: str
    panels: Sequence[Panel]


def _ring(plan: Plan, snapshot: Snapshot) -> Scene:
    """Show the last ring with each of its points, and the last tour."""
    ring = snapshot.progress.picture
    assert isinstance(ring, Ring)
    scene = ring_scene(plan.problem, ring, snapshot.progress.tour, moving=True)
    points = ring.fitted_to(scene.points)
    return scene.with_layers(Segments(looks.RING_POINTS, np.stack([points, points], axis=1)))


def _lengths(*, best: bool) -> View:
    """Show either the best length so far, or the solver's own curves, from the first step on."""

    def view(plan: Plan, snapshot: Snapshot) -> Plot:
        plot = lengths_plot(plan, snapshot)
        series = [each for each in plot.series if (each.name == "best") == best]
        return replace(plot, series=series, ceiling=math.inf)

    return view


def _case(table: str, problem: str) -> Case:
    return next(case for case in SECTIONS[table].cases if case.problem == problem)


def _plain(table: str, problem: str) -> Case:
    """Take the table's preset alone, which leaves out the 2-opt that ends a run of Table 3."""
    return _case(table, problem)._replace(changes={})


def _panels(table: str, view: View, problems: Sequence[str] = tuple(BUNDLED)) -> list[Panel]:
    return [Panel(name, _plain(table, name), view) for name in problems]


def _islands(*problems: str) -> DrawnFigure:
    return DrawnFigure("The best tour of each island", _panels("9", _lengths(best=False), problems))


FIGURES = {
    2: DrawnFigure(
        "The elastic network on tsp22",
        [
            Panel("At iteration 100", _plain("3", "tsp22"), _ring, steps=100),
            Panel("At the end", _plain("3", "tsp22"), _ring),
            Panel("After 2-opt", _case("3", "tsp22"), _ring),
        ],
    ),
    3: DrawnFigure("The tour of the elastic network's ring", _panels("3", _lengths(best=False))),
    4: DrawnFigure("The distances from the cities to the ring", _panels("3", gauges_plot)),
    5: DrawnFigure(
        "The best tour so far, with random starts and random swaps",
        _panels("12", _lengths(best=True)),
    ),
    6: _islands("tsp22", "tsp442"),
    7: _islands("tsp51", "tsp100"),
    8: _islands("tsp76"),
}
