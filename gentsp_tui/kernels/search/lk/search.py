"""The Lin-Kernighan search (1973), in steps of three edges as Helsgaun (2000) takes them.

A chain breaks the edge t1-t2, which leaves a path from t2 to t1. A step adds t2-t3, breaks t3-t4,
adds t4-t5 and breaks t5-t6, so that t6 is the new loose end. Such steps include every Or-opt move
of a segment, turned or not. The chain ends as soon as closing the path gives a shorter tour.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline, kernel, widened
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.search.lk.flip_stack import (
    MAX_FLIPS,
    FlipStack,
    comes_next,
    commit_flips,
    flip,
    is_linked,
    load_tour,
    places_of,
    undo_to,
)
from gentsp_tui.kernels.search.lk.two_level_tour import TwoLevelTour, write_tour
from gentsp_tui.kernels.work_queue import make_counters
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Integers

_FRONT, _LENGTH, _CHAIN = range(3)
_ONE_FLIP, _TWO_FLIPS, _SWAP, _TURN_BOTH = range(4)
"""These are the ways in which a step can rearrange the segments between t2 and t4 or t5."""


class Search(NamedTuple):
    """One thread's queue. A node that is not in the queue has its don't-look bit set."""

    queue: Cities
    waiting: Flags
    last_chain: Integers
    """The last chain that added an edge at each node."""
    counters: Integers
    steps: Cities2D
    """The last step that began at each height of the flip stack. Only explanations read it.

    A row has t1 to t6, the height that the step ended at, and whether it closed the tour.
    """


class Path(NamedTuple):
    """What is left of the tour, from t2 to t1."""

    t1: int
    origin: int
    """The place of t2."""
    way: int
    may_go_on: bool


class Step(NamedTuple):
    kind: int
    t3: int
    t4: int
    t5: int
    t6: int
    gain: int
    closes: bool


def make_search(size: int) -> Search:
    steps = np.zeros((MAX_FLIPS, 8), np.int32)
    return allocated(Search, size, counters=make_counters(3), steps=steps)


def queued(search: Search) -> Cities:
    front, length = search.counters[_FRONT], search.counters[_LENGTH]
    return search.queue.take(np.arange(front, front + length), mode="wrap")


@inline
def is_idle(search: Search) -> bool:
    return not search.counters[_LENGTH]


def set_queue(search: Search, nodes: Cities) -> None:
    search.queue[: len(nodes)] = nodes
    search.waiting[:] = False
    search.waiting[nodes] = True
    search.counters[_FRONT], search.counters[_LENGTH] = 0, len(nodes)


@inline
def activate(search: Search, node: int) -> None:
    if not search.waiting[node]:
        search.waiting[node] = True
        back = search.counters[_FRONT] + search.counters[_LENGTH]
        search.queue[back if back < len(search.queue) else back - len(search.queue)] = node
        search.counters[_LENGTH] += 1


@inline
def next_active(search: Search) -> int:
    front = search.counters[_FRONT]
    node = search.queue[front]
    search.waiting[node] = False
    search.counters[_FRONT] = front + 1 if front + 1 < len(search.queue) else 0
    search.counters[_LENGTH] -= 1
    return int(node)


@kernel
def open_tour(costs: Costs, places: TwoLevelTour, stack: FlipStack, tour: Cities) -> None:
    load_tour(costs, places, stack, tour)


@kernel
def read_tour(places: TwoLevelTour, tour: Cities) -> None:
    write_tour(places, tour)


@kernel
def descend(
    costs: Costs,
    near: Neighbours,
    places: TwoLevelTour,
    stack: FlipStack,
    search: Search,
    depth: int,
    turns: int,
) -> int:
    """Improve the tour from at most `turns` nodes of the queue, and return the gain."""
    total = 0
    for _ in range(turns):
        if is_idle(search):
            break
        t1 = next_active(search)
        for side in range(2):
            gain = improve(costs, near, places, stack, search, depth, t1, side)
            if gain > 0:
                total += gain
                commit_flips(places, stack)
                break
    return total


@helper
def improve(
    costs: Costs,
    near: Neighbours,
    places: TwoLevelTour,
    stack: FlipStack,
    search: Search,
    depth: int,
    t1: int,
    side: int,
) -> int:
    """Follow one chain from a link of `t1`. If it gains, keep it and queue the nodes it touched."""
    height = stack.height[0]
    t2, gain = int(stack.links[t1, side]), int(stack.legs[t1, side])
    search.counters[_CHAIN] += 1
    for left in range(min(depth, (MAX_FLIPS - height) // 3), 0, -1):
        t2, gain = _step(costs, near, places, stack, search, t1, t2, gain, left > 1)
        if t2 == t1:
            for level in range(height, stack.height[0]):
                for end in range(4):
                    activate(search, stack.flips[level, end])
            return gain
        if t2 < 0:
            break
    undo_to(costs, stack, height)
    return 0


@inline
def _step(
    costs: Costs,
    near: Neighbours,
    places: TwoLevelTour,
    stack: FlipStack,
    search: Search,
    t1: int,
    t2: int,
    g0: int,
    may_go_on: bool,
) -> tuple[int, int]:
    """Make the first step that closes with a gain, or else the one with the best open gain.

    Return the new loose end and the gain. The end is `t1` for a closed tour, and -1 for no step.
    """
    p1, p2 = places_of(places, stack, t1, t2)
    path = Path(t1, p2, 1 if comes_next(p1, p2) else -1, may_go_on)
    best = Step(kind=-1, t3=-1, t4=-1, t5=-1, t6=-1, gain=0, closes=False)
    for rank in range(near.nodes.shape[1]):
        t3, g1 = widened(near.nodes[t2, rank]), g0 - near.costs[t2, rank]
        if g1 <= 0 or best.closes:
            break
        if not is_linked(stack, t2, t3):
            best = _step_from(costs, near, places, stack, search, path, t3, g1, best)
    if best.kind < 0:
        return -1, 0
    row = search.steps[stack.height[0]]
    _make(costs, places, stack, t1, t2, best)
    row[0], row[1], row[2], row[3], row[4], row[5] = t1, t2, best.t3, best.t4, best.t5, best.t6
    row[6], row[7] = stack.height[0], best.closes
    for node in (t2, best.t3, best.t4, best.t5):
        search.last_chain[node] = search.counters[_CHAIN]
    return t1 if best.closes else best.t6, best.gain


@inline
def _step_from(
    costs: Costs,
    near: Neighbours,
    places: TwoLevelTour,
    stack: FlipStack,
    search: Search,
    path: Path,
    t3: int,
    g1: int,
    best: Step,
) -> Step:
    """Return the best of `best` and the steps that add t2-t3."""
    p3, p4 = places_of(places, stack, t3, stack.links[t3, 0])
    r3 = _rank(path, p3, costs.size)
    nearer_side = int(_rank(path, p4, costs.size) > r3)
    for beyond in range(2):
        t4 = widened(stack.links[t3, nearer_side ^ beyond])
        g2 = g1 + stack.legs[t3, nearer_side ^ beyond]
        closed = 0 if beyond else g2 - cost(costs, t4, path.t1)
        if closed > 0:
            return Step(_ONE_FLIP, t3, t4, t5=t4, t6=t4, gain=closed, closes=True)
        for rank in range(near.nodes.shape[1]):
            t5, g3 = widened(near.nodes[t4, rank]), g2 - near.costs[t4, rank]
            if g3 <= 0:
                break
            for side in range(0 if t5 == path.t1 or is_linked(stack, t4, t5) else 2):
                t6, g4 = widened(stack.links[t5, side]), g3 + stack.legs[t5, side]
                closed = g4 - cost(costs, t6, path.t1)
                # Gains come first, for they are cheaper to test than whether a path is left.
                if closed > 0 or (g4 > best.gain and _leads_on(near, search, path, t5, t6, g4)):
                    kind = _kind(places, stack, path, beyond, r3, t5, t6)
                    if kind >= 0 and closed > 0:
                        return Step(kind, t3, t4, t5, t6, gain=closed, closes=True)
                    if kind >= 0:
                        best = Step(kind, t3, t4, t5, t6, gain=g4, closes=False)
    return best


@inline
def _leads_on(near: Neighbours, search: Search, path: Path, t5: int, t6: int, gain: int) -> bool:
    """Say whether a step could follow, and this one breaks no edge that the chain added."""
    added = search.last_chain[t5] == search.last_chain[t6] == search.counters[_CHAIN]
    return bool(path.may_go_on and gain > near.costs[t6, 0] and not added)


@inline
def _rank(path: Path, place: int, size: int) -> int:
    """Say how far along the path a place lies."""
    rank = (place - path.origin) * path.way
    return rank + size if rank < 0 else rank


@inline
def _kind(
    places: TwoLevelTour, stack: FlipStack, path: Path, beyond: int, r3: int, t5: int, t6: int
) -> int:
    """Classify a step whose t4 lies before t3 or `beyond` it, or give -1 if it leaves a loop."""
    p5, p6 = places_of(places, stack, t5, t6)
    r5, r6 = _rank(path, p5, len(stack.links)), _rank(path, p6, len(stack.links))
    if not beyond:
        return _TWO_FLIPS if (r5 < r3) == (r5 < r6) and t6 != path.t1 else -1
    if max(r5, r6) > r3:  # t2 to t3 is now a loop, which t5-t6 has to open.
        return -1
    return _SWAP if r5 < r6 else _TURN_BOTH


@helper
def _make(
    costs: Costs, places: TwoLevelTour, stack: FlipStack, t1: int, t2: int, step: Step
) -> None:
    kind, t3, t4, t5, t6, _, _ = step
    if kind == _ONE_FLIP:
        flip(costs, places, stack, t1, t2, t4, t3)
    elif kind == _TWO_FLIPS:
        flip(costs, places, stack, t1, t2, t4, t3)
        flip(costs, places, stack, t1, t4, t6, t5)
    elif kind == _TURN_BOTH:
        flip(costs, places, stack, t1, t2, t6, t5)
        flip(costs, places, stack, t2, t5, t3, t4)
    else:
        flip(costs, places, stack, t1, t2, t3, t4)
        flip(costs, places, stack, t1, t3, t6, t5)
        flip(costs, places, stack, t3, t5, t2, t4)
