"""One round of looking for violated cuts: in the pool, and by separation on several threads."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.kernels.cuts import separation
from gentsp_tui.kernels.cuts.inequalities import Cut, Cuts, measure_slacks, packed, unpacked
from gentsp_tui.kernels.cuts.separation import VIOLATION, Attempt, make_scratch, separate
from gentsp_tui.kernels.cuts.support_graph import Graph
from gentsp_tui.model.arrays import Integers, Reals
from gentsp_tui.solvers.workers import Workers

Family: TypeAlias = Literal["subtours", "blossoms", "combs"]

_SHRINKINGS = ((0, 0), (30, 2), (10, 1), (50, 2), (25, 1), (15, 3), (40, 1), (30, 5))
"""The odds and the passes of each attempt at combs."""
_FIRST_TASKS, _ENOUGH = 2, 0.3
"""The other attempts are made only if these find fewer cuts than so many times √n."""
_NEARLY_VIOLATED = 0.2
_THREADED_SIZE = 150


class Pool(NamedTuple):
    """Cuts that have been of use before."""

    cuts: Sequence[Cut]
    arrays: Cuts


def find_cuts(
    support: Graph,
    own: Sequence[Cut],
    pool: Pool,
    family: Family,
    attempts: int,
    key: int,
    workers: Workers,
) -> list[Cut]:
    """Those that are not among `own`, the most violated first."""
    size = int(support.size[0])
    pool_slacks = _measure(support, pool.arrays)[0]
    found = [pool.cuts[index] for index in np.flatnonzero(pool_slacks < -VIOLATION).tolist()]
    near = [pool.cuts[index] for index in np.flatnonzero(pool_slacks < _NEARLY_VIOLATED).tolist()]
    near = [cut for cut in dict.fromkeys([*near[-size:], *own]) if teeth_in(cut)]
    tasks = [(Attempt(separation.SUBTOURS, 0, 0, key), near[:0])]
    if family == "blossoms":
        tasks.append((Attempt(separation.BLOSSOMS, 0, 0, key), []))
    for number in range(attempts if family == "combs" else 0):
        odds, passes = _SHRINKINGS[(number + key) % len(_SHRINKINGS)]
        tasks.append((Attempt(separation.COMBS, odds, passes, key + number), near[number % 3 :: 3]))
    known, chosen = set(own), list[Cut]()
    for stage in (tasks[:_FIRST_TASKS], tasks[_FIRST_TASKS:]):
        if stage and len(chosen) < _ENOUGH * size**0.5:
            found += _separate(support, stage, workers)
            chosen = _most_violated(
                support, [cut for cut in dict.fromkeys(found) if cut not in known]
            )
            found = list(chosen)
    return chosen


def _separate(
    support: Graph, tasks: list[tuple[Attempt, list[Cut]]], workers: Workers
) -> list[Cut]:
    size = int(support.size[0])
    waiting, results = iter(range(len(tasks))), [list[Cut]()] * len(tasks)

    def work(_: int) -> None:
        scratch = make_scratch(size, len(support.heads))
        for index in waiting:
            attempt, known = tasks[index]
            count = separate(support, attempt, packed(known), scratch, workers.cancel)
            results[index] = unpacked(scratch.found, count)

    workers.map(work, range(min(workers.threads, len(tasks)) if size > _THREADED_SIZE else 1))
    return [cut for cuts in results for cut in cuts]


def teeth_in(cut: Cut) -> int:
    return memoryview(cut).cast("i")[-3]


def _measure(support: Graph, cuts: Cuts) -> tuple[Reals, Integers]:
    count = len(cuts.starts) - 1
    slacks, signatures = np.empty(count), np.empty(count, np.int64)
    measure_slacks(support, cuts, np.full(support.size[0], -1), slacks, signatures)
    return slacks, signatures


def _most_violated(support: Graph, cuts: list[Cut]) -> list[Cut]:
    """Of cuts that cross the same fractional edges, one is enough."""
    arrays = packed(cuts)
    slacks, signatures = _measure(support, arrays)
    teeth = arrays.intervals[arrays.starts[1:] - 1, 0]
    scores = (slacks / np.sqrt(1.0 + teeth)).round(5)
    chosen, seen = [], set()
    for index in np.lexsort((np.diff(arrays.starts), scores)).tolist():
        signature = int(signatures[index])
        if slacks[index] < -VIOLATION and not (signature and signature in seen):
            chosen.append(cuts[index])
            seen.add(signature)
    return chosen
