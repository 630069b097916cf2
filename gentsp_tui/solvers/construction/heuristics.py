"""The ways to build one tour at random, by name."""

from collections.abc import Callable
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
from gentsp_tui.kernels.costs import Costs
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.randomness.seeds import MODULI
from gentsp_tui.solvers.workers import Workers

Heuristic: TypeAlias = Literal["random", "insertion", "farthest", "geni", "grasp"]


class Construction(NamedTuple):
    heuristic: Heuristic
    neighbours: int = 3
    """For GENI and GRASP, how many near nodes there are to choose among."""
    unstringing: bool = False


class Built(NamedTuple):
    tour: Cities
    """It may lack forced edges."""
    order: Cities
    """In which it took the nodes."""


class Builder:
    """For one thread. It keeps its arrays and calls, which take as long to make as a small tour."""

    def __init__(self, costs: Costs, workers: Workers) -> None:
        self._costs, self._workers, self._scratch = costs, workers, make_insertions(costs.size)
        self._tour = np.empty(costs.size, np.int32)
        self._stream: Stream = np.empty(len(MODULI), np.int64)
        self._calls: dict[Construction, Callable[[], None]] = {}

    def build(self, construction: Construction, stream: Stream) -> Cities:
        return with_forced_edges(self._costs, self.construct(construction, stream).tour)

    def construct(self, construction: Construction, stream: Stream) -> Built:
        if construction not in self._calls:
            self._calls[construction] = self._prepare(construction)
        self._stream[:] = stream
        self._calls[construction]()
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
