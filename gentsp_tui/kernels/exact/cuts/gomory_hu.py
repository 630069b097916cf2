"""Maximum flows, and a tree of the minimum cuts between all pairs of nodes (Gusfield, 1990)."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.support_graph import EPSILON, Graph
from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals


class CutTree(NamedTuple):
    """The cut tree of one component. The nodes below each are one side of a minimum cut."""

    capacity: Reals
    residual: Reals
    twin: Cities
    """For each arc, the one that runs the other way."""
    members: Cities
    """The nodes of the component, with the root first."""
    parent: Cities
    """Each node's parent, or -1 if its component's tree has not been built."""
    value: Reals
    """The value of the minimum cut between each node and its parent."""
    child: Cities
    sibling: Cities
    queue: Cities
    reached_by: Cities
    seen: Integers
    """The last search that reached each node. The last entry counts the searches."""
    is_sink: Flags


def make_cut_tree(size: int, arcs: int) -> CutTree:
    return allocated(
        CutTree,
        size,
        capacity=np.zeros(arcs),
        residual=np.zeros(arcs),
        twin=np.zeros(arcs, np.int32),
        seen=np.zeros(size + 1, np.int64),
    )


@helper
def set_capacities(graph: Graph, tree: CutTree, folded: bool) -> None:
    """Set each arc's capacity to its weight x, or to min(x, 1 - x) if `folded`."""
    for node in range(graph.size[0]):
        tree.parent[node], tree.is_sink[node] = -1, False
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            weight, back = graph.weights[arc], graph.starts[graph.heads[arc]]
            tree.capacity[arc] = tree.residual[arc] = (
                min(weight, 1.0 - weight) if folded else weight
            )
            while graph.heads[back] != node:
                back += 1
            tree.twin[arc] = back


@helper
def build_cut_tree(graph: Graph, tree: CutTree, root: int, limit: float) -> int:
    """Build the tree of the root's component, and return its size. Cuts are capped at `limit`."""
    count, parent, value = _search(graph, tree, root), tree.parent, tree.value
    for index in range(count):
        node = tree.members[index] = tree.queue[index]
        parent[node], tree.child[node], value[node] = root, -1, 0.0
    for index in range(1, count):
        source = tree.members[index]
        sink = parent[source]
        tree.is_sink[sink] = True
        flow = value[source] = maximum_flow(graph, tree, source, limit)[0]
        tree.is_sink[sink] = False
        for other in range(count):
            node = tree.members[other]
            for arc in range(graph.starts[node], graph.starts[node + 1]):
                tree.residual[arc] = tree.capacity[arc]
            if flow < limit and node != source and parent[node] == sink and _is_seen(tree, node):
                parent[node] = source
        if flow < limit and sink != root and _is_seen(tree, parent[sink]):
            parent[source], parent[sink] = parent[sink], source
            value[source], value[sink] = value[sink], flow
    for index in range(1, count):
        node = tree.members[index]
        tree.sibling[node], tree.child[parent[node]] = tree.child[parent[node]], node
    return count


@helper
def list_side(tree: CutTree, top: int, avoided: int) -> int:
    """Queue the nodes below `top`, but for those below `avoided`. Return how many there are."""
    tree.queue[0], front, back = top, 0, 1
    while front < back:
        node = tree.child[tree.queue[front]]
        front += 1
        while node >= 0:
            if node != avoided:
                tree.queue[back] = node
                back += 1
            node = tree.sibling[node]
    return back


@inline
def _is_seen(tree: CutTree, node: int) -> bool:
    return bool(tree.seen[node] == tree.seen[len(tree.seen) - 1])


@helper
def maximum_flow(graph: Graph, tree: CutTree, source: int, limit: float) -> tuple[float, int]:
    """Send flow to the sinks by shortest augmenting paths, on top of any flow between them.

    Return the flow and the size of the source's side of the cut. If the flow is less than `limit`,
    that side is left marked as seen, and in the queue.
    """
    flow, count = 0.0, 0
    while flow < limit:
        count = _search(graph, tree, source)
        sink = tree.queue[count - 1]
        if not tree.is_sink[sink]:
            break
        node, push = sink, limit
        while node != source:
            push = min(push, tree.residual[tree.reached_by[node]])
            node = graph.heads[tree.twin[tree.reached_by[node]]]
        node = sink
        while node != source:
            arc = tree.reached_by[node]
            tree.residual[arc] -= push
            tree.residual[tree.twin[arc]] += push
            node = graph.heads[tree.twin[arc]]
        flow += push
    return flow, count


@helper
def _search(graph: Graph, tree: CutTree, source: int) -> int:
    """Search the residual graph breadth first until a sink. Return how many nodes it reached."""
    seen, queue = tree.seen, tree.queue
    seen[len(seen) - 1] += 1
    stamp = seen[source] = seen[len(seen) - 1]
    queue[0], front, back = source, 0, 1
    while front < back:
        node = queue[front]
        front += 1
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            head = graph.heads[arc]
            if seen[head] != stamp and tree.residual[arc] > EPSILON:
                seen[head], tree.reached_by[head], queue[back] = stamp, arc, head
                back += 1
                if tree.is_sink[head]:
                    return back
    return back
