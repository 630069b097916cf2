"""Where an individual came from: its island's generation, bred again with a pedigree."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from gentsp_tui.kernels.genetic.generation import Pedigree, Population
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.solutions.tour import edges_of, has_edges
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.explaining.stages import Explanation, Role, Stage, change, whole
from gentsp_tui.solvers.genetic.breeding import Breeder, empty_pedigree, local_search_of
from gentsp_tui.solvers.genetic.island import Island
from gentsp_tui.solvers.genetic.migration import Migration, origin
from gentsp_tui.solvers.genetic.parameters import GeneticParameters
from gentsp_tui.solvers.genetic.tuning import own_parameters
from gentsp_tui.solvers.plugins.code import is_code, short_name

_WAYS = {"complete": "at random", "ring": "in the ring", "star": "in the star"}


class Ancestry:
    """An `Explain` for the generation that followed `before`."""

    def __init__(
        self,
        context: Context,
        parameters: GeneticParameters,
        before: Sequence[Island],
        migrations: Sequence[Migration],
    ) -> None:
        self._context, self._parameters = context, parameters
        self._before, self._migrations = before, migrations
        self._last: tuple[int, Population, Pedigree] | None = None

    def __call__(self, island: int, rank: int) -> Explanation:
        rank = self._first_crossing(island) if rank < 0 else rank
        home, born = origin(self._migrations, island, rank)
        title = f"Tour {rank + 1} of island {island + 1}"
        if home != island:
            title += f", from {home + 1}"
        parents = self._before[home].population.tours
        if self._before[home].ending:
            return Explanation(title, [whole("Island stopped", parents[born])], rank)
        children, pedigree = self._bred(home)
        index = np.argsort(children.costs, kind="stable")[born]
        mother, father, *stretch = pedigree.parents[index].tolist()
        unmutated, child = pedigree.unmutated[index], children.tours[index]
        if father < 0:
            stages = self._parent("Copy of", home, mother)
        else:
            stages = [
                *self._parent("Parent A", home, mother),
                *self._parent("Parent B", home, father),
            ]
            stages += self._kept(parents[mother], unmutated, *stretch)
            stages += _crossover(parents[mother], parents[father], unmutated)
        stages += [*self._mutation(unmutated, child), whole("Child", child)]
        if home != island:
            stages.append(whole(f"Migrates {_WAYS[self._parameters.topology]}", child, aside=True))
        return Explanation(title, stages, rank)

    def _first_crossing(self, island: int) -> int:
        """Find the best of the island's own children that has edges of each parent alone."""
        if self._before[island].ending:
            return 0
        parents, (children, pedigree) = self._before[island].population.tours, self._bred(island)
        order = np.argsort(children.costs, kind="stable")
        for rank in range(len(order)):
            home, born = origin(self._migrations, island, rank)
            if home == island and pedigree.parents[order[born], 1] >= 0:
                mother, father = parents[pedigree.parents[order[born], :2]]
                groups = _crossover(mother, father, pedigree.unmutated[order[born]])[0].edges
                if min(len(groups[Role.FROM_A]), len(groups[Role.FROM_B])) > 1:
                    return rank
        return 0

    def _parent(self, title: str, home: int, rank: int) -> list[Stage]:
        """Show a parent, and its chance to be chosen beside that of the average tour."""
        island = self._before[home]
        shares = self._breeder.chances(island, own_parameters(island, self._parameters))
        odds = f" {self._parameters.selection} {shares[rank] * len(shares):.2f}×"
        tour = island.population.tours[rank]
        return [whole(f"{title} #{rank + 1}", tour), whole(odds, tour, aside=True)]

    def _kept(self, mother: Cities, child: Cities, first: int, last: int) -> list[Stage]:
        """Show the cities that stay in their places, for a crossover that goes by places."""
        kind = self._parameters.crossover
        if kind == "erx" or is_code(kind):
            return []
        places = np.flatnonzero(mother == child) if kind == "cx" else np.arange(first, last + 1)
        edges = edges_of(mother)[places[np.isin(places + 1, places)]]
        title = f"{kind}: A's {'cycles' if kind == 'cx' else 'stretch'}"
        return [Stage(title, {Role.FROM_A: edges}, aside=True, marked=mother[places])]

    @cached_property
    def _breeder(self) -> Breeder:
        return Breeder(self._context.detached())

    def _bred(self, island: int) -> tuple[Population, Pedigree]:
        last = self._last
        if last is None or last[0] != island:
            pedigree = empty_pedigree(self._parameters.population, self._context.instance.size)
            children, _ = self._breeder.children(self._before[island], self._parameters, pedigree)
            self._last = last = island, children, pedigree
        return last[1:]

    def _mutation(self, before: Cities, after: Cities) -> list[Stage]:
        search, kind = local_search_of(self._parameters), self._parameters.mutation
        if has_edges(before, edges_of(after)).all():
            return [change("No mutation", before, after)]
        if len(self._context.instance.forced):  # Forced edges are put back in any case.
            return [change("Mutate, mend", before, after)]
        if search is None:
            return [change(f"Mutate: {short_name(kind)}", before, after)]
        return self._breeder.local_search.explain(before, after, search, f"Mutate: {kind}")


def _crossover(mother: Cities, father: Cities, child: Cities) -> list[Stage]:
    edges = edges_of(child)
    in_a, in_b = has_edges(mother, edges), has_edges(father, edges)
    groups = {
        Role.KEPT: edges[in_a & in_b],
        Role.FROM_A: edges[in_a & ~in_b],
        Role.FROM_B: edges[in_b & ~in_a],
        Role.NEITHER: edges[~in_a & ~in_b],
    }
    alone = [
        Stage(" from both", {Role.SHARED: groups[Role.KEPT]}, aside=True),
        Stage(" from A", {Role.FROM_A: groups[Role.FROM_A]}, aside=True),
        Stage(" from B", {Role.FROM_B: groups[Role.FROM_B]}, aside=True),
        Stage(" neither", {Role.NEITHER: groups[Role.NEITHER]}, aside=True),
    ]
    return [Stage("Crossover", groups), *alone]
