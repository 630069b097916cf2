"""Giving a handle its best teeth of one edge. In a shrunk graph, those stand for larger ones."""

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.partition import LISTED, Partition, enlist, set_teeth
from gentsp_tui.kernels.exact.cuts.support_graph import Graph

_MOST_TEETH = 5000
"""So that the atoms and the right side fit a cut's words."""


@helper
def choose_teeth(graph: Graph, comb: Partition) -> bool:
    """The edges above ½ that leave the handle, made odd by switching the one nearest to ½.

    Where two teeth would meet, their common node changes sides, which does without both.
    Returns whether it found any.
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
    """Returns a node that two teeth share, or -1."""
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
