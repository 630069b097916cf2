"""A generator of tours as a solver."""

from collections.abc import Iterator
from functools import cache
from typing import Any, ClassVar

import numpy as np

from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.base import Ending, Progress, Solver, State
from gentsp_tui.solvers.parameters import Parameters
from gentsp_tui.solvers.plugins.code import locating_errors, short_name
from gentsp_tui.solvers.plugins.function import UserFunction

_DONE = object()


class UserSearch(Solver[Parameters]):
    """A generator cannot be saved, so a resumed run takes its steps again, from the same seed."""

    summary = (
        "Your own function, search(problem, rng). Each tour that it yields is a step, and the "
        "shortest is kept. Its file is read again for each run."
    )
    step_name = "step"
    takes_asymmetric = counts_evaluations = True
    presets = {"default": Parameters()}
    code: ClassVar[str]

    def start(self) -> Progress:
        self._user, self._costs = UserFunction(self.code, self.context), make_costs(self.instance)
        self._tours, self._count = self._user.call(rng=np.random.default_rng(self.seed)), 0
        if not isinstance(self._tours, Iterator):
            raise self._user.fault("has to yield its tours, and not return them")
        return Progress()

    def step(self) -> Progress:
        tour = self._next()
        if tour is _DONE and not self._count:
            raise self._user.fault("ended without yielding a tour")
        if tour is _DONE:
            text = f"the function finished after {counted(self._count, 'tour')}"
            return Progress(ending=Ending("converged", text))
        self._count += 1
        frame = getattr(self._tours, "gi_frame", None)
        nodes = self._user.nodes_of(tour, frame and frame.f_lineno, strict=True)
        cost = measure_tour(self._costs, nodes)
        return Progress(nodes, cost, curves={"tour": self.instance.length(cost)}, evaluations=1)

    def save(self) -> State:
        return {"tours": self._count}

    def restore(self, state: State) -> Progress:
        progress, self._count = self.start(), state["tours"]
        for _ in range(self._count):
            self.workers.check()
            self._next()
        return progress

    def _next(self) -> object:
        with locating_errors(self._user.function):
            return next(self._tours, _DONE)


@cache
def solver_of(code: str) -> type[Solver[Any]]:
    return type(UserSearch.__name__, (UserSearch,), {"code": code, "title": short_name(code)})
