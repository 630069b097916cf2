"""The ways to look for violated cuts, and making one attempt.

Each attempt shrinks the solution's graph in its own random way, and so sees structure of another
size.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import kept_for_each_thread
from gentsp_tui.kernels.compiler.arguments import reusable
from gentsp_tui.kernels.exact.cuts.dominoes.flows import (
    ARCS,
    DOMINOES,
    Dominoes,
    find_dominoes,
    make_flows,
)
from gentsp_tui.kernels.exact.cuts.dominoes.separation import (
    draw_dual,
    make_domino_scratch,
    make_steps,
    separate_dominoes,
)
from gentsp_tui.kernels.exact.cuts.inequalities import Cut, Cuts, packed, unpacked
from gentsp_tui.kernels.exact.cuts.local.separation import make_local_scratch, separate_locally
from gentsp_tui.kernels.exact.cuts.partition import FOUND
from gentsp_tui.kernels.exact.cuts.separation import (
    BLOSSOMS,
    COMBS,
    GROWN_COMBS,
    KNOWN_CUTS,
    SUBTOURS,
    Scratch,
    make_scratch,
    separate,
    shrink_support,
    strengthen,
)
from gentsp_tui.kernels.exact.cuts.shrinking import ALWAYS, Shrinking
from gentsp_tui.kernels.exact.cuts.support_graph import Graph
from gentsp_tui.model.arrays import Reals
from gentsp_tui.solvers.workers import Workers

_FACES_IN_A_PART, _MOST_PARTS = 150, 6
"""The search for dominoes is cut into parts, which threads can share."""
_COST_OF_DOMINOES = 8


class Attempt(NamedTuple):
    method: int
    shrinkings: Sequence[Shrinking]
    """Each attempt picks one of these at random."""
    chunk: int = 0
    """The number of nodes in a chunk, if the attempt looks for local cuts; or else 0."""
    slack: float = 0.0
    """The most slack of a domino, if the attempt looks for domino-parity cuts; or else 0."""

    @property
    def cost(self) -> int:
        """It takes about so many times as long as a usual attempt."""
        return _COST_OF_DOMINOES if self.slack else 1


_LIGHTLY = [
    Shrinking(odds, passes)
    for odds, passes in ((0, 0), (30, 2), (10, 1), (50, 2), (25, 1), (15, 3), (40, 1), (30, 5))
]
_DEEPLY = [
    Shrinking(odds=70, passes=8),
    *(Shrinking(odds=90, passes=12, guarded=guarded) for guarded in (0, 0.03, 0.06, 0.12, 0.2)),
]
_BY_TIGHT_SETS = [
    Shrinking(odds=90, passes=8, guarded=guarded, set_passes=n)
    for guarded in (0, 0.05)
    for n in (1, 2, 4)
]
_BY_LOOSE_SETS = [
    Shrinking(odds=90, passes=8, guarded=guarded, set_passes=passes, looseness=looseness)
    for guarded in (0, 0.05)
    for passes in (1, 2, 3)
    for looseness in (0.2, 0.5)
]
FOR_SUBTOURS = Attempt(SUBTOURS, [Shrinking(ALWAYS)])
FOR_BLOSSOMS = Attempt(BLOSSOMS, [Shrinking(safely=False)])
FOR_COMBS: Sequence[Attempt] = (
    Attempt(COMBS, _DEEPLY),
    Attempt(KNOWN_CUTS, _LIGHTLY),
    Attempt(KNOWN_CUTS, _DEEPLY + _BY_TIGHT_SETS),
    Attempt(COMBS, _BY_LOOSE_SETS),
)
FOR_MORE_COMBS: Sequence[Attempt] = Attempt(GROWN_COMBS, _LIGHTLY), Attempt(COMBS, _LIGHTLY)
AT_FIRST: Sequence[Attempt] = (
    Attempt(KNOWN_CUTS, [Shrinking()], slack=0.6),
    Attempt(KNOWN_CUTS, _LIGHTLY),
)
FOR_ALL: Sequence[Attempt] = (
    Attempt(KNOWN_CUTS, [Shrinking()], slack=0.3),
    Attempt(KNOWN_CUTS, _DEEPLY + _BY_TIGHT_SETS, chunk=16),
    Attempt(KNOWN_CUTS, _LIGHTLY),
    Attempt(KNOWN_CUTS, _DEEPLY + _BY_TIGHT_SETS),
)
FOR_MORE: Sequence[Attempt] = (
    Attempt(KNOWN_CUTS, _DEEPLY + _BY_TIGHT_SETS, chunk=22),
    Attempt(KNOWN_CUTS, _LIGHTLY, chunk=22),
    Attempt(GROWN_COMBS, _LIGHTLY),
    Attempt(COMBS, _DEEPLY + _BY_LOOSE_SETS),
)

_scratch_for = kept_for_each_thread(make_scratch)
_local_scratch_for = kept_for_each_thread(make_local_scratch)
_domino_scratch_for = kept_for_each_thread(make_domino_scratch)
_flows_for = kept_for_each_thread(make_flows)


class Separator:
    """It makes attempts on one solution. Any number of threads may use it at once."""

    def __init__(self, support: Graph, spans: Callable[[], Reals], workers: Workers) -> None:
        """`spans` tells for each node how long its fractional edges are."""
        self._support, self._spans, self._workers = reusable(support), spans, workers
        self._size = int(support.size[0])
        self._arcs = -(-len(support.heads) // self._size) * self._size
        """The arcs are rounded up, so that most rounds can keep the scratch of the last."""

    def make(self, attempt: Attempt, key: int, near: Cuts) -> list[Cut]:
        """`near` has the known cuts that are nearly violated."""
        shrinking, cancel = attempt.shrinkings[key % len(attempt.shrinkings)], self._workers.cancel
        scratch, guarded = _scratch_for(self._size, self._arcs), np.zeros(self._size, np.bool_)
        if shrinking.guarded:
            unguarded = int((1 - shrinking.guarded) * (self._size - 1))
            spans = self._spans()
            guarded = spans > np.partition(spans, unguarded)[unguarded]
        shrink_support(self._support, shrinking, guarded, key, scratch)
        if attempt.slack:
            self._separate_dominoes(attempt.slack, scratch)
        elif attempt.chunk:
            separate_locally(attempt.chunk, scratch, _local_scratch_for(self._size), cancel)
        else:
            separate(attempt.method, near, scratch, cancel)
        return _found_in(scratch)

    def tightened(self, cuts: list[Cut], graph: Graph) -> list[Cut]:
        """Tighten each cut in another graph, unless they do not all fit the scratch."""
        scratch = _scratch_for(self._size, self._arcs)
        strengthen(graph, packed(cuts), scratch, self._workers.cancel)
        self._workers.check()
        tightened = _found_in(scratch)
        return tightened if len(tightened) == len(cuts) else cuts

    def _separate_dominoes(self, slack: float, scratch: Scratch) -> None:
        own, cancel = _domino_scratch_for(self._size, self._arcs), self._workers.cancel
        draw_dual(scratch, own, cancel)
        parts = min(int(own.faces.size[0]) // _FACES_IN_A_PART + 1, _MOST_PARTS)

        def find(part: int) -> Dominoes:
            flows = _flows_for(self._arcs)
            find_dominoes(own.faces, part, parts, slack, flows, cancel)
            (rows, arcs), tally = flows.found, flows.tally
            return Dominoes(rows[: tally[DOMINOES]].copy(), arcs[: tally[ARCS]].copy())

        found = zip(*self._workers.map(find, range(parts)), strict=True)
        dominoes = Dominoes(*map(np.concatenate, found))
        separate_dominoes(make_steps(self._arcs, dominoes), scratch, own, cancel)


def _found_in(scratch: Scratch) -> list[Cut]:
    return unpacked(scratch.found, int(scratch.partition.counters[FOUND]))
