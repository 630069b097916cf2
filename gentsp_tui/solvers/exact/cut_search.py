"""One round of looking for violated cuts: in the pool, and by attempts on several threads.

Cheap attempts come first. The others are made only if those find few cuts.
"""

import random
from collections.abc import Callable, Sequence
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
)
from gentsp_tui.kernels.exact.cuts.partition import VIOLATION
from gentsp_tui.kernels.exact.cuts.support_graph import Graph
from gentsp_tui.model.arrays import Reals
from gentsp_tui.solvers.exact import attempts
from gentsp_tui.solvers.exact.attempts import Attempt, Separator
from gentsp_tui.solvers.workers import Workers

Family: TypeAlias = Literal["subtours", "blossoms", "combs", "local"]

_MOST_CUTS = 130
_DENSITY_POWER = 2.0
"""With a power of 1, cuts would rank by their distance from the solution. More favours sparse
ones."""
_PARALLEL = 0.8
"""Two cuts count as parallel if the cosine of their angle exceeds this."""
_NEARLY_VIOLATED = 0.2
_ENOUGH = 1.0, 0.3, 0.1
"""With so many cuts, times √n, it skips the first deep attempts, the later ones, and any that are
early in a proof."""
_KEPT_VIOLATION = 0.3
"""A cut gives way to its strengthened form if that keeps this share of its violation."""
_THREADED_SIZE = 150


class Pool(NamedTuple):
    """Cuts that have been of use before."""

    cuts: Sequence[Cut]
    arrays: Cuts


class CutSearch:
    def __init__(
        self,
        support: Graph,
        spans: Callable[[], Reals],
        key: int,
        workers: Workers,
        likely: Graph | None = None,
    ) -> None:
        """`likely` is the support, with a little weight on the edges that could join it cheaply.

        Where edges tie, the LP escapes a cut by those. So a cut should count few of them.
        """
        self._support, self._likely, self._workers = support, likely, workers
        self._separator = Separator(support, spans, workers)
        self._size, self._random = int(support.size[0]), random.Random(key)
        self.effort = 0
        """The work so far, in usual attempts."""

    def find(
        self, own: Sequence[Cut], pool: Pool, family: Family, depth: int, early: bool = False
    ) -> list[Cut]:
        """Find violated cuts, the most useful first. It makes the deep attempts up to `depth`
        times. If it is `early` in a proof, it looks for no local cuts.
        """
        slacks = measured(self._support, pool.arrays).slacks
        found = [pool.cuts[index] for index in np.flatnonzero(slacks < -VIOLATION).tolist()]
        near: list[Cut] = []
        if family in ("combs", "local"):
            near = [pool.cuts[n] for n in np.flatnonzero(slacks < _NEARLY_VIOLATED).tolist()]
            near = list(dict.fromkeys([*near[-self._size :], *own]))
        known = packed([cut for cut in near if kind_of(cut) not in (SUBTOUR, BRANCH)])
        for number, stage in enumerate(_stages(family, depth, early)):
            found = self._most_useful(list(dict.fromkeys(found + self._separate(stage, known))))
            if len(found) >= _ENOUGH[2 if early else number > 0] * self._size**0.5:
                break
        return self._strengthened(found, self._likely) if self._likely and found else found

    def _separate(self, stage: Sequence[Attempt], known: Cuts) -> list[Cut]:
        self.effort += sum(attempt.cost for attempt in stage)
        keys = [int(self._random.random() * 2**31) for _ in stage]

        def make(index: int) -> list[Cut]:
            return self._separator.make(stage[index], keys[index], known)

        each = self._workers.map if self._size > _THREADED_SIZE else map
        found = [cut for cuts in each(make, range(len(stage))) for cut in cuts]
        self._workers.check()
        return found

    def _most_useful(self, cuts: list[Cut]) -> list[Cut]:
        """Keep the cuts most violated for their norm, but none nearly parallel to a better one."""
        if not cuts:
            return cuts
        arrays, chosen = packed(cuts), np.empty(_MOST_CUTS, np.int64)
        slacks = measured(self._support, arrays).slacks
        sketches = measured(self._likely or self._support, arrays, sketched=True).sketches
        lengths = np.sqrt(np.square(sketches, dtype=np.int64).sum(axis=1))
        scores = (slacks / np.hypot(1.0, lengths) ** _DENSITY_POWER).round(7)
        order = np.lexsort((arrays.starts[1:] - arrays.starts[:-1], scores))
        order = order[slacks[order] < -VIOLATION]
        count = choose_apart(sketches, lengths, order, _PARALLEL, chosen)
        return [cuts[index] for index in chosen[:count].tolist()]

    def _strengthened(self, cuts: list[Cut], likely: Graph) -> list[Cut]:
        stronger = self._separator.tightened(cuts, likely)
        old, new = measured(self._support, packed(cuts + stronger)).slacks.reshape(2, -1)
        better = (new < np.minimum(_KEPT_VIOLATION * old, -VIOLATION)).tolist()
        chosen = (pair[is_better] for *pair, is_better in zip(cuts, stronger, better, strict=True))
        return list(dict.fromkeys(chosen))


def _stages(family: Family, depth: int, early: bool) -> list[Sequence[Attempt]]:
    if family == "local" and early:
        first, more = attempts.AT_FIRST, attempts.FOR_COMBS
    elif family == "local":
        first, more = attempts.FOR_ALL, attempts.FOR_MORE
    elif family == "combs":
        first, more = attempts.FOR_COMBS, attempts.FOR_MORE_COMBS
    else:
        return [[attempts.FOR_BLOSSOMS] * (family == "blossoms") + [attempts.FOR_SUBTOURS]]
    return [[*first, attempts.FOR_SUBTOURS], *[more] * depth]
