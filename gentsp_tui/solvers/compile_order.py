"""The kernels that each solver is likely to call, in the order in which to compile them.

That is the order of need, but for the few that take longest: they begin early, so that no process
is left with one at the end. A kernel that is missing here is compiled when it is called.
"""

import math
from collections.abc import Iterable
from itertools import chain
from typing import cast

from gentsp_tui.kernels import costs
from gentsp_tui.kernels.compiler.cache import Build
from gentsp_tui.kernels.compiler.jit import Kernel
from gentsp_tui.kernels.construction import greedy, insertion, randomised
from gentsp_tui.kernels.elastic import attraction, gathering, ring
from gentsp_tui.kernels.exact.cuts import inequalities, pricing, rows, separation
from gentsp_tui.kernels.exact.cuts.dominoes import separation as dominoes
from gentsp_tui.kernels.exact.cuts.dominoes.flows import find_dominoes
from gentsp_tui.kernels.exact.cuts.local.separation import separate_locally
from gentsp_tui.kernels.exact.cuts.support_graph import fill_graph
from gentsp_tui.kernels.exact.one_trees.search import find_shortest
from gentsp_tui.kernels.exact.simplex import dual
from gentsp_tui.kernels.genetic.generation import breed
from gentsp_tui.kernels.geometry import hilbert_order, kd_tree, neighbours
from gentsp_tui.kernels.routing import annealing, labelling
from gentsp_tui.kernels.search.bounds import alpha_nearness, held_karp_ascent, one_tree
from gentsp_tui.kernels.search.eax import edge_frequencies, generation
from gentsp_tui.kernels.search.lk import double_bridge, search
from gentsp_tui.kernels.search.windows import partition_crossover, patching
from gentsp_tui.solvers.exact.quick_proof import MOST_NODES
from gentsp_tui.solvers.search.budget import KICKS_SUFFICE

_COSTS = costs.tabulate_costs, costs.measure_tour
_CANDIDATES = (
    hilbert_order.hilbert_keys,
    *_COSTS,
    kd_tree.find_neighbours,
    neighbours.sort_neighbours,
    costs.fill_edge_costs,
)
_DESCENT = greedy.join_paths, greedy.follow_path, search.open_tour, search.read_tour, search.descend
_KICKS = double_bridge.try_kicks, double_bridge.keep_trials
_BOUND = (
    held_karp_ascent.ascend,
    one_tree.span_all_edges,
    alpha_nearness.compute_alphas,
    alpha_nearness.fill_candidates,
)
_EDGE_ASSEMBLY = (
    generation.pick_children,
    randomised.build_at_random,
    edge_frequencies.count_tours,
    generation.count_children,
    generation.replace_parents,
)
_PROOF = (
    dual.optimise,
    separation.separate,
    dominoes.draw_dual,
    dominoes.separate_dominoes,
    find_dominoes,
    separation.shrink_support,
    separation.strengthen,
    pricing.find_lightest,
    pricing.price_edges,
    inequalities.measure_cuts,
    inequalities.choose_apart,
    fill_graph,
    rows.choose_multiples,
    rows.fill_rows,
)
_LONG_PROOF = (
    separate_locally,
    patching.patch,
    partition_crossover.label_components,
    partition_crossover.make_exchanges,
)
_AUTOMATIC = (*_CANDIDATES, *_DESCENT, *_BOUND, *_EDGE_ASSEMBLY, *_KICKS, *_PROOF, *_LONG_PROOF)
_SMALL = (*_CANDIDATES, *_DESCENT, *_PROOF[:1], *_KICKS, *_PROOF)
"""What `auto` and `exact` need where kicks suffice."""

_KERNELS: dict[str, tuple[object, ...]] = {
    "elastic": (
        attraction.attract,
        *_COSTS,
        hilbert_order.hilbert_keys,
        gathering.bound_ring,
        attraction.add_shares,
        ring.tour_by_buckets,
        ring.move_explicitly,
    ),
    "genetic": (breed, *_COSTS, neighbours.sort_neighbours, insertion.build_tour),
    "auto": _AUTOMATIC,
    "exact": _AUTOMATIC,
    "ruin": (annealing.anneal, labelling.label_routes, labelling.share_out),
    "lk": (*_CANDIDATES, *_DESCENT, *_BOUND, *_KICKS),
    "eax": (*_CANDIDATES, *_DESCENT, *_EDGE_ASSEMBLY, *_BOUND),
}


def expected_builds(algorithms: Iterable[str], size: float = math.inf) -> list[Build]:
    """List the builds that these solvers are likely to need, for a problem of so many cities."""
    lists = [_KERNELS.get(name, ()) for name in algorithms]
    small = (find_shortest, *_SMALL) if size < MOST_NODES else _SMALL
    lists = [small if each is _AUTOMATIC and size <= KICKS_SUFFICE else each for each in lists]
    return [cast(Kernel, kernel).build for kernel in dict.fromkeys(chain(*lists))]
