"""LPs as the arrays of a checkpoint, each with the edges that are fixed in it."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from gentsp_tui.kernels.exact.cuts.inequalities import (
    COMB,
    SUBTOUR,
    Cut,
    Cuts,
    cut_of,
    packed,
    unpacked,
)
from gentsp_tui.kernels.exact.simplex.basis import Basis
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.base import State
from gentsp_tui.solvers.exact.lp.relaxation import NO_BASIS, Model


def save_models(models: Sequence[tuple[Model, Cities]], pool: Iterable[Cut] = ()) -> State:
    """Store each cut once, the pool's first. A model refers to its cuts by their numbers."""
    numbers = {cut: number for number, cut in enumerate(pool)}
    parts: dict[str, list[Any]] = {}
    for (columns, cuts, ages, basis), fixed in models:
        own = np.array([numbers.setdefault(cut, len(numbers)) for cut in cuts], np.int32)
        arrays = {"fixed": fixed, "columns": columns, "cuts": own, "ages": ages, **basis._asdict()}
        for name, array in arrays.items():
            parts.setdefault(name, []).append(array)
    return {
        "cuts": packed(list(numbers))._asdict(),
        "parts": {
            name: {"joined": np.concatenate(arrays), "ends": np.cumsum(list(map(len, arrays)))}
            for name, arrays in parts.items()
        },
    }


def load_models(saved: State, size: int) -> tuple[list[tuple[Model, Cities]], list[Cut]]:
    """Load the models and all the cuts. A basis of format 2 or 3 is of no use, and is dropped."""
    arrays, starts = saved["cuts"], saved["cuts"]["starts"].tolist()
    if "words" in arrays:
        cuts = unpacked(Cuts(**arrays), len(starts) - 1)
    else:
        cuts = [_from_sets(arrays["intervals"][a:b], size) for a, b in pairwise(starts)]
    parts = {name: np.split(p["joined"], p["ends"][:-1]) for name, p in saved["parts"].items()}
    models = []
    for arrays in zip(*parts.values(), strict=True):
        own = dict(zip(parts, arrays, strict=True))
        rows = tuple(map(cuts.__getitem__, own["cuts"].tolist()))
        basis = Basis(own["status"], own["weights"]) if "status" in own else NO_BASIS
        models.append((Model(own["columns"], rows, own["ages"], basis), own["fixed"]))
    return models, cuts


def _from_sets(intervals: Cities, size: int) -> Cut:
    """Convert a cut of format 2 or 3: rows of a set and an interval, where set 0 is the handle."""
    atoms, teeth = np.zeros(size, np.int32), int(intervals[-1, 0])
    for number, first, stop in intervals.tolist():
        atoms[first:stop] += 2 * number or 1
    return cut_of(COMB, 3 * teeth + 1, atoms) if teeth else cut_of(SUBTOUR, 2, atoms)
