"""Where an address is: at its house, only on its street, or in doubt."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gentsp_tui.formats.geo.addresses.index import AddressIndex, Spot, km_between
from gentsp_tui.formats.geo.addresses.parsing import Address, parsed, respelt
from gentsp_tui.formats.geo.addresses.spelling import key_of, numbers_in
from gentsp_tui.model.arrays import Reals

_SAME_HOUSE_KM, _ONE_STREET_KM = 0.09, 1.5
_MOST_CHOICES = 6


class Found(NamedTuple):
    latitude: float
    longitude: float
    text: str
    """This is the address as the extract has it."""
    is_a_house: bool
    is_elsewhere: bool = False
    """Whether it lies in another town than the address says, though near it."""


class Doubt(NamedTuple):
    cause: str
    choices: list[Found]


def locate(index: AddressIndex, text: str) -> Found | Doubt:
    address = parsed(index, text)
    if address and not address.unknown:
        return _located(index, address)
    near = (_located(index, each) for each in respelt(index, text))
    choices = [c for each in near for c in ([each] if isinstance(each, Found) else each.choices)]
    cause = "has words that are no street or town" if address else "is on no street"
    return Doubt(f"{cause} of the extract", list(dict.fromkeys(choices))[:_MOST_CHOICES])


def _located(index: AddressIndex, address: Address) -> Found | Doubt:
    spots = index.streets[address.street]
    houses = [each for each in spots if address.number in numbers_in(each.number)]
    coded = {key_of(index.town_of(each)) for each in index.postcodes.get(address.postcode, ())}
    towns = {address.town} - {""} or coded

    def doubt(cause: str, likely: Sequence[Spot] = ()) -> Doubt:
        choices = [_at_the_house(index, each) for each in _distinct([*likely, *houses])]
        by_town: dict[str, list[Spot]] = {}
        for spot in () if likely else spots:
            by_town.setdefault(index.town_of(spot), []).append(spot)
        for town in by_town.keys() - set(map(index.town_of, houses)):
            choices.append(_on_the_street(index, by_town[town], address.number))
        return Doubt(
            cause, sorted(choices, key=lambda c: (not c.is_a_house, c.text))[:_MOST_CHOICES]
        )

    own = near = spots
    if towns:
        own = [each for each in spots if key_of(index.town_of(each)) in towns]
        near = [each for each in spots if any(index.may_lie_in(each, town) for town in towns)]
    elif address.postcode:
        return doubt("has a postcode that the extract does not know, and no town")
    elif _extent(spots) > _ONE_STREET_KM and len(set(map(index.town_of, spots))) > 1:
        return doubt("names no town, and its street is in several")
    rivals = [each for each in houses if key_of(index.town_of(each)) in coded]
    if rivals and towns.isdisjoint(coded) and not any(each in near for each in rivals):
        return doubt("has the postcode of another town", rivals)
    if not (own or near):
        return doubt("is on no street of that town")
    # A house that states another town is no rival, if the street is in the town that was asked for.
    rivals = [each for each in houses if each in near and not (each.town and own)]
    fitting = _distinct([each for each in houses if each in own] + rivals)
    if fitting[1:]:
        return doubt("could be several houses", fitting)
    found = _at_the_house(index, fitting[0]) if fitting else None
    found = found or _on_the_street(index, own or near, address.number)
    return found._replace(is_elsewhere=not own or any(each not in own for each in fitting))


def _points(spots: Sequence[Spot]) -> Reals:
    return np.array([each[:2] for each in spots])


def _extent(spots: Sequence[Spot]) -> float:
    farthest = spots[int(km_between(spots[0], _points(spots)).argmax())]
    return float(km_between(farthest, _points(spots)).max())


def _distinct(houses: Sequence[Spot]) -> list[Spot]:
    """A building and a shop in it may both have its address."""
    kept: list[Spot] = []
    for house in houses:
        if not (km_between(house, _points(kept)) <= _SAME_HOUSE_KM).any():
            kept.append(house)
    return kept


def _at_the_house(index: AddressIndex, house: Spot) -> Found:
    text = ", ".join(filter(None, [f"{house.street} {house.number}", index.town_of(house)]))
    return Found(house.latitude, house.longitude, text, True)


def _on_the_street(index: AddressIndex, spots: Sequence[Spot], number: str) -> Found:
    """Take the house with the nearest number, or else the middle of the street."""

    def value(text: str) -> int | None:
        return int(digits[0]) if (digits := re.match(r"\d{1,9}", text)) else None

    wanted, numbered = value(number), [(n, s) for s in spots if (n := value(s.number)) is not None]
    if wanted is not None and numbered:
        spot = min(numbered, key=lambda each: abs(each[0] - wanted))[1]
    else:
        latitude, longitude = _points(spots).mean(axis=0).tolist()
        middle = Spot(latitude, longitude, "")
        spot = spots[int(km_between(middle, _points(spots)).argmin())]
    text = ", ".join(filter(None, [spot.street, index.town_of(spot)]))
    return Found(spot.latitude, spot.longitude, text, False)
