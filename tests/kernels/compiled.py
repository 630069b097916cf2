"""Kernels for tests. The compiler's process imports them, and reads their annotations."""

from typing import NamedTuple

from gentsp_tui.kernels.compiler.jit import kernel
from gentsp_tui.kernels.exact.cuts.local.chunk import Chunk, fill_chunk
from gentsp_tui.kernels.exact.cuts.local.walks import Diagram, build_diagram, cheapest_walk
from gentsp_tui.kernels.exact.cuts.support_graph import Graph
from gentsp_tui.kernels.genetic.edge_recombination import EdgeMap, recombine
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, below, uniform
from gentsp_tui.model.arrays import Cities, Cities3D, Flags, Integers, Reals, Reals2D


@kernel
def compiled_recombine(
    mother: Cities, father: Cities, child: Cities, edge_map: EdgeMap, stream: Stream
) -> None:
    recombine(mother, father, child, edge_map, stream)


@kernel
def draw_uniform(stream: Stream, drawn: Reals) -> None:
    for place in range(len(drawn)):
        drawn[place] = uniform(stream)


@kernel
def draw_below(stream: Stream, bound: int, drawn: Integers) -> None:
    for place in range(len(drawn)):
        drawn[place] = below(stream, bound)


class Inner(NamedTuple):
    negate: bool
    cube: Cities3D


class Outer(NamedTuple):
    scale: float
    inner: Inner
    chosen: Flags


@kernel
def scaled_sums(outer: Outer, offset: int, sums: Reals2D) -> float:
    total, cube = 0.0, outer.inner.cube
    for a in range(len(cube)):
        for b in range(cube.shape[1]):
            row, sums[a, b] = cube[a, b], offset
            for c in range(len(row)):
                if outer.chosen[c]:
                    sums[a, b] += outer.scale * row[c] + cube[a][b, c]
            total += sums[a, b]
    return -total if outer.inner.negate else total


@kernel
def element(numbers: Integers, place: int) -> int:
    return numbers[place]


@kernel
def untypable(number: int) -> int:
    return number.no_such_attribute


@kernel
def cheapest_through(
    graph: Graph, nodes: Cities, chunk: Chunk, diagram: Diagram, costs: Reals, walk: Reals
) -> int:
    """Returns the number of the chunk's edges; or 0 if it has no walk."""
    edges = fill_chunk(graph, nodes, chunk)
    if not edges or not build_diagram(chunk, edges, False, diagram):
        return 0
    cheapest_walk(diagram, costs[:edges], walk)
    return edges
