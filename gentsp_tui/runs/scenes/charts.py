"""What the charts of a run show, in the app and on its page."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.plot import Plot, Rule, Series
from gentsp_tui.model.arrays import evenly_spaced
from gentsp_tui.model.problem import Problem
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.solvers.plugins.code import short_name

_MOST_CURVES = 8
_MOST_EDITS = 30
_ROWS_SEARCHED = 256
_FIRST_STEPS = 2


class TitledPlot(NamedTuple):
    title: str
    plot: Plot


def charts_of(plan: Plan, snapshot: Snapshot) -> list[TitledPlot]:
    """Give the chart of a run's lengths, and then any of its gauges."""
    title = lengths_title(plan.problem, plan.solver.step_name)
    gauges = (TitledPlot(each.y_title, each) for each in gauge_plots(plan, snapshot))
    return [TitledPlot(title, lengths_plot(plan, snapshot)), *gauges]


def gauge_plots(plan: Plan, snapshot: Snapshot) -> list[Plot]:
    solver, gauges = plan.solver, gauges_plot(plan, snapshot)
    groups = {solver.gauges_name: gauges.series} if solver.gauges_name and gauges.series else {}
    if solver.has_own_figures:  # Their scales are unknown, so each gets a chart.
        groups = {each.name: [each] for each in gauges.series}
    return [replace(gauges, series=series, y_title=name) for name, series in groups.items()]


def lengths_title(problem: Problem, across: str) -> str:
    """Give a title such as "Length by step" or "Longest route by seconds"."""
    return f"{objective_and_unit(problem)[0]} by {across}"


def objective_and_unit(problem: Problem) -> tuple[str, str]:
    instance = problem.routing
    unit = instance.objective_time_unit or (
        "" if instance.in_time or instance.minimises_cost else problem.unit
    )
    return instance.objective_name.capitalize(), unit


def lengths_plot(plan: Plan, snapshot: Snapshot, cursor: Rule | None = None) -> Plot:
    problem, milestone_name = plan.problem, plan.solver.milestone_name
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
    y_title, y_unit = objective_and_unit(problem)
    return Plot(
        series,
        levels,
        moments=edit_rules(plan, snapshot)[-_MOST_EDITS:],
        cursor=cursor,
        x_title=plan.solver.step_name.capitalize(),
        y_title=y_title,
        y_unit=y_unit,
        ceiling=ceiling,
    )


def length_ceiling(series: Sequence[Series]) -> float:
    """Give a ceiling that keeps a solver's first, very long tours from flattening the chart."""
    ceilings = []
    for each in series:
        lengths = each.y[np.isfinite(each.y)]
        if len(lengths) <= 2 * _FIRST_STEPS:
            return math.inf
        settled = lengths[max(_FIRST_STEPS, len(lengths) // 20) :]
        ceilings.append(settled.max() + 2 * np.ptp(settled) + 0.02 * abs(settled.max()))
    return float(max(ceilings, default=math.inf))


def gauges_plot(plan: Plan, snapshot: Snapshot) -> Plot:
    return Plot(
        _series(
            snapshot,
            [row.gauges for row in snapshot.history],
            None if plan.solver.has_own_figures else _MOST_CURVES,
        ),
        moments=edit_rules(plan, snapshot)[-_MOST_EDITS:],
        x_title=plan.solver.step_name.capitalize(),
        y_title=plan.solver.gauges_name,
        y_scale="logarithmic" if plan.solver.logarithmic_gauges else "linear",
    )


def _series(
    snapshot: Snapshot, figures: Sequence[Mapping[str, float]], most: int | None = _MOST_CURVES
) -> list[Series]:
    steps = np.array([row.step for row in snapshot.history], float)
    names = dict.fromkeys(name for each in evenly_spaced(figures, _ROWS_SEARCHED) for name in each)
    return [
        Series(
            name,
            steps,
            np.array([each.get(name) for each in figures], float),
            Ink.series(n),
            label=name[-1] if name[-1:].isdigit() else "",
        )
        for n, name in enumerate(list(names)[:most])
    ]


def edit_rules(plan: Plan, snapshot: Snapshot) -> list[Rule]:
    """Make a rule for each live edit, labelled as in "Mutation 0.1 → 0.25"."""
    values, rules = dict(plan.parameters), []
    declarations = plan.parameters.declarations() if snapshot.edits else {}
    for step, changes in snapshot.edits:
        for name, new in changes.items():
            # An edit may bring in a function with keywords of its own.
            was, values[name] = f"{_shown(values[name])} " if name in values else "", new
            label = (
                f"{declarations[name].label if name in declarations else name} {was}→ {_shown(new)}"
            )
            rules.append(Rule("edit", min(step, snapshot.steps), Ink.WARNING, label))
    return rules


def _shown(value: object) -> str:
    return short_name(format_value(value))
