"""2-opt as an option of the solvers that build a tour in another way."""

from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from gentsp_tui.kernels.costs import Costs
from gentsp_tui.kernels.neighbours import Neighbours
from gentsp_tui.kernels.two_opt import Search, improve_by_two_opt, two_opt_neighbours
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.parameters import parameter
from gentsp_tui.solvers.workers import Workers

TwoOpt: TypeAlias = Literal["none", "first", "best"]


def two_opt_parameter() -> Any:
    return parameter(
        "none",
        "2-opt afterwards",
        "Uncross the finished tour, by the first move that gains or by the best one each time.",
    )


def max_moves_parameter() -> Any:
    return parameter(
        0, "Most 2-opt moves", "The most moves that 2-opt makes; 0 for no limit.", ge=0, le=10**9
    )


class Polisher:
    def __init__(self, costs: Costs, workers: Workers) -> None:
        self._costs = costs
        self._workers = workers

    @cached_property
    def _neighbours(self) -> Neighbours:
        return two_opt_neighbours(self._costs, self._workers)

    def polish(self, tour: Cities, two_opt: TwoOpt, max_moves: int) -> tuple[Cities, int]:
        """The tour after 2-opt, and the number of moves made."""
        if two_opt == "none":
            return tour, 0
        tour, search = tour.copy(), Search(two_opt == "best", max_moves)
        moves = improve_by_two_opt(
            self._costs, self._neighbours, search, tour, np.empty_like(tour), self._workers.cancel
        )
        self._workers.check()
        return tour, moves
