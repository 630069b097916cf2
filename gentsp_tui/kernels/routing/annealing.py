"""Ruin and recreate at one temperature, for a given amount of work.

Work is counted in positions looked at, or the like, so that a step takes about the same time on
any problem, and ends at the same point on any machine.
"""

import math
from typing import NamedTuple

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel, widened
from gentsp_tui.kernels.random_numbers.splitmix import random_below, random_share, seed_rng
from gentsp_tui.kernels.routing.exchanges import exchange
from gentsp_tui.kernels.routing.insertion import Scan
from gentsp_tui.kernels.routing.network import Network
from gentsp_tui.kernels.routing.recreate import (
    draw_an_order,
    drop_the_unprofitable,
    offer_all_by_profit,
    recreate,
    settle,
)
from gentsp_tui.kernels.routing.routes import (
    CHANGE,
    ENTRIES,
    OFFERED,
    OVERLOADED,
    POOL,
    ROUTED,
    SLOTS_USED,
    STOP,
    TOUCHED,
    WAITING,
    WORK,
    Objective,
    Routes,
    Share,
    clear_journal,
    fresh_stamp,
    is_waiting,
    read_packed,
    refresh_touched,
    take_back,
    write_packed,
)
from gentsp_tui.kernels.routing.ruin import Removal, offer, ruin
from gentsp_tui.kernels.routing.stretches import Sums, sum_along
from gentsp_tui.kernels.routing.vehicles import STRAYS
from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals

UNSERVED, MOVED, FORGONE, OBJECTIVE, TOTAL = range(5)
"""These index the parts of a score, in the order of the model's `Score`."""
BEST_LENGTH, LAST_LENGTH, TRIED, WORSE, FILLED, OVERFULL = range(6)
"""These index a task's tallies: the lengths of its two packed solutions, the ruins tried, those
accepted though worse, the stops that would still fit at the end, and the ruins after which some
route carried too much."""
_PENALTY_GROWTH = 1.001
"""A required stop's penalty grows by this factor with each ruin that leaves it in the pool."""
_MOST_GENEROSITY = 8.0
_FIRST_OPTIONAL_STOPS = 3
"""So many optional stops are drawn from anywhere, to lead the first routes to different regions."""
_SCORE_TOLERANCE = 1e-12


class Settings(NamedTuple):
    goal: Objective
    removal: Removal
    scan: Scan
    temperature: float
    work: int
    exchange_share: float
    constructs: bool
    """Whether to begin by placing the whole pool, in the order of the members."""
    explains: bool
    """Whether to end at the first ruin that gains, or else at the last, and keep its journal."""
    key: int
    number: int


class Task(NamedTuple):
    """Some routes to improve, which may be only part of a solution, and the outcome."""

    packed: Cities
    share: Share
    penalty: Reals
    """For each stop, the energy of its waiting in the pool though it is required."""
    last: Cities
    best: Cities
    score: Reals
    """The score of `best`."""
    tallies: Integers


@kernel
def anneal(
    net: Network, routes: Routes, sums: Sums, settings: Settings, task: Task, cancel: Flags
) -> None:
    run_task(net, routes, sums, settings, task, cancel)


@inline
def run_task(
    net: Network, routes: Routes, sums: Sums, settings: Settings, task: Task, cancel: Flags
) -> None:
    goal, counts, size = settings.goal, routes.counts, len(task.share.members)
    seed_rng(routes.rng, settings.key, settings.number)
    read_packed(net, routes, goal, task.packed, task.share)
    task.score[UNSERVED] = math.inf
    prize = _prize_of(net, routes, task.share.members)
    _keep_if_best(net, routes, task, prize)
    if settings.constructs:
        prize = _construct(net, routes, settings, task)
    counts[WORK] = next_check = 0
    period, noise = 20_000 + 50 * size, 1e-6 * settings.temperature
    next_exchanges, unchecked = period, False
    while counts[WORK] < settings.work and size and not cancel[0]:
        if counts[WORK] > next_exchanges:
            _exchange_stretches(net, routes, sums, settings, task, prize, period)
            next_exchanges = counts[WORK] + period
        taken, added, more = _ruin_and_recreate(net, routes, settings, task)
        if settings.explains and (added < -noise or counts[WORK] >= settings.work):
            if not taken:
                clear_journal(routes)
            break
        clear_journal(routes)
        task.tallies[TRIED] += 1
        task.tallies[WORSE] += added > noise
        task.tallies[OVERFULL] += counts[OVERLOADED] > 0
        prize, unchecked = prize + more, unchecked or taken
        if unchecked and counts[WORK] >= next_check:
            next_check = counts[WORK] + 6 * size * _keep_if_best(net, routes, task, prize)
            unchecked = False
    task.tallies[LAST_LENGTH] = write_packed(net, routes, task.last)
    if not settings.explains:
        _finish(net, routes, settings, task, prize)


@helper
def _ruin_and_recreate(
    net: Network, routes: Routes, settings: Settings, task: Task
) -> tuple[bool, float, float]:
    """Try one ruin. Return whether it was accepted, and the energy and prize that it added."""
    goal, scan, counts = settings.goal, settings.scan, routes.counts
    allowance = _allowance(routes, settings)
    ruin(net, routes, goal, settings.removal, task.share.members)
    refresh_touched(net, routes, goal)
    draw_an_order(net, routes)
    may_gain = net.has_prizes or counts[WAITING] or net.may_gain
    room = math.inf if may_gain else allowance - _added_by_routes(routes)
    generosity = _MOST_GENEROSITY ** random_share(routes.rng) if net.has_prizes else 1.0
    if recreate(net, routes, goal, scan, generosity, room):
        if net.has_prizes:
            drop_the_unprofitable(net, routes, goal)
        settle(net, routes, goal)
        added, prize = _added_by_routes(routes), 0.0
        for entry in range(counts[ENTRIES]):
            stop, change = routes.journal[entry, STOP], routes.journal[entry, CHANGE]
            prize += change * net.prize[stop]
            added -= 0.0 if net.optional[stop] else change * task.penalty[net.leader[stop]]
        added -= goal.worth * prize
        if added < allowance and not _any_broken(routes):
            _update_waiting(net, routes, task.penalty)
            return True, added, prize
    take_back(net, routes, goal)
    for stop in routes.waiting[: counts[WAITING]]:
        task.penalty[stop] = min(task.penalty[stop] * _PENALTY_GROWTH, net.most_penalty[stop])
    return False, 0.0, 0.0


@inline
def _allowance(routes: Routes, settings: Settings) -> float:
    """Draw the most energy that Metropolis' rule lets the next move add."""
    return -settings.temperature * math.log(1.0 - random_share(routes.rng))


@helper
def _added_by_routes(routes: Routes) -> float:
    added = 0.0
    for route in routes.touched[: routes.counts[TOUCHED]]:
        added += routes.slots.energy[route] - routes.slots.old_energy[route]
    return added


@helper
def _any_broken(routes: Routes) -> bool:
    """Say whether a touched route breaks a limit. Even a removal can, where a detour is shorter."""
    broken = False
    for route in routes.touched[: routes.counts[TOUCHED]]:
        broken |= routes.slots.broken[route]
    return broken


@helper
def _update_waiting(net: Network, routes: Routes, penalty: Reals) -> None:
    counts, stamp, count = routes.counts, fresh_stamp(routes), 0
    counts[WORK] += counts[WAITING]
    waited, offered = counts[WAITING], counts[OFFERED]
    for place in range(waited + offered + counts[ENTRIES]):
        if place < waited + offered:
            stop = routes.waiting[place] if place < waited else routes.offered[place - waited]
        else:  # A stop may have been taken out without being offered.
            stop = routes.journal[place - waited - offered, STOP]
        stop = net.leader[stop]
        if is_waiting(net, routes, stop) and routes.stamps[stop] != stamp:
            routes.stamps[stop], routes.waiting[count] = stamp, stop
            penalty[stop] = min(penalty[stop] * _PENALTY_GROWTH, net.most_penalty[stop])
            count += 1
    counts[WAITING] = count


@helper
def _exchange_stretches(
    net: Network,
    routes: Routes,
    sums: Sums,
    settings: Settings,
    task: Task,
    prize: float,
    period: int,
) -> None:
    """Try exchanges for their share of the work.

    They are skipped while a stop waits under precedence, since they would not see its ties.
    """
    counts, members = routes.counts, task.share.members
    if not settings.exchange_share or (net.has_order and counts[WAITING]):
        return
    until = counts[WORK] + settings.exchange_share * period
    for route in range(counts[SLOTS_USED]):
        sum_along(net, routes, sums, route)
    while counts[WORK] < until:
        stop = widened(members[random_below(routes.rng, len(members))])
        counts[WORK] += 2
        if routes.route[stop] >= 0:
            allowance = _allowance(routes, settings)
            if exchange(net, routes, settings.goal, sums, stop, allowance):
                _keep_if_best(net, routes, task, prize)


@helper
def _construct(net: Network, routes: Routes, settings: Settings, task: Task) -> float:
    """Place the required stops, and then the first few others. Return the prize.

    Where prizes are costs, it places them all, since no stop would pay for a new route alone.
    """
    fresh_stamp(routes)
    for stop in routes.waiting[: routes.counts[WAITING]]:
        offer(routes, stop)
    members = task.share.members
    for stop in members[: len(members) if net.prizes_are_costs else _FIRST_OPTIONAL_STOPS]:
        if routes.route[stop] == POOL and net.order.group[stop] < 0:
            offer(routes, stop)
    recreate(net, routes, settings.goal, settings.scan, 1e100, math.inf)
    settle(net, routes, settings.goal)
    if _any_broken(routes):
        take_back(net, routes, settings.goal)
    _update_waiting(net, routes, task.penalty)
    clear_journal(routes)
    return _prize_of(net, routes, task.share.members)


@helper
def _finish(net: Network, routes: Routes, settings: Settings, task: Task, prize: float) -> None:
    """Add whatever still fits, and measure the best routes afresh, since running sums drift."""
    goal, routed = settings.goal, routes.counts[ROUTED]
    _keep_if_best(net, routes, task, prize)
    if net.has_prizes and not net.prizes_are_costs:
        offer_all_by_profit(net, routes, goal, settings.scan)
        recreate(net, routes, goal, settings.scan, 1e100, math.inf)
        task.tallies[FILLED] = routes.counts[ROUTED] - routed
        _update_waiting(net, routes, task.penalty)
        if not _any_broken(routes):
            _keep_if_best(net, routes, task, _prize_of(net, routes, task.share.members))
    if task.score[UNSERVED] == math.inf:  # Some route was overloaded all along.
        return
    best = task.best[: task.tallies[BEST_LENGTH]]
    read_packed(net, routes, goal, best, task.share)
    task.score[UNSERVED] = math.inf
    _keep_if_best(net, routes, task, _prize_of(net, routes, task.share.members))


@helper
def _prize_of(net: Network, routes: Routes, members: Cities) -> float:
    prize = 0.0
    for stop in members:
        prize += net.prize[stop] if routes.route[stop] >= 0 else 0.0
    return prize


@helper
def _keep_if_best(net: Network, routes: Routes, task: Task, prize: float) -> bool:
    if routes.counts[OVERLOADED]:
        return False
    objective = total = unserved = moved = 0.0
    for route in range(routes.counts[SLOTS_USED]):
        span = routes.slots.span[route]
        objective = max(objective, span) if route and net.balances else objective + span
        total += routes.slots.total[route]
        moved += routes.scratch.by_route[route, STRAYS] if net.fleet.past.stray_cost else 0.0
    for stop in routes.waiting[: routes.counts[WAITING]]:
        unserved += net.weight[stop]
    routes.counts[WORK] += routes.counts[SLOTS_USED]
    score = (unserved, moved, -prize, objective, total)
    if net.prizes_are_costs:
        score = (unserved, moved, 0.0, objective - prize, total)
    for part in range(5):
        margin = _SCORE_TOLERANCE * abs(score[part])
        if score[part] > task.score[part] + margin:
            return False
        if score[part] < task.score[part] - margin:
            for each in range(5):
                task.score[each] = score[each]
            task.tallies[BEST_LENGTH] = write_packed(net, routes, task.best)
            return True
    return False
