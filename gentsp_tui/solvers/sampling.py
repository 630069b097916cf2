"""Independent random tours, of which the best is kept (section 4.2)."""

from typing import ClassVar

import numpy as np

from gentsp_tui.kernels.construction import build_tour, make_building
from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.kernels.streams import open_stream
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.base import Ending, Progress, Solver, State
from gentsp_tui.solvers.parameters import Parameters, parameter
from gentsp_tui.solvers.polishing import Polisher, TwoOpt, max_moves_parameter, two_opt_parameter


class SamplingParameters(Parameters):
    tours: int = parameter(1, "Tours", "How many tours to build.", ge=1, le=10**9)
    two_opt: TwoOpt = two_opt_parameter()
    max_moves: int = max_moves_parameter()


class _Sampling(Solver[SamplingParameters]):
    step_name = "tour"
    presets = {"single": SamplingParameters(), "report": SamplingParameters(tours=10_000)}
    by_insertion: ClassVar[bool]

    def start(self) -> Progress:
        self._costs = make_costs(self.instance)
        self._polisher = Polisher(self._costs, self.workers)
        self._building = make_building(self.instance.size)
        self._stream = open_stream(self.seed)
        self._count, self._total, self._worst = 0, 0.0, -np.inf
        return Progress()

    def save(self) -> State:
        return {"stream": self._stream, "tally": [self._count, self._total, self._worst]}

    def restore(self, state: State) -> Progress:
        progress = self.start()
        self._stream, (self._count, self._total, self._worst) = state["stream"], state["tally"]
        return progress

    def step(self) -> Progress:
        parameters, stream = self.parameters, self._stream.copy()
        tour = np.empty(self.instance.size, np.int32)
        build_tour(
            self._costs, self.by_insertion, stream, self._building, tour, self.workers.cancel
        )
        self.workers.check()
        tour, _ = self._polisher.polish(tour, parameters.two_opt, parameters.max_moves)
        cost = measure_tour(self._costs, tour)
        length = self.instance.length(cost)
        self._stream, self._count = stream, self._count + 1
        self._total, self._worst = self._total + length, max(self._worst, length)
        mean = self._total / self._count
        done = self._count >= parameters.tours
        return Progress(
            tour,
            cost,
            curves={"tour": length, "mean": mean},
            details={"mean_length": mean, "worst_length": self._worst},
            completed=self._count / parameters.tours,
            ending=Ending("tours", f"built {counted(self._count, 'tour')}") if done else None,
        )


class RandomPermutation(_Sampling):
    title = "Random permutation"
    summary = "Visits the cities in a random order. It shows how bad a tour can be."
    by_insertion = False


class StochasticInsertion(_Sampling):
    title = "Stochastic insertion"
    summary = (
        "Takes the cities in a random order, and puts each into the tour where it makes the "
        "smallest detour. Quick, and usually within 15% of the optimum."
    )
    by_insertion = True
