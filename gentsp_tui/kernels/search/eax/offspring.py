"""A child of parent A: an E-set applied, and its subtours joined."""

from typing import NamedTuple

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.search.eax.ab_cycles import Cycles
from gentsp_tui.kernels.search.eax.representation import Parent, facing, unchanged_mates
from gentsp_tui.kernels.sorting import count_below, sort_numbers
from gentsp_tui.kernels.tours import after, before
from gentsp_tui.kernels.work_queue import make_counters
from gentsp_tui.model.arrays import Cities, Flags, Integers

HOPELESS = -(2**62)
"""The gain of a child that was given up."""


class Child(NamedTuple):
    mates: Cities
    """The port that each port is joined to."""
    cuts: Cities
    """The places whose edge to the right was broken: first the E-set's, in order, then others.

    Segment s of A runs up to the E-set's cut s, and segment 0 goes round the end of the array.
    """
    cut_count: Integers
    is_cut: Flags
    segment_at: Cities
    """The segment of each place at which one begins or ends."""
    subtour_of: Cities
    """The subtour that each segment lies in."""
    sizes: Cities
    """The size of each subtour, or 0 once it is joined to another."""
    inside: Flags
    """For each place, whether it lies in the subtour that is being joined."""


def make_child(size: int) -> Child:
    return allocated(Child, size, mates=unchanged_mates(size), cut_count=make_counters())


@helper
def apply_cycle(child: Child, cycles: Cycles, cycle: int) -> None:
    """Break the cycle's edges of A, and add its edges of B."""
    size, last = len(child.cuts), cycles.starts[cycle + 1] - 1
    loose = facing(cycles.ports[last], size)
    for index in range(cycles.starts[cycle], last + 1):
        port = cycles.ports[index]
        join(child, loose, port)
        loose = facing(port, size)


@inline
def join(child: Child, one: int, other: int) -> None:
    child.mates[one], child.mates[other] = other, one
    for port in (int(one), int(other)):
        if port & 1 and not child.is_cut[port >> 1]:
            child.is_cut[port >> 1] = True
            child.cuts[child.cut_count[0]] = port >> 1
            child.cut_count[0] += 1


@helper
def reset(child: Child) -> None:
    """Make the child equal to its parent again."""
    for index in range(child.cut_count[0]):
        right = 2 * child.cuts[index] + 1
        left = facing(right, len(child.cuts))
        child.mates[right], child.mates[left], child.is_cut[right >> 1] = left, right, False
    child.cut_count[0] = 0


@helper
def join_subtours(
    costs: Costs, near: Neighbours, a: Parent, child: Child, gain: int, slack: int
) -> int:
    """Join the smallest subtour to another until one is left. Return what remains of `gain`.

    A join can itself gain, but seldom much. So a child is given up once it is `slack` behind.
    """
    cuts = child.cuts[: child.cut_count[0]]
    sort_numbers(cuts)
    subtours = _label_subtours(child, cuts)
    for left in range(subtours - 1, 0, -1):
        if gain <= -slack:
            return HOPELESS
        smallest = -1
        for subtour in range(subtours):
            size = child.sizes[subtour]
            if size and (smallest < 0 or size < child.sizes[smallest]):
                smallest = subtour
        _mark(child, cuts, smallest, True)
        limit = gain if left == 1 else gain + slack
        delta, own, other = _cheapest_join(costs, near, a, child, cuts, smallest, limit)
        _mark(child, cuts, smallest, False)
        if own < 0:
            return HOPELESS
        own_mate, other_mate = child.mates[own], child.mates[other]
        join(child, own, other)
        join(child, own_mate, other_mate)
        gain -= delta
        host = child.subtour_of[count_below(cuts, other >> 1) % len(cuts)]
        for segment in range(len(cuts)):
            if child.subtour_of[segment] == smallest:
                child.subtour_of[segment] = host
        child.sizes[host] += child.sizes[smallest]
        child.sizes[smallest] = 0
    return gain


@inline
def segment_start(cuts: Cities, segment: int, size: int) -> int:
    return after(cuts[before(segment, len(cuts))], size)


@inline
def _label_subtours(child: Child, cuts: Cities) -> int:
    size, subtours = len(child.cuts), 0
    for segment in range(len(cuts)):
        child.segment_at[cuts[segment]] = segment
        child.segment_at[segment_start(cuts, segment, size)] = segment
        child.subtour_of[segment] = -1
    for first in range(len(cuts)):
        segment, port, total = first, 0, 0
        while child.subtour_of[segment] < 0:
            child.subtour_of[segment] = subtours
            length = cuts[segment] - cuts[before(segment, len(cuts))]
            total += length if segment else length + size
            leaving = 2 * segment_start(cuts, segment, size) if port & 1 else 2 * cuts[segment] + 1
            port = int(child.mates[leaving])
            segment = int(child.segment_at[port >> 1])
        if total:
            child.sizes[subtours] = total
            subtours += 1
    return subtours


@inline
def _stretch(child: Child, cuts: Cities, subtour: int, piece: int) -> tuple[int, int]:
    """Give one range of the subtour's places, perhaps empty. Segment 0 makes two pieces."""
    if child.subtour_of[piece if piece < len(cuts) else 0] != subtour:
        return 0, 0
    first = cuts[piece - 1] + 1 if piece else 0
    return first, cuts[piece] + 1 if piece < len(cuts) else len(child.cuts)


@helper
def _mark(child: Child, cuts: Cities, subtour: int, inside: bool) -> None:
    for piece in range(len(cuts) + 1):
        first, stop = _stretch(child, cuts, subtour, piece)
        for place in range(first, stop):
            child.inside[place] = inside


@inline
def _cheapest_join(
    costs: Costs,
    near: Neighbours,
    a: Parent,
    child: Child,
    cuts: Cities,
    subtour: int,
    limit: int,
) -> tuple[int, int, int]:
    """Find the cheapest 2-opt move that joins `subtour` to another: its cost and two ports.

    The ports are -1 if no move that it finds costs less than `limit`.
    """
    best = (limit, -1, -1)
    for piece in range(len(cuts) + 1):
        first, stop = _stretch(child, cuts, subtour, piece)
        for place in range(first, stop):
            if not _is_enclosed(near, a, child, place):
                best = _join_at(costs, near, a, child, place, best)
    return best


@inline
def _is_enclosed(near: Neighbours, a: Parent, child: Child, place: int) -> bool:
    """Say whether all a place's neighbours are in the subtour. It uses no branch, for speed."""
    node, enclosed = a.nodes[place], True
    for rank in range(near.nodes.shape[1]):
        enclosed &= child.inside[a.places[near.nodes[node, rank]]]
    return enclosed


@inline
def _join_at(
    costs: Costs, near: Neighbours, a: Parent, child: Child, place: int, best: tuple[int, int, int]
) -> tuple[int, int, int]:
    node = a.nodes[place]
    left, right = a.nodes[child.mates[2 * place] >> 1], a.nodes[child.mates[2 * place + 1] >> 1]
    left_leg, right_leg = cost(costs, node, left), cost(costs, node, right)
    for rank in range(near.nodes.shape[1]):
        added = near.costs[node, rank]
        if added - max(left_leg, right_leg) >= max(best[0], 0):
            break
        other = near.nodes[node, rank]
        there = a.places[other]
        if child.inside[there]:
            continue
        for port in range(2 * there, 2 * there + 2):
            beside = a.nodes[child.mates[port] >> 1]
            delta = added - cost(costs, other, beside)
            by_left = delta - left_leg + cost(costs, left, beside)
            by_right = delta - right_leg + cost(costs, right, beside)
            if min(by_left, by_right) < best[0]:
                best = (min(by_left, by_right), 2 * place + (by_right < by_left), port)
    return best
