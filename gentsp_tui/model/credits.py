"""The credits that the licences of a problem's data ask for, wherever a result is shown."""

from gentsp_tui.model.problem import Problem

OPENSTREETMAP = "© OpenStreetMap contributors, ODbL, openstreetmap.org/copyright"
GEONAMES = "Towns from GeoNames, CC BY 4.0, geonames.org"
GEONAMES_HEADING = "town in GeoNames"
"""Looking towns up adds this column to the problem's table, which is stored with each run."""


def credits_of(problem: Problem) -> list[str]:
    """Give a line for each source of the problem's roads and places. Most problems have none."""
    lines = []
    if problem.roads is not None:
        lines.append(OPENSTREETMAP)
    if GEONAMES_HEADING in problem.origin.header:
        lines.append(GEONAMES)
    return lines
