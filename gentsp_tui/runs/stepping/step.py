"""A step as a program or a policy sees it."""

from functools import cached_property

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import to_problem_tours
from gentsp_tui.runs.stepping.standing import Standing
from gentsp_tui.solvers.explaining.population import populations_in
from gentsp_tui.solvers.plugins.process.messages import ByReference


class Step(ByReference):
    """Where a search stands, and its best so far. What takes time to make is made when read."""

    def __init__(self, problem: Problem, standing: Standing) -> None:
        self._problem, self._standing = problem, standing
        self.number, self.seconds = standing.steps, standing.seconds
        self.evaluations = standing.evaluations
        """So many whole tours have been made and measured. Some solvers have no such count."""

    def __repr__(self) -> str:
        return f"<Step {self.number}: length {self.length}>"

    @property
    def length(self) -> float | None:
        best = self._standing.best
        return best.evaluation.length if best else None

    @cached_property
    def tour(self) -> list[int] | None:
        best = self._standing.best
        return best.solution.tour.tolist() if best else None

    @cached_property
    def populations(self) -> list[Cities]:
        """Each island has an array with a row for each of its tours, the best first."""
        islands = populations_in(self._standing.progress.picture)
        return [to_problem_tours(self._problem, island.tours) for island in islands]

    @cached_property
    def figures(self) -> dict[str, float]:
        """These are the solver's own series, under the names of their columns in a history."""
        progress = self._standing.progress
        return {**progress.curves, **progress.all_gauges()}
