"""Which column plays which role, as `--columns` says it."""

import shlex
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from gentsp_tui.formats.tables.columns.column_names import AXES
from gentsp_tui.model.errors import InputError, unknown
from gentsp_tui.model.routing import stop_data
from gentsp_tui.model.text import quoted

Roles: TypeAlias = dict[str, int]
"""The column of each role that a table has."""

PAIRS = {"latlon": ("lat", "lon"), "lonlat": ("lon", "lat"), "xy": ("x", "y"), "yx": ("y", "x")}
"""Roles of a column whose cells hold both coordinates."""

ROLES = ("name", "id", "x", "y", "z", "lat", "lon", "from", "to", "cost", *PAIRS, *stop_data.ROLES)
_COMPLETE = ({"x", "y"}, {"x", "y", "z"}, {"lat", "lon"}, {"from", "to"}, *({p} for p in PAIRS))
_EXTRAS = {"name", "id", "cost", *stop_data.ROLES}
_ROLE_OF = {word: axis for axis, words in AXES.items() for word in words}
_LONGEST_LIST = 6


def _parts(columns: str | None) -> list[tuple[str, str]]:
    """List each role, with the heading or number that it is given, if any."""
    return [("-", "") if _declines(*part) else part for part in _all_parts(columns)]


def _all_parts(columns: str | None) -> list[tuple[str, str]]:
    parts = (part.partition("=") for part in columns.split(",")) if columns else ()
    cleaned = ((role.strip().lower(), column.strip()) for role, _, column in parts)
    return [(_ROLE_OF.get(role, role), column) for role, column in cleaned]


def _declines(role: str, column: str) -> bool:
    return role in stop_data.ROLES and column.lower() == "none"


def roles_declined(columns: str | None) -> set[str]:
    """Give the roles that are to have no column, as in `prize=none`."""
    return {role for role, column in _all_parts(columns) if _declines(role, column)}


def roles_named(columns: str | None) -> set[str]:
    """Give the roles in a `--columns` value. `name` or `cost` alone leaves the rest to be found."""
    roles = {role for role, _ in _parts(columns)} - {"-", "_", ""}
    for role in sorted(roles.difference(ROLES)):
        raise unknown("role in --columns", role, (*ROLES, "matrix"))
    main = roles - _EXTRAS
    if (main and main not in _COMPLETE) or ("cost" in roles and main - {"from", "to"}):
        raise InputError(
            "--columns must give x and y, or x, y and z, or lat and lon, or from and to"
        )
    return roles


def settles_the_form(columns: str | None) -> bool:
    return bool(roles_named(columns) - _EXTRAS)


def headings_asked_for(columns: str | None) -> set[str]:
    """Give the headings that a `--columns` value names, in lower case."""
    return {text.lower() for _, text in _parts(columns) if text and not text.isdecimal()}


def roles_asked_for(columns: str | None, header: Sequence[str], width: int) -> Roles:
    """Read `--columns`: roles in the columns' order, or pairs such as `x=Easting` and `y=3`."""
    roles: Roles = {}
    for position, (role, column) in enumerate(_parts(columns), 1):
        if role not in ROLES:
            continue
        try:
            place = _column_called(column or str(position), header if column else (), width)
            if role in roles or place in roles.values():
                raise InputError(f"--columns uses {role} or its column twice")
        except InputError:
            if role != "id":  # An id may stand for any number of columns to pass over.
                raise
        else:
            roles[role] = place
    return roles


def notes_in(columns: str | None, header: Sequence[str]) -> list[int]:
    """Find the columns that are to be carried along with no warning, as in `-=Phone`."""
    named = (column for role, column in _all_parts(columns) if role == "-" and column)
    return [_column_called(column, header, len(header)) for column in named]


def without_stop_roles(columns: str | None) -> str | None:
    """Leave out the parts that are meant for a table of stops beside the distances."""
    parts = zip((columns or "").split(","), _all_parts(columns), strict=False)
    kept = (text for text, (role, own) in parts if not own or role not in ("-", *stop_data.ROLES))
    return ",".join(kept) or None


def columns_flag(
    roles: Mapping[str, int | None], width: int | None = None, given: str | None = None
) -> str:
    """Write the flag for a hint. It asks for these roles, where None stands for no column.

    A narrow table's `width` allows a list of roles in order. The flag keeps what was `given`.
    """
    if width is not None and width <= _LONGEST_LIST:
        role_of = {place: role for role, place in roles.items()}
        return _flag(None, [role_of.get(place, "-") for place in range(width)])
    parts = [f"{role}={'none' if place is None else place + 1}" for role, place in roles.items()]
    return _flag(given, parts)


def notes_flag(places: Sequence[int], given: str | None) -> str:
    """Write the flag that has these columns carried along with no warning."""
    return _flag(given, [f"-={place + 1}" for place in places])


def merged(earlier: str, later: str) -> str:
    """Join two values of `--columns`. The later wins a role or a column that both speak of."""
    new = _by_column(later)
    roles, columns = {role for role, _ in new} - {"-"}, {c.lower() for _, c in new} - {"none"}
    is_whole = later == "matrix" or roles - _EXTRAS in _COMPLETE
    if "matrix" in (earlier, later):
        if not is_whole:
            raise InputError(f"--columns matrix cannot be combined with --columns {later}")
        return later
    if is_whole:
        roles |= set(ROLES) - _EXTRAS
    kept = [(r, c) for r, c in _by_column(earlier) if r not in roles and c.lower() not in columns]
    return ",".join([later, *map("=".join, kept)])


def _by_column(columns: str) -> list[tuple[str, str]]:
    """List each role with its column, which is its position if it stands alone."""
    parts = enumerate(_all_parts(columns), 1)
    return [(role, own or str(n)) for n, (role, own) in parts if own or role not in ("-", "_", "")]


def _flag(given: str | None, parts: list[str]) -> str:
    replaced = {part.partition("=")[0] for part in parts} - {"-"}
    earlier = zip((given or "").split(","), _all_parts(given), strict=False)
    # A role that stood alone leaves a dash, for the roles after it count by their position.
    kept = ["-" if role in replaced else text for text, (role, _) in earlier]
    while kept and kept[-1] == "-":
        kept.pop()
    return f"--columns {shlex.quote(','.join([*kept, *parts]))}"


def _column_called(text: str, header: Sequence[str], width: int) -> int:
    """Find a column by its heading, or by its number from 1."""
    headings, wanted = [cell.strip().lower() for cell in header], text.lower()
    if wanted in headings:
        return headings.index(wanted)
    if not (wanted.isdecimal() and len(wanted) < 9):
        raise InputError(f"--columns names {quoted(wanted)}, and no column is so headed")
    if not 1 <= int(wanted) <= width:
        raise InputError(f"--columns needs column {int(wanted)}, and the table has {width}")
    return int(wanted) - 1
