"""The best solution for a few stops, with its proof."""

import math

import numpy as np

from gentsp_tui.kernels.allocation import allocated, blank
from gentsp_tui.kernels.routing.fleet.kernels import measure_paths
from gentsp_tui.kernels.routing.labelling import Labels, label_routes, share_out
from gentsp_tui.kernels.routing.network import FleetNetwork, Network
from gentsp_tui.kernels.routing.routes import BY_COST, make_routes
from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals
from gentsp_tui.model.routing.score import Score, loosened
from gentsp_tui.solvers.routing.nodes import Nodes, pack_routes

_MOST_LABELS, _MOST_PATHS = 4_000_000, 1_200_000
_TIE_BREAK = 1e-11
"""Where a cost is the objective, the total breaks ties with this share of its weight."""


def solve_exactly(nodes: Nodes, net: Network) -> tuple[Cities, Score] | None:
    """Find the best packed routes and their score, or None if that would take too long."""
    count, without_stops = net.stops, nodes.score_without_stops()
    holds = (np.arange(1 << count)[:, None] >> np.arange(count) & 1).astype(np.bool_)
    kinds = (
        _of_each_kind(nodes, net, holds) if isinstance(net, FleetNetwork) else _labels(net, holds)
    )
    if not kinds:
        return None
    vehicles = np.arange(len(kinds)).repeat(np.minimum(nodes.counts, nodes.instance.salesmen))
    spans = [_with_ties_broken(each) if nodes.instance.has_costs else each.span for each in kinds]
    value, chosen, routes = _shared_out(kinds, spans, net.balances, vehicles)
    value[0] = without_stops.objective if without_stops else np.inf
    own = slice(1, count + 1)
    served = holds @ (net.leader[own, None] == np.arange(1, count + 1)).astype(int)
    is_needed = (net.leader[own] == np.arange(1, count + 1)) & ~net.optional[own]
    unserved, prizes = (served == 0) @ (is_needed * net.weight[own]), holds @ net.prize[own]
    if not (left := np.isfinite(value) & (served <= 1).all(axis=1)).any():
        return pack_routes([]), Score(int(unserved[0]), moved=0, forgone=0, objective=0, total=0)
    as_costs, least = prizes * net.prizes_are_costs, []
    for figure in (unserved, as_costs - prizes, value - as_costs):
        least.append(figure[left].min().item())
        left &= figure <= loosened(least[-1], 0.1)
    if net.balances:  # The total breaks ties.
        totals = [np.where(e.span <= loosened(least[-1], 0.1), e.total, np.inf) for e in kinds]
        value, chosen, routes = _shared_out(kinds, totals, False, vehicles)
        value[0] = without_stops.total if without_stops else np.inf
    whole = stops = int(np.where(left, value, np.inf).argmin())
    used = []
    for kind, choices in zip(vehicles[::-1].tolist(), chosen[::-1], strict=True):
        if stops and choices[stops]:
            used.append((kind, int(routes[kind, choices[stops]])))
            stops ^= int(choices[stops])
    total = math.fsum(kinds[kind].total[label] for kind, label in used) if used else value[0]
    if used and not net.balances:
        least[2] = math.fsum(kinds[kind].span[label] for kind, label in used) - as_costs[whole]
    packed = pack_routes([(_path(kinds[kind], label), kind) for kind, label in used])
    return packed, Score(int(least[0]), 0, least[1], float(least[2]), float(total))


def _with_ties_broken(labels: Labels) -> Reals:
    usable = np.isfinite(labels.total)
    dearest, longest = (
        np.abs(each[usable]).max(initial=0) or 1.0 for each in (labels.span, labels.total)
    )
    return np.asarray(labels.span + _TIE_BREAK * dearest / longest * labels.total)


def _closed(net: Network, holds: Flags) -> Integers:
    """Give for each set of stops the set of all that share a route with them."""
    bits, group = np.append(0, 1 << np.arange(net.stops)), net.order.group[: net.stops + 1]
    tied = np.array([bits[group == g].sum() if g >= 0 else bits[s] for s, g in enumerate(group)])
    return np.asarray(np.bitwise_or.reduce(holds * tied[1:], axis=1))


def _of_each_kind(nodes: Nodes, net: FleetNetwork, holds: Flags) -> list[Labels]:
    """Measure every path with every kind of vehicle. There is no end to the paths with reloads."""
    count, kinds = net.stops, len(nodes.vehicles)
    paths = sum(math.perm(count, size) for size in range(count + 1))
    is_choosy = kinds > 1 and nodes.instance.salesmen < min(count, nodes.counts.sum())
    if kinds * paths > _MOST_PATHS or len(nodes.reloads) > 1 or is_choosy:
        return []
    levels, first = [np.zeros((3, 1), np.int32)], 0
    for _ in range(count):
        visited = levels[-1][2]
        parents, stops = np.nonzero(~holds[visited])
        levels.append(
            np.array([stops + 1, parents + first, visited[parents] | 1 << stops], np.int32)
        )
        first += len(visited)
    stop, parent, visited = np.concatenate(levels, axis=1)
    tree = blank(Labels)._replace(
        stop=stop, parent=parent, visited=visited, heads=np.empty((len(holds), 0), np.int32)
    )
    routes, closed = make_routes(net), _closed(net, holds) == np.arange(len(holds))
    found = [
        Labels(*tree)._replace(total=np.empty(paths), span=np.empty(paths)) for _ in range(kinds)
    ]
    for kind, labels in enumerate(found):
        measure_paths(net, routes, BY_COST, kind, labels, closed)
    return found


def _labels(net: Network, holds: Flags) -> list[Labels]:
    bits, order = np.append(0, 1 << np.arange(net.end - 1)), net.order
    earlier = np.split(order.earlier.nodes, order.earlier.starts[1 : net.end])
    needs = np.array([bits[each].sum() for each in earlier])
    ties = _closed(net, holds)
    size = min(64 * holds.size + 64, _MOST_LABELS)
    heads = np.full((len(holds), net.end), -1, np.int32)
    labels = allocated(Labels, size, np.empty, figures=np.empty((size, 5)), heads=heads)
    labels.total[0] = labels.span[0] = np.inf
    monotone = bool(net.legs.out_of.min() >= 0)
    count = label_routes(net, labels, needs, ties, holds @ net.demand[1:-1], monotone)
    if count < 0:
        return []
    ends = {name: getattr(labels, name)[:count] for name in ("total", "span", "visited")}
    return [labels._replace(**ends)]


def _shared_out(
    kinds: list[Labels], values: list[Reals], longest: bool, vehicles: Integers
) -> tuple[Reals, Cities, Integers]:
    """Give each set of stops its least value, the split that has it, and its best single routes."""
    sets = len(kinds[0].heads)
    alone, routes = np.full((len(kinds), sets), np.inf), np.zeros((len(kinds), sets), np.int64)
    for kind, (labels, own) in enumerate(zip(kinds, values, strict=True)):
        ranked = np.flatnonzero(np.isfinite(own))
        ranked = ranked[np.argsort(own[ranked], kind="stable")]
        visited, firsts = np.unique(labels.visited[ranked], return_index=True)
        routes[kind, visited], alone[kind, visited] = ranked[firsts], own[ranked[firsts]]
    best, chosen = np.empty((len(vehicles), sets)), np.empty((len(vehicles), sets), np.int32)
    share_out(alone[vehicles] if kinds[1:] else alone, longest, best, chosen)
    return best[-1], chosen, routes


def _path(labels: Labels, label: int) -> Cities:
    stops = []
    while label > 0:
        stops.append(labels.stop[label])
        label = labels.parent[label]
    return np.array(stops[::-1], np.int32)
