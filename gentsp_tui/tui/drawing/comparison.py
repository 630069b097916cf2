"""Runs side by side: their convergence, their parameters and their tours."""

from collections.abc import Sequence

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import format_seed
from gentsp_tui.model.text import counted
from gentsp_tui.model.tour import edge_keys
from gentsp_tui.runs.run import Run
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.tui.drawing.charts.convergence import length_ceiling
from gentsp_tui.tui.drawing.charts.plot import Plot, Rule, Series
from gentsp_tui.tui.drawing.map import Scene, scene_of
from gentsp_tui.tui.drawing.scenes.routes import solution_scene

LETTERS = "ABCDE"


def overlay_plot(runs: Sequence[Run], by_time: bool, names: Sequence[str] = LETTERS) -> Plot:
    series = []
    for place, run in enumerate(runs):
        rows = run.snapshot().history
        x = np.array([row.seconds if by_time else row.step for row in rows], float)
        name = names[place] if len(runs) > 1 else "best"
        y = np.array([row.best for row in rows], float)
        series.append(Series(name, x, y, Ink.series(place), label=name[0] * (len(runs) > 1)))
    optimum = runs[0].plan.problem.optimum
    levels = [] if optimum is None else [Rule("optimum", optimum, Ink.MUTED)]
    ceiling, ends = length_ceiling(series), [each.y[-1] for each in series if len(each.y)]
    if len(ends) > 1 and np.isfinite(ends).all() and min(ends) > 0:  # The ends are what differs.
        ceiling = min(ceiling, 1.5 * max(ends))
    units = {run.plan.problem.routing.objective_time_unit for run in runs}
    unit = units.pop() if len(units) == 1 else ""
    return Plot(series, levels, whole_x=not by_time, ceiling=ceiling, time_unit=unit)


def compared_facts(runs: Sequence[Run]) -> tuple[list[str], list[list[str]]]:
    """A header and rows: all that decides one run, or what differs between several."""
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


def compared_scene(runs: Sequence[Run], otherwise: Problem) -> tuple[Scene, str]:
    """The first run's tour, and where the second's differs if it has the same cities."""
    problem = runs[0].plan.problem if runs else otherwise
    solutions = [
        best.solution
        for run in runs[:2]
        if (best := run.snapshot().best) and run.plan.problem.has_cities_of(problem)
    ]
    if len(solutions) < 2:
        return solution_scene(problem, next(iter(solutions), None)), problem.name
    legs = [solution.legs(problem.constraints.open) for solution in solutions]
    keys = [edge_keys(np.sort(each, axis=1)) for each in legs]
    in_b, in_a = np.isin(keys[0], keys[1]), np.isin(keys[1], keys[0])
    edges = (legs[0][~in_b], Ink.series(0)), (legs[1][~in_a], Ink.series(1))
    differing = len(edges[0][0])
    title = f"{counted(differing, 'edge')} only in A" if differing else "A and B: same tour"
    return scene_of(problem, edges=((legs[0][in_b], Ink.FAINT), *edges)), title
