"""The best solution for a few stops, with its proof."""

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.routing.labelling import Labels, label_routes, share_out
from gentsp_tui.kernels.routing.network import Network
from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals
from gentsp_tui.model.routing.instance import Score, loosened
from gentsp_tui.solvers.routing.network import pack_routes

MOST_STOPS = 13
_MOST_LABELS = 4_000_000


def solve_exactly(
    net: Network, salesmen: int, without_stops: Score | None
) -> tuple[Cities, Score] | None:
    """Find the best packed routes and their score, or None if there are too many labels.

    `without_stops` is the score of visiting no stop, or None if that breaks a limit.
    """
    count = net.end - 1
    holds = (np.arange(1 << count)[:, None] >> np.arange(count) & 1).astype(np.bool_)
    if (labels := _labels(net, holds)) is None:
        return None
    usable = np.isfinite(labels.total)
    value, chosen, routes = _shared_out(labels, usable, net.balances, salesmen)
    value[0] = without_stops.objective if without_stops else np.inf
    if not (left := np.isfinite(value)).any():
        return pack_routes([]), Score(
            unserved=int((~net.optional[1:-1]).sum()), forgone=0, objective=0, total=0
        )
    least = []
    for figure in (~holds @ (1 - net.optional[1:-1]), -(holds @ net.prize[1:-1]), value):
        least.append(figure[left].min().item())
        left &= figure <= loosened(least[-1], 0.1)
    if net.balances:  # The total breaks ties.
        usable &= labels.span <= loosened(least[-1], 0.1)
        value, chosen, routes = _shared_out(labels, usable, False, salesmen)
        value[0] = without_stops.total if without_stops else np.inf
    stops, paths = int(np.where(left, value, np.inf).argmin()), []
    unserved, forgone, objective = least
    score = Score(unserved, forgone, objective, total=float(value[stops]))
    for choices in chosen[::-1]:
        if stops:
            paths.append(_path(labels, int(routes[choices[stops]])))
            stops ^= int(choices[stops])
    return pack_routes(paths), score


def _labels(net: Network, holds: Flags) -> Labels | None:
    bits, order = np.append(0, 1 << np.arange(net.end - 1)), net.order
    earlier = np.split(order.earlier.nodes, order.earlier.starts[1 : net.end])
    needs = np.array([bits[each].sum() for each in earlier])
    group = order.group[: net.end]
    tied = np.array([bits[group == g].sum() if g >= 0 else bits[s] for s, g in enumerate(group)])
    ties = np.bitwise_or.reduce(holds * tied[1:], axis=1)
    size = min(64 * holds.size + 64, _MOST_LABELS)
    heads = np.full((len(holds), net.end), -1, np.int32)
    labels = allocated(Labels, size, np.empty, figures=np.empty((size, 5)), heads=heads)
    labels.total[0] = labels.span[0] = np.inf
    monotone = bool(net.legs.out_of.min() >= 0)
    count = label_routes(net, labels, needs, ties, holds @ net.demand[1:-1], monotone)
    if count < 0:
        return None
    ends = {name: getattr(labels, name)[:count] for name in ("total", "span", "visited")}
    return labels._replace(**ends)


def _shared_out(
    labels: Labels, usable: Flags, longest: bool, salesmen: int
) -> tuple[Reals, Cities, Integers]:
    """Give each set of stops its least value, the split that has it, and its best single route."""
    values, sets = labels.span if longest else labels.total, len(labels.heads)
    ranked = np.flatnonzero(usable)
    ranked = ranked[np.argsort(values[ranked], kind="stable")]
    visited, firsts = np.unique(labels.visited[ranked], return_index=True)
    alone, routes = np.full(sets, np.inf), np.zeros(sets, np.int64)
    routes[visited], alone[visited] = ranked[firsts], values[ranked[firsts]]
    best, chosen = np.empty((salesmen, sets)), np.empty((salesmen, sets), np.int32)
    share_out(alone, longest, best, chosen)
    return best[-1], chosen, routes


def _path(labels: Labels, label: int) -> Cities:
    stops = []
    while label > 0:
        stops.append(labels.stop[label])
        label = labels.parent[label]
    return np.array(stops[::-1], np.int32)
