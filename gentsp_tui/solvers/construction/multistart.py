"""Independent tours, of which the best is kept: section 4.2, and the conclusion's suggestions."""

from abc import abstractmethod
from functools import partial
from typing import ClassVar, Literal, TypeVar

import numpy as np

from gentsp_tui.kernels.costs import make_costs
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.base import Ending, Progress, Solver, State
from gentsp_tui.solvers.construction.explanation import explain_tour
from gentsp_tui.solvers.construction.heuristics import Builder, Construction, Heuristic
from gentsp_tui.solvers.local_search import (
    Improvement,
    LocalSearch,
    Neighbourhood,
    TwoOpt,
    max_moves_parameter,
    two_opt_parameter,
)
from gentsp_tui.solvers.parameters import Parameters, parameter


class SamplingParameters(Parameters):
    tours: int = parameter(1, "Tours", "How many tours to build.", ge=1, le=10**9)


class BuildingParameters(SamplingParameters):
    two_opt: TwoOpt = two_opt_parameter()
    max_moves: int = max_moves_parameter()


class GeniParameters(SamplingParameters):
    neighbours: int = parameter(
        5, "Neighbours", "How many near cities a move chooses among.", symbol="p", ge=2, le=12
    )
    unstringing: bool = parameter(
        True, "Unstringing", "Afterwards, take each city out and put it back while that gains."
    )


class RestartParameters(SamplingParameters):
    local_search: Neighbourhood = parameter(
        "2-opt", "Local search", "What improves each tour: 2-opt, Or-opt or Lin-Kernighan."
    )


class MultiStartParameters(RestartParameters):
    start: Literal["insertion", "random", "farthest", "geni"] = parameter(
        "insertion", "Start", "How each tour is built."
    )


class GraspParameters(RestartParameters):
    choices: int = parameter(
        2, "Choices", "The next city is any of this many nearest. 1 is purely greedy.", ge=1, le=100
    )


Own = TypeVar("Own", bound=SamplingParameters)


class _Sampling(Solver[Own]):
    family = "Constructions"
    step_name = "tour"
    shows_moves = counts_evaluations = True

    @abstractmethod
    def _method(self) -> tuple[Construction, Improvement | None]: ...

    def start(self) -> Progress:
        self._costs = make_costs(self.instance)
        self._builder = Builder(self._costs, self.workers)
        self._local_search = LocalSearch(self.context, self._costs)
        self._stream = open_stream(self.seed)
        self._count, self._total, self._worst = 0, 0.0, -np.inf
        self._method_of, self._chosen = self.parameters, self._method()
        return Progress()

    def step(self) -> Progress:
        if self._method_of is not self.parameters:
            self._method_of, self._chosen = self.parameters, self._method()
        (construction, improvement), wanted = self._chosen, self.parameters.tours
        tour = self._builder.build(construction, stream := self._stream.copy())
        if improvement is not None:
            tour = self._local_search.improve(tour, improvement)
        explain = None
        if self.context.watched:
            explain = partial(explain_tour, self.context, construction, improvement, self._stream)
        cost = self._builder.measure(tour)
        length = self.instance.length(cost)
        self._stream, self._count = stream, self._count + 1
        self._total, self._worst = self._total + length, max(self._worst, length)
        mean, done = self._total / self._count, self._count >= wanted
        return Progress(
            tour,
            cost,
            curves={"tour": length, "mean": mean},
            details={"mean_length": mean, "worst_length": self._worst},
            evaluations=1,
            explain=explain,
            completed=self._count / wanted,
            ending=Ending("tours", f"built {counted(self._count, 'tour')}") if done else None,
        )

    def save(self) -> State:
        return {"stream": self._stream, "tally": [self._count, self._total, self._worst]}

    def restore(self, state: State) -> Progress:
        progress = self.start()
        self._stream, (self._count, self._total, self._worst) = state["stream"], state["tally"]
        return progress


class _Building(_Sampling[BuildingParameters]):
    presets = {"single": BuildingParameters(), "report": BuildingParameters(tours=10_000)}
    heuristic: ClassVar[Heuristic]

    def _method(self) -> tuple[Construction, Improvement | None]:
        kind, max_moves = self.parameters.two_opt, self.parameters.max_moves
        improvement = None if kind == "none" else Improvement("2-opt", kind == "best", max_moves)
        return Construction(self.heuristic), improvement


class RandomPermutation(_Building):
    title = "Random permutation"
    summary = "Visits the cities in a random order. It shows how bad a tour can be."
    heuristic = "random"


class StochasticInsertion(_Building):
    title = "Stochastic insertion"
    summary = (
        "Takes the cities in a random order, and puts each into the tour where it makes the "
        "smallest detour. Quick, and usually within 15% of the optimum."
    )
    heuristic = "insertion"


class FarthestInsertion(_Building):
    title = "Farthest insertion"
    summary = (
        "From a random city, always takes the city that is farthest from the tour, and puts it "
        "where it makes the smallest detour. The outline comes first, and the details last."
    )
    presets = {"single": BuildingParameters()}
    heuristic = "farthest"


class Geni(_Sampling[GeniParameters]):
    title = "GENI"
    summary = (
        "Takes the cities in a random order, and puts each between two near ones even if they "
        "are not side by side, reconnecting the tour around them. Unstringing then takes each "
        "city out in the same way and puts it back."
    )
    presets = {"default": GeniParameters()}

    def _method(self) -> tuple[Construction, Improvement | None]:
        return Construction("geni", self.parameters.neighbours, self.parameters.unstringing), None


class MultiStart(_Sampling[MultiStartParameters]):
    title = "Multi-start"
    family = "Local search"
    summary = "Builds many tours at random, improves each by local search, and keeps the best."
    presets = {"default": MultiStartParameters(tours=100)}

    def _method(self) -> tuple[Construction, Improvement | None]:
        return Construction(self.parameters.start), Improvement(self.parameters.local_search)


class Grasp(_Sampling[GraspParameters]):
    title = "GRASP"
    family = "Local search"
    summary = (
        "Builds many tours by going on to one of the nearest cities, chosen at random, improves "
        "each by local search, and keeps the best."
    )
    presets = {"default": GraspParameters(tours=100)}

    def _method(self) -> tuple[Construction, Improvement | None]:
        construction = Construction("grasp", self.parameters.choices)
        return construction, Improvement(self.parameters.local_search)
