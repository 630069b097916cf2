"""Finding the columns of coordinates, names and roads by their headings."""

import re
from collections.abc import Sequence, Set
from functools import lru_cache

from gentsp_tui.formats.tables.columns.headings import LIKELY, SURE, in_order, words_for
from gentsp_tui.model.cities.names import plain

AXES = {axis: words_for(axis, sureness=SURE) for axis in ("lat", "lon", "x", "y", "z")}
COSTS = tuple(map(words_for, ("cost", "distance", "time")))
"""The kinds of cost, in the order in which they are preferred."""

_ALSO_SIZES = {axis: words_for(axis, sureness=LIKELY) for axis in ("lat", "lon")}
"""Words that mean width and length too, and so yield to any other pair of coordinates."""
_END_PAIRS = (("u", "v"), ("i", "j"))
_NUMBERED_END = re.compile(r"([a-z]+?)[ _.-]?([12]|(?<=[ _.-])[ab])")
_WORD = re.compile(r"[^\W\d_]+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_BRACKETED = re.compile(r"[(\[].*[)\]]")
_LONGEST = 80


@lru_cache(maxsize=4096)
def _words(heading: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(plain(_HUMP.sub(" ", heading))))


def words_in(heading: str) -> tuple[str, ...]:
    return _words(heading) if len(heading) <= _LONGEST else ()


def columns_headed(header: Sequence[str], headings: Set[str]) -> list[int]:
    """Find the columns with just such a heading, or else with it as a word, as in `Lat (°)`."""
    exact = [p for p, cell in enumerate(header) if _phrase(cell[:_LONGEST]) in headings]
    if exact:
        return exact
    # Among nested keys, as `geometry.location.lat`, those that lie least deep count.
    depths = {
        place: cell.count(".")
        for place, cell in enumerate(header)
        if "." in cell and plain(cell.rpartition(".")[2][:_LONGEST]) in headings
    }
    return [place for place, depth in depths.items() if depth == min(depths.values())] or [
        place
        for place, cell in enumerate(header)
        if len(words := words_in(bare := _BRACKETED.sub("", cell[:_LONGEST]) or cell)) <= 3
        and (
            not headings.isdisjoint(words if len(words_in(cell)) > 3 else words_in(cell))
            or _phrase(bare) in headings
        )
    ]


def _phrase(heading: str) -> str:
    """Join two words, as "Vĩ độ"; but "Pos X" is no more exact than "Ref X"."""
    text = plain(heading.strip("# "))
    return re.sub("[ _]", "", text) if re.fullmatch(r"\S{2,}[ _]\S{2,}", text) else text


def coordinate_columns(header: Sequence[str]) -> dict[str, list[int]]:
    """Find the columns that could be each of the two axes that the header names."""
    for axes, loosely in ((("lat", "lon"), False), (("x", "y"), False), (("lat", "lon"), True)):
        found = {}
        for axis in axes:
            places = columns_headed(header, AXES[axis])
            if loosely:
                places = places or columns_headed(header, _ALSO_SIZES[axis])
            whole = [place for place in places if not is_part_of_degrees(header[place])]
            found[axis] = (whole if axis in _ALSO_SIZES else []) or places
        first, second = map(set, found.values())
        if first - second and second - first:
            return found
    return {}


def _has_words(row: Sequence[str]) -> bool:
    """Rule out a row of numbers alone, much sooner than the headings would."""
    return any(words_in(cell[:_LONGEST]) for cell in row)


def names_coordinates(row: Sequence[str]) -> bool:
    return _has_words(row) and bool(coordinate_columns(row))


def may_be_a_size(heading: str) -> bool:
    words = words_in(heading)
    return len(words) == 1 and any(words[0] in sizes for sizes in _ALSO_SIZES.values())


def is_part_of_degrees(heading: str) -> bool:
    """Tell a heading such as `LatM` or `lon_sec`, which stands beside whole degrees."""
    return not words_for("part of degrees").isdisjoint(words_in(heading)[-1:])


def hemisphere_o(heading: str) -> str | None:
    """Tell whether O is E or W in the language of a longitude's heading, if that shows."""
    word = "".join(words_in(heading))
    if any(stem in word for stem in ("lange", "laenge", "lengte")):
        return "E"
    return "W" if word in ("longitud", "longitudine") else None


def first_axis_in(heading: str) -> str | None:
    """Find the axis that a heading such as "Lon/lat", "latlng" or "x, y" names first, if any."""
    axis_of = {word: axis for axis, words in AXES.items() for word in words}
    for word in words_in(heading):
        for cut in range(len(word), 0, -1):
            if word[:cut] in axis_of and word[cut:] in ("", *axis_of):
                return axis_of[word[:cut]]
    return None


def end_columns(header: Sequence[str]) -> tuple[int, int] | None:
    """Find the columns that name where a road starts and where it ends."""
    cells = [plain(cell[:_LONGEST].strip("# ")) for cell in header]
    for first, second in (*_END_PAIRS, ("de", "a"), ("da", "a")):
        if first in cells and second in cells:
            return cells.index(first), cells.index(second)
    numbered = {
        m.groups(): p for p, cell in enumerate(cells) if (m := _NUMBERED_END.fullmatch(cell))
    }
    for (stem, mark), place in numbered.items():
        if (
            stem in words_for("place", sureness=SURE)
            and (other := (stem, {"1": "2", "a": "b"}.get(mark))) in numbered
        ):
            return place, numbered[other]
    starts, ends = (_ends_headed(header, words_for(end)) for end in ("from", "to"))
    pairs = [(a, b) for a in starts for b in ends if a != b]
    alike = [(a, b) for a, b in pairs if starts[a] == ends[b]]
    return next(iter(alike or pairs), None)


def _ends_headed(header: Sequence[str], headings: Set[str]) -> dict[int, set[str]]:
    """Find the columns of one end, each with its other words, as "city" in `from_city`."""
    found = {}
    for place, cell in enumerate(header):
        words = set(words_in(cell))
        if words & headings and (rest := words - headings) <= words_for("place"):
            found[place] = rest
    return found


def names_ends(row: Sequence[str]) -> bool:
    return _has_words(row) and end_columns(row) is not None


def name_column(header: Sequence[str]) -> int | None:
    places = (place for word in in_order("name") for place in columns_headed(header, {word}))
    return next(places, None)


def means_something_else(heading: str) -> bool:
    """Tell whether a heading names something other than a coordinate, apart from its unit."""
    words = words_in(_BRACKETED.sub("", heading[:_LONGEST]))
    others = words_for("id", "cost", "distance", "time", "other")
    return not others.isdisjoint(words) and words_for("direction").isdisjoint(words)
