"""What an extract and a server have in common: OSRM's table and route services."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import quoted

Report: TypeAlias = Callable[[str, float], None]
"""A callback that gets the task's name and the share that is done. It may raise to cancel."""

_COORDINATE = re.compile(r"\bcoordinate (\d{1,6})\b")
_LARGEST_FIGURE = 1e10
"""No leg by road takes so many seconds or metres. OSRM's own figures end at 2³¹ tenths."""
_ROUNDING_METRES, _NEAR_SECONDS = 20.0, 60.0
"""Between places that almost coincide, OSRM's rounding gives lengths a little below zero."""


class TooBigError(InputError):
    """The request has more places than the router takes."""


class PlaceError(InputError):
    """The router refused a request because of one place, given as its latitude and longitude."""

    def __init__(self, text: str, place: Reals) -> None:
        super().__init__(text)
        self.place = place


def refusal(text: str, lonlat: Reals) -> InputError:
    """Make the error for OSRM's message, which may name a coordinate by its index in `lonlat`."""
    if (named := _COORDINATE.search(text)) and int(named[1]) < len(lonlat):
        return PlaceError(text, lonlat[int(named[1]), ::-1])
    return InputError(text)


class Tables(NamedTuple):
    """The figures of `Roads` that a router supplies."""

    seconds: Reals
    km: Reals
    moved: Reals


class Router(ABC):
    """A source of road data. `places` have the latitude first, and `lonlat` the longitude."""

    source: str
    """The router's path or address, without any secret, so that it can be shown and stored."""
    page: int
    """The most rows or columns of a table to ask for at once."""

    @abstractmethod
    def table(self, lonlat: Reals, sources: Sequence[int], destinations: Sequence[int]) -> Any:
        """Ask OSRM for durations and distances. An empty list of indexes means every place."""

    @abstractmethod
    def route(self, lonlat: Reals) -> Any:
        """Ask OSRM for a route's full geometry as GeoJSON. It may turn round at a stop."""

    def tables(self, places: Reals, report: Report) -> Tables:
        """Fetch every leg, a page at a time. The pages shrink until the router takes them."""
        count = len(places)
        tables = Tables(
            seconds=np.zeros((count, count)), km=np.zeros((count, count)), moved=np.zeros(count)
        )
        waiting = [(range(count), range(count))] if count > 1 else []
        while waiting:
            rows, columns = waiting.pop()
            if max(len(rows), len(columns)) > self.page:
                waiting += [(a, b) for a in self._pages(rows) for b in self._pages(columns)][::-1]
                continue
            left = len(rows) * len(columns) + sum(len(a) * len(b) for a, b in waiting)
            report("Finding the times between places", 1 - left / count**2)
            try:
                self._fill(tables, places, rows, columns)
            except TooBigError:
                if (size := max(len(rows), len(columns))) == 1:
                    raise
                self.page = math.ceil(size / 2)
                waiting.append((rows, columns))
        if np.isinf(tables.seconds).all():
            raise InputError(f"{self.source} knows none of these places: its table is all null")
        for table in (tables.seconds, tables.km):
            np.fill_diagonal(table, 0.0)
        return tables

    def ways(self, places: Reals) -> list[Reals]:
        """Fetch the way from each place to the next, as latitudes and longitudes."""
        try:
            reply = self.route(places[:, ::-1])
        except TooBigError:
            if len(places) == 2:
                raise
            half = len(places) // 2
            return self.ways(places[: half + 1]) + self.ways(places[half:])
        try:
            line = _numbers(reply["routes"][0]["geometry"]["coordinates"])
            stops = _numbers([each["location"] for each in reply["waypoints"]])
            on_the_globe = np.abs(np.concatenate([line, stops])) <= (180, 90)
            if stops.shape != (len(places), 2) or not on_the_globe.all():
                raise ValueError
        except (LookupError, TypeError, ValueError):
            raise InputError(f"{self.source} gave no geometry") from None
        cuts = [0]
        for stop in stops[1:-1]:
            cuts.append(cuts[-1] + int(np.abs(line[cuts[-1] :] - stop).sum(axis=1).argmin()))
        return [line[first : last + 1, ::-1].copy() for first, last in pairwise([*cuts, len(line)])]

    def _pages(self, indexes: range) -> list[range]:
        return [indexes[first : first + self.page] for first in range(0, len(indexes), self.page)]

    def _fill(self, tables: Tables, places: Reals, rows: range, columns: range) -> None:
        if rows == columns and len(rows) > 1:
            reply = self.table(places[rows][:, ::-1], (), ())
        else:
            both = places[[*rows, *columns]][:, ::-1]
            reply = self.table(both, range(len(rows)), range(len(rows), len(both)))
        block = slice(rows.start, rows.stop), slice(columns.start, columns.stop)
        seconds, metres = self._legs(reply, (len(rows), len(columns)))
        tables.seconds[block], tables.km[block] = seconds, metres / 1000
        try:
            moved = _numbers([[each["distance"] for each in reply["sources"]]]).reshape(len(rows))
            if not (np.isfinite(moved) & (moved >= 0)).all():
                raise ValueError
        except (LookupError, TypeError, ValueError):
            moved = np.full(len(rows), np.nan)
        tables.moved[block[0]] = np.maximum(tables.moved[block[0]], moved)  # Pages may differ.

    def _legs(self, reply: Any, shape: tuple[int, int]) -> tuple[Reals, Reals]:
        """Read a page's seconds and metres, and refuse any figure that no road could have."""
        found = []
        for key in ("durations", "distances"):
            try:
                found.append(_numbers(reply[key]))
                if found[-1].shape != shape:
                    raise LookupError
            except (LookupError, TypeError):
                raise InputError(f"{self.source} gave no table of {key} for these places") from None
            except ValueError as error:
                raise InputError(f"{self.source} gave a table of {key} with {error}") from None
        seconds, metres = found
        least_metres = np.where(seconds <= _NEAR_SECONDS, -_ROUNDING_METRES, 0.0)
        wrong = (seconds < 0) | (metres < least_metres) | (np.isinf(seconds) != np.isinf(metres))
        if wrong.any():
            leg = f"{seconds[wrong][0]:g} s and {metres[wrong][0]:g} m".replace("inf", "null")
            raise InputError(f"{self.source} gave a leg of {leg}, which is impossible")
        return seconds, np.maximum(metres, 0.0)


def _numbers(rows: Any) -> Reals:
    """Read rows of JSON numbers, with `inf` for null. A `ValueError` names any other cell."""
    if len(set(map(len, rows))) != 1:
        raise TypeError
    for cell in chain.from_iterable(rows):
        if cell is not None and not (type(cell) in (float, int) and abs(cell) <= _LARGEST_FIGURE):
            raise ValueError(f"the impossible value {quoted(str(cell))}")
    values = np.array(rows, float)
    return np.where(np.isnan(values), np.inf, values)
