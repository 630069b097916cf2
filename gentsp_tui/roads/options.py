"""The three choices about roads. Flags, keywords, the Route form and experiments all read this."""

from typing import NamedTuple


class Option(NamedTuple):
    label: str
    help: str
    choices: tuple[str, ...] = ()
    """The values that it may have, of which the first is the default."""


OPTIONS = {
    "roads": Option(
        "Roads", "Go by road: an extract such as monaco.osm.pbf, or an OSRM server's URL."
    ),
    "profile": Option("Profile", "How to travel on those roads.", ("car", "bicycle", "foot")),
    "minimise": Option("Minimise", "By road, the time or the distance.", ("time", "distance")),
}
