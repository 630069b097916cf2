"""A user's function at work: it sees their problem and their tours, and not the instance's."""

import reprlib
from dataclasses import replace
from typing import Any

import numpy as np

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import to_instance_tour, to_problem_tour
from gentsp_tui.model.solutions.evaluation import first_fault
from gentsp_tui.model.solutions.tour import as_tour
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.plugins.code import UserCodeError, fault_of, load, locating_errors


def for_user_code(problem: Problem) -> Problem:
    """Copy the problem without its optimum, and with arrays that a slip cannot change."""
    arrays: dict[str, Any] = {
        name: np.broadcast_to(array, array.shape)  # A view that is read-only.
        for name, array in (("points", problem.points), ("matrix", problem.matrix))
        if array is not None
    }
    return replace(problem, optimum=None, origin=replace(problem.origin, optimum=None), **arrays)


class UserFunction:
    def __init__(self, name: str, context: Context) -> None:
        assert context.problem is not None
        self._name, self.function, self.problem = name, load(name), context.problem()

    def call(self, *tours: Cities, rng: "np.random.Generator") -> Any:
        own = [to_problem_tour(self.problem, tour).copy() for tour in tours]
        with locating_errors(self.function):
            return self.function(self.problem, *own, rng)

    def nodes_of(self, tour: Any, line: int | None = None, *, strict: bool = False) -> Cities:
        """Check a user's tour, and turn it into nodes. With `strict`, it has to keep the
        constraints.
        """
        try:
            cities = as_tour(tour, self.problem.size)
        except InputError as error:
            raise self.fault(f"gave a bad tour, {_briefly(tour)}: {error}", line) from None
        if strict and (broken := first_fault(self.problem, cities)):
            raise self.fault(f"gave a tour that {broken.removeprefix('the tour ')}", line)
        return to_instance_tour(self.problem, cities)

    def fault(self, what: str, line: int | None = None) -> UserCodeError:
        return fault_of(self._name, self.function, what, line)


def _briefly(value: object) -> str:
    return reprlib.repr(value.tolist() if isinstance(value, np.ndarray) else value)
