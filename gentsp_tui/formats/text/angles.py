"""Latitudes and longitudes with minutes, seconds or a hemisphere, as in 61°22′30″N."""

import re

from gentsp_tui.formats.text.numbers import parse_number, tidied

_FIGURE = r"\d{1,3}(?:[.,]\d+)?"
_DEGREES = r"(?:[°º˚:]|deg\b|d(?= ?\d))"
_BODY = (
    rf"([-+]?)({_FIGURE})(?:(?: *{_DEGREES} *| +|-)({_FIGURE})"
    rf"(?:(?: *['′‘´:m] *| +|-)({_FIGURE}) *(?:\"|″|”|“|''|′′|´´|s(?= *[NSEWO]))?| *['′‘´m]?)"
    rf"| *{_DEGREES}?)"
)
_ANGLE = re.compile(rf"(?:([NSEWO]) *)?{_BODY} *([NSEWO])?", re.IGNORECASE)
_MARKED = re.compile(r"[°º˚]|\d[.,: -]\d.*[NSEW]$|^[NSEW] ?\d+[.,: ]\d")
_HEMISPHERES = {"lat": "NS", "lon": "EW"}


def is_angle(cell: str) -> bool:
    """Tell whether the cell can only be an angle."""
    return bool(_MARKED.search(cell.strip()[:40]) and _ANGLE.fullmatch(tidied(cell)))


def axis_of(cell: str) -> str | None:
    """Give "lat" or "lon", if the angle names its hemisphere."""
    match = _ANGLE.fullmatch(tidied(cell))
    letter = match and (match[1] or match[6])
    return ("lat" if letter.upper() in "NS" else "lon") if letter else None


def parse_angle(cell: str, axis: str, decimal: str, o_means: str | None) -> float:
    """Give decimal degrees, or raise `ValueError`.

    O is east in German and Dutch, and west in French and Spanish. `o_means` says which, if known.
    """
    plain = parse_number(cell, decimal)
    return _degrees(cell, axis, o_means) if plain is None else plain


def _degrees(cell: str, axis: str, o_means: str | None) -> float:
    match = _ANGLE.fullmatch(tidied(cell))
    if match is None or (match[1] and match[6]):
        raise ValueError("is not a number")
    before, sign, *figures, after = match.groups()
    parts = [float(figure.replace(",", ".")) for figure in figures if figure]
    if max(parts[1:], default=0) > 60 or not all(part.is_integer() for part in parts[:-1]):
        raise ValueError("is not degrees, minutes and seconds")
    letter = (before or after or "").upper()
    if letter == "O":
        if o_means is None:
            raise ValueError("may be east (Ost) or west (Ouest): write E or W")
        letter = o_means
    if letter not in _HEMISPHERES[axis]:
        raise ValueError(f"is a {'longitude' if axis == 'lat' else 'latitude'}")
    if sign == "-" and letter in ("N", "E"):
        raise ValueError("has a sign that contradicts its hemisphere")
    size = sum(part / 60.0**rank for rank, part in enumerate(parts))
    return -size if sign == "-" or letter in ("S", "W") else size
