"""The clusters of a problem at every scale, by single linkage.

Between clusters that lie far apart, the LP escapes a branch on a long edge by moving that edge to
the next node of the same cluster. It cannot escape a branch on the boundary of the whole cluster.
"""

from functools import cached_property
from heapq import heappop, heappush

import numpy as np

from gentsp_tui.kernels.exact.cuts.inequalities import SUBTOUR, Cut, cut_of
from gentsp_tui.kernels.exact.cuts.support_graph import graph_of
from gentsp_tui.model.arrays import Cities, Integers, Reals

_MOST_SETS = 200


class Clusters:
    """Prim's algorithm finishes a cluster before it leaves it. So each cluster is an interval of
    its order, between two long edges of the spanning tree.
    """

    def __init__(self, size: int, edges: Cities, lengths: Integers) -> None:
        graph = graph_of(size, edges, lengths.astype(np.float64))
        starts, heads, weights = graph.starts.tolist(), graph.heads.tolist(), graph.weights.tolist()
        reached, waiting = dict[int, float](), [(np.inf, node) for node in range(size)]
        while len(reached) < size:
            length, node = heappop(waiting)
            if node not in reached:
                reached[node] = length
                for arc in range(starts[node], starts[node + 1]):
                    heappush(waiting, (weights[arc], heads[arc]))
        self._order, self._gaps = np.array(list(reached)), np.array(list(reached.values()))
        self._widest = np.argsort(-self._gaps, kind="stable")

    @cached_property
    def isolated(self) -> tuple[list[Cut], Reals]:
        """Give the subtour cuts of the clusters that lie farthest from the rest, and how far."""
        size, borders, cuts, gaps = len(self._order), [0, len(self._order)], [], []
        for place in self._widest[1 : _MOST_SETS // 2].tolist():
            borders.insert(index := int(np.searchsorted(borders, place)), place)
            for first, stop in (borders[index - 1 : index + 1], borders[index : index + 2]):
                if 1 < stop - first < size - 1 and np.isfinite(self._gaps[place]):
                    atoms = np.zeros(size, np.int32)
                    atoms[self._order[first:stop]] = 1
                    cuts.append(cut_of(SUBTOUR, 2, atoms))
                    gaps.append(self._gaps[place])
        return cuts, np.array(gaps)
