"""Tours that grow as one path, or from many fragments."""

from collections.abc import Iterator

import numpy as np

from gentsp_tui.kernels.classics.constructions import join_fragments, order_by_nearest
from gentsp_tui.kernels.costs import Costs, tabulate_costs
from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.problem import Problem
from gentsp_tui.solvers.classics.construction import Built, Construction
from gentsp_tui.solvers.construction.explanation import path_stages
from gentsp_tui.solvers.explaining.captions import say
from gentsp_tui.solvers.explaining.stages import Role, Stage, as_edges


class NearestNeighbour(Construction):
    title = "Nearest neighbour"
    summary = (
        "From the start, always goes on to the nearest city that is left. It begins well, and "
        "pays at the end for the cities that it passed by: about 25% above the optimum."
    )
    most_cities = 50_000

    def build(self, cities: Cities) -> Built:
        forced = self.instance.forced
        is_the_end = np.isin(cities, forced[forced[:, 1] == self.instance.depot, 0])
        path = cities[~is_the_end]
        order_by_nearest(self.costs, path, self.workers.cancel)
        tour = np.append(path, cities[is_the_end])
        why = "the nearest that may come next" if is_the_end.any() else "the nearest that is left"
        return Built(tour, lambda: path_stages(tour, why))


class SpaceFillingCurve(Construction):
    title = "Space-filling curve"
    summary = (
        "Visits the cities in the order in which Hilbert's curve passes them: a quarter of the map "
        "at a time, and so on within each quarter. It measures no distance, so it is the quickest "
        "of all, and about 35% above the optimum."
    )

    @classmethod
    def refusal(cls, problem: Problem) -> str | None:
        if problem.roads is not None:
            return "goes by coordinates, and not by road"
        return (
            "needs cities with coordinates" if problem.points is None else super().refusal(problem)
        )

    def build(self, cities: Cities) -> Built:
        tour = hilbert_order(self.context.flat_points())
        return Built(tour, lambda: path_stages(tour, "the next along Hilbert's curve"))


class GreedyEdges(Construction):
    title = "Greedy edges"
    summary = (
        "Takes the edges from the shortest up, and keeps each unless it would give a city a third "
        "edge or close a loop too soon. Fragments grow and merge, and the last few edges are long: "
        "about 15% above the optimum."
    )
    most_cities = 3000

    def build(self, cities: Cities) -> Built:
        cities.sort()
        joined = _joined(self.costs, cities, cost_table(self.costs, cities))
        tour = _along(joined, cities)

        def moves() -> Iterator[Stage]:
            start = say(
                "Each of the {count:,} cities begins as a path of its own.", count=len(tour)
            )
            join = say(
                "At {in:length}, {in:edges} is the shortest edge that joins the ends of two paths."
            )
            close = say("One path is left, and {in:edges} closes it, which {outcome}.")
            yield Stage("No edge yet", {Role.KEPT: as_edges()}, start)
            yield from (Stage("Join", {Role.IN: edge[None]}, join) for edge in joined)
            yield Stage("Close the loop", {Role.IN: as_edges((tour[-1], tour[0]))}, close)

        return Built(tour, moves)


class Savings(Construction):
    title = "Savings"
    summary = (
        "Clarke and Wright's method starts with a separate trip from the start to each city. It "
        "then merges the two trips whose joining saves the most, until one is left: about 11% "
        "above the optimum."
    )
    most_cities = 3000

    def build(self, cities: Cities) -> Built:
        hub, others = int(cities[0]), np.sort(cities[1:])
        table = cost_table(self.costs, np.append(cities[:1], others))
        joined = _joined(self.costs, others, table[1:, 1:] - table[0, 1:] - table[1:, :1])

        def moves() -> Iterator[Stage]:
            spokes = np.column_stack([np.full_like(others, hub), others])
            start = say(
                "A trip from {node:city} to each city and back makes {length:length} in all."
            )
            merge = say(
                "Of the ways to merge two trips, the edge {in:edges} saves the most: "
                "{gain:length}.",
                "saving = {out:sum} − {in:sum} = {gain:length}",
            )
            yield Stage("Each trip from", {Role.KEPT: np.tile(spokes, (2, 1))}, start, node=hub)
            for a, b in joined.tolist():
                spokes = as_edges((hub, a), (hub, b))
                yield Stage("Merge", {Role.OUT: spokes, Role.IN: as_edges((a, b))}, merge)

        return Built(np.append(cities[:1], _along(joined, others)), moves)


def cost_table(costs: Costs, nodes: Cities) -> Integers:
    table = np.empty((len(nodes), len(nodes)), np.int64)
    tabulate_costs(costs, nodes, nodes, table)
    return table


def _joined(costs: Costs, nodes: Cities, table: Integers) -> Cities:
    """Join `nodes` into one path, taking the edges from the least in `table` up."""
    a, b = np.triu_indices(len(nodes), 1)
    order = np.argsort(table[a, b], kind="stable")
    ranked = np.column_stack([nodes[a[order]], nodes[b[order]]])
    joined = np.empty((len(nodes) - 1, 2), np.int32)
    ends = np.arange(costs.size, dtype=np.int32)
    join_fragments(ranked, np.zeros_like(ends), ends, joined)
    return joined


def _along(edges: Cities, nodes: Cities) -> Cities:
    """List the nodes of a path in their order, from one of its ends."""
    beside: dict[int, list[int]] = {node: [] for node in nodes.tolist()}
    for a, b in edges.tolist():
        beside[a].append(b)
        beside[b].append(a)
    path = [min(beside, key=lambda node: len(beside[node]))]
    while beside[path[-1]]:
        path.append(beside[path[-1]].pop())
        beside[path[-1]].remove(path[-2])
    return np.array(path, np.int32)
