"""One generation of the report's genetic algorithm on one island (sections 2.2 to 2.5)."""

from typing import NamedTuple

from gentsp_tui.kernels.compiler.jit import helper, kernel
from gentsp_tui.kernels.costs import Costs, tour_cost
from gentsp_tui.kernels.genetic.edge_recombination import EdgeMap, recombine
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.local_search.two_opt import Search, two_opt
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, below, uniform
from gentsp_tui.kernels.tours import copy_cities, restore_forced_edges
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Integers


class Population(NamedTuple):
    tours: Cities2D
    """The tours, with a row for each individual."""
    costs: Integers


class Breeding(NamedTuple):
    """The parameters that shape a generation."""

    rank_min: float
    rank_max: float
    copy_probability: float
    mutation_probability: float
    by_swaps: bool
    search: Search
    selected: bool = False
    """Whether the pool has been filled, by another kind of selection."""
    crossed: bool = False
    """Whether the children have been made, by another crossover, and are only to mutate."""


class Pedigree(NamedTuple):
    """How each child came about. With no rows, it records nothing."""

    parents: Cities2D
    """The ranks of the mother and the father. A copy has -1 for a father.

    Two more columns hold the ends of the mother's stretch, for the crossovers that keep one.
    """
    unmutated: Cities2D


@helper
def select_by_rank(size: int, rank_min: float, rank_max: float, u: float, pool: Cities) -> None:
    """Fill `pool` with individuals of a sorted population, by stochastic universal sampling.

    Ranks fall evenly from `rank_max` to `rank_min`. Evenly spaced pointers, the first at the
    fraction `u` of a space, fall on their cumulative sum.
    """
    slope = (rank_max - rank_min) / max(size - 1, 1)
    spacing = size * (rank_max + rank_min) / 2.0 / len(pool)
    individual, reached = 0, rank_max
    for pointer in range(len(pool)):
        while reached < (u + pointer) * spacing and individual < size - 1:
            individual += 1
            reached += rank_max - slope * individual
        pool[pointer] = individual


@helper
def swap_cities(tour: Cities, probability: float, max_swaps: int, stream: Stream) -> None:
    """Swap two cities for as long as the mutation test passes; 0 allows one for each city."""
    swaps = 0
    while swaps < (max_swaps or len(tour)) and uniform(stream) < probability:
        first, second = below(stream, len(tour)), below(stream, len(tour))
        if first != second:
            tour[first], tour[second] = tour[second], tour[first]
            swaps += 1


@kernel
def breed(
    costs: Costs,
    near: Neighbours,
    rules: Breeding,
    parents: Cities2D,
    children: Population,
    pool: Cities,
    edges: EdgeMap,
    pedigree: Pedigree,
    stream: Stream,
    cancel: Flags,
) -> None:
    """Fill `children` from `parents`, which are sorted by cost. `pool` is as long as `children`."""
    if not rules.selected:
        select_by_rank(len(parents), rules.rank_min, rules.rank_max, uniform(stream), pool)
    for index in range(len(pool)):
        if cancel[0]:
            return
        child = children.tours[index]
        if not rules.crossed:
            mother, father = pool[below(stream, len(pool))], -1
            if uniform(stream) < rules.copy_probability:
                copy_cities(parents[mother], child)
            else:
                father = pool[below(stream, len(pool))]
                recombine(parents[mother], parents[father], child, edges, stream)
            if len(pedigree.parents):
                pedigree.parents[index, 0], pedigree.parents[index, 1] = mother, father
        if len(pedigree.parents):
            copy_cities(child, pedigree.unmutated[index])
        if rules.by_swaps:
            swap_cities(child, rules.mutation_probability, rules.search.max_moves, stream)
        elif uniform(stream) < rules.mutation_probability:
            two_opt(costs, near, rules.search, child, edges.slot, cancel)
        restore_forced_edges(costs, child, edges.free, edges.slot)
        children.costs[index] = tour_cost(costs, child)
