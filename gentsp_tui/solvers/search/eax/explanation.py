"""What became of an individual in a generation: its crossover, made again."""

from dataclasses import dataclass

import numpy as np

from gentsp_tui.kernels.genetic.generation import Population
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.search.eax.edge_frequencies import count_edges
from gentsp_tui.kernels.search.eax.generation import (
    Pairs,
    Rules,
    Scratch,
    make_pairs,
    make_scratch,
    pick_children,
)
from gentsp_tui.kernels.search.eax.representation import make_tours, unchanged_mates
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.solutions.tour import edge_keys, edges_from_keys, edges_of, has_edges
from gentsp_tui.solvers.explaining.captions import replacing, say
from gentsp_tui.solvers.explaining.stages import Explanation, Role, Stage, whole
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph
from gentsp_tui.solvers.search.eax.generations import couples


@dataclass(frozen=True)
class Generation:
    """An `Explain` for a generation in which every individual was crossed."""

    graph: CandidateGraph
    near: Neighbours
    rules: Rules
    key: int
    before: Population
    individuals: Integers
    """The individual that has each rank after the generation."""
    after: Cities
    """Their tours by rank, in the instance's numbering."""

    def __call__(self, _: int, rank: int) -> Explanation:
        if rank < 0:  # The best of the new children has the most to tell.
            elders = self.graph.outward(self.before.tours[self.individuals])
            kept = [
                has_edges(a, edges_of(b)).all() for a, b in zip(elders, self.after, strict=True)
            ]
            rank = int(np.argmin(kept))
        parents, child = couples(len(self.before.costs), self.key), self.after[rank]
        pair = int(np.flatnonzero(parents[:, 0] == self.individuals[rank])[0])
        a, b = self.graph.outward(self.before.tours[parents[pair]])
        of_a, of_b = edges_of(a), edges_of(b)
        shared = has_edges(b, of_a)
        alone = {Role.FROM_A: of_a[~shared], Role.FROM_B: of_b[~has_edges(a, of_b)]}
        of_parent = say("Parent A, which the child may replace, has the length {length:length}.")
        of_mate = say("Parent B, drawn from the same population, has the length {length:length}.")
        apart = say("A has {from_a:count} that B lacks, and B has {from_b:count} that A lacks.")
        stages = [
            whole("Parent A", a, of_parent),
            whole("Parent B", b, of_mate, aside=True),
            Stage(" differences", alone, apart, aside=True),
        ]
        swap = replacing("Taking edges of A and of B in turn, this cycle")
        swaps = [
            Stage(f"AB-cycle {number}", _edges_of_cycle(a, ports), swap)
            for number, ports in enumerate(self._e_set(parents, pair), 1)
        ]
        stays = say("No child is good enough to replace A, which stays at {length:length}.")
        ending = [whole("A stays", a, stays)]
        if swaps:
            born = say(
                "This child is the pair's pick, and replaces A with the length {length:length}."
            )
            ending = [*swaps, *_joining(a, swaps, child), whole("Child", child, born)]
        return Explanation(f"Tour {rank + 1}", stages + ending, rank)

    def _e_set(self, parents: Cities, pair: int) -> list[Cities]:
        """List the ports of each AB-cycle in the child that was picked."""
        pairs, scratch = self._pick(parents, pair, self.rules)
        number = int(pairs.e_sets[pair])
        if not pairs.lengths[pair]:
            return []
        chosen = [number]
        if self.rules.by_blocks:  # Stop at that block, which the next would overwrite.
            _, scratch = self._pick(parents, pair, self.rules._replace(children=number + 1))
            chosen = np.flatnonzero(scratch.blocks.chosen).tolist()
        starts = scratch.cycles.starts
        return [scratch.cycles.ports[starts[cycle] : starts[cycle + 1]] for cycle in chosen]

    def _pick(self, parents: Cities, pair: int, rules: Rules) -> tuple[Pairs, Scratch]:
        size, tours = self.graph.size, make_tours(*self.before)
        pairs, scratch = make_pairs(pair + 1, size), make_scratch(size)
        pairs.parents[:], pairs.task_counter[0] = parents[: pair + 1], pair
        shared = self.graph.costs, self.near, tours, count_edges(tours.nodes), rules
        pick_children(*shared, pairs, scratch, self.key, np.zeros(1, np.bool_))
        return pairs, scratch


def _edges_of_cycle(a: Cities, ports: Cities) -> dict[Role, Cities]:
    tails, heads = a[ports >> 1], a[unchanged_mates(len(a))[ports] >> 1]
    return {
        Role.OUT: np.column_stack([tails, heads]),
        Role.IN: np.column_stack([heads, np.roll(tails, -1)]),
    }


def _joining(a: Cities, swaps: list[Stage], child: Cities) -> list[Stage]:
    """Make the stage that joins the subtours, if the swaps leave several."""
    left = _keys(edges_of(a))
    for swap in swaps:
        left = np.union1d(
            np.setdiff1d(left, _keys(swap.edges[Role.OUT])), _keys(swap.edges[Role.IN])
        )
    final = _keys(edges_of(child))
    out, added = np.setdiff1d(left, final), np.setdiff1d(final, left)
    joins = {Role.OUT: edges_from_keys(out), Role.IN: edges_from_keys(added)}
    caption = replacing("Joining the separate loops into one tour")
    return [Stage("Join subtours", joins, caption)] if len(added) else []


def _keys(edges: Cities) -> Integers:
    return edge_keys(np.sort(edges, axis=1))
