"""A generator of tours as a solver."""

from functools import cache, partial
from typing import Any, ClassVar

import numpy as np

from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import small_seed
from gentsp_tui.model.reduction.transform import to_instance_tour
from gentsp_tui.model.text import counted, printable, whole_if_possible
from gentsp_tui.solvers.base import Ending, Progress, Solver, State
from gentsp_tui.solvers.explaining.population import ListedPopulation, diversity
from gentsp_tui.solvers.parameters import Parameters
from gentsp_tui.solvers.plugins.calls import Yield, begin_search, next_yield
from gentsp_tui.solvers.plugins.code import is_command, short_name
from gentsp_tui.solvers.plugins.faults import definition_of

_MOST_FIGURES = 24
_OUR_COLUMNS = ("step", "seconds", "best", "tour", "evaluations")
"""A history has these columns already, so a figure with such a name is called "own best"."""


class UserSearch(Solver[Parameters]):
    """A generator cannot be saved, so a resumed run takes its steps again, with the same edits."""

    summary = (
        "Your own function, search(problem, rng). Each tour that it yields is a step, and the "
        "shortest is kept. Its further keywords are the parameters. Its file is read again for "
        "each run."
    )
    step_name = "step"
    takes_asymmetric = counts_evaluations = has_own_figures = True
    presets = {"default": Parameters()}
    code: ClassVar[str]
    _sent: dict[str, Any]
    """The function has these values of its keywords."""
    _edits: list[Any]
    """Each entry is the number of steps before some edits, and those edits."""

    def start(self) -> Progress:
        return self._begin(self.parameters.arguments_of("search"))

    def step(self) -> Progress:
        wanted = self.parameters.values_of("search")
        if edits := {name: value for name, value in wanted.items() if value != self._sent[name]}:
            self._edits.append([self._count, edits])
        found, self._sent = self._next(edits), wanted
        if found is None and not self._count:
            raise self._user.definition.fault("ended without yielding a tour")
        if found is None:
            text = f"the function finished after {counted(self._count, 'step')}"
            return Progress(ending=Ending("converged", text))
        self._count += 1
        return self._progress(found)

    def save(self) -> State:
        edits = [each for each in self._edits if each[0] < self._count]
        return {"tours": self._count, "first": self._first, "edits": edits, "told": self._sent}

    def restore(self, state: State) -> Progress:
        progress = self._begin(state.get("first", {}))
        self._edits = list(state.get("edits", ()))
        self._sent |= state.get("told", {})
        edits = dict(map(tuple, self._edits))
        while self._count < state["tours"]:
            self.workers.check()
            self._next(edits.get(self._count, {}))
            self._count += 1
        return progress

    def _begin(self, keywords: dict[str, Any]) -> Progress:
        self._costs, self._names = make_costs(self.instance), set[str]()
        self._user, self._count = self.context.functions[self.code], 0
        self._first, self._sent = keywords, self.parameters.values_of("search")
        self._edits = []
        self._user.call(begin_search, self.seed, keywords)
        return Progress()

    def _next(self, edits: dict[str, Any]) -> Yield | None:
        if edits and not self._count:  # A generator can be sent nothing before its first yield.
            self._begin(self.parameters.arguments_of("search"))
        return self._user.call(next_yield, edits if self._count else None)

    def _progress(self, found: Yield) -> Progress:
        problem = self.context.functions.problem
        tours = [to_instance_tour(problem, each) for each in found.tours]
        costs = [measure_tour(self._costs, each) for each in tours]
        cost, figures, population = min(costs), self._figures(found), None
        if found.is_population and self.context.watched:
            order = np.argsort(costs, kind="stable")
            population = ListedPopulation(np.array(tours)[order], np.array(costs)[order], {})
        listed = population if "diversity" not in figures else None
        return Progress(
            tours[costs.index(cost)],
            cost,
            curves={"tour": self.instance.length(cost)},
            gauges=figures,
            costly_gauges=partial(_diversity, listed.tours) if listed else None,
            evaluations=len(tours),
            picture=(population,) if population else None,
        )

    def _figures(self, found: Yield) -> dict[str, float]:
        figures = {
            f"own {name}" if name in _OUR_COLUMNS else printable(name): value
            for name, value in found.figures.items()
        }
        self._names.update(figures)
        if len(self._names) > _MOST_FIGURES:
            what = f"gave figures under more than {_MOST_FIGURES} names"
            raise self._user.definition.fault(what, found.line)
        return figures


class OutsideProgram(UserSearch):
    summary = "An outside program. Each tour that it writes is a step, and the shortest is kept."
    counts_evaluations = False

    @classmethod
    def refusal(cls, problem: Problem) -> str | None:
        return "gets a TSPLIB file, which cannot state a path" if problem.constraints.open else None

    def start(self) -> Progress:
        limit = self.context.time_limit
        if limit is None and "{seconds}" in self.code:
            raise definition_of(self.code).fault("needs a time limit, for {seconds}")
        seconds = limit and whole_if_possible(limit.seconds)
        return self._begin({"seed": small_seed(self.seed), "seconds": seconds})

    def restore(self, state: State) -> Progress:
        """A program need not write the same tours again, so it starts afresh."""
        return self.start()


def _diversity(tours: Cities) -> dict[str, float]:
    return {"diversity": 100 * diversity(tours)}


@cache
def solver_of(code: str) -> type[Solver[Any]]:
    base = OutsideProgram if is_command(code) else UserSearch
    return type(base.__name__, (base,), {"code": code, "title": short_name(code)})
