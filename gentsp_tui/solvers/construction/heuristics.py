"""The ways to build one tour at random, by name."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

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


def build(costs: Costs, construction: Construction, stream: Stream, workers: Workers) -> Cities:
    return with_forced_edges(costs, construct(costs, construction, stream, workers).tour)


def construct(costs: Costs, construction: Construction, stream: Stream, workers: Workers) -> Built:
    tour, scratch = np.empty(costs.size, np.int32), make_insertions(costs.size)
    order, cancel = scratch.order, workers.cancel
    match construction.heuristic:
        case "random":
            build_tour(costs, False, stream, scratch, order := tour, cancel)
        case "insertion":
            build_tour(costs, True, stream, scratch, tour, cancel)
        case "farthest":
            build_farthest(costs, stream, scratch, tour, cancel)
        case "grasp":
            choices = construction.neighbours
            build_greedy_randomised(costs, choices, stream, scratch, order := tour, cancel)
        case "geni":
            build_tour(costs, False, stream, scratch, order, cancel)
            partial = make_partial_tour(costs.size, construction.neighbours)
            build_by_geni(costs, partial, order, construction.unstringing, tour, cancel)
    workers.check()
    return Built(tour, order)
