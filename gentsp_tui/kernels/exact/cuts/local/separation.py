"""Looking for local cuts around the nodes of a shrunk graph.

The packing's duals are rounded to whole costs, and the right side is then the exact cost of the
cheapest walk. An edge that the chunk lacks gets the cost of the shortest path between its ends,
which a tour could take instead. So no error of the packing can make a cut false.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.exact.cuts.growth import grow
from gentsp_tui.kernels.exact.cuts.inequalities import ATOMS, KIND, LEAST, LOCAL, TABLE
from gentsp_tui.kernels.exact.cuts.local.chunk import MOST_EDGES, Chunk, fill_chunk, make_chunk
from gentsp_tui.kernels.exact.cuts.local.packing import (
    Packing,
    falls_short,
    make_packing,
    start_packing,
)
from gentsp_tui.kernels.exact.cuts.local.walks import (
    Diagram,
    build_diagram,
    cheapest_walk,
    make_diagram,
)
from gentsp_tui.kernels.exact.cuts.partition import (
    MOST_ATOMS,
    Partition,
    clear,
    enlist,
    hashed,
    is_new,
    write_cut,
)
from gentsp_tui.kernels.exact.cuts.separation import Scratch
from gentsp_tui.kernels.random_numbers.splitmix import random_below
from gentsp_tui.model.arrays import Cities, Cities2D, Flags

_ENOUGH = 0.999
"""A cut that the solution breaks by a smaller share is not worth having."""
_LARGEST_RIGHT_SIDE = 500
_TIGHT_STATES, _STATES = 8000, 40_000
_FEWEST_NODES = 5
_ROUNDNESS, _CENTRAL_SHARE = 0.6, 0.3
"""The first nodes of a chunk, up to `_CENTRAL_SHARE` of it, are not used to seed another chunk."""


class LocalScratch(NamedTuple):
    chunk: Chunk
    tight: Diagram
    whole: Diagram
    packing: Packing
    distances: Cities2D
    atom: Cities
    covered: Flags


def make_local_scratch(size: int) -> LocalScratch:
    return LocalScratch(
        chunk=make_chunk(size),
        tight=make_diagram(_TIGHT_STATES, MOST_EDGES),
        whole=make_diagram(_STATES, MOST_EDGES),
        packing=make_packing(),
        distances=np.zeros((MOST_ATOMS, MOST_ATOMS), np.int32),
        atom=np.zeros(MOST_ATOMS, np.int32),
        covered=np.zeros(size, np.bool_),
    )


@kernel
def separate_locally(most: int, scratch: Scratch, own: LocalScratch, cancel: Flags) -> None:
    """Look for cuts in chunks of `most` nodes, until each node has been central in one."""
    graph, partition = scratch.shrunk.graph, scratch.partition
    size, offset = graph.size[0], random_below(scratch.shrunk.rng, graph.size[0])
    for node in range(size):
        own.covered[node] = False
    for turn in range(size):
        seed = (turn + offset) % size
        if own.covered[seed] or cancel[0]:
            continue
        count = grow(graph, graph.weights, scratch.growth, seed, min(most, size - 1), _ROUNDNESS)
        nodes, signature = scratch.growth.nodes[:count], 0
        for place in range(count):
            own.covered[nodes[place]] |= place < _CENTRAL_SHARE * count
            signature += hashed(nodes[place])
        edges = fill_chunk(graph, nodes, own.chunk) if is_new(partition, signature) else 0
        if edges and count >= _FEWEST_NODES and _is_violated(own, edges):
            least = _round_duals(own, edges)
            if least:
                _set_cut(own, edges, nodes, least, partition)
                write_cut(graph, partition, scratch.shrunk.node_of, scratch.found)


@inline
def _is_violated(own: LocalScratch, edges: int) -> bool:
    """Test the chunk against its tight walks first, which are far fewer and settle most cases."""
    start_packing(own.chunk.values[:edges], own.packing)
    return (
        build_diagram(own.chunk, edges, True, own.tight)
        and falls_short(own.packing, edges, _ENOUGH, own.tight)
        and build_diagram(own.chunk, edges, False, own.whole)
        and falls_short(own.packing, edges, _ENOUGH, own.whole)
    )


@inline
def _round_duals(own: LocalScratch, edges: int) -> int:
    """Scale the duals to small integers. Return the least cost of a walk, or 0 if no scale fits."""
    duals = own.packing.duals[:edges]
    for scale in range(2, _LARGEST_RIGHT_SIDE):
        edge = 0
        while edge < edges and abs(duals[edge] * scale - np.rint(duals[edge] * scale)) < 1e-4:
            edge += 1
        if edge == edges:
            for edge in range(edges):
                duals[edge] = min(max(np.rint(duals[edge] * scale), 0.0), scale)
            return int(min(cheapest_walk(own.whole, duals, own.packing.walk), scale))
    return 0


@helper
def _set_cut(own: LocalScratch, edges: int, nodes: Cities, least: int, into: Partition) -> None:
    """Turn the rounded duals into a cut. Nodes with no cost between them become one atom."""
    distances, size, atom = own.distances, len(nodes) + 1, own.atom
    for one in range(size):
        for other in range(size):
            distances[one, other] = 0 if one == other else least
    for edge in range(edges):
        one, other = own.chunk.ends[edge, 0], own.chunk.ends[edge, 1]
        distances[one, other] = distances[other, one] = min(int(own.packing.duals[edge]), least)
    for via in range(size):
        for one in range(size):
            first = distances[one, via]
            for other in range(size):
                distances[one, other] = min(distances[one, other], first + distances[via, other])
    clear(into)
    atoms = 0
    for one in range(size):
        other = 0
        while distances[one, other]:
            other += 1
        atom[one] = atom[other] if other < one else atoms
        atoms += other == one
        if one:
            enlist(into, nodes[one - 1])
            into.atom[nodes[one - 1]] = atom[one]
    into.cut[KIND], into.cut[ATOMS], into.cut[LEAST] = LOCAL, atoms, least
    for one in range(size):
        for other in range(size):
            into.cut[TABLE + atom[one] * atoms + atom[other]] = distances[one, other]
