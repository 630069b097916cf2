"""Where an individual came from: its island's generation, bred again with a pedigree."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from gentsp_tui.kernels.genetic.generation import Pedigree, Population
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.solutions.tour import edges_of, has_edges
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.explaining.captions import replacing, say
from gentsp_tui.solvers.explaining.stages import Explanation, Role, Stage, change, whole
from gentsp_tui.solvers.genetic.breeding import Breeder, empty_pedigree, local_search_of
from gentsp_tui.solvers.genetic.island import Island
from gentsp_tui.solvers.genetic.migration import Migration, origin
from gentsp_tui.solvers.genetic.parameters import GeneticParameters
from gentsp_tui.solvers.genetic.tuning import own_parameters
from gentsp_tui.solvers.plugins.code import is_code, short_name

_WAYS = {"complete": "at random", "ring": "in the ring", "star": "in the star"}
_CROSSOVERS = {
    "erx": "Edge recombination",
    "ox": "Order crossover",
    "pmx": "Partially mapped crossover",
    "cx": "Cycle crossover",
}
_CHANCES = {
    "rank": "f(i) = MAX − (MAX − MIN) i / (N − 1) = {high:g} − ({high:g} − {low:g}) × {i} / {last} "
    "= {f:.3g}; p(i) = f(i) / Σf",
    "tournament": "p(i) = (1 − i/N)^k − (1 − (i + 1)/N)^k, with i = {i}, N = {size}, k = {k}",
    "roulette": "p(i) = (1 / L(i)) / Σ (1 / L), with L(i) = {length:length}",
}
_SOURCES = {
    Role.SHARED: "that both parents have",
    Role.FROM_A: "from A alone",
    Role.FROM_B: "from B alone",
    Role.NEITHER: "that neither parent has",
}
_PARENT = (
    "{title} is tour {place} of the {size} that island {island} had, of length {length:length}."
)
_COPY = (
    "With the chance q = {q:.3g} a child is a plain copy, as this one is of tour {place} of "
    "{size}, of length {length:length}."
)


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
        try:
            return self._explanation(island, rank)
        finally:
            self._detached.functions.close()

    def _explanation(self, island: int, rank: int) -> Explanation:
        rank = self._first_crossing(island) if rank < 0 else rank
        home, born = origin(self._migrations, island, rank)
        title = f"Tour {rank + 1} of island {island + 1}"
        if home != island:
            title += f", from {home + 1}"
        parents = self._before[home].population.tours
        if self._before[home].ending:
            caption = say(
                "Island {island} has stopped, so this tour stays at {length:length}.",
                island=home + 1,
            )
            return Explanation(title, [whole("Island stopped", parents[born], caption)], rank)
        children, pedigree = self._bred(home)
        index = np.argsort(children.costs, kind="stable")[born]
        mother, father, *stretch = pedigree.parents[index].tolist()
        unmutated, child = pedigree.unmutated[index], children.tours[index]
        if father < 0:
            stages = self._parent("Copy of", _COPY, home, mother)
        else:
            stages = [
                *self._parent("Parent A", _PARENT, home, mother),
                *self._parent("Parent B", _PARENT, home, father),
            ]
            stages += self._kept(parents[mother], unmutated, *stretch)
            stages += self._crossover(parents[mother], parents[father], unmutated)
        caption = say(
            "At {length:length}, the child ranks {place} of the {size} born on island {island}.",
            place=born + 1,
            size=len(children.costs),
            island=home + 1,
        )
        stages += [*self._mutation(home, unmutated, child), whole("Child", child, caption)]
        if home != island:
            caption = say(
                "The best {count} of island {source} replace the worst of island {island}, where "
                "this one is number {place}.",
                count=next(move.count for move in self._migrations if move.destination == island),
                source=home + 1,
                island=island + 1,
                place=rank + 1,
            )
            way = _WAYS[self._parameters.topology]
            stages.append(whole(f"Migrates {way}", child, caption, aside=True))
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
                groups = _inherited(mother, father, pedigree.unmutated[order[born]])
                if min(len(groups[Role.FROM_A]), len(groups[Role.FROM_B])) > 1:
                    return rank
        return 0

    def _parent(self, title: str, sentence: str, home: int, rank: int) -> list[Stage]:
        """Show a parent, and its chance to be chosen beside that of the average tour."""
        island = self._before[home]
        own, tour = own_parameters(island, self._parameters), island.population.tours[rank]
        shares = self._breeder.chances(island, own)
        size, low, high = len(shares), own.rank_min, own.rank_max
        chosen = say(
            sentence,
            title=title,
            place=rank + 1,
            size=size,
            island=home + 1,
            q=own.copy_probability,
        )
        odds = say(
            "Selection by {selection} gives this tour {p:.2%} of the draws, {times:.2f} times the "
            "share of an average tour.",
            _CHANCES.get(own.selection, ""),
            selection=short_name(own.selection),
            p=shares[rank],
            times=shares[rank] * size,
            i=rank,
            size=size,
            last=size - 1,
            low=low,
            high=high,
            f=high - (high - low) * rank / (size - 1),
            k=own.tournament,
        )
        return [
            whole(f"{title} #{rank + 1}", tour, chosen),
            whole(
                f" {short_name(own.selection)} {shares[rank] * size:.2f}×", tour, odds, aside=True
            ),
        ]

    def _kept(self, mother: Cities, child: Cities, first: int, last: int) -> list[Stage]:
        """Show the cities that stay in their places, for a crossover that goes by places."""
        kind = self._parameters.crossover
        if kind == "erx" or is_code(kind):
            return []
        places = np.flatnonzero(mother == child) if kind == "cx" else np.arange(first, last + 1)
        edges = edges_of(mother)[places[np.isin(places + 1, places)]]
        title = f"{kind}: A's {'cycles' if kind == 'cx' else 'stretch'}"
        caption = say(
            "The child has {cities} in the same places as A, and B supplies the rest.",
            cities=counted(
                int((mother[places] != self._context.instance.depot).sum()), "city", "cities"
            ),
        )
        return [Stage(title, {Role.FROM_A: edges}, caption, aside=True, marked=mother[places])]

    def _crossover(self, mother: Cities, father: Cities, child: Cities) -> list[Stage]:
        groups, kind = _inherited(mother, father, child), self._parameters.crossover
        caption = say(
            "{method} makes a child of length {length:length}, with {kept:count} that "
            "both parents have.",
            method=_CROSSOVERS.get(kind) or short_name(kind),
        )
        stages = [Stage("Crossover", groups, caption)]
        for (role, source), edges in zip(_SOURCES.items(), groups.values(), strict=True):
            caption = say(
                "The child has {part:count} {source}, of length {part:length}.",
                part=edges,
                source=source,
            )
            stages.append(Stage(f" {role.value}", {role: edges}, caption, aside=True))
        return stages

    @cached_property
    def _breeder(self) -> Breeder:
        return Breeder(self._detached)

    @cached_property
    def _detached(self) -> Context:
        return self._context.detached()

    def _bred(self, island: int) -> tuple[Population, Pedigree]:
        last = self._last
        if last is None or last[0] != island:
            pedigree = empty_pedigree(self._parameters.population, self._context.instance.size)
            children, _ = self._breeder.children(self._before[island], self._parameters, pedigree)
            self._last = last = island, children, pedigree
        return last[1:]

    def _mutation(self, home: int, before: Cities, after: Cities) -> list[Stage]:
        search, kind = local_search_of(self._parameters), self._parameters.mutation
        name = short_name(kind)
        if has_edges(before, edges_of(after)).all():
            caption = say(
                "Mutation by {name}, which has the chance {chance:.3g}, leaves the child as it is.",
                name=name,
                chance=own_parameters(self._before[home], self._parameters).mutation_probability,
            )
            return [change("No mutation", before, after, caption)]
        if len(self._context.instance.forced):  # Forced edges are put back in any case.
            caption = replacing("Any mutation, with the mending of fixed edges and ends,")
            return [change("Mutate, mend", before, after, caption)]
        if search is None:
            return [
                change(f"Mutate: {name}", before, after, replacing("Mutation by {name}", name=name))
            ]
        return self._breeder.local_search.explain(before, after, search, f"Mutate: {kind}")


def _inherited(mother: Cities, father: Cities, child: Cities) -> dict[Role, Cities]:
    edges = edges_of(child)
    in_a, in_b = has_edges(mother, edges), has_edges(father, edges)
    return {
        Role.KEPT: edges[in_a & in_b],
        Role.FROM_A: edges[in_a & ~in_b],
        Role.FROM_B: edges[in_b & ~in_a],
        Role.NEITHER: edges[~in_a & ~in_b],
    }
