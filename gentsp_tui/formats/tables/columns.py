"""Which column of a table plays which role."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from gentsp_tui.formats.errors import quoted
from gentsp_tui.model.errors import InputError, unknown

Roles: TypeAlias = dict[str, int]
"""From x, y, z, lat, lon and name to the column of each that the table has."""

_HEADINGS = {
    "lat": {"lat", "latitude"},
    "lon": {"lon", "lng", "long", "longitude"},
    "x": {"x", "xcoord", "easting"},
    "y": {"y", "ycoord", "northing"},
    "z": {"z"},
}
_NAME_HEADINGS = ("name", "label", "title", "place", "location", "site", "address", "city", "town")
_ROLE_OF = {heading: role for role, headings in _HEADINGS.items() for heading in headings}
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")


def _columns_headed(header: Sequence[str], headings: set[str]) -> list[int]:
    """Those with exactly one of the headings, or else those with it as a word, as in `Lat (°)`."""
    exact = [place for place, cell in enumerate(header) if cell.strip("# ").lower() in headings]
    return exact or [
        place
        for place, cell in enumerate(header)
        if len(words := _WORD.findall(cell)) <= 3 and headings & set(map(str.lower, words))
    ]


def is_header(row: Sequence[str]) -> bool:
    """Whether the row names a pair of coordinates, in two different cells."""
    for pair in (("lat", "lon"), ("x", "y")):
        first, second = (set(_columns_headed(row, _HEADINGS[role])) for role in pair)
        if first - second and second - first:
            return True
    return False


def roles_in_header(header: Sequence[str]) -> tuple[Roles, list[str]]:
    """The roles that a header names, and warnings of the other readings that it allows."""
    found = {role: _columns_headed(header, headings) for role, headings in _HEADINGS.items()}
    pair = ("lat", "lon") if found["lat"] and found["lon"] else ("x", "y")
    for role in pair:
        if len(found[role]) > 1:
            first, second = (quoted(header[place]) for place in found[role][:2])
            example = ",".join(f"{each}={found[each][0] + 1}" for each in pair)
            raise InputError(
                f"both {first} and {second} could be {role}: choose with --columns, "
                f"such as --columns {example}"
            )
    warnings = []
    if pair[0] == "lat" and found["x"] and found["y"]:
        warnings.append("used latitude and longitude; for x and y, add --columns x=x,y=y")
    elif pair[0] == "x" and found["z"]:
        warnings.append("left the z column out; for three dimensions, add --columns x=x,y=y,z=z")
    return {role: found[role][0] for role in pair}, warnings


def first_axis_in(heading: str) -> str | None:
    """The role that a heading such as "Lon/lat", "latlng" or "x, y" names first, if any."""
    for word in map(str.lower, _WORD.findall(heading)):
        for cut in range(len(word), 0, -1):
            if word[:cut] in _ROLE_OF and word[cut:] in ("", *_ROLE_OF):
                return _ROLE_OF[word[:cut]]
    return None


def name_column(header: Sequence[str]) -> int | None:
    for heading in _NAME_HEADINGS:
        if places := _columns_headed(header, {heading}):
            return places[0]
    return None


def headings_asked_for(columns: str) -> set[str]:
    """The headings that a `--columns` value refers to, in lower case."""
    wanted = {part.partition("=")[2].strip().lower() for part in columns.split(",")}
    return {heading for heading in wanted if heading and not heading.isdecimal()}


def column_called(text: str, header: Sequence[str], width: int) -> int:
    """By its heading, or by its number from 1."""
    headings, wanted = [cell.strip().lower() for cell in header], text.strip().lower()
    if wanted in headings:
        return headings.index(wanted)
    if not (wanted.isdecimal() and len(wanted) < 9):
        raise InputError(f"--columns names {quoted(wanted)}, and no column is so headed")
    if not 1 <= int(wanted) <= width:
        raise InputError(f"--columns needs column {int(wanted)}, and the table has {width}")
    return int(wanted) - 1


def roles_asked_for(columns: str, header: Sequence[str], width: int) -> Roles:
    """Read `--columns`: roles in the columns' order, or pairs such as `x=Easting` and `y=3`."""
    roles: Roles = {}
    for place, part in enumerate(columns.split(",")):
        role, paired, column = (piece.strip().lower() for piece in part.partition("="))
        role = _ROLE_OF.get(role, role)
        if role in ("id", "-", "_", ""):
            continue
        if role not in (*_HEADINGS, "name"):
            raise unknown("role in --columns", role, (*_HEADINGS, "name", "id"))
        place = column_called(column if paired else str(place + 1), header if paired else (), width)
        if role in roles or place in roles.values():
            raise InputError(f"--columns uses {role} or its column twice")
        roles[role] = place
    if roles.keys() - {"name"} not in ({"x", "y"}, {"x", "y", "z"}, {"lat", "lon"}):
        raise InputError("--columns must give x and y, or x, y and z, or lat and lon")
    return roles
