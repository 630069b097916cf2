"""The ways to build one tour at random, by name."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.kernels.construction.geni import build_by_geni, make_beads
from gentsp_tui.kernels.construction.insertion import (
    build_farthest,
    build_greedy_randomised,
    build_tour,
    make_building,
)
from gentsp_tui.kernels.costs import Costs
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.workers import Workers

Heuristic: TypeAlias = Literal["random", "insertion", "farthest", "geni", "grasp"]


class Recipe(NamedTuple):
    heuristic: Heuristic
    neighbours: int = 3
    """For GENI and GRASP, how many near nodes there are to choose among."""
    unstringing: bool = False


def build(costs: Costs, recipe: Recipe, stream: Stream, workers: Workers) -> Cities:
    tour, room, cancel = np.empty(costs.size, np.int32), make_building(costs.size), workers.cancel
    match recipe.heuristic:
        case "random" | "insertion":
            build_tour(costs, recipe.heuristic == "insertion", stream, room, tour, cancel)
        case "farthest":
            build_farthest(costs, stream, room, tour, cancel)
        case "grasp":
            build_greedy_randomised(costs, recipe.neighbours, stream, room, tour, cancel)
        case "geni":
            beads = make_beads(costs.size, recipe.neighbours)
            build_by_geni(costs, beads, recipe.unstringing, stream, tour, cancel)
    workers.check()
    return tour
