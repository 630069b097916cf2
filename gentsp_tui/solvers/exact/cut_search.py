"""One round of looking for violated cuts: in the pool, and by separation on several threads.

Each attempt shrinks the solution's graph in its own random way, and so sees structure of another
size. Cheap attempts come first. The others are made only if those find few cuts.
"""

import random
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.kernels.exact.cuts.inequalities import (
    BRANCH,
    SUBTOUR,
    Cut,
    Cuts,
    choose_apart,
    kind_of,
    measured,
    packed,
    unpacked,
)
from gentsp_tui.kernels.exact.cuts.local.separation import make_local_scratch, separate_locally
from gentsp_tui.kernels.exact.cuts.partition import FOUND, VIOLATION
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
)
from gentsp_tui.kernels.exact.cuts.shrinking import ALWAYS, Shrinking
from gentsp_tui.kernels.exact.cuts.support_graph import Graph
from gentsp_tui.model.arrays import Reals
from gentsp_tui.solvers.workers import Workers

Family: TypeAlias = Literal["subtours", "blossoms", "combs", "local"]

_MOST_CUTS = 130
_DENSITY_POWER = 1.5
"""With a power of 1, cuts would rank by their distance from the solution. More favours sparse
ones."""
_PARALLEL = 0.7
"""Two cuts count as parallel if the cosine of their angle exceeds this."""
_NEARLY_VIOLATED = 0.2
_ENOUGH = 1.0, 0.3
"""With so many cuts, times √n, it skips the first deep attempts and the later ones respectively."""
_THREADED_SIZE = 150


class _Attempt(NamedTuple):
    method: int
    shrinkings: Sequence[Shrinking]
    """Each attempt picks one of these at random."""
    chunk: int = 0
    """The number of nodes in a chunk, if the attempt looks for local cuts; or else 0."""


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
_FOR_SUBTOURS = _Attempt(SUBTOURS, [Shrinking(ALWAYS)])
_FOR_BLOSSOMS = _Attempt(BLOSSOMS, [Shrinking(safely=False)])
_QUICK = (
    _Attempt(COMBS, _DEEPLY),
    _Attempt(KNOWN_CUTS, _DEEPLY + _BY_TIGHT_SETS, chunk=16),
    _Attempt(KNOWN_CUTS, _LIGHTLY),
    _Attempt(KNOWN_CUTS, _LIGHTLY),
    _Attempt(KNOWN_CUTS, _DEEPLY + _BY_TIGHT_SETS),
    _Attempt(COMBS, _BY_LOOSE_SETS),
)
_DEEP = (
    _Attempt(KNOWN_CUTS, _DEEPLY + _BY_TIGHT_SETS, chunk=22),
    _Attempt(GROWN_COMBS, _LIGHTLY),
    _Attempt(KNOWN_CUTS, _LIGHTLY, chunk=22),
    _Attempt(COMBS, _LIGHTLY),
)


class Pool(NamedTuple):
    """Cuts that have been of use before."""

    cuts: Sequence[Cut]
    arrays: Cuts


class CutSearch:
    def __init__(self, support: Graph, spans: Reals, key: int, workers: Workers) -> None:
        """`spans` tells for each node how long its fractional edges are."""
        self._support, self._spans, self._workers = support, spans, workers
        self._size, self._random = int(support.size[0]), random.Random(key)
        self._near = packed([])
        self.attempts = 0

    def find(self, own: Sequence[Cut], pool: Pool, family: Family, depth: int) -> list[Cut]:
        """Find violated cuts, the most useful first. It makes the deep attempts up to `depth`
        times.
        """
        slacks = measured(self._support, pool.arrays).slacks
        found = [pool.cuts[index] for index in np.flatnonzero(slacks < -VIOLATION).tolist()]
        stages: list[Sequence[_Attempt]] = [[_FOR_BLOSSOMS] if family == "blossoms" else []]
        if family in ("combs", "local"):
            near = [pool.cuts[n] for n in np.flatnonzero(slacks < _NEARLY_VIOLATED).tolist()]
            near = list(dict.fromkeys([*near[-self._size :], *own]))
            self._near = packed([cut for cut in near if SUBTOUR < kind_of(cut) < BRANCH])
            stages = [
                [each for each in stage if family == "local" or not each.chunk]
                for stage in [_QUICK, *[_DEEP] * depth]
            ]
        stages[0] = [*stages[0], _FOR_SUBTOURS]
        for number, stage in enumerate(stages):
            found = self._most_useful(list(dict.fromkeys(found + self._separate(stage))))
            if len(found) >= _ENOUGH[number > 0] * self._size**0.5:
                break
        return found

    def _separate(self, attempts: Sequence[_Attempt]) -> list[Cut]:
        self.attempts += len(attempts)
        keys = [int(self._random.random() * 2**31) for _ in attempts]
        waiting, results = iter(range(len(attempts))), [list[Cut]()] * len(attempts)

        def work(_: int) -> None:
            scratch = make_scratch(self._size, len(self._support.heads))
            for index in waiting:
                results[index] = self._make(attempts[index], keys[index], scratch)

        threads = min(self._workers.threads, len(attempts)) if self._size > _THREADED_SIZE else 1
        self._workers.map(work, range(threads))
        return [cut for cuts in results for cut in cuts]

    def _make(self, attempt: _Attempt, key: int, scratch: Scratch) -> list[Cut]:
        shrinking, cancel = attempt.shrinkings[key % len(attempt.shrinkings)], self._workers.cancel
        unguarded = int((1 - shrinking.guarded) * (self._size - 1))
        guarded = self._spans > np.partition(self._spans, unguarded)[unguarded]
        shrink_support(self._support, shrinking, guarded, key, scratch)
        if attempt.chunk:
            separate_locally(attempt.chunk, scratch, make_local_scratch(self._size), cancel)
        else:
            separate(attempt.method, self._near, scratch, cancel)
        return unpacked(scratch.found, int(scratch.partition.counters[FOUND]))

    def _most_useful(self, cuts: list[Cut]) -> list[Cut]:
        """Keep the cuts most violated for their norm, but none nearly parallel to a better one."""
        arrays = packed(cuts)
        measures = measured(self._support, arrays, sketched=True)
        chosen = np.empty(_MOST_CUTS, np.int64)
        lengths = np.sqrt(np.square(measures.sketches, dtype=np.int64).sum(axis=1))
        scores = (measures.slacks / np.hypot(1.0, lengths) ** _DENSITY_POWER).round(5)
        order = np.lexsort((np.diff(arrays.starts), scores))
        order = order[measures.slacks[order] < -VIOLATION]
        count = choose_apart(measures.sketches, lengths, order, _PARALLEL, chosen)
        return [cuts[index] for index in chosen[:count].tolist()]
