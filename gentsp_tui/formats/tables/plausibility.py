"""Rows of a table that read as cities, and very likely are none."""

import re

import numpy as np

from gentsp_tui.formats.errors import LineError, also_on, quoted
from gentsp_tui.formats.tables.sheet import Sheet
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.metrics import EARTH_RADIUS_KM, on_unit_sphere

_TOTAL = re.compile(r"total|sum", re.IGNORECASE)
_FEWEST, _FAR, _FAR_KM = 10, 20.0, 500.0
"""Among so many places, one is astray at so many times the usual distance, and so many km."""


def check_for_totals(sheet: Sheet, points: Reals) -> None:
    labelled = any(_TOTAL.search(cell) for cell in sheet.rows[-1])
    if labelled and len(points) > 2 and np.allclose(points[:-1].sum(axis=0), points[-1], rtol=1e-3):
        raise LineError(sheet.lines[-1], "this row holds the columns' totals, and is no city")


def warn_of_strays(sheet: Sheet, places: Reals, names: list[str] | None) -> list[str]:
    """A failed look-up gives 0, 0; a lost sign or swapped columns give another continent."""
    if len(places) < _FEWEST:
        return []
    points = on_unit_sphere(np.radians(places))
    chords = EARTH_RADIUS_KM * np.linalg.norm(points - np.median(points, axis=0), axis=1)
    strays = np.flatnonzero(chords > max(_FAR * np.quantile(chords, 0.85), _FAR_KM))
    if not len(strays):
        return []
    which = f"line {sheet.lines[strays[0]]}" + (f" ({quoted(names[strays[0]])})" if names else "")
    others = also_on([sheet.lines[place] for place in strays[1:]])
    return [f"{which} lies far from all the rest{others}: check its latitude and longitude"]
