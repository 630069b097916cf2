"""The ways to build one tour at random, by name."""

from collections.abc import Callable
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.kernels.compiler.jit import prepared
from gentsp_tui.kernels.construction.geni import build_by_geni, make_partial_tour
from gentsp_tui.kernels.construction.insertion import (
    build_farthest,
    build_greedy_randomised,
    build_tour,
    make_insertions,
)
from gentsp_tui.kernels.costs import Costs, measure_tour
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.randomness.seeds import MODULI
from gentsp_tui.solvers.workers import Workers

Heuristic: TypeAlias = Literal["random", "insertion", "farthest", "geni", "grasp"]


class Construction(NamedTuple):
    heuristic: Heuristic
    neighbours: int = 3
    """GENI and GRASP choose among this many near nodes."""
    unstringing: bool = False


class Built(NamedTuple):
    tour: Cities
    """It may lack forced edges."""
    order: Cities
    """The heuristic took the nodes in this order."""


class Builder:
    """Each thread needs its own. It keeps its arrays and calls, which are slow to make anew."""

    def __init__(self, costs: Costs, workers: Workers) -> None:
        self._costs, self._workers, self._scratch = costs, workers, make_insertions(costs.size)
        self._tour = np.empty(costs.size, np.int32)
        self._stream: Stream = np.empty(len(MODULI), np.int64)
        self._calls: dict[Construction, Callable[[], None]] = {}

    def measure(self, tour: Cities) -> int:
        self._tour[:] = tour
        return self._measure()

    @cached_property
    def _measure(self) -> Callable[[], int]:
        return prepared(measure_tour, self._costs, self._tour)

    def build(self, construction: Construction, stream: Stream) -> Cities:
        return with_forced_edges(self._costs, self.construct(construction, stream).tour)

    def construct(self, construction: Construction, stream: Stream) -> Built:
        if (call := self._calls.get(construction)) is None:
            call = self._calls[construction] = self._prepare(construction)
        self._stream[:] = stream
        call()
        stream[:] = self._stream
        tour = order = self._tour.copy()
        if construction.heuristic == "geni":
            tour, costs, cancel = np.empty_like(order), self._costs, self._workers.cancel
            partial = make_partial_tour(costs.size, construction.neighbours)
            build_by_geni(costs, partial, order, construction.unstringing, tour, cancel)
        elif construction.heuristic in ("insertion", "farthest"):
            order = self._scratch.order.copy()
        self._workers.check()
        return Built(tour, order)

    def _prepare(self, construction: Construction) -> Callable[[], None]:
        """GENI takes its order from a random tour."""
        costs, rest = self._costs, (self._stream, self._scratch, self._tour, self._workers.cancel)
        match construction.heuristic:
            case "random" | "geni":
                return prepared(build_tour, costs, False, *rest)
            case "insertion":
                return prepared(build_tour, costs, True, *rest)
            case "farthest":
                return prepared(build_farthest, costs, *rest)
            case "grasp":
                return prepared(build_greedy_randomised, costs, construction.neighbours, *rest)
