"""What the charts of a run show."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.problem import Problem
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.tui.drawing.charts.plot import Plot, Rule, Series

_MOST_CURVES = 8
_MOST_EDITS = 30
_WILD_STEPS = 2


def lengths_title(problem: Problem, across: str) -> str:
    """Such as "Length by step" and "Longest route by seconds"."""
    return f"{problem.routing.objective_name.capitalize()} by {across}"


def lengths_plot(
    snapshot: Snapshot, problem: Problem, milestone_name: str, cursor: Rule | None = None
) -> Plot:
    rows = snapshot.history
    steps = np.array([row.step for row in rows], float)
    curves = _series(snapshot, [row.curves for row in rows])
    best = Series("best", steps, np.array([row.best for row in rows], float), Ink.GOOD)
    series = [*curves, best]
    marked = np.array([row.milestone for row in rows], bool)
    if marked.any():
        on = curves[0] if curves else best
        series.append(Series(milestone_name, steps[marked], on.y[marked], Ink.TEXT, "•"))
    levels = [] if problem.optimum is None else [Rule("optimum", problem.optimum, Ink.MUTED)]
    climbing = any(each.name == "lower bound" for each in curves)
    if snapshot.lower_bound is not None and math.isfinite(snapshot.lower_bound) and not climbing:
        levels.append(Rule("bound", snapshot.lower_bound, Ink.SERIES_3))
    ceiling = math.inf if marked.any() else length_ceiling([best] if climbing else series)
    unit = problem.routing.objective_time_unit
    return Plot(series, levels, _edits(snapshot), cursor, ceiling=ceiling, time_unit=unit)


def length_ceiling(series: Sequence[Series]) -> float:
    """Low enough that a solver's first few, wild tours do not flatten all that follows."""
    ceilings = []
    for each in series:
        lengths = each.y[np.isfinite(each.y)]
        if len(lengths) <= 2 * _WILD_STEPS:
            return math.inf
        settled = lengths[max(_WILD_STEPS, len(lengths) // 20) :]
        ceilings.append(settled.max() + 2 * np.ptp(settled) + 0.02 * abs(settled.max()))
    return float(max(ceilings, default=math.inf))


def gauges_plot(snapshot: Snapshot, logarithmic: bool) -> Plot:
    series = _series(snapshot, [row.gauges for row in snapshot.history])
    return Plot(series, moments=_edits(snapshot), logarithmic=logarithmic)


def _series(snapshot: Snapshot, figures: Sequence[Mapping[str, float]]) -> list[Series]:
    steps = np.array([row.step for row in snapshot.history], float)
    names = dict.fromkeys(name for each in (*figures[::16], *figures[-1:]) for name in each)
    return [
        Series(
            name,
            steps,
            np.array([each.get(name) for each in figures], float),
            Ink.series(n),
            label=name[-1] if name[-1].isdigit() else "",
        )
        for n, name in enumerate(list(names)[:_MOST_CURVES])
    ]


def _edits(snapshot: Snapshot) -> list[Rule]:
    return [
        Rule("edit", min(edit.step, snapshot.steps), Ink.WARNING)
        for edit in snapshot.edits[-_MOST_EDITS:]
    ]
