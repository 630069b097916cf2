"""Random problems."""

import math

import numpy as np

from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import unknown
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import M1, Seed, seed_numbers
from gentsp_tui.model.validation.size_limits import check_size

_SIDE = 1_000_000
_CITIES_IN_A_CLUSTER = 100


def generate(kind: str, size: int, seed: Seed = 0) -> Problem:
    """Make cities with whole coordinates, in a square of side about a million."""
    check_size(size, matrix=False)
    random = np.random.default_rng([number % M1 for number in seed_numbers(seed)])
    if kind == "uniform":
        points = random.random((size, 2))
    elif kind == "clustered":
        centres = random.random((max(3, size // _CITIES_IN_A_CLUSTER), 2))
        spread = random.normal(scale=min(1 / math.sqrt(size), 0.05), size=(size, 2))
        points = centres[random.integers(len(centres), size=size)] + spread
    elif kind == "grid":
        across = math.isqrt(size - 1) + 1
        cells = np.column_stack(np.divmod(random.permutation(size), across)[::-1])
        points = cells * (_SIDE // across) / _SIDE
    else:
        raise unknown("kind of problem", kind, ("uniform", "clustered", "grid"))
    return Problem(name=f"{kind}{size}", points=np.rint(points * _SIDE), metric=Metric.EUC_2D)
