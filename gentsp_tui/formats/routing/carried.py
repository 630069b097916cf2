"""The columns that are only carried along: how each looks, and the flags that would use it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from gentsp_tui.formats.routing import looks as judge
from gentsp_tui.formats.routing.cells import is_empty
from gentsp_tui.formats.routing.roles import Top, is_not_held, phrase_of, unit_in
from gentsp_tui.formats.tables.columns.column_names import means_something_else, words_in
from gentsp_tui.formats.tables.columns.headings import SURE, words_for
from gentsp_tui.formats.tables.columns.roles import Roles, columns_flag, notes_flag
from gentsp_tui.model.routing.account import Concern, Entry, Looks
from gentsp_tui.model.routing.stop_data import HOURS, ROLES

_MOST_HINTED = 12
_MEANINGS = {
    "hours": "they are the stops' hours",
    "opens": "that is when a stop opens",
    "closes": "that is when a stop closes",
    "service": "that is the time spent at a stop",
    "demand": "that is the demand",
    "after": "those stops must come earlier",
    "before": "those stops must come later",
}
_PLAIN = (Looks.NUMBERS, Looks.AMOUNTS, Looks.NUMERIC_TIMES)
_STRONG = (Looks.WINDOWS, Looks.TIMES, Looks.STOPS)


class Carried(NamedTuple):
    """A table's unused columns, with what is needed to judge them."""

    header: Sequence[str]
    top: Top
    decimal: str
    used: Mapping[str, int]
    """The place of each role that is taken."""
    depot: int
    names: Sequence[str]
    """The stops' names, without case or accents."""
    ids: Sequence[str]
    flag: str | None
    """The value of `--columns`, which a hint repeats."""
    works: Callable[[Roles], bool]
    """A function that tells whether the table can be read with these further roles."""

    def entries(self, places: Sequence[int]) -> dict[int, Entry]:
        looks = {place: self._looks(place) for place in places}
        pairs = dict(self._pairs(looks))
        entries: dict[int, Entry] = {}
        for place in places:
            pair, own = pairs.get(place, {}), looks[place]
            concern = self._concern(place, own, bool(pair))
            own = Looks.PAIRS if len(pair) == 2 and own in _PLAIN else own
            entry = Entry(self.header[place], concern=concern, looks=own.value)
            if own or concern:
                few = sum(bool(each.hint) for each in entries.values()) < _MOST_HINTED
                entry = entry._replace(hint=self._hint(place, own, pair) if few else "")
            entries[place] = entry
        return entries

    def _looks(self, place: int) -> Looks:
        cells = self.top(place)
        looks = judge.looks_of(cells, self.decimal)
        if looks is Looks.NOTHING and judge.name_other_stops(cells, self.names):
            return Looks.STOPS
        # Small amounts are ids too, but most stops have an amount.
        sparse = 2 * sum(not is_empty(cell) for cell in cells) <= len(cells)
        may_be_ids = looks is Looks.NOTHING or (looks is Looks.NUMBERS and sparse)
        if may_be_ids and judge.name_other_stops(cells, self.ids or self.names):
            return Looks.STOPS
        if looks in (Looks.NOTHING, Looks.NUMBERS) and judge.are_quantities(cells):
            return Looks.NOTHING if self._is_a_fact(place) else Looks.QUANTITIES
        if looks is Looks.NUMBERS and not self._is_timed(place):
            if self._is_a_fact(place):
                return Looks.NOTHING
            if judge.are_numeric_times(cells):
                return Looks.NUMERIC_TIMES
            return Looks.AMOUNTS if judge.are_amounts(cells, self.depot, self.decimal) else looks
        return Looks.LABELS if not looks and judge.are_numbered_labels(cells) else looks

    def _is_timed(self, place: int) -> bool:
        """Tell whether a word of the heading speaks of time."""
        words = words_for("time", *HOURS, "service", sureness=SURE) | words_for("limit")
        heading = self.header[place]
        return bool(words.intersection(words_in(heading)) or unit_in(heading))

    def _is_a_fact(self, place: int) -> bool:
        """Tell whether the heading names something that asks nothing of a route, as a price."""
        heading = self.header[place]
        asks = is_not_held(heading) or words_for("demand").intersection(words_in(heading))
        return means_something_else(heading) and not asks and not self._is_timed(place)

    def _may_be_the_service(self, place: int) -> bool:
        lacking = "service" not in self.used and not self.used.keys().isdisjoint(HOURS)
        return lacking and judge.could_be_stays(self.top(place), self.decimal)

    def _pairs(self, looks: Mapping[int, Looks]) -> Iterator[tuple[int, Roles]]:
        """Find successive columns that could be the ends of windows. One may be in use."""
        singles = (Looks.TIMES, Looks.DATES, *_PLAIN)
        free = {place for place in looks if looks[place] in singles}
        used = {self.used[role] for role in HOURS if role in self.used}
        for first, second in pairwise(sorted(free | used)):
            roles = {"opens": first, "closes": second}
            new = {role: p for role, p in roles.items() if self.used.get(role) != p}
            unused = new and free.issuperset(new.values()) and self.used.keys().isdisjoint(new)
            if unused and judge.are_windows(self.top(first), self.top(second), self.decimal):
                free -= {*new.values()}
                yield from ((each, new) for each in new.values())

    def _concern(self, place: int, looks: Looks, paired: bool) -> Concern:
        heading = self.header[place]
        if not judge.filled_cells(self.top(place)):
            return Concern.NONE
        headed = phrase_of(heading) in words_for(*ROLES, "limit", sureness=SURE)
        if headed or looks in _STRONG or (paired and looks is Looks.DATES):
            return Concern.UNLESS_DECLINED
        if is_not_held(heading, looks):
            return Concern.UNLESS_DECLINED
        if looks is Looks.NUMBERS and not paired and not self._is_timed(place):
            return Concern.WITH_CONSTRAINTS if self._may_be_the_service(place) else Concern.NONE
        return Concern.WITH_CONSTRAINTS if looks else Concern.NONE

    def _hint(self, place: int, looks: Looks, pair: Roles) -> str:
        """Offer each role that is free and that the cells fit, and a way to end the warning."""
        ways = [
            f"if {_MEANINGS[meaning]}, add {columns_flag(roles, given=self.flag)}"
            for meaning, roles in self._ways(place, looks, pair)
            if self.used.keys().isdisjoint(roles) and self.works(roles)
        ]
        notes = notes_flag([*pair.values()] or [place], self.flag)
        if looks is Looks.QUANTITIES and not ways:
            ways = ["to use them, write times as 9:30, and amounts as plain numbers in one unit"]
        return "; ".join([*ways, f"if the plan need not heed that, add {notes}"])

    def _ways(self, place: int, looks: Looks, pair: Roles) -> list[tuple[str, Roles]]:
        if is_not_held(self.header[place], looks):
            return []
        if pair:
            return [("hours" if len(pair) == 2 else next(iter(pair)), pair)]
        if looks in (Looks.WINDOWS, Looks.PAIRS):
            return [("hours", {"opens": place})]
        numbers = ("service", "demand") if self._may_be_the_service(place) else ("demand",)
        roles = {
            Looks.TIMES: ("closes", "opens", "service"),
            Looks.NUMERIC_TIMES: ("closes", "demand"),
            Looks.DATES: ("closes", "opens"),
            Looks.DURATIONS: ("service",),
            Looks.STOPS: ("after", "before"),
            Looks.AMOUNTS: ("demand", "service", "closes"),
            Looks.QUANTITIES: ("demand",),
            Looks.NUMBERS: ("service", "closes") if self._is_timed(place) else numbers,
        }
        return [(role, {role: place}) for role in roles.get(looks, ())]
