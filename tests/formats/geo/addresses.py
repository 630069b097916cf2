"""An invented extract with houses, and the ways in which people type an address."""

from pathlib import Path

from gentsp_tui.model.cities.names import plain

PLACES = {"Oberau": (50.0, 8.0), "Niederau": (50.04, 8.0)}
HOUSES = [
    ("Landstraße", "12", 50.001, 8.001, {"addr:city": "Oberau", "addr:postcode": "9001"}),
    ("Landstraße", "14a", 50.002, 8.001, {}),
    ("Landstraße", "12", 50.041, 8.001, {"addr:postcode": "9002"}),
    ("Mühlweg", "3-5", 50.003, 8.004, {}),
    ("St. Anna-Gasse", "7", 50.042, 8.003, {}),
    ("Grenzweg", "1", 50.019, 8.0, {}),
]


def write_extract(path="valley.osm"):
    """The first house is a node, and the others are buildings."""
    nodes, ways = [], []

    def tagged(tags):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())

    def node(lat, lon, tags=None):
        nodes.append(
            f'<node id="{len(nodes) + 1}" lat="{lat}" lon="{lon}">{tagged(tags or {})}</node>'
        )
        return f'<nd ref="{len(nodes)}"/>'

    def way(references, tags):
        ways.append(f'<way id="{len(ways) + 1}">{"".join(references)}{tagged(tags)}</way>')

    for name, point in PLACES.items():
        node(*point, {"place": "village", "name": name})
    for number, (street, house, lat, lon, more) in enumerate(HOUSES):
        tags = {"addr:street": street, "addr:housenumber": house, **more}
        if not number:
            node(lat, lon, tags)
            continue
        corners = [
            node(lat + a, lon + b) for a, b in ((-1e-5, 0), (0, 1e-5), (1e-5, 0), (0, -1e-5))
        ]
        way([*corners, corners[0]], {"building": "yes", **tags})
    way([node(50.005, 8.006), node(50.006, 8.006)], {"highway": "residential", "name": "Im Feld"})
    body = "".join([*nodes, *ways])
    Path(path).write_text(f'<?xml version="1.0"?><osm version="0.6">{body}</osm>')
    return path


def retyped(street, number, town, postcode, rng):
    """Write an address in one of the usual ways, with no mistake."""
    street = rng.choice(
        [street, street.replace("trasse", "tr."), street.replace("trasse", "traße")]
    )
    street = rng.choice([street, street.replace("strasse", " Strasse"), street.replace("-", " ")])
    number = rng.choice(
        [
            number,
            number,
            number.upper(),
            f"{number[:-1]} {number[-1]}" if number[-1].isalpha() else number,
        ]
    )
    postcode = rng.choice(["", postcode, postcode and f"FL-{postcode}"])
    forms = [
        "{0} {1}, {2} {3}",
        "{0} {1} {2} {3}",
        "{1} {0}, {3} {2}",
        "{3}, {0} {1}",
        "{0}{1}, {3}",
    ]
    text = rng.choice(forms).format(street, number, postcode, town)
    spelt_out = text.translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"}))
    return rng.choice([text, text.lower(), text.upper(), plain(text), spelt_out])
