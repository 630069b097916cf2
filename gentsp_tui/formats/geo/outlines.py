"""Coastlines and borders, from Natural Earth at 1:50 million, which is in the public domain.

`python docs/generate.py outlines COUNTRIES.json` makes outlines.npz from world-atlas's TopoJSON.
"""

from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.cities.map_layout import Projection, clipped

FILE = Path(__file__).with_name("outlines.npz")
STEPS_IN_A_DEGREE = 250
_LEAST_DEGREES = 0.4
"""A map of less than some 45 km gets no outlines, for they are only right to a kilometre or two."""


@cache
def _segments() -> Reals:
    """Read a row of two places for each piece. The file has the lines' steps and their breaks."""
    with np.load(FILE) as stored:
        places = np.cumsum(stored["steps"], axis=1).T / STEPS_IN_A_DEGREE
        joined = np.delete(np.arange(len(places) - 1), stored["breaks"])
    return np.stack([places[joined], places[joined + 1]], axis=1)


@lru_cache(maxsize=2)
def _projected(projection: Projection) -> Reals:
    """Project the pieces, but for those that would cross the whole map where it is cut open."""
    ends = projection.project(_segments().reshape(-1, 2)).reshape(-1, 2, 2)
    return np.asarray(ends[np.abs(ends[:, 0, 0] - ends[:, 1, 0]) < 90 * projection.squeeze])


def outlines_within(projection: Projection, low: Reals, high: Reals) -> Reals:
    """Give a row of two points for each piece that lies between two corners of a map."""
    if (high - low).max() < _LEAST_DEGREES:
        return np.empty((0, 2, 2))
    ends = _projected(projection) - low
    return np.stack(clipped(ends[:, 0], ends[:, 1], high - low), axis=1) + low
