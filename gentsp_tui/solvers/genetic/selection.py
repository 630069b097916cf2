"""Each tour's chance to be a parent. Every kind of selection then samples in the report's way."""

import numpy as np

from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.solvers.genetic.parameters import GeneticParameters


def chances(costs: Integers, parameters: GeneticParameters, offset: int = 0) -> Reals:
    """The costs are sorted, and adding `offset` to one turns it into a length."""
    size, weights = len(costs), np.linspace(parameters.rank_max, parameters.rank_min, len(costs))
    if parameters.selection == "tournament":  # The best of k draws with replacement wins.
        weights = -np.diff(np.linspace(1, 0, size + 1) ** parameters.tournament)
    elif parameters.selection == "roulette":
        lengths = costs.astype(float) + offset
        weights = 1 / (lengths if lengths[0] > 0 else lengths - lengths[0] + 1)
    shares: Reals = weights / weights.sum()
    return shares


def universal_sample(shares: Reals, count: int, u: float) -> Cities:
    """Choose by evenly spaced pointers, the first at the share `u` of a space (Baker, 1987)."""
    chosen = np.searchsorted(np.cumsum(shares), (u + np.arange(count)) / count)
    return np.minimum(chosen, len(shares) - 1).astype(np.int32)
