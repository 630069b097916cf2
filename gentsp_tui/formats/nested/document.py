"""The account of a document's parts: each is either taken for the problem, or named as left out."""

import re
from collections.abc import Callable
from itertools import islice
from typing import Any

from gentsp_tui.formats.nested.parts import Part, parts_of, places_in
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.routing.looks import CLOCKS, looks_of
from gentsp_tui.formats.tables.columns.column_names import words_in
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.formats.text.numbers import looks_numeric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.routing.account import Concern, Entry, Looks, left_out
from gentsp_tui.model.text import listed, quoted

_OF_ROUTERS = {"code", "waypoints"}, {"vehicles", "jobs"}
_MOST_PARTS, _USUAL_SETTINGS = 20_000, 8


class Document:
    def __init__(self, nested: Any, inspection: Inspection) -> None:
        self.inspection = inspection
        self.top: dict[str, Any] = nested if isinstance(nested, dict) else {}
        self.parts = list(islice(parts_of(nested), _MOST_PARTS))
        """The parts that have not been taken."""
        if len(self.parts) == _MOST_PARTS:
            raise InputError(
                f"this is no table, and has more parts than the limit, {_MOST_PARTS:,}"
            )
        self.has_vehicles = False
        """Whether the number of its vehicles has been taken."""
        self.first_axis = "lon" if any(self.top.keys() >= keys for keys in _OF_ROUTERS) else ""
        """The axis that a location begins with, where the keys tell whose form this is."""
        if "visits" in self.top and any(e.path[-1:] == ("homeLocation",) for e in self.parts):
            self.first_axis = "lat"
            inspection.doubt("took each location for a latitude and a longitude, as in Timefold")

    def settings(self, word: str) -> list[Any]:
        """List the single values whose keys have this word."""
        return [part.value for part in self.parts if part.kind == "setting" and word in part.words]

    def take(self, wanted: Callable[[Part], object], places: int | None = 1) -> list[Part]:
        """Take the parts that are wanted, whose use accounts for so many `places` in each item."""
        marks = [(part, wanted(part)) for part in self.parts]
        self.parts = [part for part, taken in marks if not taken]
        taken = [part for part, taken in marks if taken]
        for part in taken if places is not None else ():
            items = (
                part.value
                if isinstance(part.value, list) and part.kind != "place"
                else [part.value]
            )
            if any(len(places_in(item)) > (places or 0) for item in items):
                self.inspection.doubt(f"left out a place that stands within {quoted(part.name)}")
        return taken

    def name_the_rest(self, cities: int, sheet_was_chosen: bool) -> None:
        """Account for the parts that are left, and warn of any that may hold places or costs."""
        inspection = self.inspection
        rest = [part for part in self.parts if part.value not in (None, [], {})]
        for part in rest:
            inspection.skip(0, "not used", part.name)
        weighty = [part.name for part in rest if _may_hold_places(part)]
        numbers = [p.name for p in rest if p.kind == "setting" and looks_numeric(str(p.value))]
        if len(numbers) > max(2 * cities, _USUAL_SETTINGS):
            weighty += numbers
        if not sheet_was_chosen and (sheets := [n for n in weighty if n in inspection.sheets]):
            inspection.doubt_sheets(sheets)
        if others := [name for name in weighty if name not in inspection.sheets]:
            inspection.doubt(
                f"left out {listed(others)}, which may hold places or costs: "
                f"to visit a place, give it a {inspection.row_name} with the others"
            )
        inspection.left_out += left_out(weighty, Concern.ALWAYS)
        inspection.left_out += (_entry(part) for part in rest if part.name not in weighty)
        fleet = self.top.get("vehicles") or self.top.get("num_vehicles") or 1
        several = len(fleet) > 1 if isinstance(fleet, list | dict) else str(fleet) != "1"
        if several and not self.has_vehicles:
            inspection.left_out += left_out(["several vehicles"])


def _entry(part: Part) -> Entry:
    """Judge an unused part by the words of its keys, and by the look of its values."""
    words = {word for key in part.path[-2:] for word in words_in(key)}
    if words & words_for("limit", "skills", "break", "pickup", "release"):
        return Entry(part.name, concern=Concern.UNLESS_DECLINED)
    values = part.value if isinstance(part.value, list) else [part.value]
    looks = looks_of([str(value) for value in values[:_USUAL_SETTINGS]])
    timed = looks in (*CLOCKS, Looks.DURATIONS)
    limiting = looks is Looks.NUMBERS and words & {"max", "limit", *words_for("time", "service")}
    concern = Concern.WITH_CONSTRAINTS if timed or limiting else Concern.NONE
    return Entry(part.name, concern=concern, looks=looks.value if timed else "")


def _may_hold_places(part: Part) -> bool:
    if part.kind == "setting" or words_for("other pair").intersection(words_in(part.name)):
        return False
    if (
        part.kind not in ("list", "rows")
        or part.words & words_for("nodes", "names")
        or len(part.path) == 1
    ):
        return True
    return len(re.findall(r"\d+", str(part.value))) > 1
