"""The tests of a study: Mann-Whitney on one problem, and Friedman's on all (Demšar, 2006)."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np
from scipy.stats import chi2, mannwhitneyu, rankdata, studentized_range

from gentsp_tui.model.arrays import Reals

LEVEL = 0.05


def against_the_best(samples: Sequence[Sequence[float]]) -> list[float | None]:
    """Test each sample against the one with the least mean, two-sided, with Holm's correction."""
    best = min(range(len(samples)), key=lambda index: fmean(samples[index]))
    raw = {
        index: float(mannwhitneyu(sample, samples[best]).pvalue)
        for index, sample in enumerate(samples)
        if index != best
    }
    raw = {index: 1.0 if math.isnan(p) else p for index, p in raw.items()}
    corrected: list[float | None] = [None] * len(samples)
    highest = 0.0
    for rank, index in enumerate(sorted(raw, key=raw.__getitem__)):
        corrected[index] = highest = min(max(highest, (len(raw) - rank) * raw[index]), 1.0)
    return corrected


def seeds_needed(samples: int) -> int:
    """Return the fewest runs in each of so many samples with which an exact p can be small."""
    count = 1
    while 2 * (samples - 1) / math.comb(2 * count, count) >= LEVEL:
        count += 1
    return count


def ranks_of(values: Reals) -> Reals:
    """Rank the values in each row from 1, the least first. Those that tie share their ranks."""
    return np.asarray(rankdata(values, axis=1), float)


def friedman_p(ranks: Reals) -> float:
    """Test whether the columns rank alike, with the correction for ties. A row is a problem."""
    columns = ranks.shape[1]
    centred = ranks - (columns + 1) / 2
    if not centred.any():
        return 1.0
    statistic = (columns - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum()
    return float(chi2.sf(statistic, columns - 1))


def critical_difference(columns: int, rows: int) -> float:
    """By Nemenyi's test, two mean ranks differ at the `LEVEL` if they are further apart."""
    return float(studentized_range.isf(LEVEL, columns, np.inf)) * _standard_error(columns, rows)


def nemenyi_p(difference: float, columns: int, rows: int) -> float:
    """Test one pair of mean ranks, allowing for all the other pairs."""
    return float(
        studentized_range.sf(abs(difference) / _standard_error(columns, rows), columns, np.inf)
    )


def _standard_error(columns: int, rows: int) -> float:
    return math.sqrt(columns * (columns + 1) / (12 * rows))
