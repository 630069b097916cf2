"""An instance as branch and cut sees it: nodes numbered along a tour, and edges with weights.

Forced edges are columns fixed at 1, and forbidden ones are no columns, so no penalty reaches the
LP. Half of each node's cheapest edge is taken off its edges, which keeps the LP's numbers small.
"""

from functools import cached_property

import numpy as np

from gentsp_tui.kernels.costs import edge_costs, tabulate_costs
from gentsp_tui.kernels.exact.cuts.inequalities import SUBTOUR, Cut, cut_of
from gentsp_tui.kernels.exact.cuts.pricing import BLOCK, LARGEST, Weights, find_lightest
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.random_numbers.splitmix import mix64
from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals
from gentsp_tui.model.solutions.tour import edge_keys, edges_from_keys, edges_of, positions
from gentsp_tui.solvers.exact.clusters import Clusters
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph

_FAVOUR = 0.8
_SMALLEST_PATCH = 12
_TYPICAL_IN_THE_LP = 1000
_COARSEST_UNIT = 2**16
"""Whole lengths have to differ by more than the LP's tolerance, however large they are."""


class Formulation:
    """A total is a sum of weights. It differs from a tour's cost by a constant."""

    def __init__(self, graph: CandidateGraph, order: Cities) -> None:
        self.size, self.order, self._place = graph.size, order, positions(order)
        self.favour(order)
        self._graph, self._costs = graph, (costs := graph.costs)
        self._instance = instance = graph.instance
        near = graph.neighbours(3)
        ordinary = self._is_ordinary(near.costs)
        cheapest = np.where(ordinary, near.costs, np.iinfo(np.int64).max).min(axis=1)
        shift = np.where(ordinary.any(axis=1), cheapest // 2, 0)[order]
        lightest = np.full((self.size, -(-self.size // BLOCK)), LARGEST)
        self.weights = Weights(costs, order, shift, lightest)
        find_lightest(self.weights, graph.workers.cancel)
        graph.workers.check()
        self.forced = as_columns(
            self._place[graph.inward(instance.forced)]
            if graph.spatial
            else self._place[instance.forced]
        )
        self._constant = 2 * sum(self.weights.shift.tolist()) - costs.penalty * len(self.forced)
        self._grain = self._common_divisor()
        legs = as_columns(edges_of(np.arange(self.size, dtype=np.int32)))
        typical = np.abs(self.weigh(legs[self.allowed(legs)])).sum(dtype=float) / self.size
        self.unit = max(typical / _TYPICAL_IN_THE_LP, 1.0)
        """The weight that is 1 in the LP."""
        self.largest_gap = 0.05 * typical * self.size + 1.0
        """The largest gap that a good tour would leave. It caps the gap while the best tour is
        poor."""
        if instance.whole and instance.scale == 1.0:
            self.unit = min(self.unit, _COARSEST_UNIT)

    @property
    def contradictory(self) -> bool:
        """Whether a forced edge is forbidden too."""
        own = edge_costs(self._costs, self.order[self.forced])
        return bool((2 * own > -self._costs.penalty).any())

    @property
    def is_lattice(self) -> bool:
        return self._graph.is_lattice

    @cached_property
    def alternate_nodes(self) -> list[Cut]:
        """Make a subtour cut of every other node in each large patch of an even row or lattice."""
        if not self._graph.has_ties:
            return []
        near = self._graph.neighbours(8)
        nearest = np.where(near.costs == near.costs[:, :1], self._place[near.nodes], -1)[self.order]
        links, colours, cuts = nearest.tolist(), {-1: 0}, []
        for first in range(self.size):
            patch = [] if first in colours else [first]
            colours.setdefault(first, 1)
            for node in patch:
                fresh = [other for other in links[node] if other not in colours]
                colours |= dict.fromkeys(fresh, 1 - colours[node])
                patch += fresh
            if len(patch) >= _SMALLEST_PATCH:
                atoms = np.zeros(self.size, np.int32)
                atoms[patch] = [colours[node] for node in patch]
                cuts.append(cut_of(SUBTOUR, 2, atoms))
        return cuts

    @cached_property
    def clusters(self) -> Clusters:
        """A path's depot is next to every node, and so is left out."""
        edges, depot = self.first_columns(self._graph.neighbours(8)), self._costs.depot
        edges = edges[(self.order[edges] != depot).all(axis=1)]
        return Clusters(self.size, edges, self.lengths(edges))

    def first_columns(self, near: Neighbours) -> Cities:
        nodes = np.arange(self.size, dtype=np.int32)
        pairs = self._place[
            np.column_stack([nodes.repeat(near.nodes.shape[1]), near.nodes.ravel()])
        ]
        columns = as_columns(np.concatenate([edges_of(nodes), pairs, self.forced]))
        return columns[self.allowed(columns)]

    def allowed(self, edges: Cities) -> Flags:
        own, penalty = edge_costs(self._costs, self.order[edges]), self._costs.penalty
        return 2 * own <= penalty if penalty else np.ones(len(own), np.bool_)

    def weigh(self, edges: Cities) -> Integers:
        own, shift = edge_costs(self._costs, self.order[edges]), self.weights.shift
        own[~self._is_ordinary(own)] += self._costs.penalty
        weights: Integers = own - shift[edges[:, 0]] - shift[edges[:, 1]]
        return weights

    def lengths(self, edges: Cities) -> Integers:
        lengths: Integers = self.weigh(edges) + self.weights.shift[edges].sum(axis=1)
        return lengths

    def costs_from(self, nodes: Cities) -> Integers:
        """Give a row for each of these nodes, with the cost to every node, penalties included."""
        table = np.empty((len(nodes), self.size), np.int64)
        tabulate_costs(self._costs, self.order[nodes], self.order, table)
        table[np.arange(len(nodes)), nodes] = 0
        return table

    def favour(self, tour: Cities) -> None:
        """Have ties broken in favour of this tour, which is in the graph's numbering."""
        self._position = positions(tour)[self.order]

    def favoured(self, edges: Cities) -> Flags:
        """Mark the edges of the favoured tour."""
        apart = np.abs(self._position[edges[:, 0]] - self._position[edges[:, 1]])
        marks: Flags = (apart == 1) | (apart == self.size - 1)
        return marks

    def tie_breaks(self, edges: Cities) -> Reals:
        """Give each edge a number from 0 to 1, so that the favoured tour wins the LP's ties."""
        noise = mix64(edge_keys(edges)) / 2**64
        breaks: Reals = _FAVOUR * ~self.favoured(edges) + (1 - _FAVOUR) * noise
        return breaks

    def cost_of(self, total: int) -> int:
        """Give the least cost that a tour can have, if its total is at least this."""
        forced = self._costs.penalty * len(self.forced)
        return -(-(total + self._constant + forced) // self._grain) * self._grain - forced

    def cutoff(self, cost: int) -> int:
        """Give the least total at which no tour beats `cost`, which may include penalties."""
        penalty, forced = self._costs.penalty, self._costs.penalty * len(self.forced)
        if penalty and 2 * (cost + forced) > penalty:
            return penalty // 4 - forced - self._constant
        return cost - max(self._grain - 1, self._instance.slack(cost)) - self._constant

    def _is_ordinary(self, costs: Integers) -> Flags:
        penalty = self._costs.penalty
        return 2 * np.abs(costs) <= penalty if penalty else np.ones(costs.shape, np.bool_)

    def _common_divisor(self) -> int:
        """Find the greatest common divisor of all the costs, if they are in a table; or else 1."""
        divisor, penalty = 0, self._costs.penalty
        for city, row in enumerate(self._costs.matrix):
            own = np.delete(row, city)
            own = np.where(2 * own < -penalty, own + penalty, own) if penalty else own
            divisor = int(np.gcd.reduce(own[self._is_ordinary(own)], initial=divisor))
            if divisor == 1:
                break
        return divisor or 1


def as_columns(edges: Cities) -> Cities:
    """List each edge once, with its lower node first."""
    return edges_from_keys(np.unique(edge_keys(np.sort(edges, axis=1))))
