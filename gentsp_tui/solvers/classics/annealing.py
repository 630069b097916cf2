"""Simulated annealing."""

import math

import numpy as np

from gentsp_tui.kernels.classics.annealing import anneal
from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.kernels.geometry.neighbours import Neighbours, nearest_neighbours
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream
from gentsp_tui.model.solutions.tour import edges_of
from gentsp_tui.solvers.base import Ending, Progress, Solver, State
from gentsp_tui.solvers.classics.explanations.annealing import Round, Walker
from gentsp_tui.solvers.classics.local_search import given_or_random_tour
from gentsp_tui.solvers.explaining.pictures import WeightedEdges
from gentsp_tui.solvers.parameters import Parameters, parameter

_NEAR = 10


class AnnealingParameters(Parameters):
    temperature: float = parameter(
        1.0,
        "Temperature",
        "In typical edges. The run cools from here, and a new value during a run takes it there.",
        symbol="T",
        gt=0,
        le=10**6,
    )
    cooling: float = parameter(
        0.97, "Cooling", "What each round multiplies the temperature by. 1 holds it.", gt=0, le=1
    )
    last_temperature: float = parameter(
        0.01, "Last temperature", "The run ends below this.", gt=0, le=10**6
    )
    trials: int = parameter(
        500, "Trials", "Moves to try at each temperature, for each city.", ge=1, le=10**6
    )


class Annealing(Solver[AnnealingParameters]):
    title = "Simulated annealing"
    family = "From nature"
    summary = (
        "Tries moves at random: reversing a stretch, or moving a city. It takes each that gains, "
        "and one that loses d with the chance exp(-d / T). While the temperature T is high the "
        "tour can leave any local optimum, and as T falls it settles into a good one.\n\n"
        "The map shows the present tour, which may be longer than the best. One chart follows its "
        "length; the other, the temperature and the share of moves that are taken. Type a "
        "temperature during the run to heat the tour again, or to quench it."
    )
    step_name = "round"
    watching_pace = 10.0
    gauges_name = "Temperature, share taken"
    logarithmic_gauges = starts_from_a_tour = True
    most_cities = 3000
    presets = {"default": AnnealingParameters()}

    def start(self) -> Progress:
        self._prepare()
        self._tour = given_or_random_tour(self.context, self._costs)
        self._stream = open_stream(self.seed, 1)
        self._chosen_temperature = self._temperature = self.parameters.temperature
        return Progress(self._tour, measure_tour(self._costs, self._tour))

    def step(self) -> Progress:
        parameters, tour, stream = self.parameters, self._tour.copy(), self._stream.copy()
        edited = parameters.temperature != self._chosen_temperature
        temperature = parameters.temperature if edited else self._temperature
        trials, heat = parameters.trials * len(tour), temperature * self._typical
        scratch, cancel = np.empty_like(tour), self.workers.cancel
        taken = anneal(self._costs, self._near.nodes, heat, trials, tour, scratch, stream, cancel)
        self.workers.check()
        explain = None
        if self.context.watched:
            explain = Round(
                self._costs,
                self._near.nodes,
                Walker(self._tour, self._stream),
                trials,
                temperature,
                heat,
                parameters.cooling,
                self.instance.scale,
            )
        self._tour, self._stream, self._chosen_temperature = tour, stream, parameters.temperature
        self._temperature, cost = temperature * parameters.cooling, measure_tour(self._costs, tour)
        span = math.log(parameters.temperature / parameters.last_temperature)
        frozen = self._temperature < parameters.last_temperature
        title = f"Tour at T {temperature:.3g} · {taken / trials:.1%} taken"
        return Progress(
            tour,
            cost,
            curves={"tour": self.instance.length(cost)},
            gauges={"temperature": temperature, "taken": max(taken, 1) / trials},
            details={"temperature": temperature, "accepted": taken / trials},
            milestone=edited,
            picture=WeightedEdges(title, edges_of(tour), np.ones(len(tour))),
            explain=explain,
            completed=1.0
            if frozen
            else math.log(self._chosen_temperature / temperature) / max(span, 1e-9),
            ending=Ending("converged", "reached the last temperature") if frozen else None,
        )

    def save(self) -> State:
        return {
            "tour": self._tour,
            "stream": self._stream,
            "heat": [self._chosen_temperature, self._temperature],
        }

    def restore(self, state: State) -> Progress:
        self._prepare()
        self._tour, self._stream = state["tour"], state["stream"]
        self._chosen_temperature, self._temperature = state["heat"]
        return Progress(self._tour, measure_tour(self._costs, self._tour))

    def _prepare(self) -> None:
        self._costs = make_costs(self.instance)
        self._near = nearest_neighbours(self._costs, _NEAR, self.workers)
        self._typical = typical_edge(self._near, self._costs.penalty)


def typical_edge(near: Neighbours, penalty: int) -> float:
    """Give the mean cost from a city to its nearest, less the part that all edges share."""
    costs = near.costs[:, :_NEAR]
    ordinary = costs[2 * np.abs(costs) < (penalty or np.inf)]
    return (float(ordinary.mean() - ordinary.min()) if len(ordinary) else 0.0) or 1.0
