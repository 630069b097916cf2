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
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.workers import Workers

Heuristic: TypeAlias = Literal["random", "insertion", "farthest", "geni", "grasp"]


class Construction(NamedTuple):
    heuristic: Heuristic
    neighbours: int = 3
    """For GENI and GRASP, how many near nodes there are to choose among."""
    unstringing: bool = False


def build(costs: Costs, construction: Construction, stream: Stream, workers: Workers) -> Cities:
    tour, scratch, cancel = (
        np.empty(costs.size, np.int32),
        make_insertions(costs.size),
        workers.cancel,
    )
    match construction.heuristic:
        case "random" | "insertion":
            build_tour(costs, construction.heuristic == "insertion", stream, scratch, tour, cancel)
        case "farthest":
            build_farthest(costs, stream, scratch, tour, cancel)
        case "grasp":
            build_greedy_randomised(costs, construction.neighbours, stream, scratch, tour, cancel)
        case "geni":
            partial = make_partial_tour(costs.size, construction.neighbours)
            build_by_geni(costs, partial, construction.unstringing, stream, tour, cancel)
    workers.check()
    return tour
