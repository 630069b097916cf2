"""The children of one island."""

from typing import Any

import numpy as np

from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.kernels.genetic.edge_recombination import make_edge_map
from gentsp_tui.kernels.genetic.generation import Breeding, Pedigree, Population, breed
from gentsp_tui.kernels.genetic.order_crossovers import CROSSOVERS, cross_in_order
from gentsp_tui.kernels.local_search.two_opt import Search
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, uniform
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.kernels.work_queue import make_counters
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.genetic.island import Island
from gentsp_tui.solvers.genetic.own_operators import OwnOperators
from gentsp_tui.solvers.genetic.parameters import GeneticParameters
from gentsp_tui.solvers.genetic.selection import chances, universal_sample
from gentsp_tui.solvers.genetic.tuning import own_parameters
from gentsp_tui.solvers.local_search import Improvement, LocalSearch
from gentsp_tui.solvers.plugins.code import is_code


def empty_population(count: int, size: int) -> Population:
    return Population(np.empty((count, size), np.int32), np.empty(count, np.int64))


def empty_pedigree(count: int, size: int) -> Pedigree:
    return Pedigree(np.empty((count, 4), np.int32), np.empty((count, size), np.int32))


def local_search_of(parameters: GeneticParameters) -> Improvement | None:
    """Return the local search that serves as the mutation, if one does."""
    if parameters.mutation == "swap" or is_code(parameters.mutation):
        return None
    kind: Any = parameters.mutation
    return Improvement(kind, parameters.improvement == "best", parameters.max_moves)


class Breeder:
    """Several threads may use one at once."""

    def __init__(self, context: Context) -> None:
        self.costs, self._workers = make_costs(context.instance), context.workers
        self._offset = context.instance.penalty * len(context.instance.forced)
        self.local_search = LocalSearch(context, self.costs)
        self._neighbours = self.local_search.two_opt_neighbours
        self._own = OwnOperators(context)
        self._no_pedigree = empty_pedigree(0, self.costs.size)

    def children(
        self, island: Island, common: GeneticParameters, pedigree: Pedigree | None = None
    ) -> tuple[Population, Stream]:
        """Return the children in the order of their birth, and the island's stream after them."""
        parameters, size = own_parameters(island, common), self.costs.size
        in_the_kernel = parameters.mutation in ("2-opt", "swap")
        rules = Breeding(
            rank_min=parameters.rank_min,
            rank_max=parameters.rank_max,
            copy_probability=parameters.copy_probability,
            mutation_probability=parameters.mutation_probability if in_the_kernel else 0.0,
            by_swaps=parameters.mutation == "swap",
            search=Search(parameters.improvement == "best", parameters.max_moves),
            selected=parameters.selection != "rank" or parameters.crossover != "erx",
            crossed=parameters.crossover != "erx",
        )
        children = empty_population(parameters.population, size)
        stream = make_counters(len(island.stream))
        stream[:] = island.stream  # The copy has its own cache lines, as each draw writes to it.
        pool, parents = np.empty(parameters.population, np.int32), island.population.tours
        if is_code(parameters.selection):
            pool = self._own.select(parameters, island.population.costs, stream)
        elif rules.selected:
            pool = universal_sample(self.chances(island, parameters), len(pool), uniform(stream))
        if rules.crossed:
            births = pedigree.parents if pedigree else np.empty((len(pool), 4), np.int32)
            self._cross(parameters, parents, pool, children.tours, births, stream)
        breed(
            self.costs,
            self._neighbours,
            rules,
            parents,
            children,
            pool,
            make_edge_map(size),
            pedigree or self._no_pedigree,
            stream,
            self._workers.cancel,
        )
        self._workers.check()
        if not in_the_kernel:
            self._mutate(children, parameters, stream)
        return children, stream

    def chances(self, island: Island, parameters: GeneticParameters) -> Reals:
        """A user's selection states no chances, so each tour has its share of the chosen."""
        if not is_code(parameters.selection):
            return chances(island.population.costs, parameters, self._offset)
        pool = self._own.select(parameters, island.population.costs, island.stream.copy())
        return np.bincount(pool, minlength=len(island.population.costs)) / len(pool)

    def _cross(
        self,
        parameters: GeneticParameters,
        parents: Cities,
        pool: Cities,
        children: Cities,
        births: Cities,
        stream: Stream,
    ) -> None:
        name, copying = parameters.crossover, parameters.copy_probability
        if is_code(name):
            children[:], births[:, :2] = self._own.cross(parameters, parents, pool, stream)
        else:
            kind, scratch = CROSSOVERS.index(name), np.empty(self.costs.size, np.int32)
            cross_in_order(kind, copying, parents, pool, children, births, scratch, stream)

    def _mutate(self, children: Population, parameters: GeneticParameters, stream: Stream) -> None:
        """The later mutations stay out of `breed`, which every first run has to compile."""
        if search := local_search_of(parameters):
            chosen = [
                i
                for i in range(len(children.tours))
                if uniform(stream) < parameters.mutation_probability
            ]
            mutants = (self.local_search.improve(children.tours[i], search) for i in chosen)
        else:
            chosen, own = self._own.mutate(parameters, children.tours, stream)
            mutants = (with_forced_edges(self.costs, each) for each in own)
        for index, mutant in zip(chosen, mutants, strict=True):
            children.tours[index] = mutant
            children.costs[index] = measure_tour(self.costs, children.tours[index])
