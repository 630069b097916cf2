"""The proof of a small instance by 1-trees, which `auto` and `exact` try before anything else."""

from gentsp_tui.kernels.allocation import kept_for_each_thread
from gentsp_tui.kernels.costs import make_costs
from gentsp_tui.kernels.exact.one_trees.search import (
    COST,
    NODES,
    find_shortest,
    make_search,
)
from gentsp_tui.model.reduction.instance import TOLERANCE, Instance
from gentsp_tui.solvers.base import OPTIMAL, Progress

MOST_NODES = 100
_WORK = 600
"""It may look at so many edges, times the square of the nodes that an instance has below the most.
The larger an instance, the less likely is a quick end, and the sooner branch and cut takes over."""

_search_for = kept_for_each_thread(make_search)


def quick_proof(instance: Instance) -> Progress | None:
    """Give an optimal tour with its bound, or None if that would take more than milliseconds."""
    if instance.size >= MOST_NODES:
        return None
    costs, search = make_costs(instance), _search_for(instance.size)
    budget = _WORK * (MOST_NODES - instance.size) ** 2
    if not find_shortest(costs.matrix, instance.forced, instance.penalty, budget, search):
        return None
    tally = search.tally.tolist()
    cost = tally[COST] - instance.penalty * len(instance.forced)
    details = {"nodes": tally[NODES], "open_nodes": 0}
    return Progress(
        search.tour.copy(),
        cost,
        bound=cost,
        details=details if instance.whole else {**details, "tolerance": TOLERANCE},
        ending=OPTIMAL,
    )
