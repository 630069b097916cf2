"""One island between two generations: its population, and when it stops."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from gentsp_tui.kernels.genetic.generation import Population
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.base import Ending, State
from gentsp_tui.solvers.genetic.parameters import GeneticParameters


@dataclass(frozen=True)
class Island:
    """Each generation makes a new one, so a screen can read an old one at leisure."""

    population: Population
    """It is sorted by cost."""
    stream: Stream
    record: int
    """This is the lowest cost that the island has held."""
    stalled: int = 0
    """So many generations have passed since the record fell."""
    ending: Ending | None = None
    genes: Mapping[str, float] = field(default_factory=dict)
    """Self-tuning has added these amounts to some of the parameters."""

    def save(self) -> State:
        return vars(self) | {"population": self.population._asdict()}

    @classmethod
    def restored(cls, state: State) -> Self:
        population, ending = Population(**state["population"]), state["ending"]
        values: State = {**state, "population": population, "ending": ending and Ending(*ending)}
        return cls(**values)


def sorted_by_cost(population: Population) -> Population:
    order = np.argsort(population.costs, kind="stable")
    return Population(population.tours.take(order, axis=0), population.costs[order])


def judged(island: Island, generation: int, parameters: GeneticParameters) -> Island:
    """Bring the island's record up to date, and give it its ending if it has met one."""
    best = int(island.population.costs[0])
    stalled = 0 if best < island.record else island.stalled + 1
    ending = None
    if all_identical(island.population):
        ending = Ending("identical", "all its tours are identical")
    elif stalled >= parameters.stall_generations:
        ending = Ending("stalled", f"no shorter tour in {counted(stalled, 'generation')}")
    elif generation >= parameters.generations:
        ending = Ending("generations", f"reached {counted(parameters.generations, 'generation')}")
    return replace(island, record=min(best, island.record), stalled=stalled, ending=ending)


def all_identical(population: Population) -> bool:
    """Tell whether all the tours have the same edges, whatever their start and direction."""
    if population.costs[0] != population.costs[-1]:
        return False
    first: Cities = population.tours[0]
    following = np.empty_like(first)
    following[first] = np.roll(first, -1)
    here, there = population.tours[:, :-1], population.tours[:, 1:]
    return bool(((following[here] == there) | (following[there] == here)).all())
