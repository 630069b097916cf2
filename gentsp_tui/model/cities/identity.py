"""Which of a problem's stops a plan means: by its id, else its name, else its coordinates.

A row's index says nothing once a file has been sorted, so it counts only where a plan has nothing
else, and to tell twins apart.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import quoted

_KEYS = (
    ("id", "name", "position"),
    ("name", "position"),
    ("id", "name"),
    ("id", "position"),
    ("id",),
    ("name",),
    ("position",),
)
"""Two things that agree outweigh one, for ids may be no more than the numbers of the rows."""


class Stop(NamedTuple):
    """What a file says of one stop. What it does not say is empty."""

    id: str = ""
    name: str = ""
    position: tuple[float | str, ...] = ()
    row: int | None = None
    """This is its index in the problem that the plan was made for."""
    cells: tuple[str, ...] = ()
    """The rest of its row can tell it from a twin."""

    def __str__(self) -> str:
        if self.name or self.id:
            return quoted(self.name) if self.name else f"the stop with id {self.id}"
        return f"the stop at {', '.join(str(each).removesuffix('.0') for each in self.position)}"


def identify(
    visits: Sequence[Stop], stops: Sequence[Stop], shared: Collection[int] = ()
) -> list[int | None]:
    """Return the index among `stops` of each visit, or None for one that is gone.

    The `shared` stops, such as the depot, are visited by every route.
    """
    cities: list[int | None] = [None] * len(visits)
    taken: set[int] = set()
    # Without names, coordinates that are all still there show that only the ids have changed.
    unmoved = {stop.position for stop in stops} >= {visit.position for visit in visits}
    by_position = unmoved and not any(visit.name for visit in visits)
    for names in (("id", "position"), ("position",), *_KEYS) if by_position else _KEYS:
        waiting = [n for n, visit in enumerate(visits) if cities[n] is None and _has(visit, names)]
        key_of, alike, earlier = (
            attrgetter(*names),
            defaultdict[object, list[Any]](list),
            dict[Stop, int](),
        )
        for city, stop in enumerate(stops if waiting else ()):
            alike[key_of(stop)].append(city)
        for place in waiting:
            visit = visits[place]
            if visit.row is None or visit not in earlier:
                likely = alike.get(key_of(visit), [])
                if likely[1:2] and visit.row not in taken and _is_in_its_row(visit, stops):
                    likely = [visit.row]  # That spares a search among many namesakes.
                if free := [c for c in likely if c not in taken or c in shared]:
                    earlier[visit] = _likeliest(visit, free, stops)
                    taken.add(earlier[visit])
            cities[place] = earlier.get(visit)
    for place, visit in enumerate(visits):
        if cities[place] is None and _goes_by_index(visit, stops):
            cities[place] = visit.row
    return cities


def changes(visit: Stop, stop: Stop) -> list[str]:
    """Name what differs between a stop of a plan and the one that it was taken for."""
    differing = {
        "name": visit.name and stop.name and visit.name != stop.name,
        "position": visit.position and not _are_close(visit.position, stop.position),
    }
    return [name for name, differs in differing.items() if differs]


def _has(visit: Stop, names: Sequence[str]) -> bool:
    return all(getattr(visit, name) for name in names)


def _is_in_its_row(visit: Stop, stops: Sequence[Stop]) -> bool:
    if visit.row is None or visit.row >= len(stops):
        return False
    stop = stops[visit.row]
    same = (visit.id, visit.name, visit.cells) == (stop.id, stop.name, stop.cells)
    return same and _are_close(visit.position, stop.position)


def _likeliest(visit: Stop, cities: list[int], stops: Sequence[Stop]) -> int:
    if len(cities) == 1:
        return cities[0]

    def likeness(city: int) -> tuple[bool, int, bool]:
        same = (a == b for a, b in zip(visit.cells, stops[city].cells, strict=False))
        return _are_close(visit.position, stops[city].position), sum(same), city == visit.row

    best, second = sorted(cities, key=likeness, reverse=True)[:2]
    if likeness(best) == likeness(second) and not visit.position:
        raise InputError(f"several stops could be {visit}: add their ids or their coordinates")
    return best


def _goes_by_index(visit: Stop, stops: Sequence[Stop]) -> bool:
    """The index counts if there is nothing else, or only coordinates that have been rounded."""
    if visit.row is None or visit.id or visit.name:
        return False
    known = visit.row < len(stops)
    return not visit.position or (known and _are_close(visit.position, stops[visit.row].position))


def _are_close(written: Sequence[float | str], exact: Sequence[float | str]) -> bool:
    """Tell whether coordinates are the same, to as many decimals as a plan gives them."""
    for a, b in zip(written, exact, strict=False):
        if isinstance(a, float) and isinstance(b, float) and a != b:
            decimals = next((n for n in range(15) if round(a, n) == a), 15)
            if not math.isclose(a, b, rel_tol=1e-9, abs_tol=0.51 * 10**-decimals):
                return False
        elif a != b:
            return False
    return True
