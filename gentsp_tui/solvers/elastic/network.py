"""The loop of the report's Figure 1, one iteration at a time."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import counted, format_length
from gentsp_tui.solvers.base import Ending, Event, Progress, Solver, State
from gentsp_tui.solvers.elastic.attraction import Attraction, Attractor
from gentsp_tui.solvers.elastic.explanation import Iteration
from gentsp_tui.solvers.elastic.parameters import PRESETS, ElasticParameters
from gentsp_tui.solvers.elastic.ring import Ring
from gentsp_tui.solvers.elastic.variants import METHODS
from gentsp_tui.solvers.local_search import LocalSearch

_DIVERGED = Ending(
    "diverged", "the ring diverged: try less attraction (alpha) or tension (beta)", failed=True
)
_LARGEST_MOVE = 1e100
"""Beyond this a squared distance would soon overflow, whatever the divergence limit."""


class _State(NamedTuple):
    ring: Reals
    k: float
    iterations_at_k: int
    attraction: Attraction
    """The attraction of this ring at this K gives this iteration's tour and the next one's move."""


class ElasticNetwork(Solver[ElasticParameters]):
    title = "Elastic network"
    family = "From nature"
    summary = (
        "Starts with a small ring, like a rubber band. Each city pulls the ring points within "
        "about K of it, while tension keeps the ring short. As K shrinks, the ring is drawn out "
        "to every city, and the order in which it passes them is the tour.\n\n"
        "On the map the ring is dotted. The solid line is the tour that the ring gives at that "
        "moment, and a red link joins each city to its nearest ring point; a small map leaves "
        "those out. The best tour is kept, and may be shorter than the last. One chart follows its "
        "length; the other, how far the ring is from the farthest city and from the nearest."
    )
    step_name = "iteration"
    watching_pace = 50.0
    gauges_name = "Distance to ring"
    logarithmic_gauges = keeps_pictures = has_a_step_zero = True
    milestone_name = "K changes"
    presets = PRESETS

    @classmethod
    def refusal(cls, problem: Problem) -> str | None:
        if problem.roads is not None:
            return "goes by straight lines, and not by road"
        if problem.points is None or problem.points.shape[1] != 2:
            return "needs cities with x and y coordinates, or latitudes and longitudes"
        if not problem.constraints.plain:
            return "makes only closed tours without fixed or forbidden edges"
        return None

    @classmethod
    def memory(cls, nodes: int, parameters: ElasticParameters) -> tuple[float, str]:
        points = int(parameters.ring_size * nodes)
        return 400.0 * points, f"a ring of {points:,} points"

    def start(self) -> Progress:
        parameters = self.parameters
        self._prepare()
        ring, k = self._method.first_ring(parameters), parameters.k_start
        guesses = np.zeros(self.instance.size, np.int32)
        self._state = _State(ring, k, 0, self._attractor.attraction(ring, k, guesses))
        events = (Event("note", f"Ring of {len(ring):,} points"),)
        return replace(self._progress(self._state), events=events)

    def step(self) -> Progress:
        parameters = self.parameters
        old_ring, k, iterations, attraction = self._state
        ring, largest_move = self._method.move(old_ring, attraction.pull, k, parameters)
        if largest_move > _LARGEST_MOVE:
            return replace(self._progress(self._state), ending=_DIVERGED)

        iterations += 1
        if iterations >= parameters.iterations_per_k or largest_move < parameters.least_move:
            k, iterations = k * parameters.k_factor, 0
        last_k = self._method.last_k(parameters)
        guesses = attraction.nearest * np.int32(len(ring) // len(old_ring))
        attraction = self._attractor.attraction(ring, k or last_k, guesses)
        if attraction.greatest_distance > parameters.divergence:
            return replace(self._progress(self._state), ending=_DIVERGED)

        state = _State(ring, k, iterations, attraction)
        progress = self._progress(state, k_changed=iterations == 0)
        if self.context.watched:
            progress = replace(progress, explain=self._iteration(self._state, state))
        if attraction.greatest_distance < parameters.stop_distance:
            progress = self._finish(progress, Ending("converged", "the ring reached every city"))
        elif iterations == 0 and k < last_k:
            progress = self._finish(progress, Ending("k_min", "K reached its minimum"))
        self._state = state
        return progress

    def save(self) -> State:
        return self._state._asdict() | {"attraction": self._state.attraction._asdict()}

    def restore(self, state: State) -> Progress:
        self._prepare()
        attraction = Attraction(**state["attraction"])
        self._state = _State(state["ring"], state["k"], state["iterations_at_k"], attraction)
        return self._progress(self._state)

    def _prepare(self) -> None:
        self._costs = make_costs(self.instance)
        points = self.context.projection() if self.context.projection else self.instance.points
        self._method = METHODS[self.parameters.method](points, self.parameters)
        self._attractor = Attractor(self._method.cities, self.workers)
        self._sides = self._method.cities.max(axis=0)

    def _picture(self, state: _State) -> Ring:
        return Ring(state.ring, self._sides, state.attraction.nearest, f"K {state.k:.3g}")

    def _iteration(self, before: _State, after: _State) -> Iteration:
        alpha, beta = self._method.strengths(before.ring, self.parameters)
        return Iteration(
            cities=self._method.cities,
            before=self._picture(before),
            after=self._picture(after),
            pull=before.attraction.pull,
            k=before.k,
            alpha=alpha,
            beta=beta,
            next_k=after.k,
            unit=float(self._method.unit),
            implicit=self.parameters.method == "scaled",
        )

    def _progress(self, state: _State, k_changed: bool = False) -> Progress:
        attraction, first_k = state.attraction, self.parameters.k_start
        tour = self._method.tour(state.ring, attraction.nearest)
        cost = measure_tour(self._costs, tour)
        length = self.instance.length(cost)
        span = math.log(first_k / self._method.last_k(self.parameters))
        events: tuple[Event, ...] = ()
        if k_changed:
            shown = format_length(length, self.instance.unit)
            events = (Event("step", f"K {state.k:.4g}, tour {shown}"),)
        return Progress(
            tour,
            cost,
            curves={"tour": length},
            gauges={"farthest": attraction.greatest_distance, "nearest": attraction.least_distance},
            details={"k": state.k, "ring_tour_length": length},
            events=events,
            milestone=k_changed,
            picture=self._picture(state),
            completed=math.log(first_k / state.k) / span if state.k and span > 0 else None,
        )

    def _finish(self, progress: Progress, ending: Ending) -> Progress:
        parameters = self.parameters
        if parameters.two_opt == "none" or progress.tour is None:
            return replace(progress, ending=ending)
        local_search = LocalSearch(self.context, self._costs)
        tour, moves = local_search.two_opt(progress.tour, parameters.two_opt, parameters.max_moves)
        cost = measure_tour(self._costs, tour)
        length = self.instance.length(cost)
        shown = format_length(length, self.instance.unit)
        event = Event("note", f"2-opt made {counted(moves, 'move')}: {shown}")
        return replace(
            progress,
            tour=tour,
            cost=cost,
            curves={"tour": length},
            details={**progress.details, "two_opt_moves": moves},
            events=(*progress.events, event),
            ending=ending,
        )
