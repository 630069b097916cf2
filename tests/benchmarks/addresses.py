"""Each address of an extract, typed again in seeded ways, and looked up.

Where a house states no town, the one that is typed is the nearest, as the index takes it.
"""

import random
from collections import Counter

import numpy as np

from gentsp_tui.formats.geo.addresses.index import index_of, km_between
from gentsp_tui.formats.geo.addresses.locating import Doubt, locate
from tests.benchmarks.measuring import main, show, timed
from tests.formats.geo.addresses import retyped

WAYS = ("as people type them", "without a town", "with a letter missing")
OUTCOMES = (
    "found at the house",
    "placed with a warning",
    "refused, with the house among the choices",
    "refused otherwise",
    "over 100 m wrong, with no warning",
)


def outcomes(extract, way):
    index, rng, counts = index_of(str(extract)), random.Random(0), Counter()
    for house in [spot for own in index.streets.values() for spot in own if spot.number]:
        street, town, postcode = house.street, index.town_of(house), house.postcode
        if way == WAYS[1]:
            town = postcode = ""
        elif way == WAYS[2]:
            place = rng.randrange(len(street))
            street = street[:place] + street[place + 1 :]
        found = locate(index, retyped(street, house.number, town, postcode, rng))
        places = found.choices if isinstance(found, Doubt) else [found]
        is_near = (km_between(house, np.array([each[:2] for each in places])) <= 0.1).any()
        if isinstance(found, Doubt):
            counts[OUTCOMES[2 if is_near else 3]] += 1
        elif found.is_elsewhere or not found.is_a_house:
            counts[OUTCOMES[1]] += 1
        else:
            counts[OUTCOMES[0 if is_near else 4]] += 1
    return counts


def retyping(tsplib):
    for extract in sorted((tsplib.folder.parent / "maps").glob("*.osm.pbf")):
        seconds = timed(lambda extract=extract: index_of(str(extract)))[0]
        counts = [outcomes(extract, way) for way in WAYS]
        rows = [
            [each, *(f"{own[each]} ({own[each] / own.total():.1%})" for own in counts)]
            for each in OUTCOMES
        ]
        show([f"{extract.name}: {counts[0].total():,}, indexed in {seconds:.1f} s", *WAYS], rows)


if __name__ == "__main__":
    main(retyping)
