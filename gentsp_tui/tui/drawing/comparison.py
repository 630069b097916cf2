"""Runs side by side: their convergence, their parameters and their tours."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.pictures.plot import Plot, Rule, Series
from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import format_seed
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.scenes.changes import difference_scene
from gentsp_tui.runs.scenes.charts import length_ceiling, objective_and_unit
from gentsp_tui.solvers.parameters import format_value

LETTERS = "ABCDE"


def overlay_plot(runs: Sequence[Run], by_time: bool, names: Sequence[str] = LETTERS) -> Plot:
    series = []
    for place, run in enumerate(runs):
        rows = run.snapshot().history
        x = np.array([row.seconds if by_time else row.step for row in rows], float)
        name = names[place] if len(runs) > 1 else "best"
        y = np.array([row.best for row in rows], float)
        series.append(Series(name, x, y, Ink.series(place), label=name[0] if len(runs) > 1 else ""))
    optimum = runs[0].plan.problem.optimum
    levels = [] if optimum is None else [Rule("optimum", optimum, Ink.MUTED)]
    ceiling, ends = length_ceiling(series), [each.y[-1] for each in series if len(each.y)]
    if len(ends) > 1 and np.isfinite(ends).all() and min(ends) > 0:  # The ends are what differs.
        ceiling = min(ceiling, 1.5 * max(ends))
    measures = {objective_and_unit(run.plan.problem) for run in runs}
    y_title, y_unit = measures.pop() if len(measures) == 1 else ("Objective", "")
    return Plot(
        series,
        levels,
        x_title="Time (s)" if by_time else "Step",
        y_title=y_title,
        y_unit=y_unit,
        whole_x=not by_time,
        ceiling=ceiling,
    )


def compared_facts(runs: Sequence[Run]) -> tuple[list[str], list[list[str]]]:
    """Give a header and rows, with all that decides one run or what differs between several."""
    facts = [_facts(run) for run in runs]
    names = dict.fromkeys(name for each in facts for name in each)
    rows = [[name, *(each.get(name, "-") for each in facts)] for name in names]
    if len(runs) > 1:
        rows = [row for row in rows if len(set(row[1:])) > 1] or [["nothing", *[""] * len(runs)]]
    return ["Parameter", *(LETTERS[: len(runs)] if len(runs) > 1 else ["Value"])], rows


def _facts(run: Run) -> dict[str, str]:
    plan, snapshot = run.plan, run.snapshot()
    return {
        "problem": plan.problem.name,
        "solver": plan.algorithm,
        "seed": format_seed(plan.seed),
        **{
            name: "→".join(
                map(
                    format_value,
                    [value, *(e.changes[name] for e in snapshot.edits if name in e.changes)],
                )
            )
            for name, value in plan.parameters
        },
    }


def compared_scene(runs: Sequence[Run], otherwise: Problem) -> Scene:
    """Show the first run's tour, and where the second's differs if it has the same cities."""
    problem = runs[0].plan.problem if runs else otherwise
    solutions = [
        best.solution
        for run in runs[:2]
        if (best := run.snapshot().best) and run.plan.problem.has_cities_of(problem)
    ]
    if len(solutions) < 2:
        return replace(problem_scene(problem, next(iter(solutions), None)), title=problem.name)
    return difference_scene(problem, *solutions)
