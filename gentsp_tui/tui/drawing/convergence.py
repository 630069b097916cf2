"""What the charts of a run show."""

from collections.abc import Mapping, Sequence

import numpy as np

from gentsp_tui.runs.snapshot import Snapshot
from gentsp_tui.tui.drawing.cells import Ink
from gentsp_tui.tui.drawing.plot import Plot, Rule, Series

_MOST_CURVES = 8
_MOST_EDITS = 30


def lengths_plot(snapshot: Snapshot, optimum: float | None, milestone_name: str) -> Plot:
    rows = snapshot.history
    steps = np.array([row.step for row in rows], float)
    curves = _series(snapshot, [row.curves for row in rows])
    best = Series("best", steps, np.array([row.best for row in rows], float), Ink.GOOD)
    series = [*curves, best]
    marked = np.array([row.milestone for row in rows], bool)
    if marked.any():
        on = curves[0] if curves else best
        series.append(Series(milestone_name, steps[marked], on.y[marked], Ink.TEXT, "•"))
    levels = [] if optimum is None else [Rule("optimum", optimum, Ink.MUTED)]
    return Plot(series, levels, _edits(snapshot))


def gauges_plot(snapshot: Snapshot, logarithmic: bool) -> Plot:
    series = _series(snapshot, [row.gauges for row in snapshot.history])
    return Plot(series, moments=_edits(snapshot), logarithmic=logarithmic)


def _series(snapshot: Snapshot, figures: Sequence[Mapping[str, float]]) -> list[Series]:
    steps = np.array([row.step for row in snapshot.history], float)
    names = dict.fromkeys(name for each in (*figures[::16], *figures[-1:]) for name in each)
    return [
        Series(name, steps, np.array([each.get(name) for each in figures], float), Ink.series(n))
        for n, name in enumerate(list(names)[:_MOST_CURVES])
    ]


def _edits(snapshot: Snapshot) -> list[Rule]:
    return [
        Rule("edit", min(edit.step, snapshot.steps), Ink.WARNING)
        for edit in snapshot.edits[-_MOST_EDITS:]
    ]
