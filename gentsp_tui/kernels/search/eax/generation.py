"""One generation, in two halves that each can be shared among threads.

First every pair of parents picks its best child, and nothing changes. Then each child that was
picked takes the place of its parent A. So the outcome does not depend on the order of the pairs.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.random_numbers.splitmix import RandomState, make_rng, seed_rng
from gentsp_tui.kernels.search.eax.ab_cycles import (
    Cycles,
    find_differences,
    make_cycles,
    trace_cycles,
)
from gentsp_tui.kernels.search.eax.e_sets import Blocks, choose_block, find_borders, make_blocks
from gentsp_tui.kernels.search.eax.edge_frequencies import EdgeFrequencies, entropy_change, recount
from gentsp_tui.kernels.search.eax.offspring import (
    Child,
    apply_cycle,
    join,
    join_subtours,
    make_child,
    reset,
    segment_start,
)
from gentsp_tui.kernels.search.eax.representation import Parent, Tours, facing, parent
from gentsp_tui.kernels.sorting import sort_numbers
from gentsp_tui.kernels.tours import after, before
from gentsp_tui.kernels.work_queue import make_counters, next_task
from gentsp_tui.model.arrays import Cities, Cities2D, Cities3D, Flags, Integers

_LEAST_LOSS = 1e-9
"""The loss of entropy that a child is charged when it loses none."""


class Rules(NamedTuple):
    children: int
    by_blocks: bool
    """Whether an E-set is a block of AB-cycles, or a single one."""
    greedy: bool
    """Whether to pick the shortest child, or the one that gains most for the entropy it loses."""
    slack: int


class Pairs(NamedTuple):
    """The pairs of a generation, and the child that each has picked."""

    parents: Cities2D
    gains: Integers
    lengths: Integers
    joins: Cities3D
    """The new edges of each pair's child, as pairs of ports. `lengths` says how many there are."""
    e_sets: Integers
    """For each pair, which of the E-sets that it tried gave that child."""
    task_counter: Integers


class Scratch(NamedTuple):
    """One thread's scratch arrays."""

    cycles: Cycles
    blocks: Blocks
    child: Child
    rng: RandomState


def make_pairs(count: int, size: int) -> Pairs:
    return allocated(
        Pairs,
        count,
        parents=np.zeros((count, 2), np.int32),
        joins=np.zeros((count, size, 2), np.int32),
        task_counter=make_counters(),
    )


def make_scratch(size: int) -> Scratch:
    return Scratch(
        cycles=make_cycles(size), blocks=make_blocks(size), child=make_child(size), rng=make_rng()
    )


@kernel
def pick_children(
    costs: Costs,
    near: Neighbours,
    tours: Tours,
    frequencies: EdgeFrequencies,
    rules: Rules,
    pairs: Pairs,
    scratch: Scratch,
    key: int,
    cancel: Flags,
) -> None:
    while not cancel[0]:
        pair = next_task(pairs.task_counter)
        if pair >= len(pairs.parents):
            return
        seed_rng(scratch.rng, key, pair)
        _pick_child(costs, near, tours, frequencies, rules, pairs, scratch, pair)


@inline
def _pick_child(
    costs: Costs,
    near: Neighbours,
    tours: Tours,
    frequencies: EdgeFrequencies,
    rules: Rules,
    pairs: Pairs,
    scratch: Scratch,
    pair: int,
) -> None:
    cycles, blocks, child, rng = scratch.cycles, scratch.blocks, scratch.child, scratch.rng
    first, second = pairs.parents[pair, 0], pairs.parents[pair, 1]
    a, b = parent(tours, first), parent(tours, second)
    differing = find_differences(a, b, cycles.differences)
    wanted = costs.size if rules.by_blocks else rules.children
    count = trace_cycles(costs, a, b, cycles, differing, wanted, rng)
    if rules.by_blocks:
        find_borders(blocks, cycles, count, cycles.differences[:differing])
    pairs.gains[pair] = pairs.lengths[pair] = 0
    best, floor = 0.0, 0  # No child that gains `floor` or less can beat the best.
    for number in range(min(count, rules.children)):
        gain = _apply_e_set(scratch, rules, count, number)
        gain = floor + join_subtours(costs, near, a, child, gain - floor, rules.slack)
        loss = _LEAST_LOSS
        if gain > floor and not rules.greedy:
            loss = max(-_entropy_change(frequencies, a, child), _LEAST_LOSS)
            if tours.costs[first] - gain == tours.costs[second]:  # It is very likely a copy of B.
                gain = 0
        if gain / loss > best:
            best, floor = gain / loss, gain if loss == _LEAST_LOSS else 0
            pairs.gains[pair], pairs.lengths[pair] = gain, _list_joins(child, pairs.joins[pair])
            pairs.e_sets[pair] = number
        reset(child)


@inline
def _apply_e_set(scratch: Scratch, rules: Rules, count: int, number: int) -> int:
    cycles, blocks, child, rng = scratch.cycles, scratch.blocks, scratch.child, scratch.rng
    if not rules.by_blocks:
        apply_cycle(child, cycles, number)
        return int(cycles.gains[number])
    choose_block(blocks, cycles, count, blocks.by_size[number], rng)
    gain = 0
    for cycle in range(count):
        if blocks.chosen[cycle]:
            apply_cycle(child, cycles, cycle)
            gain += cycles.gains[cycle]
    return gain


@helper
def _entropy_change(frequencies: EdgeFrequencies, a: Parent, child: Child) -> float:
    size, change = len(a.nodes), 0.0
    for index in range(child.cut_count[0]):
        right = 2 * child.cuts[index] + 1
        left = facing(right, size)
        if child.mates[right] != left:
            change += entropy_change(frequencies, a.nodes[right >> 1], a.nodes[left >> 1], -1)
            for port in (right, left):
                if port < child.mates[port]:
                    mate = a.nodes[child.mates[port] >> 1]
                    change += entropy_change(frequencies, a.nodes[port >> 1], mate, 1)
    return change


@helper
def _list_joins(child: Child, joins: Cities) -> int:
    count = 0
    for index in range(child.cut_count[0]):
        right = 2 * child.cuts[index] + 1
        for port in (right, facing(right, len(child.cuts))):
            if port < child.mates[port]:
                joins[count, 0], joins[count, 1] = port, child.mates[port]
                count += 1
    return count


@kernel
def count_children(tours: Tours, frequencies: EdgeFrequencies, pairs: Pairs) -> None:
    """Update the edge frequencies for the children, before they replace their parents."""
    for pair in range(len(pairs.parents)):
        nodes, joins = tours.nodes[pairs.parents[pair, 0]], pairs.joins[pair]
        for index in range(pairs.lengths[pair]):
            for end in range(2):
                if joins[index, end] & 1:
                    place = joins[index, end] >> 1
                    recount(frequencies, nodes[place], nodes[after(place, len(nodes))], -1)
        for index in range(pairs.lengths[pair]):
            recount(frequencies, nodes[joins[index, 0] >> 1], nodes[joins[index, 1] >> 1], 1)


@kernel
def replace_parents(tours: Tours, pairs: Pairs, child: Child) -> None:
    while True:
        pair = next_task(pairs.task_counter)
        if pair >= len(pairs.parents):
            return
        if pairs.lengths[pair]:
            for index in range(pairs.lengths[pair]):
                join(child, pairs.joins[pair, index, 0], pairs.joins[pair, index, 1])
            _rewrite(parent(tours, pairs.parents[pair, 0]), child)
            tours.costs[pairs.parents[pair, 0]] -= pairs.gains[pair]
            reset(child)


@inline
def _rewrite(a: Parent, child: Child) -> None:
    """Leave the longest segment where it is, and write the others after it in their new order."""
    size, cuts, spare = len(a.nodes), child.cuts[: child.cut_count[0]], child.sizes
    sort_numbers(cuts)
    end, longest = 0, 0
    for segment in range(len(cuts)):
        first, last = segment_start(cuts, segment, size), cuts[segment]
        child.segment_at[first], child.segment_at[last] = last, first
        length = (last - first) % size + 1
        if length > longest:
            end, longest = int(last), length
    written, port = 0, int(child.mates[2 * end + 1])
    while written < size - longest:
        place, far = port >> 1, child.segment_at[port >> 1]
        spare[written] = a.nodes[place]
        written += 1
        while place != far:
            place = before(place, size) if port & 1 else after(place, size)
            spare[written] = a.nodes[place]
            written += 1
        port = int(child.mates[2 * far + 1 - (port & 1)])
    for index in range(written):
        end = after(end, size)
        a.nodes[end] = spare[index]
        a.places[spare[index]] = end
