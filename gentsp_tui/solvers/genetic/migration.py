"""Migration between islands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gentsp_tui.kernels.genetic.generation import Population
from gentsp_tui.kernels.random_numbers.mrg32k3a import below, uniform
from gentsp_tui.model.arrays import Integers
from gentsp_tui.solvers.genetic.island import Island
from gentsp_tui.solvers.genetic.parameters import Topology


@dataclass(frozen=True)
class Migration:
    source: int
    destination: int
    ranks: Integers
    """The source's best tours have these ranks in the destination."""

    @property
    def count(self) -> int:
        return len(self.ranks)


def migrate(
    islands: list[Island], probability: float, topology: Topology = "complete"
) -> tuple[list[Island], list[Migration]]:
    """Let each running island, by chance, replace its worst tours by the best of another.

    Migrants come from the populations as they stood before any migration, so the outcome does
    not depend on the order of events. An island that has stopped still serves as a source.
    """
    outcome, migrations = list(islands), []
    for index, island in enumerate(islands):
        if island.ending or len(islands) == 1:
            continue
        stream, own = island.stream.copy(), island.population
        if uniform(stream) < probability:
            sources = _sources(topology, index, len(islands))
            source = sources[below(stream, len(sources))]
            other = islands[source].population
            if count := below(stream, min(len(own.costs), len(other.costs))):
                own, ranks = _merged(own, other, count)
                migrations.append(Migration(source, index, ranks))
        outcome[index] = replace(island, population=own, stream=stream)
    return outcome, migrations


def _sources(topology: Topology, island: int, count: int) -> list[int]:
    if topology == "ring":
        return [(island - 1) % count]
    return [0] if topology == "star" and island else [n for n in range(count) if n != island]


def origin(migrations: Sequence[Migration], island: int, rank: int) -> tuple[int, int]:
    """Return the island and the rank that an individual had before these migrations."""
    for move in migrations:
        if move.destination == island:
            ahead = int(np.searchsorted(move.ranks, rank))
            return (move.source, ahead) if rank in move.ranks else (island, rank - ahead)
    return island, rank


def _merged(own: Population, other: Population, count: int) -> tuple[Population, Integers]:
    """Replace the worst tours by the other's best. Each is copied only once, as threads wait."""
    costs = np.concatenate([own.costs[:-count], other.costs[:count]])
    order = np.argsort(costs, kind="stable")
    places, tours = np.argsort(order), np.empty_like(own.tours)
    tours[places[:-count]], tours[places[-count:]] = own.tours[:-count], other.tours[:count]
    return Population(tours, costs[order]), places[-count:]
