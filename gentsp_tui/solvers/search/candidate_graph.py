"""An instance made ready for the fast solvers: renumbered, with lists of candidate edges."""

from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from gentsp_tui.kernels.costs import edge_costs, make_costs
from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
from gentsp_tui.kernels.geometry.neighbours import (
    Neighbours,
    nearest_neighbours,
    nearest_points,
    select_neighbours,
)
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.reduction.instance import Formula, Instance
from gentsp_tui.model.solutions.tour import edges_of, positions
from gentsp_tui.solvers.workers import Workers

_NEAREST = 8
_MATRIX_WIDTH = 24


class CandidateGraph:
    """The instance, renumbered along a Hilbert curve so that near nodes lie close in memory."""

    def __init__(self, instance: Instance, workers: Workers, order: Cities | None = None) -> None:
        """`order` is that of an earlier graph, in whose numbering some state was saved."""
        self.instance, self.workers = instance, workers
        self.size, count = instance.size, len(instance.points)
        self.spatial = count > 0
        if order is None:
            order = np.arange(instance.size, dtype=np.int32)
            order[:count] = hilbert_order(instance.points) if self.spatial else order[:0]
        self.order = order
        if self.spatial:
            instance = replace(
                instance,
                points=instance.points.take(order[:count], axis=0),
                forced=self.inward(instance.forced),
                forbidden=self.inward(instance.forbidden),
            )
        self.costs = make_costs(instance)
        self.paired = instance.formula is Formula.DIRECTED
        """Whether every node is tied to a partner, which takes up a place in its list."""
        self._reserved = (instance.depot >= 0) + self.paired

    def detached(self) -> "CandidateGraph":
        """Make a graph for repeating a step on another thread, which no stop calls off."""
        graph = copy(self)
        graph.workers = Workers(1)
        return graph

    def inward(self, nodes: Cities) -> Cities:
        return self._inner.take(nodes) if nodes.size else nodes

    @cached_property
    def _inner(self) -> Cities:
        return positions(self.order)

    def outward(self, nodes: Cities) -> Cities:
        return self.order.take(nodes)

    def typical_leg(self, tour: Cities) -> float:
        """Give the mean size of the tour's edges, without forced or forbidden ones; or else 1."""
        sizes = np.abs(edge_costs(self.costs, edges_of(tour)))
        ordinary = sizes[2 * sizes < self.costs.penalty] if self.costs.penalty else sizes
        return float(ordinary.mean()) if ordinary.any() else 1.0

    @cached_property
    def proposed(self) -> Cities:
        """Each node's candidates, the most promising first, with repeats and -1 among them.

        The nearest in each quadrant come first, for they tie clusters and rows of a grid together.
        """
        if not self.spatial:
            return nearest_neighbours(self.costs, _MATRIX_WIDTH, self.workers).nodes
        nodes = np.arange(self.size, dtype=np.int32)
        found = nearest_points(self.costs, nodes, _NEAREST, 2, self.workers)
        firsts, seconds = (list(range(_NEAREST + rank, _NEAREST + 8, 2)) for rank in (0, 1))
        return found.take([*firsts, *range(_NEAREST), *seconds], axis=1)

    @cached_property
    def _tied(self) -> Reals:
        """The shares of the nodes that have two nearest neighbours, and three."""
        if not self.spatial or self.instance.penalty or self.instance.depot >= 0:
            return np.zeros(2)
        nearest = self.neighbours(8).costs
        shares: Reals = ((nearest[:, 1:3] == nearest[:, :1]) & (nearest[:, :1] > 0)).mean(axis=0)
        return shares

    @property
    def has_ties(self) -> bool:
        """Whether most nodes lie in even rows, as the holes of a drilling board do."""
        return bool(self._tied[0] > 0.5)

    @property
    def is_lattice(self) -> bool:
        """Whether the nodes form a grid that lacks no more than about a fifth of its points."""
        return bool(self._tied[1] > 0.75)

    @cached_property
    def nearest_total(self) -> float:
        """What a tour would cost if each node could have its two nearest as neighbours."""
        return float(self.neighbours(8).costs[:, :2].sum() / 2)

    def neighbours(self, width: int, favoured: Cities | None = None) -> Neighbours:
        """List each node's first `width` candidates, from `favoured` and then from `proposed`."""
        proposed = self.proposed if favoured is None else np.hstack([favoured, self.proposed])
        near = select_neighbours(self.costs, proposed, width + self._reserved, ranked=True)
        self.workers.check()
        return near
