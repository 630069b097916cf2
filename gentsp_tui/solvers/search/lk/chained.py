"""The steps of chained Lin-Kernighan: a greedy tour, a descent, then slices of kicks."""

from functools import partial

from gentsp_tui.kernels.construction.greedy import greedy_tour
from gentsp_tui.kernels.random_numbers.splitmix import make_key
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.base import State
from gentsp_tui.solvers.search.lk.explanation import Repetition, explain_first_tour
from gentsp_tui.solvers.search.lk.optimiser import LkSettings, Optimiser
from gentsp_tui.solvers.search.state import SearchState

_MOST_THREADS = 16
_TURNS = 10_000
"""One step of the descent starts from so many nodes. Steps cannot be called off, so they are
short."""
ON_TIES = LkSettings(walk=150, draws=60)
"""Where most edges tie, the few long ones decide a tour's length, so the kicks go to those."""


class ChainedLinKernighan:
    def __init__(self, search: SearchState) -> None:
        self.kicks = 0
        self._search = search
        self._optimiser: Optimiser | None = None
        self._listed: tuple[int, bool] | None = None

    @property
    def descended(self) -> bool:
        return self._optimiser is not None and self._optimiser.descended

    def step(self, settings: LkSettings) -> None:
        search = self._search
        optimiser = self._with_candidates(settings.candidates)
        if self._optimiser is None:
            self._begin(optimiser)
        elif not optimiser.descended:
            again = self._repetition(optimiser, settings)
            optimiser.descend(settings.depth, _TURNS)
            search.explain = partial(again.descent, _TURNS) if again else None
            search.charge(min(_TURNS, 2 * len(search.tour)) * search.estimates.descent_turn)
        elif search.cost < optimiser.cost:
            optimiser.load(search.tour, search.tour)
            search.charge(0.0)
        else:
            self._kick(optimiser, settings)
        if optimiser.cost < search.cost:
            search.offer(optimiser.tour(), optimiser.cost)

    def _with_candidates(self, width: int) -> Optimiser:
        search, wanted = self._search, (width, self._search.is_ranked)
        if self._optimiser is not None and wanted == self._listed:
            return self._optimiser
        # Two places are left for the quadrants, which alpha-nearness neglects between clusters.
        near, self._listed = search.neighbours(width, by_alpha=width - 2), wanted
        threads = min(search.graph.workers.threads, _MOST_THREADS)
        optimiser = self._optimiser or Optimiser(search.graph, near, threads)
        optimiser.near = near
        return optimiser

    def _begin(self, optimiser: Optimiser) -> None:
        search, graph = self._search, self._search.graph
        tour: Cities = search.tour
        if search.context.initial is None:
            tour = greedy_tour(graph.costs, optimiser.near, graph.workers)
        optimiser.load(tour, tour)
        self._optimiser = optimiser
        origin = "Greedy tour" if search.context.initial is None else "Starting tour"
        search.say(f"{origin} {search.length(optimiser.cost)}")
        search.charge(search.estimates.greedy_tour)
        if search.context.watched:
            search.explain = partial(
                explain_first_tour, graph.outward(tour), search.context.initial is None
            )

    def _repetition(self, optimiser: Optimiser, settings: LkSettings) -> Repetition | None:
        """Keep what it takes to repeat the coming step, if the run is watched."""
        if not self._search.context.watched:
            return None
        graph = self._search.graph
        return Repetition(graph, optimiser.near, settings, optimiser.tour(), optimiser.active())

    def _kick(self, optimiser: Optimiser, settings: LkSettings) -> None:
        """Kick in rounds that are small beside the tour, so that kicks seldom spoil each other."""
        search, size = self._search, self._search.graph.size
        kicks, rounds = min(max(size // 8, 32), 256), min(size // 30_000 + 1, 6)
        keys = [make_key((search.key,), number) for number in range(rounds)]
        again = self._repetition(optimiser, settings)
        for number, key in enumerate(keys):
            optimiser.kick(kicks, key, settings, interruptible=number == 0)
        search.explain = partial(again.kicks, kicks, keys) if again else None
        self.kicks += kicks * rounds
        search.charge(kicks * rounds * search.estimates.kick)

    def save(self) -> State:
        optimiser = self._optimiser
        return {
            "kicks": self.kicks,
            **({"tour": optimiser.tour(), "awake": optimiser.active()} if optimiser else {}),
        }

    def restore(self, state: State, settings: LkSettings) -> None:
        self.kicks = state["kicks"]
        if "tour" in state:
            self._optimiser = self._with_candidates(settings.candidates)
            self._optimiser.load(state["tour"], state["awake"])
