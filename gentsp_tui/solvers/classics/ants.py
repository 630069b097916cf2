"""The MAX-MIN ant system (Stützle and Hoos, 2000), with pheromone scaled to a maximum of 1."""

from typing import Literal

import numpy as np

from gentsp_tui.kernels.classics.ants import walk
from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.kernels.geometry.neighbours import nearest_neighbours
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, open_stream
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.solutions.tour import has_edges
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.base import Ending, Progress, Solver, State
from gentsp_tui.solvers.classics.annealing import typical_edge
from gentsp_tui.solvers.classics.explanations.ants import Iteration
from gentsp_tui.solvers.explaining.pictures import WeightedEdges
from gentsp_tui.solvers.local_search import LocalSearch
from gentsp_tui.solvers.parameters import Parameters, parameter

_NEAR = 20
_RECORD_EVERY = 5
"""In one of so many iterations, the best tour of the run lays the pheromone."""
_SHORTEST = 0.01
"""An edge that is forced, or shorter than this share of a typical one, attracts as if that long."""


class AntParameters(Parameters):
    ants: int = parameter(25, "Ants", "Tours in each iteration.", ge=1, le=1000)
    alpha: float = parameter(
        1.0, "Pheromone weight", "The power of the pheromone in a choice.", symbol="α", ge=0, le=10
    )
    beta: float = parameter(
        2.0, "Nearness weight", "The power of 1 / length in a choice.", symbol="β", ge=0, le=10
    )
    evaporation: float = parameter(
        0.1,
        "Evaporation",
        "The share of pheromone that each iteration renews.",
        symbol="ρ",
        gt=0,
        le=1,
    )
    local_search: Literal["2-opt", "none"] = parameter(
        "2-opt", "Local search", "What improves each ant's tour before the best is chosen."
    )
    iterations: int = parameter(200, "Iterations", "The run ends after so many.", ge=1, le=10**9)


class Ants(Solver[AntParameters]):
    title = "Ant colony"
    family = "From nature"
    summary = (
        "Each ant builds a tour at random, and prefers edges that are short and have much "
        "pheromone. Then some pheromone evaporates, and the best ant lays more on its own edges. "
        "In this MAX-MIN form it stays between two limits, so that no edge is ever ruled out.\n\n"
        "The map shows the pheromone: a solid line for much, a dotted one for some. It starts at "
        "its maximum on the edges to each city's 20 nearest, and the good ones stand out as the "
        "others fade."
    )
    counts_evaluations = True
    step_name = "iteration"
    watching_pace = 10.0
    most_cities = 10_000
    presets = {
        "default": AntParameters(),
        "pure": AntParameters(local_search="none", evaporation=0.02, beta=3.0, iterations=1500),
    }

    def start(self) -> Progress:
        return self.restore({"iteration": 0, "pheromone": None, "record": None})

    def restore(self, state: State) -> Progress:
        self._costs = costs = make_costs(self.instance)
        self._local_search = LocalSearch(self.context, costs)
        self._near = near = nearest_neighbours(costs, _NEAR, self.workers)
        origins = np.arange(costs.size, dtype=np.int32).repeat(near.nodes.shape[1])
        self._edges = np.column_stack([origins, near.nodes.ravel()])
        self._typical = typical_edge(near, costs.penalty)
        self._nearness = 1 / np.maximum(near.costs / self._typical, _SHORTEST)
        self._iteration: int = state["iteration"]
        self._record: Cities | None = state["record"]
        self._pheromone: Reals = (
            state["pheromone"] if self._iteration else np.ones(near.costs.shape)
        )
        return Progress()

    def step(self) -> Progress:
        parameters, iteration = self.parameters, self._iteration + 1
        appeal = self._pheromone**parameters.alpha * self._nearness**parameters.beta
        tours = self.workers.map(lambda ant: self._tour_of(ant, appeal), range(parameters.ants))
        costs = [measure_tour(self._costs, tour) for tour in tours]
        best = int(np.argmin(costs))
        leader, cost = tours[best], costs[best]
        if self._record is None or cost < measure_tour(self._costs, self._record):
            self._record = leader
        laying = leader if iteration % _RECORD_EVERY else self._record
        laid, before = has_edges(laying, self._edges), self._pheromone
        renewed = laid.reshape(before.shape) - before
        least = 1 / (2 * self.instance.size)
        self._pheromone = np.maximum(before + parameters.evaporation * renewed, least)
        explain = None
        if self.context.watched:
            explain = Iteration(
                costs=self._costs,
                edges=self._edges,
                nearness=self._nearness,
                typical=self._typical / self.instance.scale,
                before=before,
                appeal=appeal,
                after=self._pheromone,
                alpha=parameters.alpha,
                beta=parameters.beta,
                evaporation=parameters.evaporation,
                least=least,
                ant=best,
                stream=self._stream_of(best),
                leader=leader,
                laying=laying,
            )
        self._iteration = iteration
        lengths = [self.instance.length(each) for each in costs]
        done = Ending("generations", f"reached {counted(iteration, 'iteration')}")
        return Progress(
            leader,
            cost,
            curves={"best ant": min(lengths), "mean": float(np.mean(lengths))},
            evaluations=len(tours),
            picture=WeightedEdges("Pheromone", self._edges, self._pheromone.ravel()),
            explain=explain,
            completed=iteration / parameters.iterations,
            ending=done if iteration >= parameters.iterations else None,
        )

    def save(self) -> State:
        return {"iteration": self._iteration, "pheromone": self._pheromone, "record": self._record}

    def _stream_of(self, ant: int) -> Stream:
        return open_stream(self.seed, 1 + ant, self._iteration)

    def _tour_of(self, ant: int, appeal: Reals) -> Cities:
        tour, scratch = np.empty((2, self.instance.size), np.int32)
        walk(self._costs, self._near.nodes, appeal, self._stream_of(ant), tour, scratch)
        tour = with_forced_edges(self._costs, tour)
        if self.parameters.local_search == "none":
            return tour
        return self._local_search.two_opt(tour, "first", 0)[0]
