"""Giving a handle its best teeth of one edge. In a shrunk graph, those stand for larger ones."""

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.partition import LISTED, Partition, enlist, set_teeth
from gentsp_tui.kernels.exact.cuts.support_graph import Graph

_MOST_TEETH = 5000
"""With no more teeth than this, the atoms and the right side fit into a cut's words."""


@helper
def choose_teeth(graph: Graph, comb: Partition) -> bool:
    """Give a handle its teeth, and return whether it has any.

    They are the edges above ½ that leave it. If their number is even, the edge nearest to ½ is
    added or dropped. Where two teeth would meet, their common node changes sides, and both go.
    """
    atom = comb.atom
    for _ in range(8):
        heavy, switched, nearest = 0, -1, 2.0
        for node in comb.nodes[: comb.counters[LISTED]]:
            atom[node] &= 1
            for arc in range(graph.starts[node], graph.starts[node + 1] * atom[node]):
                if not atom[graph.heads[arc]] & 1:
                    heavy += graph.weights[arc] > 0.5
                    if abs(graph.weights[arc] - 0.5) < nearest:
                        switched, nearest = arc, abs(graph.weights[arc] - 0.5)
        if not 1 < heavy < _MOST_TEETH:
            break
        shared = _label_teeth(graph, comb, -1 if heavy % 2 else switched)
        if shared < 0:
            return True
        atom[shared] ^= 1
    return False


@inline
def _label_teeth(graph: Graph, comb: Partition, switched: int) -> int:
    """Give each tooth its atoms. Return a node that two teeth share, or -1 if none does."""
    atom, teeth = comb.atom, 0
    for node in comb.nodes[: comb.counters[LISTED]]:
        for arc in range(graph.starts[node], graph.starts[node + 1] * (atom[node] & 1)):
            head = graph.heads[arc]
            if not atom[head] & 1 and (graph.weights[arc] > 0.5) != (arc == switched):
                if atom[node] > 1 or atom[head] > 1:
                    return int(node if atom[node] > 1 else head)
                enlist(comb, head)
                teeth += 1
                atom[node], atom[head] = 2 * teeth + 1, 2 * teeth
    set_teeth(comb, teeth)
    return -1
