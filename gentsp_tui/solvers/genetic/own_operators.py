"""A user's selection, crossover and mutation, each called once for a whole generation."""

import numpy as np

from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, uniform
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.reduction.transform import to_instance_tours, to_problem_tours
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.genetic.parameters import GeneticParameters
from gentsp_tui.solvers.plugins import calls


class OwnOperators:
    """These take and give tours of the instance, and the user's functions see the problem's."""

    def __init__(self, context: Context) -> None:
        self._context = context

    def select(self, parameters: GeneticParameters, costs: Integers, stream: Stream) -> Cities:
        lengths = np.array([self._context.instance.length(cost) for cost in costs.tolist()])
        user, keywords = (
            self._context.functions[parameters.selection],
            parameters.arguments_of("selection"),
        )
        return user.call(calls.select, lengths, parameters.population, _seed(stream), keywords)

    def cross(
        self, parameters: GeneticParameters, parents: Cities, pool: Cities, stream: Stream
    ) -> tuple[Cities, Cities]:
        """Return the children, and the ranks of each one's parents."""
        functions, keywords = self._context.functions, parameters.arguments_of("crossover")
        children, births = functions[parameters.crossover].call(
            calls.cross,
            calls.compact(to_problem_tours(functions.problem, parents)),
            pool.tolist(),
            parameters.copy_probability,
            _seed(stream),
            keywords,
        )
        children = to_instance_tours(functions.problem, children.astype(np.int32))
        copies = births[:, 1] < 0
        children[copies] = parents[births[copies, 0]]
        return children, births

    def mutate(
        self, parameters: GeneticParameters, tours: Cities, stream: Stream
    ) -> tuple[list[int], Cities]:
        """Return which of the tours mutate, and what those become."""
        chance, functions = parameters.mutation_probability, self._context.functions
        seeds = {index: _seed(stream) for index in range(len(tours)) if uniform(stream) < chance}
        if not seeds:
            return [], tours[:0]
        mutants = functions[parameters.mutation].call(
            calls.mutate,
            to_problem_tours(functions.problem, tours[list(seeds)]),
            list(seeds.values()),
            parameters.arguments_of("mutation"),
        )
        return list(seeds), to_instance_tours(functions.problem, mutants)


def _seed(stream: Stream) -> list[int]:
    return [int(uniform(stream) * 2**32) for _ in range(2)]
