"""Rounds of local double-bridge kicks (Applegate, Cook and Rohe, 2003), on many threads.

Every trial of a round starts from the same tour: a kick, then a search from the nodes that it
touched, all on a flip stack. Those that lose nothing are then replayed on the tour in their
order, except any that an earlier one has spoilt.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, cost, is_forced
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.random_numbers.splitmix import RandomState, mix64, random_below, seed_rng
from gentsp_tui.kernels.search.lk.flip_stack import (
    MAX_FLIPS,
    FlipStack,
    comes_next,
    commit_flips,
    flip,
    is_linked,
    places_of,
    undo_to,
)
from gentsp_tui.kernels.search.lk.search import Search, activate, improve, is_idle, next_active
from gentsp_tui.kernels.search.lk.two_level_tour import TwoLevelTour, place_of
from gentsp_tui.kernels.work_queue import make_counters, next_task
from gentsp_tui.model.arrays import Cities, Cities3D, Flags, Integers

_ATTEMPTS = 16
_FAR_DRAWS = 16
"""A kick favours long edges. A far kick takes the longest edge of at least so many draws."""
_FAR_ODDS, _FAR_SCALES = 12, 8
"""One kick in so many is far: it spans 32, 64, … nodes, to reach clusters that a walk would not."""


class Trials(NamedTuple):
    gains: Integers
    heights: Integers
    """The number of reversals of each trial; 0 if it is not to be kept."""
    flips: Cities3D
    task_counter: Integers


def make_trials(count: int) -> Trials:
    return allocated(
        Trials, count, flips=np.zeros((count, MAX_FLIPS, 4), np.int32), task_counter=make_counters()
    )


@kernel
def try_kicks(
    costs: Costs,
    near: Neighbours,
    places: TwoLevelTour,
    stack: FlipStack,
    search: Search,
    rng: RandomState,
    trials: Trials,
    key: int,
    depth: int,
    walk: int,
    draws: int,
    cancel: Flags,
) -> None:
    while not cancel[0]:
        trial = next_task(trials.task_counter)
        if trial >= len(trials.gains):
            return
        seed_rng(rng, key, trial)
        gain = _kick(costs, near, places, stack, search, rng, walk, draws)
        undone = False
        while not is_idle(search):
            t1 = next_active(search)
            for side in range(2):
                if undone or _is_old_edge(places, t1, stack.links[t1, side]):
                    continue
                found = improve(costs, near, places, stack, search, depth, t1, side)
                if found:
                    gain += found
                    undone = gain == 0 and _changes_nothing(stack)
                    break
        kept = stack.height[0] if gain >= 0 and not undone else 0
        trials.gains[trial], trials.heights[trial] = gain, kept
        for level in range(kept):
            for end in range(4):
                trials.flips[trial, level, end] = stack.flips[level, end]
        undo_to(costs, stack, 0)


@kernel
def keep_trials(
    costs: Costs, places: TwoLevelTour, stack: FlipStack, trials: Trials, touched: Cities
) -> int:
    """Replay the trials that still fit, and zero the gains of the rest.

    List the nodes that they touch in `touched`, and return how many there are.
    """
    count = 0
    for trial in range(len(trials.gains)):
        for level in range(trials.heights[trial]):
            a, b, c, d = trials.flips[trial, level]
            linked = is_linked(stack, a, b) and is_linked(stack, c, d)
            if not (linked and flip(costs, places, stack, a, b, c, d)):
                undo_to(costs, stack, 0)
                break
        if not stack.height[0]:
            trials.gains[trial] = 0
        for level in range(stack.height[0]):
            for end in range(4):
                touched[count] = stack.flips[level, end]
                count += 1
        commit_flips(places, stack)
    return count


@helper
def _kick(
    costs: Costs,
    near: Neighbours,
    places: TwoLevelTour,
    stack: FlipStack,
    search: Search,
    rng: RandomState,
    walk: int,
    draws: int,
) -> int:
    """Cut four edges that lie a random walk apart, and turn A B C D into A D C B."""
    far = random_below(rng, _FAR_ODDS) == 0
    for _ in range(_ATTEMPTS):
        first = _node_with_long_edge(near, stack, rng, 0, costs.size, max(_FAR_DRAWS * far, draws))
        reach = 32 << random_below(rng, _FAR_SCALES) if far else 0
        w = _edge_near(costs, near, places, stack, rng, first, 0, 0)
        x = _edge_near(costs, near, places, stack, rng, first, walk, reach)
        y = _edge_near(costs, near, places, stack, rng, first, walk, reach)
        z = _edge_near(costs, near, places, stack, rng, first, walk, reach)
        (w, x), (y, z) = _in_order(w, x), _in_order(y, z)
        (w, y), (x, z) = _in_order(w, y), _in_order(x, z)
        x, y = _in_order(x, y)
        if w[0] < x[0] < y[0] < z[0]:
            (_, a, b), (_, c, d), (_, e, f), (_, g, h) = w, x, y, z
            flip(costs, places, stack, a, b, e, f)
            flip(costs, places, stack, d, c, g, h)
            flip(costs, places, stack, a, e, f, b)
            for node in (a, b, c, d, e, f, g, h):
                activate(search, node)
            return _gain_of(costs, stack)
    return 0


@helper
def _node_with_long_edge(
    near: Neighbours, stack: FlipStack, rng: RandomState, centre: int, reach: int, draws: int
) -> int:
    """Draw nodes around `centre`, and pick the one whose tour edge most exceeds its cheapest."""
    chosen, most = centre, -1
    for _ in range(draws):
        node = (centre + random_below(rng, reach) - reach // 2) % len(stack.links)
        excess = max(stack.legs[node, 0], stack.legs[node, 1]) - near.costs[node, 0]
        if excess > most:
            chosen, most = node, excess
    return chosen


@helper
def _edge_near(
    costs: Costs,
    near: Neighbours,
    places: TwoLevelTour,
    stack: FlipStack,
    rng: RandomState,
    node: int,
    walk: int,
    reach: int,
) -> tuple[int, int, int]:
    """Pick an edge within `reach`, or else a walk away, and avoid forced ones.

    Return its place in the tour, its tail and its head.
    """
    if reach:
        node, walk = _node_with_long_edge(near, stack, rng, node, reach, _FAR_DRAWS), 0
    for _ in range(walk):
        node = near.nodes[node, random_below(rng, near.nodes.shape[1])]
    side = random_below(rng, 2) if walk else int(stack.legs[node, 1] > stack.legs[node, 0])
    if is_forced(costs, node, stack.links[node, side]):
        side = 1 - side
    other = int(stack.links[node, side])
    p, q = places_of(places, stack, node, other)
    return (p, node, other) if comes_next(p, q) else (q, other, node)


@inline
def _in_order(
    a: tuple[int, int, int], b: tuple[int, int, int]
) -> tuple[tuple[int, int, int], tuple[int, int, int]]:
    return (a, b) if a[0] <= b[0] else (b, a)


@inline
def _gain_of(costs: Costs, stack: FlipStack) -> int:
    gain = 0
    for level in range(stack.height[0]):
        a, b, c, d = stack.flips[level]
        gain += cost(costs, a, b) + cost(costs, c, d) - cost(costs, a, c) - cost(costs, b, d)
    return gain


@inline
def _is_old_edge(places: TwoLevelTour, a: int, b: int) -> bool:
    """Say whether an edge was there before the kick. A chain that starts there seldom gains."""
    return abs(place_of(places, a) - place_of(places, b)) == 1


@inline
def _changes_nothing(stack: FlipStack) -> bool:
    """Say, by a hash of the edges, whether every edge that was added has been broken again."""
    digest = np.uint64(0)
    for level in range(stack.height[0]):
        a, b, c, d = stack.flips[level]
        digest += (mix64(a) - mix64(d)) * (mix64(b) - mix64(c))
    return bool(digest == 0)
