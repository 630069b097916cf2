"""The dual of a planar part of the graph: a node for each face, and an arc across each arc."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.dominoes.planarity import Planarity, embed, is_planar
from gentsp_tui.kernels.exact.cuts.support_graph import Graph
from gentsp_tui.kernels.random_numbers.splitmix import RandomState, random_share
from gentsp_tui.kernels.sorting import sort_by_keys
from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals

ONE = 1 << 20
"""Weights are whole multiples of 1 / `ONE`."""
LEFT_OUT = 1 << 30
"""This is the rank of an arc that would cross others."""

_NOISE = 0.3


class Faces(NamedTuple):
    size: Integers
    starts: Cities
    heads: Cities
    weights: Cities
    twin: Cities
    """These are the dual's arcs, face by face."""
    across: Cities
    """The dual's arc for each of the graph's, or -1 if that is left out."""
    order: Cities
    keys: Reals


def make_faces(arcs: int) -> Faces:
    return allocated(Faces, arcs + 1, np.empty, size=np.zeros(1, np.int64))


@helper
def find_faces(
    graph: Graph, planarity: Planarity, faces: Faces, rng: RandomState, cancel: Flags
) -> None:
    _leave_out_crossings(graph, planarity, faces, rng, cancel)
    faces.size[0] = 0
    if not is_planar(graph, planarity, LEFT_OUT):
        return
    embed(graph, planarity)
    arcs, end, face_of = graph.starts[graph.size[0]], 0, faces.order
    for arc in range(arcs):
        faces.across[arc] = -1
    for first in range(arcs):
        if planarity.rank[first] < LEFT_OUT and faces.across[first] < 0:
            faces.starts[faces.size[0]], arc = end, first
            while faces.across[arc] < 0:
                faces.across[arc], face_of[arc], end = end, faces.size[0], end + 1
                arc = planarity.following[planarity.twin[arc]]
            faces.size[0] += 1
    faces.starts[faces.size[0]] = end
    for arc in range(arcs):
        own, back = faces.across[arc], planarity.twin[arc]
        if own >= 0:
            faces.heads[own], faces.twin[own] = face_of[back], faces.across[back]
            faces.weights[own] = int(ONE * graph.weights[min(arc, back)]) + 1


@inline
def _leave_out_crossings(
    graph: Graph, planarity: Planarity, faces: Faces, rng: RandomState, cancel: Flags
) -> None:
    """Take the edges from the heaviest down, and find by bisection each one that does not fit."""
    count = 0
    for node in range(graph.size[0]):
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            back = graph.starts[graph.heads[arc]]
            while graph.heads[back] != node:
                back += 1
            planarity.twin[arc], faces.order[count] = back, arc
            faces.keys[count] = -graph.weights[arc] * (1.0 + _NOISE * random_share(rng))
            count += arc < back
    sort_by_keys(faces.order[:count], faces.keys[:count])
    for rank in range(count):
        _set_rank(planarity, faces.order[rank], rank)
    fitting, stride = 0, count
    while fitting < count and not cancel[0]:
        before, failing = fitting, min(fitting + stride, count)
        if is_planar(graph, planarity, failing):
            fitting, stride = failing, 2 * stride
            continue
        while fitting + 1 < failing:
            middle = (fitting + failing) // 2
            if is_planar(graph, planarity, middle):
                fitting = middle
            else:
                failing = middle
        _set_rank(planarity, faces.order[fitting], LEFT_OUT)
        fitting, stride = failing, failing - before


@inline
def _set_rank(planarity: Planarity, arc: int, rank: int) -> None:
    planarity.rank[arc] = planarity.rank[planarity.twin[arc]] = rank
