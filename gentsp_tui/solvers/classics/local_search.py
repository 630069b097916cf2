"""2-opt, Or-opt and 3-opt, a move at a time, to a true local optimum."""

from typing import ClassVar, Literal

import numpy as np

from gentsp_tui.kernels.classics import exchanges
from gentsp_tui.kernels.costs import Costs, make_costs, measure_tour
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.solvers.base import Context, Ending, Progress, Solver, State
from gentsp_tui.solvers.construction.heuristics import Builder, Construction
from gentsp_tui.solvers.explaining.captions import replacing
from gentsp_tui.solvers.explaining.stages import Explanation, overview
from gentsp_tui.solvers.parameters import Parameters, parameter
from gentsp_tui.solvers.workers import Workers


class ExchangeParameters(Parameters):
    improvement: Literal["first", "best"] = parameter(
        "first",
        "Improvement",
        "Whether to take a move at the next edge that has one, or the best move of all.",
    )


class _Exchanges(Solver[ExchangeParameters]):
    """A local search that looks one move ahead, so that its last move ends the run."""

    family = "Local search"
    step_name = "move"
    shows_moves = starts_from_a_tour = True
    presets = {"default": ExchangeParameters()}
    kind: ClassVar[int]

    def start(self) -> Progress:
        self._costs = make_costs(self.instance)
        tour = given_or_random_tour(self.context, self._costs)
        return self._arrive(tour, measure_tour(self._costs, tour))

    def step(self) -> Progress:
        before, gain = self._tour, int(self._move[exchanges.GAIN])
        return self._arrive(moved(before, self._move), self._cost - gain, before)

    def save(self) -> State:
        return {"tour": self._tour, "move": self._move}

    def restore(self, state: State) -> Progress:
        self._costs = make_costs(self.instance)
        self._tour, self._move = state["tour"], state["move"]
        self._cost = measure_tour(self._costs, self._tour)
        return Progress(self._tour, self._cost)

    def _arrive(self, tour: Cities, cost: int, before: Cities | None = None) -> Progress:
        best = self.parameters.improvement == "best"
        self._move = find_move(self._costs, tour, self.kind, best, self.workers)
        self._tour, self._cost = tour, cost
        stuck = Ending("converged", f"no {self.title} move gains")

        def explain(*_: int) -> Explanation:
            assert before is not None
            caption = replacing("This {method} move", method=self.title)
            return Explanation(self.title, [overview("Exchange", before, tour, caption)])

        shown = self.context.watched and before is not None
        ending = None if self._move[exchanges.GAIN] else stuck
        return Progress(tour, cost, explain=explain if shown else None, ending=ending)


class TwoOpt(_Exchanges):
    title = "2-opt"
    summary = (
        "From the starting tour or a random one, takes two edges out and joins the tour up the "
        "other way, for as long as that gains. No edges cross in the end, and the tour is about "
        "10% above the optimum."
    )
    kind, most_cities = exchanges.TWO_OPT, 10_000


class OrOpt(_Exchanges):
    title = "Or-opt"
    summary = (
        "From the starting tour or a random one, moves a stretch of one to three cities elsewhere, "
        "either way round, for as long as that gains. It mends details well, but cannot undo a "
        "large crossing."
    )
    kind, most_cities = exchanges.OR_OPT, 3000


class ThreeOpt(_Exchanges):
    title = "3-opt"
    summary = (
        "From the starting tour or a random one, takes up to three edges out and joins the tour up "
        "in any other way, for as long as that gains. That includes every move of 2-opt and "
        "Or-opt, and ends a few percent above the optimum."
    )
    kind, most_cities = exchanges.THREE_OPT, 2000


def given_or_random_tour(context: Context, costs: Costs) -> Cities:
    if context.initial is not None:
        return with_forced_edges(costs, context.initial)
    return Builder(costs, context.workers).build(Construction("random"), open_stream(context.seed))


def find_move(costs: Costs, tour: Cities, kind: int, best: bool, workers: Workers) -> Integers:
    move = np.zeros(5, np.int64)
    exchanges.find_move(costs, np.concatenate([tour, tour]), kind, best, move, workers.cancel)
    workers.check()
    return move


def moved(tour: Cities, move: Integers) -> Cities:
    """Apply a move. The new tour begins there, which is where the next search goes on from."""
    _, base, first, second, changes = move.tolist()
    turned = np.concatenate([tour[base:], tour[:base]])
    one, other = turned[1 : first + 1], turned[first + 1 : second + 1]
    one = one[::-1] if changes & exchanges.REVERSE_FIRST else one
    other = other[::-1] if changes & exchanges.REVERSE_SECOND else other
    stretches = (other, one) if changes & exchanges.SWAP else (one, other)
    return np.concatenate([turned[:1], *stretches, turned[second + 1 :]])
