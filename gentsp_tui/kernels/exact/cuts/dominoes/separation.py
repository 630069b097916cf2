"""Looking for domino-parity cuts in a shrunk graph.

A violated one is a cycle of faces that is lighter than 1. It steps along the dual's arcs, and an
odd number of times from one end of a domino to the other. The cut is then built in the whole graph,
from its definition. So no fault in the embedding or the paths can make it false.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.exact.cuts.dominoes.faces import ONE, Faces, find_faces, make_faces
from gentsp_tui.kernels.exact.cuts.dominoes.flows import (
    LENGTH,
    SINK,
    SLACK,
    SOURCE,
    Dominoes,
)
from gentsp_tui.kernels.exact.cuts.dominoes.inequality import (
    Labels,
    add_domino,
    make_labels,
    set_cut,
    span_graph,
    start_labels,
    switch_parity,
)
from gentsp_tui.kernels.exact.cuts.dominoes.paths import (
    Paths,
    make_paths,
    offer,
    start_at,
    take_nearest,
)
from gentsp_tui.kernels.exact.cuts.dominoes.planarity import Planarity, make_planarity
from gentsp_tui.kernels.exact.cuts.inequalities import MOST_DOMINOES
from gentsp_tui.kernels.exact.cuts.partition import hashed, is_new, is_proper, write_cut
from gentsp_tui.kernels.exact.cuts.separation import Scratch
from gentsp_tui.kernels.exact.cuts.tightening import tighten
from gentsp_tui.kernels.random_numbers.splitmix import random_below
from gentsp_tui.model.arrays import Cities, Flags

_HEAVIEST = int(0.99 * ONE)
_TOLL = int(0.004 * ONE)
"""Each domino weighs this much more, so that a cut has few of them."""
_USED, _SEARCHED = int(0.2 * ONE), int(0.05 * ONE)
"""For the sake of variety, a step weighs more once a cycle has used it, and once the search has
begun at its face."""
_ROOM_IN_THE_HEAP = 16


class Steps(NamedTuple):
    """The steps from each face. Node 2f is face f after an even number of dominoes, and 2f + 1 is
    that face after an odd number."""

    starts: Cities
    heads: Cities
    weights: Cities
    tails: Cities
    made_of: Cities
    """The dual's arc, or the complement of the domino's row."""
    order: Cities
    walk: Cities
    dominoes: Dominoes
    firsts: Cities
    """The first arc of each domino, and one beyond the last."""


class DominoScratch(NamedTuple):
    planarity: Planarity
    faces: Faces
    paths: Paths
    labels: Labels


def make_domino_scratch(size: int, arcs: int) -> DominoScratch:
    return DominoScratch(
        planarity=make_planarity(size, arcs),
        faces=make_faces(arcs),
        paths=make_paths(2 * arcs, _ROOM_IN_THE_HEAP * arcs),
        labels=make_labels(size, arcs),
    )


def make_steps(arcs: int, dominoes: Dominoes) -> Steps:
    firsts = np.zeros(len(dominoes.rows) + 1, np.int32)
    np.cumsum(dominoes.rows[:, LENGTH], out=firsts[1:])
    return allocated(Steps, 2 * (arcs + len(firsts)), np.empty, dominoes=dominoes, firsts=firsts)


@kernel
def draw_dual(scratch: Scratch, own: DominoScratch, cancel: Flags) -> None:
    """Begin an attempt. `find_dominoes` follows, and then `separate_dominoes`."""
    find_faces(scratch.shrunk.graph, own.planarity, own.faces, scratch.shrunk.rng, cancel)
    span_graph(scratch.shrunk.graph, own.faces, own.labels)


@kernel
def separate_dominoes(steps: Steps, scratch: Scratch, own: DominoScratch, cancel: Flags) -> None:
    """Look for a cycle through each face, in a random order."""
    count = own.faces.size[0]
    _list_steps(own.faces, steps)
    for face in range(count):
        other = random_below(scratch.shrunk.rng, face + 1)
        steps.order[face] = steps.order[other]
        steps.order[other] = face
    for face in steps.order[:count]:
        length = 0 if cancel[0] else _find_odd_walk(steps, face, own.paths)
        if length:
            shared = _count_shared(steps, length)
            _try_cycle(steps, steps.walk[shared : length - shared], scratch, own)
            for step in steps.walk[shared : length - shared]:
                steps.weights[step] += _USED
        for step in range(steps.starts[face], steps.starts[face + 1]):
            steps.weights[step] += _SEARCHED


@inline
def _list_steps(faces: Faces, steps: Steps) -> None:
    """List each face's steps. A first pass counts them, and a second puts them in place."""
    starts, rows = steps.starts, steps.dominoes.rows
    for face in range(faces.size[0] + 2):
        starts[face] = 0
    for counting in (True, False):
        for face in range(faces.size[0]):
            for arc in range(faces.starts[face], faces.starts[face + 1]):
                if faces.weights[arc] < ONE:
                    _add_step(steps, counting, face, 2 * faces.heads[arc], faces.weights[arc], arc)
        for row in range(len(rows)):
            one, other, weight = rows[row, SOURCE], rows[row, SINK], rows[row, SLACK] + _TOLL
            _add_step(steps, counting, one, 2 * other + 1, weight, ~row)
            _add_step(steps, counting, other, 2 * one + 1, weight, ~row)
        for face in range(faces.size[0] if counting else 0):
            starts[face + 2] += starts[face + 1]


@helper
def _add_step(steps: Steps, counting: bool, face: int, head: int, weight: int, part: int) -> None:
    place = steps.starts[face + 1]
    steps.starts[face + 1 + counting] += 1
    if not counting:
        steps.tails[place], steps.heads[place] = face, head
        steps.weights[place], steps.made_of[place] = weight, part


@inline
def _find_odd_walk(steps: Steps, face: int, paths: Paths) -> int:
    """List the steps of the lightest odd walk from a face back to it, and return their number.

    Its two halves are paths from that face, one even and one odd, so the search goes only halfway.
    """
    lightest, meeting, last = _HEAVIEST, -1, -1
    start_at(paths, 2 * face)
    node = take_nearest(paths)
    while node >= 0 and 2 * paths.distance[node] < lightest:
        for step in range(steps.starts[node >> 1], steps.starts[(node >> 1) + 1]):
            head, distance = (
                steps.heads[step] ^ node & 1,
                paths.distance[node] + steps.weights[step],
            )
            if distance + paths.distance[head ^ 1] < lightest:
                lightest, meeting, last = distance + paths.distance[head ^ 1], node, step
            if 2 * distance < lightest:
                offer(paths, head, distance, step)
        node = take_nearest(paths)
    if meeting < 0:
        return 0
    length = _walk_back(steps, paths, meeting, 0)
    for place in range(length // 2):
        back = length - 1 - place
        steps.walk[place], steps.walk[back] = steps.walk[back], steps.walk[place]
    steps.walk[length] = last
    return _walk_back(steps, paths, steps.heads[last] ^ meeting & 1 ^ 1, length + 1)


@helper
def _walk_back(steps: Steps, paths: Paths, node: int, length: int) -> int:
    while paths.arc[node] >= 0:
        step = steps.walk[length] = paths.arc[node]
        node, length = 2 * steps.tails[step] | (node ^ steps.heads[step]) & 1, length + 1
    return length


@inline
def _count_shared(steps: Steps, length: int) -> int:
    """Count the steps that both halves of the walk begin with. They are no part of its cycle."""
    first = 0
    while 2 * first + 2 < length and steps.walk[first] == steps.walk[length - 1 - first]:
        first += 1
    return first


@inline
def _try_cycle(steps: Steps, cycle: Cities, scratch: Scratch, own: DominoScratch) -> None:
    graph, partition = scratch.shrunk.graph, scratch.partition
    signature = count = 0
    for step in cycle:
        part = steps.made_of[step]
        signature += hashed(-2 * part if part < 0 else 2 * min(part, own.faces.twin[part]) + 1)
        count += part < 0
    if not (3 <= count <= MOST_DOMINOES and is_new(partition, signature)):
        return
    start_labels(graph, own.labels)
    for step in cycle:
        part = steps.made_of[step]
        if part >= 0:
            switch_parity(own.faces, part, own.labels)
        else:
            arcs = steps.dominoes.arcs[steps.firsts[~part] : steps.firsts[~part + 1]]
            add_domino(own.faces, arcs, own.labels)
    if set_cut(graph, own.labels, partition) and is_proper(graph, partition):
        tighten(graph, partition, scratch.moves)
        write_cut(graph, partition, scratch.shrunk.node_of, scratch.found)
