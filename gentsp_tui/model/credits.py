"""The credits that the licences of a problem's data ask for, wherever a result is shown."""

from gentsp_tui.model.origin import ADDRESS_HEADING, TOWN_HEADING
from gentsp_tui.model.problem import Problem

OPENSTREETMAP = "© OpenStreetMap contributors, ODbL, openstreetmap.org/copyright"
GEONAMES = "Towns from GeoNames, CC BY 4.0, geonames.org"


def credits_of(problem: Problem) -> list[str]:
    """Give a line for each source of the problem's roads and places. Most problems have none."""
    lines = []
    if problem.roads is not None or ADDRESS_HEADING in problem.origin.header:
        lines.append(OPENSTREETMAP)
    if TOWN_HEADING in problem.origin.header:
        lines.append(GEONAMES)
    return lines
