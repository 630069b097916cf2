"""Reading GeoJSON (RFC 7946)."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.geo.places import Places, leave_out_unplaced, read_places
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.records import cell_text, flattened
from gentsp_tui.formats.text.numbers import parse_number
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import counted, quoted

_DEPTHS = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2}
_TYPES = (*_DEPTHS, "Polygon", "MultiPolygon", "GeometryCollection", "Feature", "FeatureCollection")
OWN_MEMBERS = {"type", "features", "geometry", "geometries", "coordinates", "properties"}
_IN_DEGREES = re.compile(r"CRS84|\b4326$")
_PROJECTED = re.compile(r"\b(?:2\d{3}|3[0-7]\d\d|3857|[23]\d{4})$")
"""Beyond these, EPSG's numbers mix both kinds of system, and the coordinates have to tell."""


def is_geojson(nested: Any) -> bool:
    first = nested[0] if isinstance(nested, list) and nested else nested
    return isinstance(first, dict) and first.get("type") in _TYPES


def read_geojson(nested: Any, options: ReadOptions, inspection: Inspection) -> Problem:
    places = geojson_places(nested, options.sheet, inspection)
    system = nested.get("crs") if isinstance(nested, dict) else None
    name = cell_text(_part(_part(system, "properties"), "name"))
    sample = [[abs(parse_number(text) or 0) for text in pair] for pair in places.positions[:99]]
    degrees = 2 * sum(x <= 360 and y <= 90 for x, y in sample) > len(sample)
    if flat := bool(
        name and not _IN_DEGREES.search(name) and (_PROJECTED.search(name) or not degrees)
    ):
        inspection.doubt(f"read flat x and y, as the coordinates are projected ({quoted(name)})")
    return read_places(places, options, inspection, flat=flat)


def geojson_places(nested: Any, sheet: str | None, inspection: Inspection) -> Places:
    """Collect the document's points, or else the corners of its lines."""
    inspection.file_type, inspection.row_name = "GeoJSON", "feature"
    found, left_out = {"points": Places(), "lines": Places()}, []
    for number, feature in enumerate(_features(nested), 1):
        geometries, facts = _geometries(feature), _facts(feature)
        if not geometries:
            leave_out_unplaced(number, facts.get("name", ""), sheet, inspection)
        for geometry in geometries:
            kind = str(geometry.get("type"))
            if kind not in _TYPES:
                raise LineError(number, f"its geometry is of no known type: {quoted(kind)}")
            part = "points" if kind.endswith("Point") else "lines"
            for x, y in _positions(geometry.get("coordinates"), _DEPTHS.get(kind), number):
                found[part].add(number, x, y, facts if part == "points" else {})
            if not kind.endswith("Point"):
                left_out.append((number, kind, "length_km" in facts))
    parts = [part for part, places in found.items() if places]
    if not parts:
        raise InputError("this GeoJSON has no points: for areas, export their centroids")
    chosen = inspection.choose_sheet(parts, sheet or parts[0], parts[0])
    if chosen == "lines":
        found[chosen].drop_the_way_home(inspection)
        left_out = [each for each in left_out if each[1] not in _DEPTHS]
        if sheet is None:
            inspection.doubt("there are no points, so the corners of the lines are the cities")
    for number, kind, _ in left_out:
        inspection.skip(number, "shape", kind)
    if kinds := Counter(kind for _, kind, own_route in left_out if not own_route):
        shapes = " and ".join(counted(count, kind[:20]) for kind, count in kinds.items())
        way = (
            "; for the corners of lines, add --sheet lines"
            if len(parts) > 1 and sheet is None
            else ""
        )
        inspection.doubt(f"left out {shapes}{way}")
    return found[chosen]


def _part(whole: Any, key: str) -> Any:
    return whole.get(key) if isinstance(whole, dict) else None


def _features(nested: Any) -> list[Any]:
    features = nested.get("features") if _part(nested, "type") == "FeatureCollection" else nested
    return features if isinstance(features, list) else [features]


def _facts(feature: Any) -> dict[str, str]:
    """Collect a feature's properties, and whatever else it nests beside its geometry."""
    properties, geometry = _part(feature, "properties"), _part(feature, "geometry")
    facts = flattened(properties) if isinstance(properties, dict) else {}
    for whole in (each for each in (feature, geometry) if isinstance(each, dict)):
        if foreign := whole.keys() - OWN_MEMBERS - {"id", "bbox", "crs"}:
            facts |= flattened({key: whole[key] for key in whole if key in foreign})
    return facts


def _geometries(feature: Any) -> list[Mapping[str, Any]]:
    geometry = feature.get("geometry") if _part(feature, "type") == "Feature" else feature
    several = _part(geometry, "geometries")
    geometries = several if isinstance(several, list) else [geometry]
    return geometries if all(isinstance(each, dict) for each in geometries) else []


def _positions(coordinates: Any, depth: int | None, number: int) -> Iterator[tuple[str, str]]:
    if depth is None:
        return
    if not isinstance(coordinates, list) or len(coordinates) < (1 if depth else 2):
        raise LineError(number, "it lacks its coordinates")
    if depth:
        for inner in coordinates:
            yield from _positions(inner, depth - 1, number)
    elif (
        any(isinstance(each, list | dict) or "," in str(each) for each in coordinates[2:])
        or coordinates[4:]
    ):
        raise LineError(number, "its coordinates are more than one position")
    else:
        yield cell_text(coordinates[0]), cell_text(coordinates[1])
