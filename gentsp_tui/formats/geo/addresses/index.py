"""The houses, streets and places of an extract. They are read once, and then kept in the cache."""

import contextlib
import os
from collections import defaultdict
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gentsp_tui.formats.geo.addresses.spelling import key_of
from gentsp_tui.formats.geo.extracts import cached_for, suffix_of
from gentsp_tui.formats.stored.archive import read_archive, write_archive
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError

_CACHED = "addresses-1.npz"
_TOWNS = ("city", "town", "village")
_REACH_KM = {"city": 8.0, "town": 3.0, "village": 1.5, "suburb": 1.5, "quarter": 1.0, "hamlet": 1.0}
"""A house within so many km of a place may have it in its address, whichever is nearer."""
_NODES_FOR_A_POINT = 8


class Spot(NamedTuple):
    """A house, or a point on a street. What the extract does not say of it is empty."""

    latitude: float
    longitude: float
    street: str
    number: str = ""
    town: str = ""
    postcode: str = ""


class Place(NamedTuple):
    latitude: float
    longitude: float
    name: str
    kind: str


def km_between(spot: Spot, points: Reals) -> Reals:
    return Metric.GREAT_CIRCLE.distances(np.array([spot[:2]]), points.reshape(-1, 2))


class AddressIndex:
    def __init__(self, spots: list[Any], places: list[Any], countries: list[str]) -> None:
        self.streets: dict[str, list[Spot]] = defaultdict(list)
        """The houses and the points of each street, by its key."""
        key = lru_cache(maxsize=None)(key_of)
        for spot in map(Spot._make, spots):
            self.streets[key(spot.street)].append(spot)
        self.countries, self._places = set(map(key_of, countries)), list(map(Place._make, places))
        self._towns = [each for each in self._places if each.kind in _TOWNS] or self._places
        self._centres = np.array([each[:2] for each in self._towns])
        houses = [spot for own in self.streets.values() for spot in own if spot.number]
        names = (*(each.name for each in self._places), *(each.town for each in houses))
        self.town_names = {key(name): name for name in names if name}
        self.postcodes: dict[str, list[Spot]] = defaultdict(list)
        for house in (each for each in houses if each.postcode):
            self.postcodes["".join(filter(str.isdigit, house.postcode))].append(house)

    def town_of(self, spot: Spot) -> str:
        """Give the town that the extract states, or else the nearest."""
        if spot.town or not self._towns:
            return spot.town
        return self._towns[int(km_between(spot, self._centres).argmin())].name

    def may_lie_in(self, spot: Spot, town: str) -> bool:
        """Tell whether a spot is so near a place, given by its key, that it may belong to it."""
        places = [each for each in self._places if key_of(each.name) == town]
        if not places:
            return False
        reach = np.array([_REACH_KM[each.kind] for each in places])
        reach = np.maximum(reach, 1.5 * km_between(spot, self._centres).min())
        return bool((km_between(spot, np.array([each[:2] for each in places])) <= reach).any())


def index_of(extract: str) -> AddressIndex:
    if not os.path.isfile(path := os.path.expanduser(extract)):  # noqa: PTH111, PTH113 - Path may raise.
        raise InputError(f"there is no extract {extract}")
    try:
        return _loaded(cached_for(Path(path), _CACHED), Path(path))
    except OSError as error:
        raise InputError(f"cannot use {error.filename or path}: {error.strerror}") from None


@lru_cache(maxsize=1)
def _loaded(cached: Path, extract: Path) -> AddressIndex:
    with contextlib.suppress(Exception):  # A damaged archive raises a dozen kinds.
        return AddressIndex(**read_archive(cached))
    if not find_spec("osmium"):
        raise InputError("to look addresses up, install the extra: pip install '.[roads]'")
    try:
        contents = _read(extract)
    except RuntimeError as error:
        raise InputError(f"{extract} cannot be read as an extract: {error}") from None
    with contextlib.suppress(OSError):  # Trouble with the cache only costs time.
        write_archive(cached, contents)
    return AddressIndex(**contents)


def _read(extract: Path) -> dict[str, Any]:
    import osmium

    file = osmium.io.File(str(extract), suffix_of(extract).lstrip("."))
    objects = osmium.FileProcessor(file).with_areas(osmium.filter.KeyFilter("addr:housenumber"))
    wanted = osmium.filter.KeyFilter("addr:housenumber", "highway", "place", "admin_level")
    spots, places, countries = list[Spot](), list[Place](), set[str]()
    each: Any
    for each in objects.with_filter(wanted):
        tags, points = each.tags, _points_of(each)
        if tags.get("place") == "country" or tags.get("admin_level") == "2":
            countries |= {tag.v for tag in tags if "name" in tag.k or tag.k.startswith("ISO")}
        if not points:
            continue
        middle = np.mean(points, axis=0).round(7).tolist()
        name, kind = tags.get("name", ""), tags.get("place")
        street = tags.get("addr:street") or tags.get("addr:place")
        if street and (number := tags.get("addr:housenumber")):
            town, postcode = (tags.get(f"addr:{key}", "") for key in ("city", "postcode"))
            spots.append(Spot(middle[0], middle[1], street, number, town, postcode))
            countries.add(tags.get("addr:country", ""))
        if name and "highway" in tags and each.is_way():
            first = min(len(points), _NODES_FOR_A_POINT) // 2
            spots += (Spot(*point, name) for point in points[first::_NODES_FOR_A_POINT])
        if name and kind in _REACH_KM and each.is_node():
            places.append(Place(middle[0], middle[1], name, str(kind)))
    return {"spots": spots, "places": places, "countries": sorted(countries - {""})}


def _points_of(each: Any) -> list[tuple[float, float]]:
    """A closed way comes again as an area, which is passed over. A relation comes only so."""
    if each.is_area():
        nodes = [] if each.from_way() else [n for ring in each.outer_rings() for n in ring]
    else:
        nodes = [each] if each.is_node() else list(each.nodes) if each.is_way() else []
    points = ((node.lat, node.lon) for node in nodes if node.location.valid())
    return list(dict.fromkeys(points))
