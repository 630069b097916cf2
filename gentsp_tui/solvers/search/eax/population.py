"""One population from its first tours to its last generation."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.genetic.generation import Population
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.base import State
from gentsp_tui.solvers.explaining.population import ListedPopulation
from gentsp_tui.solvers.search.eax.explanation import Generation
from gentsp_tui.solvers.search.eax.generations import Evolution
from gentsp_tui.solvers.search.eax.initial_tours import seed_tours
from gentsp_tui.solvers.search.state import SearchState

_JOIN_WIDTH = 10
_NODES_IN_A_STEP = 500_000
_QUIET_SHARE = 0.2
"""A generation is quiet if it finds no new best, and improves less than this share."""


class EaxSettings(NamedTuple):
    children: int
    patience: int
    """The quiet generations in a row that end a stage."""


def memory_needed(nodes: int, population: int) -> tuple[float, str]:
    copies = 7  # Nodes, places, the children's joins twice over, and three for the screen.
    return copies * 4.0 * nodes * population, f"{population:,} tours of {nodes:,} cities"


class EaxPopulation:
    """A population in two stages. The first tries single AB-cycles, and the second blocks."""

    def __init__(self, search: SearchState) -> None:
        self._search = search
        size = search.graph.size
        self._population = Population(np.empty((0, size), np.int32), np.empty(0, np.int64))
        self._evolution: Evolution | None = None
        self._leg = 0.0
        self.stage = 1
        self.generations = 0
        self._quiet = 0

    @property
    def size(self) -> int:
        return len(self._population.costs)

    @property
    def over(self) -> bool:
        return self.stage > 2

    def grow(self, wanted: int, depth: int) -> None:
        """Take a step towards `wanted` individuals, by adding new tours or dropping the worst."""
        search, (tours, costs) = self._search, self._population
        count = max(0, min(wanted - self.size, max(_NODES_IN_A_STEP // search.graph.size, 4)))
        seeded = seed_tours(search, count, depth)
        tours, costs = np.concatenate([tours, seeded.tours]), np.concatenate([costs, seeded.costs])
        kept = np.argsort(costs, kind="stable")[:wanted]
        self._population, self._evolution = Population(tours[kept], costs[kept]), None
        self._leg = search.graph.typical_leg(self._population.tours[0])
        self._offer_best()
        search.charge(count * search.estimates.first_tour)

    def adopt_best(self) -> None:
        """Put the best tour so far in the place of the worst here, unless one is as good."""
        search, (tours, costs) = self._search, self._population
        if search.cost < costs.min():
            worst = costs.argmax()
            tours[worst], costs[worst], self._evolution = search.tour, search.cost, None

    def breed(self, settings: EaxSettings, leaders: int = 0) -> None:
        """Take a step, which breeds one generation."""
        search, costs = self._search, self._population.costs
        record = costs.min()
        by_blocks = self.stage == 2 and not (leaders and self.generations % 2)
        improved = self._evolving().breed(search.key, settings.children, by_blocks, leaders)
        self.generations += 1
        quiet = costs.min() == record and improved < _QUIET_SHARE * (leaders or self.size)
        self._quiet = self._quiet + 1 if quiet else 0
        if self._quiet >= settings.patience * (self.size // leaders if leaders else 1):
            self.stage, self._quiet = self.stage + 1, 0
            if not self.over:
                search.say(f"Generation {self.generations:,}: on to blocks of AB-cycles")
        self._offer_best()
        search.charge((leaders or self.size) * search.estimates.pair)

    def best(self, count: int) -> Cities:
        tours, costs = self._population
        return tours[np.argsort(costs, kind="stable")[:count]]

    def curves(self) -> dict[str, float]:
        mean = sum(self._population.costs.tolist()) / self.size
        return {"mean": self._search.graph.instance.length(mean)}

    def gauges(self) -> dict[str, float]:
        return {} if self._evolution is None else {"entropy": self._evolution.entropy}

    def picture(self, before: Population | None = None) -> tuple[ListedPopulation]:
        """List the population for the screen, and mark the tours that differ from `before`."""
        tours, costs = self._population
        order = np.argsort(costs, kind="stable")
        new = np.flatnonzero((costs != before.costs)[order]).tolist() if before else []
        ranked = self._search.graph.outward(tours[order])
        return (ListedPopulation(ranked, costs[order], notes=dict.fromkeys(new, "new")),)

    def breed_in_view(self, settings: EaxSettings) -> tuple[tuple[ListedPopulation], Generation]:
        """Breed a generation, and return its picture and its explanation."""
        search, evolution, (tours, costs) = self._search, self._evolving(), self._population
        key, before = search.key, Population(tours.copy(), costs.copy())
        self.breed(settings)
        order, picture = np.argsort(costs, kind="stable"), self.picture(before)
        near, rules, after = evolution.near, evolution.last_rules, picture[0].tours
        assert rules is not None
        return picture, Generation(
            search.graph, near, rules, key, before, individuals=order, after=after
        )

    def save(self) -> State:
        return {
            **self._population._asdict(),
            "leg": self._leg,
            "stage": self.stage,
            "generations": self.generations,
            "quiet": self._quiet,
        }

    def restore(self, state: State) -> None:
        self._population, self._leg = Population(state["tours"], state["costs"]), state["leg"]
        self.stage, self.generations = state["stage"], state["generations"]
        self._quiet = state["quiet"]

    def _evolving(self) -> Evolution:
        if self._evolution is None:
            graph = self._search.graph
            near = self._search.neighbours(_JOIN_WIDTH, by_alpha=0 if graph.spatial else 5)
            self._evolution = Evolution(graph, near, self._population, self._leg)
        return self._evolution

    def _offer_best(self) -> None:
        tours, costs = self._population
        best = costs.argmin()
        self._search.offer(tours[best], int(costs[best]))
