"""Dividing points into windows, with other borders each time."""

import numpy as np

from gentsp_tui.kernels.random_numbers.splitmix import make_key
from gentsp_tui.model.arrays import Cities, Reals, extent
from gentsp_tui.solvers.workers import Workers

_KEYS = 2**31


def tiles(points: Reals, nodes: Cities, count: int, key: int, workers: Workers) -> list[Cities]:
    """Make `count` compact groups of about one size, by splitting along randomly turned axes."""
    turned, slope = points[nodes], 2 * key / _KEYS - 1
    wide, narrow = np.argsort(-extent(turned)[1], kind="stable")[:2]
    x, y = turned[:, wide].copy(), turned[:, narrow].copy()
    turned[:, wide], turned[:, narrow] = x + slope * y, y - slope * x
    waiting, done = [(nodes, turned, count)], list[Cities]()
    while waiting:
        workers.check()
        own, places, parts = waiting.pop()
        if parts == 1:
            done.append(own)
            continue
        share = 0.35 + 0.3 * make_key((key, len(done)), len(waiting)) / _KEYS
        first = min(max(round(share * parts), 1), parts - 1)
        along, rank = places[:, extent(places)[1].argmax()], len(own) * first // parts
        border = np.partition(along, rank)[rank]
        below = along < border
        below[np.flatnonzero(along == border)[: rank - np.count_nonzero(below)]] = True
        for side, each in ((below, first), (~below, parts - first)):
            waiting.append((own[side], places.compress(side, axis=0), each))
    return done
