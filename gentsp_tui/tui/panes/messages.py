"""The messages by which a tab, or a dialog that it has opened, hands a solution to the app."""

from textual.message import Message

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.solution import Solution


class TourChosen(Message):
    """New runs should start from this tour."""

    def __init__(self, solution: Solution) -> None:
        super().__init__()
        self.solution = solution


class PlanChosen(Message):
    """The Solve tab should solve this problem; or show this solution of it, if one is given."""

    def __init__(self, problem: Problem, solution: Solution | None = None) -> None:
        super().__init__()
        self.problem, self.solution = problem, solution
