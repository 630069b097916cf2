"""The step that works out the lower bound, by the 1-tree that gave it."""

import numpy as np

from gentsp_tui.model.reduction.instance import Instance
from gentsp_tui.solvers.base import OneTree
from gentsp_tui.solvers.explaining.captions import say
from gentsp_tui.solvers.explaining.stages import Explanation, Role, Stage


def explain_bound(instance: Instance, tree: OneTree, *_: int) -> Explanation:
    caption = say(
        "Every tour is a 1-tree, a tree with one more edge, so the cheapest 1-tree under tolls π "
        "at the cities proves that no tour is below {bound:length}.",
        "bound = its length + Σ π(i) (degree(i) − 2)",
        value="{bound:length}",
        bound=instance.floor(tree.bound),
    )
    leaves = np.flatnonzero(np.bincount(tree.edges.ravel()) == 1).astype(np.int32)
    return Explanation(
        "The lower bound", [Stage("1-tree", {Role.KEPT: tree.edges}, caption, marked=leaves)]
    )
