"""Tables that read without a fault, and very likely do not mean what they seem to."""

import re

import numpy as np

from gentsp_tui.formats.errors import LineError, also_on, quoted
from gentsp_tui.formats.tables.roles import Roles, columns_flag
from gentsp_tui.formats.tables.sheet import Sheet
from gentsp_tui.model.arrays import Reals, extent
from gentsp_tui.model.metrics import EARTH_RADIUS_KM, on_unit_sphere

TOTAL = re.compile(r"total|sum|gesamt|somme|totaal", re.IGNORECASE)
_MEAN = re.compile(r"average|avg|mean|mittel|moyenne", re.IGNORECASE)
_FEWEST, _FAR, _FAR_KM = 10, 20.0, 500.0
"""Among so many places, one is astray at so many times the usual distance, and so many km."""


def check_for_totals(sheet: Sheet, points: Reals) -> None:
    for what, label, summary in (("totals", TOTAL, np.sum), ("means", _MEAN, np.mean)):
        labelled = len(points) > 2 and any(label.search(cell) for cell in sheet.rows[-1])
        if labelled and np.allclose(summary(points[:-1], axis=0), points[-1], rtol=1e-2):
            raise LineError(sheet.lines[-1], f"this row holds the columns' {what}, and is no city")


def strays_warning(
    sheet: Sheet, places: Reals, names: list[str] | None, row_name: str
) -> str | None:
    """A failed look-up gives 0, 0; a lost sign or swapped columns give another continent."""
    if len(places) < _FEWEST:
        return None
    points = on_unit_sphere(np.radians(places))
    chords = EARTH_RADIUS_KM * np.linalg.norm(points - np.median(points, axis=0), axis=1)
    strays = np.flatnonzero(chords > max(_FAR * np.quantile(chords, 0.85), _FAR_KM)).tolist()
    if not strays:
        return None
    which = f"{row_name} {sheet.lines[strays[0]]}"
    which += f" ({quoted(names[strays[0]])})" if names else ""
    others = also_on([sheet.lines[place] for place in strays[1:]])
    return f"{which} lies far from all the rest{others}: check its latitude and longitude"


def degrees_warning(points: Reals, roles: Roles, width: int, *, headed: bool) -> str | None:
    """For flat coordinates that look like degrees. Those headed x and y have to look it more."""
    low, sides = extent(points)
    reach = np.maximum(np.abs(low), np.abs(low + sides))
    if len(reach) != 2 or reach.min() > 90 or not 1 < reach.max() <= 180 or not sides.any():
        return None
    decimals = next((count for count in range(4) if (points.round(count) == points).all()), 4)
    if headed:  # As a GIS writes them, x is the longitude.
        likely = decimals == 4 and reach[1] <= 90 and sides.max() < min(20, reach.max() / 2)
    else:
        a_plane = decimals <= 2 and low.min() >= 0 and reach.max() <= 100 and sides.min() > 30
        likely = decimals > 0 and not a_plane
    if not likely:
        return None
    lat, lon = ("y", "x") if headed or reach[0] > 90 else ("x", "y")
    others = {role: place for role, place in roles.items() if role in ("name", "id")}
    flag = columns_flag({"lat": roles[lat], "lon": roles[lon], **others}, width)
    order = "latitude, then longitude" if roles[lat] < roles[lon] else "longitude, then latitude"
    order += " (or else swap the two)" * bool(reach.max() <= 90)
    return f"read flat x and y, which look like degrees; if they are {order}, add {flag}"
