"""Local search, as an option of the solvers that build a tour in another way."""

from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.kernels.costs import Costs
from gentsp_tui.kernels.geometry.neighbours import Neighbours, nearest_neighbours
from gentsp_tui.kernels.local_search.or_opt import improve_by_or_opt
from gentsp_tui.kernels.local_search.two_opt import Search, improve_by_two_opt, two_opt_neighbours
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.explaining.moves import exchanges, moves
from gentsp_tui.solvers.explaining.stages import Stage
from gentsp_tui.solvers.parameters import parameter
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph
from gentsp_tui.solvers.search.lk.optimiser import Optimiser

TwoOpt: TypeAlias = Literal["none", "first", "best"]
Neighbourhood: TypeAlias = Literal["2-opt", "or-opt", "lk"]

_OR_OPT_WIDTH = 8
_LK_WIDTH, _LK_DEPTH = 6, 6


class Improvement(NamedTuple):
    neighbourhood: Neighbourhood
    best: bool = False
    """For 2-opt, whether to take the best move each time."""
    max_moves: int = 0
    """The most moves to make, or 0 for no limit. Lin-Kernighan ignores it."""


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


class LocalSearch:
    """A local search that several threads may share. It leaves the tours that it is given
    unchanged.
    """

    def __init__(self, context: Context, costs: Costs) -> None:
        self._context, self._costs, self._workers = context, costs, context.workers

    @cached_property
    def two_opt_neighbours(self) -> Neighbours:
        return two_opt_neighbours(self._costs, self._workers)

    @cached_property
    def _or_opt_neighbours(self) -> Neighbours:
        return nearest_neighbours(self._costs, _OR_OPT_WIDTH, self._workers)

    @cached_property
    def _lk_candidates(self) -> tuple[CandidateGraph, Neighbours]:
        graph = CandidateGraph(self._context.instance, self._workers)
        return graph, graph.neighbours(_LK_WIDTH)

    def two_opt(self, tour: Cities, kind: TwoOpt, max_moves: int) -> tuple[Cities, int]:
        """Return the tour after 2-opt, and the number of moves made."""
        if kind == "none":
            return tour, 0
        tour, search, near = tour.copy(), Search(kind == "best", max_moves), self.two_opt_neighbours
        cancel = self._workers.cancel
        made = improve_by_two_opt(self._costs, near, search, tour, np.empty_like(tour), cancel)
        self._workers.check()
        return tour, made

    def improve(self, tour: Cities, search: Improvement) -> Cities:
        neighbourhood, best, max_moves = search
        if neighbourhood == "2-opt":
            return self.two_opt(tour, "best" if best else "first", max_moves)[0]
        if neighbourhood == "or-opt":
            tour, near, cancel = tour.copy(), self._or_opt_neighbours, self._workers.cancel
            improve_by_or_opt(self._costs, near, max_moves, tour, np.empty_like(tour), cancel)
            self._workers.check()
            return with_forced_edges(self._costs, tour)
        graph, near = self._lk_candidates
        return graph.outward(Optimiser(graph, near).optimised(graph.inward(tour), _LK_DEPTH))

    def explain(
        self, before: Cities, after: Cities, search: Improvement, title: str
    ) -> list[Stage]:
        if search.neighbourhood == "lk":
            return exchanges(title, "Lin-Kernighan", before, after)
        return moves(
            title,
            search.neighbourhood,
            before,
            after,
            lambda count: self.improve(before, search._replace(max_moves=count)),
        )
