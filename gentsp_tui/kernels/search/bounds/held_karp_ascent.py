"""The subgradient ascent (Held and Karp, 1971): node penalties π that raise the minimum 1-tree."""

from typing import NamedTuple

from gentsp_tui.kernels.compiler.jit import kernel
from gentsp_tui.kernels.search.bounds.cluster_penalties import Clusters, shift_clusters
from gentsp_tui.kernels.search.bounds.one_tree import Forest, Graph, minimum_one_tree
from gentsp_tui.model.arrays import Flags, Reals

_MOMENTUM = 0.2


class Ascent(NamedTuple):
    pi: Reals
    best_pi: Reals
    direction: Reals
    best: Reals
    """The highest bound over the graph so far."""


@kernel
def ascend(
    graph: Graph,
    forest: Forest,
    clusters: Clusters,
    ascent: Ascent,
    step_sizes: Reals,
    decay: float,
    cancel: Flags,
) -> None:
    """Take a subgradient step of each size. π rises where a node has too many edges.

    The direction is a sum of past subgradients, which decays by the share `decay` at each step.
    This momentum moves a whole region, where plain steps would only shift penalties among its
    nodes.
    """
    pi, direction = ascent.pi, ascent.direction
    for step_size in step_sizes:
        if cancel[0]:
            return
        bound = minimum_one_tree(graph, forest, pi)
        if bound > ascent.best[0]:
            ascent.best[0] = bound
            for node in range(len(pi)):
                ascent.best_pi[node] = pi[node]
        for node in range(len(pi)):
            direction[node] = (1.0 - decay) * direction[node] + forest.excess[node]
            pi[node] += step_size * (forest.excess[node] + _MOMENTUM * direction[node])
        shift_clusters(clusters, forest.excess, step_size, pi)
