"""Finding the light dominoes. Each is three paths between two faces, which share no edge.

Its slack is their weight less 3. The lightest three are a flow of least cost, found path by path.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.exact.cuts.dominoes.faces import ONE, Faces
from gentsp_tui.kernels.exact.cuts.dominoes.paths import (
    REACHED,
    UNREACHED,
    Paths,
    make_paths,
    offer,
    start_at,
    take_nearest,
)
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Integers

SOURCE, SINK, SLACK, LENGTH = range(4)
DOMINOES, ARCS, _RADIUS = range(3)

_DOMINOES_FOR_AN_ARC, _ARCS_IN_A_DOMINO = 2, 16


class Dominoes(NamedTuple):
    rows: Cities2D
    """Each has its two faces, its slack, and its number of arcs."""
    arcs: Cities


class Flows(NamedTuple):
    found: Dominoes
    tally: Integers
    """The numbers of dominoes and of their arcs, and how far the paths `around` go."""
    flow: Cities
    around: Paths
    """The shortest paths from the sink. They guide the searches from each source."""
    second: Paths
    third: Paths


def make_flows(arcs: int) -> Flows:
    most = _DOMINOES_FOR_AN_ARC * arcs
    return Flows(
        Dominoes(np.empty((most, 4), np.int32), np.empty(_ARCS_IN_A_DOMINO * most, np.int32)),
        tally=np.zeros(3, np.int64),
        flow=np.zeros(arcs, np.int32),
        around=make_paths(arcs, arcs),
        second=make_paths(arcs, arcs),
        third=make_paths(arcs, arcs),
    )


@kernel
def find_dominoes(
    faces: Faces, first: int, stride: int, slack: float, flows: Flows, cancel: Flags
) -> None:
    """Find those with at most this slack, from some of the faces to later ones, while they fit."""
    around, tally, found, most = flows.around, flows.tally, flows.found, int(slack * ONE)
    tally[DOMINOES], tally[ARCS], tally[_RADIUS] = 0, 0, ONE + most // 3
    for sink in range(first, faces.size[0], stride):
        start_at(around, sink)
        face = -1 if cancel[0] else take_nearest(around)
        while face >= 0:
            for arc in range(faces.starts[face], faces.starts[face + 1]):
                distance = around.distance[face] + faces.weights[arc]
                if distance < tally[_RADIUS]:
                    offer(around, faces.heads[arc], distance, arc)
            face = take_nearest(around)
        for source in around.reached[: around.counts[REACHED]]:
            fits = tally[DOMINOES] < len(found.rows)
            fits &= tally[ARCS] + 3 * len(flows.flow) < len(found.arcs)
            # Each of the other two paths makes a cut with the first, and so weighs 2 with it.
            if source > sink and around.distance[source] > ONE - most and fits:
                _try_pair(faces, source, sink, 3 * ONE + most, flows)


@inline
def _try_pair(faces: Faces, source: int, sink: int, heaviest: int, flows: Flows) -> None:
    first, tally, arcs = flows.around.distance[source], flows.tally, flows.found.arcs
    start = tally[ARCS]
    end = _send(faces, flows.around, source, -1, start, flows)
    room = heaviest - 3 * first
    detour = _shortest_detour(faces, source, sink, room // 2, 0, flows, flows.second)
    if detour < UNREACHED:
        end, room = _send(faces, flows.second, sink, 1, end, flows), room - 2 * detour
        detour = _shortest_detour(faces, source, sink, room, detour, flows, flows.third)
    if detour < UNREACHED:
        end = _send(faces, flows.third, sink, 1, end, flows)
    kept = start
    for place in range(start, end):
        arc = arcs[place]
        if flows.flow[arc] > 0:
            flows.flow[arc] = flows.flow[faces.twin[arc]] = 0
            arcs[kept], kept = arc, kept + 1
    if detour < UNREACHED:
        row = flows.found.rows[tally[DOMINOES]]
        row[SOURCE], row[SINK], row[LENGTH] = source, sink, kept - start
        row[SLACK] = max(heaviest - room + detour - 3 * ONE, 0)
        tally[DOMINOES], tally[ARCS] = tally[DOMINOES] + 1, kept


@helper
def _send(faces: Faces, paths: Paths, face: int, sign: int, end: int, flows: Flows) -> int:
    """Send a unit along the path to this face, or back if `sign` is -1. List its arcs."""
    while paths.arc[face] >= 0:
        arc, back = paths.arc[face], faces.twin[paths.arc[face]]
        flows.flow[arc] += sign
        flows.flow[back] -= sign
        flows.found.arcs[end], end, face = arc if sign > 0 else back, end + 1, faces.heads[back]
    return end


@helper
def _shortest_detour(
    faces: Faces, source: int, sink: int, room: int, earlier: int, flows: Flows, paths: Paths
) -> int:
    """Find how much heavier the next path is than the last, whose own detour was `earlier`."""
    start_at(paths, source)
    face = take_nearest(paths)
    while face >= 0 and face != sink:
        own = paths.distance[face] - _potential(flows, face, earlier)
        for arc in range(faces.starts[face], faces.starts[face + 1]):
            head, flow = faces.heads[arc], flows.flow[arc]
            distance = own + (1 + 2 * flow) * faces.weights[arc]
            distance += _potential(flows, head, earlier)
            if flow <= 0 and distance < min(room, paths.distance[sink]):
                offer(paths, head, distance, arc)
        face = take_nearest(paths)
    return int(paths.distance[sink])


@inline
def _potential(flows: Flows, face: int, earlier: int) -> int:
    nearer = max(earlier - flows.second.distance[face], 0)
    return int(min(flows.around.distance[face], flows.tally[_RADIUS]) + nearer)
