"""Kohonen's self-organising map, as a ring."""

import numpy as np

from gentsp_tui.kernels.classics.kohonen import learn
from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream
from gentsp_tui.model.arrays import Cities, Reals, extent
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.base import Ending, Progress, Solver, State
from gentsp_tui.solvers.classics.explanations.kohonen import Epoch
from gentsp_tui.solvers.elastic.network import ElasticNetwork
from gentsp_tui.solvers.elastic.ring import Ring
from gentsp_tui.solvers.parameters import Parameters, parameter

_FIRST_RADIUS, _LAST_WIDTH = 0.1, 0.3


class KohonenParameters(Parameters):
    ring_size: float = parameter(
        3.0, "Ring size", "Ring points for each city.", live=False, ge=1, le=10
    )
    rate: float = parameter(
        0.6, "Learning rate", "How far the winner moves towards its city.", gt=0, le=1
    )
    width: float = parameter(
        0.03,
        "First width",
        "The share of the ring that a city pulls at first. It shrinks to a single point.",
        gt=0,
        le=0.5,
    )
    epochs: int = parameter(
        200, "Epochs", "How often each city pulls before the run ends.", ge=1, le=10**6
    )


class Kohonen(Solver[KohonenParameters]):
    title = "Kohonen ring"
    family = "From nature"
    summary = (
        "A self-organising map. The cities take turns, and each pulls the nearest ring point, the "
        "winner, towards itself, along with the points beside it. Fewer come along in each epoch, "
        "until the ring passes every city.\n\n"
        "Set it beside the elastic network in tab 2. There, all cities pull at once on the points "
        "near them on the map, and tension keeps the ring short. Here there is no tension: the "
        "ring stays smooth because neighbours along it move together."
    )
    step_name = "epoch"
    watching_pace = 20.0
    keeps_pictures = True
    most_cities = 3000
    presets = {"default": KohonenParameters()}

    @classmethod
    def refusal(cls, problem: Problem) -> str | None:
        return ElasticNetwork.refusal(problem) or super().refusal(problem)

    def start(self) -> Progress:
        self._prepare()
        count = int(self.parameters.ring_size * len(self._cities))
        angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        self._ring: Reals = self._cities.mean(axis=0) + _FIRST_RADIUS * circle
        self._stream, self._epoch = open_stream(self.seed), 0
        return Progress()

    def step(self) -> Progress:
        parameters, ring, stream = self.parameters, self._ring.copy(), self._stream.copy()
        epoch, first = self._epoch + 1, max(parameters.width * len(ring), _LAST_WIDTH)
        width = first * (_LAST_WIDTH / first) ** min(epoch / parameters.epochs, 1.0)
        order, winners = np.empty((2, len(self._cities)), np.int32)
        learn(
            self._cities, ring, parameters.rate, width, stream, order, winners, self.workers.cancel
        )
        self.workers.check()
        picture, explain = Ring(ring, self._sides, winners, f"width {width:.3g}"), None
        if self.context.watched:
            explain = Epoch(
                self._cities, self._unit, self._ring, picture, order, parameters.rate, width
            )
        self._ring, self._stream, self._epoch = ring, stream, epoch
        tour = self._tour(ring, winners)
        cost = measure_tour(self._costs, tour)
        done = Ending("generations", f"reached {counted(epoch, 'epoch')}")
        return Progress(
            tour,
            cost,
            curves={"tour": self.instance.length(cost)},
            details={"width": width},
            picture=picture,
            explain=explain,
            completed=epoch / parameters.epochs,
            ending=done if epoch >= parameters.epochs else None,
        )

    def save(self) -> State:
        return {"ring": self._ring, "stream": self._stream, "epoch": self._epoch}

    def restore(self, state: State) -> Progress:
        self._prepare()
        self._ring, self._stream, self._epoch = state["ring"], state["stream"], state["epoch"]
        return Progress()

    def _prepare(self) -> None:
        self._costs, points = make_costs(self.instance), self.context.flat_points()
        low, sides = extent(points)
        self._unit = float(sides.max()) or 1.0
        self._cities, self._sides = (points - low) / self._unit, sides / self._unit

    def _tour(self, ring: Reals, winners: Cities) -> Cities:
        """Cities that share a winner go in their order along the ring's direction there."""
        direction = (np.roll(ring, -1, axis=0) - np.roll(ring, 1, axis=0))[winners]
        return np.lexsort([(self._cities * direction).sum(axis=1), winners]).astype(np.int32)
