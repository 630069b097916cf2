"""Reading GPX and KML, and telling them from other XML."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.parsers import expat

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.geo.places import Places, leave_out_unplaced, read_places
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import quoted

_DEEPEST, _MOST_PARTS = 100, 10_000
_PLACES = ("wpt", "rtept", "trkpt", "Placemark")
_FACTS = ("name", "desc", "description", "cmt", "address", "ele")
_CHUNK = 2**20
_OTHERS = {
    "svg": "a picture",
    "html": "a web page: copy its table into a spreadsheet",
    "osm": "OpenStreetMap data: export its points as GeoJSON or GPX",
    "Workbook": "a workbook of Excel 2003: save it as xlsx or CSV",
}


def read_xml(text: str, options: ReadOptions, inspection: Inspection) -> Problem:
    return read_places(xml_places(text, options.sheet, inspection), options, inspection)


def xml_places(text: str, sheet: str | None, inspection: Inspection) -> Places:
    """Collect the file's waypoints or placemarks; or else those of a route, a track or a line."""
    reader = _Reader(sheet, inspection)
    reader.parse(text)
    parts = sorted(reader.parts, key=lambda name: not name.startswith(("points", "waypoints")))
    parts.sort(key=lambda name: name.startswith("track"))
    if not parts:
        linked = (
            ", only a link to them: export the places themselves" if "NetworkLink" in text else ""
        )
        raise InputError(f"this {inspection.file_type} file has no places{linked}")
    chosen = inspection.choose_sheet(parts, sheet, parts[0])
    if not chosen.endswith("points"):
        reader.parts[chosen].drop_the_way_home(inspection)
    if chosen.startswith(("track", "line")) and sheet is None:
        inspection.doubt(f"there are no separate places, so the points of {chosen} are the cities")
    return reader.parts[chosen]


def _refuse_entities(*_: object) -> None:
    raise InputError("this XML declares entities, which are not read")


@dataclass
class _Place:
    """A waypoint or placemark, while it is being read."""

    line: int
    attributes: Mapping[str, str]
    facts: dict[str, str] = field(default_factory=dict)
    shapes: list[tuple[str, str]] = field(default_factory=list)
    """The kind of each geometry, and its coordinates."""
    track: list[str] = field(default_factory=list)


class _Reader:
    """A reader of a stream of elements, which keeps only places. Namespaces do not count."""

    def __init__(self, sheet: str | None, inspection: Inspection) -> None:
        self.parts: dict[str, Places] = {}
        self._sheet, self._inspection = sheet, inspection
        self._parser = expat.ParserCreate()
        self._path: list[str] = []
        self._text: list[str] = []
        self._place: _Place | None = None
        self._key = ""
        self._strays = False
        self._above = 0
        """Blank lines before the first tag, which XML does not allow."""
        self._counts = {"rte": 0, "trk": 0, "line": 0}

    def parse(self, text: str) -> None:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = lambda data: self._text.append(data) if self._place else None
        parser.EntityDeclHandler = _refuse_entities
        blank = len(text) - len(text.lstrip())
        self._above = text.count("\n", 0, blank)
        try:
            for first in range(blank, len(text), _CHUNK):
                parser.Parse(text[first : first + _CHUNK])
            parser.Parse("", True)
        except expat.ExpatError as error:
            what = self._inspection.file_type or "XML"
            cause = f"this {what} is damaged: {expat.ErrorString(error.code)}"
            raise LineError(error.lineno + self._above, cause) from None

    def _start(self, tag: str, attributes: Mapping[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not self._path:
            if tag.lower() not in ("gpx", "kml", "document"):
                what = _OTHERS.get(tag, f"XML that begins with {quoted(tag)}, and not GPX or KML")
                raise InputError(f"this is {what}")
            self._inspection.file_type = "GPX" if tag.lower() == "gpx" else "KML"
        if len(self._path) > _DEEPEST or len(self.parts) > _MOST_PARTS:
            raise InputError("this XML is nested too deeply, or has too many parts")
        self._path.append(tag)
        self._text.clear()
        line = self._parser.CurrentLineNumber + self._above
        if tag in ("rte", "trk"):
            self._counts[tag] += 1
        elif tag in _PLACES:
            if self._place:
                raise LineError(line, f"this {tag} stands within another place")
            self._place = _Place(line, attributes)
        elif "lat" in attributes or (
            tag in ("coordinates", "coord") and "Placemark" not in self._path
        ):
            self._inspection.skip(line, "element", tag)
            if not self._strays:
                self._inspection.doubt(
                    f"left out the place in <{tag}> on line {line}, and any like it"
                )
            self._strays = True
        elif tag in ("Data", "SimpleData"):
            self._key = attributes.get("name", "")

    def _end(self, _: str) -> None:
        tag, place = self._path.pop(), self._place
        text = "".join(self._text).strip()
        self._text.clear()
        if place is None:
            return
        parent = self._path[-1] if self._path else ""
        if tag == "Placemark":
            self._add_placemark(place)
        elif tag in _PLACES:
            self._add_waypoint(tag, place)
        elif tag == "coord":
            place.track.append(",".join(text.split()))
        elif tag in ("coordinates", "Track", "Model"):
            own = (parent, text) if tag == "coordinates" else (tag, " ".join(place.track))
            place.shapes.append(own)
            place.track.clear()
        elif text and tag in ("value", "SimpleData"):
            place.facts.setdefault(self._key, text)
        elif text and tag in _FACTS and parent in _PLACES:
            place.facts[tag] = text

    def _add(self, part: str, place: _Place, x: str, y: str, facts: Mapping[str, str]) -> None:
        self.parts.setdefault(part, Places()).add(place.line, x, y, facts)

    def _add_waypoint(self, tag: str, place: _Place) -> None:
        routes, tracks = self._counts["rte"], self._counts["trk"]
        part = {"wpt": "waypoints", "rtept": f"route {routes}", "trkpt": f"track {tracks}"}[tag]
        x, y = (place.attributes.get(axis, "") for axis in ("lon", "lat"))
        self._add(part, place, x, y, place.facts)
        self._place = None

    def _add_placemark(self, place: _Place) -> None:
        name, self._place = quoted(place.facts.get("name", "")), None
        if not place.shapes:
            leave_out_unplaced(
                place.line, place.facts.get("name", ""), self._sheet, self._inspection
            )
        for kind, text in place.shapes:
            corners = [each.split(",") for each in re.sub(r"\s*,\s*", ",", text).split()]
            if kind == "Point":
                for x, y, *_ in ([*corner, ""] for corner in corners or [[""]]):
                    self._add("points", place, x, y, place.facts)
            elif kind in ("LineString", "Track") and corners:
                self._counts["line"] += 1
                for x, y, *_ in ([*corner, ""] for corner in corners):
                    self._add(f"line {self._counts['line']}", place, x, y, {})
            else:
                self._inspection.skip(place.line, "shape", place.facts.get("name", kind))
                self._inspection.doubt(f"left out {name} on line {place.line}, which is no point")
