"""Tours from a shortest spanning tree, which come with a guarantee."""

from abc import abstractmethod
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from gentsp_tui.kernels.classics.constructions import grow_tree
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.classics.construction import Built, Construction
from gentsp_tui.solvers.classics.paths import cost_table
from gentsp_tui.solvers.explaining.captions import replacing, say
from gentsp_tui.solvers.explaining.stages import Role, Stage, as_edges


class _FromTree(Construction):
    @abstractmethod
    def _evened(self, tree: Cities) -> tuple[Cities, list[Stage]]:
        """Give the extra edges that make every degree even, and the stages that add them."""

    def build(self, cities: Cities) -> Built:
        parent, prices = np.empty_like(cities), np.empty(len(cities), np.int64)
        grow_tree(self.costs, cities, parent, prices, self.workers.cancel)
        self.workers.check()
        tree = np.column_stack([parent[cities[1:]], cities[1:]])
        more, stages = self._evened(tree)
        circuit = euler_circuit(np.concatenate([tree, more]), int(cities[0]))

        def moves() -> Iterator[Stage]:
            root = say("The tree starts at {node:city}.")
            grow = say("Nearest to the tree is {node:city}, so {in:edges} joins it and {outcome}.")
            yield Stage("Tree from", {Role.KEPT: as_edges()}, root, node=int(cities[0]))
            for edge in tree:
                yield Stage("Tree to", {Role.IN: edge[None]}, grow, node=int(edge[1]))
            yield from stages
            yield from _shortcuts(circuit)

        return Built(np.array(list(dict.fromkeys(circuit)), np.int32), moves)


class DoubleTree(_FromTree):
    title = "Double tree"
    summary = (
        "Grows the shortest tree that joins the cities, walks round it, and skips each city that "
        "it has seen. Where no detour is a shortcut, the tour is at most twice the optimum; it is "
        "usually about 35% above."
    )
    most_cities = 20_000

    def _evened(self, tree: Cities) -> tuple[Cities, list[Stage]]:
        caption = say(
            "With each edge twice, one walk of length {length:length} goes round the tree."
        )
        return tree, [Stage("Double the tree", {Role.IN: tree}, caption)]


class Christofides(_FromTree):
    title = "Christofides"
    summary = (
        "Grows the shortest tree that joins the cities, and pairs off those with an odd number of "
        "edges in the cheapest way. One walk then uses each edge once, and skips each city that it "
        "has seen. Where no detour is a shortcut, the tour is at most 1.5 times the optimum; it is "
        "usually about 12% above."
    )
    most_cities = 1000

    def _evened(self, tree: Cities) -> tuple[Cities, list[Stage]]:
        import rustworkx  # Only this solver needs it.

        odd = np.flatnonzero(np.bincount(tree.ravel()) % 2).astype(np.int32)
        table, graph = cost_table(self.costs, odd).tolist(), rustworkx.PyGraph[None, int]()
        dearest = max(map(max, table)) + 1
        graph.add_nodes_from([None] * len(odd))
        pairs = combinations(range(len(odd)), 2)
        graph.add_edges_from([(a, b, dearest - table[a][b]) for a, b in pairs])
        matched = rustworkx.max_weight_matching(graph, max_cardinality=True, weight_fn=int)
        matching = odd[sorted(map(sorted, matched))]
        caption = say(
            "The {count:,} marked cities have an odd number of edges, and a closed walk needs an "
            "even number at each.",
            count=len(odd),
        )
        match = say("The cheapest pairing of the odd cities has {in:edges}, which {outcome}.")
        stages = [Stage("Odd cities", {Role.KEPT: tree}, caption, aside=True, marked=odd)]
        for count, edge in enumerate(matching, 1):
            stages.append(
                Stage("Match", {Role.IN: edge[None]}, match, marked=matching[count:].ravel())
            )
        return matching, stages


def euler_circuit(edges: Cities, start: int) -> list[int]:
    """Walk each edge once, from `start` and back to it, by Hierholzer's algorithm."""
    waiting: dict[int, list[int]] = {}
    for a, b in edges.tolist():
        waiting.setdefault(a, []).append(b)
        waiting.setdefault(b, []).append(a)
    trail, circuit = [start], []
    while trail:
        if onward := waiting[trail[-1]]:
            trail.append(onward.pop())
            waiting[trail[-1]].remove(trail[-2])
        else:
            circuit.append(trail.pop())
    return circuit


def _shortcuts(circuit: list[int]) -> Iterator[Stage]:
    """Make a stage of each shortcut, which skips the cities that were visited already."""
    caption = replacing("Going straight to {node:city}, past cities already seen,")
    seen, since = {circuit[0]}, 0
    for place, city in enumerate(circuit[1:], 1):
        if city not in seen or place == len(circuit) - 1:
            if place > since + 1:
                passed = as_edges(
                    *zip(circuit[since:place], circuit[since + 1 : place + 1], strict=True)
                )
                edges = {Role.OUT: passed, Role.IN: as_edges((circuit[since], city))}
                yield Stage("Shortcut to", edges, caption, node=city)
            seen.add(city)
            since = place
