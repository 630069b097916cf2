"""The choices that bring in other files: a fleet, and roads.

Flags, keywords, the Route form and experiments all read this.
"""

from typing import NamedTuple


class Option(NamedTuple):
    label: str
    help: str
    choices: tuple[str, ...] = ()
    """The values that it may have, of which the first is the default."""


OPTIONS = {
    "fleet": Option("Fleet", "A table of vehicles: a file, or a sheet of the problem's workbook."),
    "roads": Option(
        "Roads", "Go by road: an extract such as monaco.osm.pbf, or an OSRM server's URL."
    ),
    "profile": Option("Profile", "How to travel on those roads.", ("car", "bicycle", "foot")),
    "minimise": Option("Minimise", "By road, the time or the distance.", ("time", "distance")),
}
