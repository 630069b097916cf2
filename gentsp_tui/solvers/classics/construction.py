"""What the classic constructions share: one step builds the tour, and its moves are shown after."""

from abc import abstractmethod
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.costs import edge_costs, make_costs, measure_tour
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.solutions.tour import edges_of
from gentsp_tui.solvers.base import Ending, Progress, Solver, State
from gentsp_tui.solvers.construction.explanation import finished, fitting
from gentsp_tui.solvers.explaining.stages import Explanation, Stage
from gentsp_tui.solvers.parameters import Parameters


class Built(NamedTuple):
    tour: Cities
    """A tour of the cities. It lacks the node that opens a path, and may lack forced edges."""
    moves: Callable[[], Iterable[Stage]]
    """A function that gives the construction's stages. It is called only if someone is watching."""


class Construction(Solver[Parameters]):
    family = "Constructions"
    step_name = "tour"
    shows_moves = counts_evaluations = True
    presets = {"default": Parameters()}

    @abstractmethod
    def build(self, cities: Cities) -> Built:
        """Build the tour. `cities` begins with the route's start, and may be changed."""

    def start(self) -> Progress:
        self.costs = make_costs(self.instance)
        return Progress()

    def step(self) -> Progress:
        cities = np.arange(self.instance.size - (self.instance.depot >= 0), dtype=np.int32)
        built = self.build(np.roll(cities, -self.context.first_city))
        self.workers.check()
        tour = with_forced_edges(self.costs, self._opened(built.tour))

        def explain(*_: int) -> Explanation:
            fitted = [] if tour is built.tour else [fitting(built.tour, tour)]
            return Explanation(self.title, [*built.moves(), *fitted, finished(tour)])

        ending = Ending("tours", "built the tour")
        cost, watched = measure_tour(self.costs, tour), self.context.watched
        return Progress(
            tour, cost, evaluations=1, explain=explain if watched else None, ending=ending
        )

    def save(self) -> State:
        return {}

    def restore(self, state: State) -> Progress:
        return self.start()

    def _opened(self, tour: Cities) -> Cities:
        """Open a tour into a path: just before its fixed start, or else at its longest leg."""
        depot = self.instance.depot
        if depot < 0:
            return tour
        place = int(edge_costs(self.costs, edges_of(tour)).argmax()) + 1
        if depot in self.instance.forced[:, 0]:
            place = int(np.argmax(tour == self.context.first_city))
        return np.insert(tour, place, depot)
