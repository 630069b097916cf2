"""Each part of an input is used, carried along or named. The cases are those of tests/data.

In `reading`, the six places are 67.771 km round, and the five towns 80 one way and 79 both ways.
"""

import copy
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gentsp_tui import InputError, read_problem, solve
from tests.formats.problems.spellings import npy, zipped
from tests.formats.problems.test_forms import read
from tests.support import DATA, gentsp

READING, DRILLS = DATA / "reading", DATA / "drills"
ROUND, PATH = 67.771, 63.596
NAMES = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir"]
PLACES = read_problem(READING / "indonesian.csv").points.tolist()
COSTS = read_problem(READING / "same-start-end.csv").matrix.astype(int).tolist()
TOWNS = NAMES[:5]
PAIRS = [(a, b) for a in range(5) for b in range(5)]
ONCE = [(a, b) for a, b in PAIRS if a < b]


def check(problem, length, *said):
    assert solve(problem).length == pytest.approx(length, abs=1e-3)
    assert len(problem.warnings) == len(said), problem.warnings
    assert all(words in warning for words, warning in zip(said, problem.warnings, strict=True))


CASES = {
    "depot-object.json": [ROUND],
    "start-end.json": [PATH],
    "networkx.edgelist": [79],
    "networkx-names.edgelist": [79],
    "zero-row.csv": [13603.108, "line 8 ('Gorse') lies at 0°, 0°"],
    "saved-places-zero.json": [13603.108, "feature 1 and feature 2 lie at 0°, 0°"],
    "one-row-swapped.csv": [
        11375.686,
        "line 5 ('Dogwood') lies far from all the rest, and its two",
    ],
    "radians.csv": [ROUND],
    "indonesian.csv": [ROUND],
    "vietnamese.csv": [ROUND],
    "gda2020.geojson": [7773.362],
    "proj4647.geojson": [41049.876, "projected"],
    "vroom-locations.json": [ROUND, "assumed 40 km/h"],
    "vroom-matrix.json": [53],
    "google-distance-matrix.json": [80_000, "for 'duration', add --columns cost=4"],
    "google-routes.json": [80_000, "took 'distanceMeters' for the cost"],
    "valhalla.json": [80, "took 'distance' for the cost"],
    "node-link.json": [79],
    "pair-keys.json": [80],
    "tuple-keys.json": [80],
    "pgrouting.csv": [80],
    "r-melt.csv": [80, "read as a list of roads", "took 'value' for the cost"],
    "sparse-names.csv": [27, "read as a list of roads"],
    "ampl.dat": [80],
    "ampl-numbered.dat": [80],
    "rows-sorted.csv": [80],
    "extra-column.csv": [80],
    "labels-last.csv": [80],
    "track.kml": [2072.824, "the points of line 1 are the cities"],
}


@pytest.mark.parametrize("name", CASES)
def test_cases(name):
    check(read_problem(READING / name), *CASES[name])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("isolated.gr", "no road reaches '5'"),
        ("isolated.mtx", "no road reaches '5'"),
        ("networkx-no-weights.edgelist", "no column of costs"),
    ],
)
def test_cases_that_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(READING / name)


@pytest.mark.parametrize(
    ("name", "condition", "length"),
    [
        ("gis-xy-degrees.csv", " if 'Y' is the latitude", 67.732),
        ("router-locations.json", " if column 2 is the latitude", ROUND),
        ("flat-under-lat-heading.csv", "", 4848.167),
        ("null_geom.geojson", "", 1671.49),
        ("google-distance-matrix.json", "", 4800),
    ],
)
def test_the_flag_that_is_offered_gives_the_right_answer(capsys, name, condition, length):
    said = gentsp(capsys, "solve", READING / name)[2]
    flag = re.search(rf"(--\w+ \S+){condition}(?:,|$)", said, re.M)[1]
    out = gentsp(capsys, "solve", READING / name, "--json", *shlex.split(flag))[1]
    assert json.loads(out)["length"] == pytest.approx(length, rel=1e-4)


def test_a_route_that_ends_at_its_start_is_a_round_trip():
    result = solve(READING / "same-start-end.csv", start=2, end=2)
    assert (result.length, result.tour[0]) == (80, 2)


@pytest.mark.parametrize(
    ("name", "holes", "said"),
    [
        ("slot_modal", [[1, 1], [30, 20], [5, 5], [9, 2]], "line 9, which mills"),
        ("route_modal", [[1, 1], [30, 20], [5, 5], [9, 2]], "line 11, which mills"),
        ("incr_slot", [[1, 1], [14, 21], [19, 26], [28, 28]], "line 8, which mills"),
        ("header_comment", [[1, 1], [2, 1], [2, 2.5], [1, 3]], ""),
        ("after_m30", [[1, 1], [3, 1], [5, 5]], "line 10, which follows the program's end"),
        ("inline", [[1, 1], [3, 1], [5, 5], [7, 7], [8, 1], [9, 2], [9, 9], [4, 9]], "'T2'"),
    ],
)
def test_drills(name, holes, said):
    problem = read_problem(DRILLS / f"{name}.drl")
    assert (problem.points.tolist(), said in " ".join(problem.warnings)) == (holes, True)


@pytest.mark.parametrize("line", ["G92X100.0Y0.0", "G93X1.0Y2.0", "G54X1.0Y2.0", "/X1.0", "X1Y2Q3"])
def test_a_drill_command_that_is_not_honoured_is_refused(line):
    with pytest.raises(InputError, match="not supported"):
        read((DRILLS / "g92.drl").read_text().replace("G92X100.0Y0.0", line))


@pytest.mark.parametrize("line", ["X2.0 Y4.0", "X2.0Y4.0 ; last", "N5 G90 G81 X2.0 Y4.0", "x2.y4."])
def test_a_hole_in_other_spellings(line):
    assert read(f"M48\nMETRIC\n%\nT1\nX1.0Y1.0\n{line}\nM30\n").points.tolist() == [[1, 1], [2, 4]]


def spelt(spell, cities=range(6)):
    return [spell(NAMES[city], *PLACES[city]) for city in cities]


def flat(name, lat, lon):
    return {"name": name, "lat": lat, "lng": lon}


def deep(name, lat, lon):
    return {"title": name, "geo": {"location": {"latitude": lat, "longitude": lon}}}


def point(name, lat, lon):
    geometry = {"type": "Point", "coordinates": [lon, lat]}
    return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}


def keyed_pair(name, lat, lon):
    return {"name": name, "latlng": [lat, lon]}


def job(_, lat, lon):
    return {"id": int(lat * 1e6), "location": [lon, lat]}


DEPOT, REST = range(1), range(1, 6)
LONLAT = [place[::-1] for place in PLACES]
PLACE_DOCUMENTS = {
    **{
        f"{one.__name__} beside {others.__name__}": (
            {"warehouse": spelt(one, DEPOT)[0], "customers": spelt(others, REST), "v": 2},
            ROUND,
        )
        for one in (flat, deep, point, keyed_pair)
        for others in (flat, deep, point)
    },
    "wrapped": ({"data": {"depot": spelt(flat)[0], "orders": spelt(flat, REST)}}, ROUND),
    "a list of one depot": ({"depots": spelt(flat, DEPOT), "stops": spelt(flat, REST)}, ROUND),
    "a depot that is a stop too": ({"depot": spelt(flat)[0], "stops": spelt(flat)}, ROUND),
    "a depot by name": ({"stops": spelt(flat), "depot": "Alder"}, ROUND),
    "ends by name": ({"stops": spelt(flat), "start": "Alder", "end": "Birch"}, PATH),
    "ends by index": ({"stops": spelt(flat), "start_index": 0, "endIndex": 1}, PATH),
    "origin and destination": (
        {"origin": spelt(deep)[0], "via": spelt(deep)[2:], "destination": spelt(deep)[1]},
        PATH,
    ),
    "ends apart": (
        {"trip": {"from": spelt(flat)[0], "to": spelt(flat)[1]}, "stops": spelt(flat)[2:]},
        PATH,
    ),
    "out and home": (
        {"start": spelt(flat)[0], "stops": spelt(flat, REST), "end": spelt(flat)[0]},
        ROUND,
    ),
    "by name": ({n: {"lat": a, "lon": o} for n, (a, o) in zip(NAMES, PLACES, strict=True)}, ROUND),
    "columns and a depot": (
        {
            "lat": [lat for lat, _ in PLACES[1:]],
            "lon": [lon for _, lon in PLACES[1:]],
            "depot": {"lat": PLACES[0][0], "lon": PLACES[0][1]},
        },
        ROUND,
    ),
    "pandas' split": ({"columns": ["lat", "lon"], "data": PLACES}, ROUND),
    "a route's stops": ({"routes": [{"id": 1, "stops": spelt(flat)}]}, ROUND),
    "GeoJSON": ({"type": "FeatureCollection", "features": spelt(point)}, ROUND),
    "wrapped GeoJSON": ({"result": {"type": "FeatureCollection", "features": spelt(point)}}, ROUND),
    "a depot's keys": (
        {"depot_lat": PLACES[0][0], "depot_lng": PLACES[0][1], "stops": spelt(flat, REST)},
        ROUND,
    ),
    "ends by city": ({"stops": spelt(flat), "start_city": "Alder", "endCity": "Birch"}, PATH),
    "ends by type": (
        [s | {"type": t} for s, t in zip(spelt(flat), ["start", "End", *"abcd"], strict=True)],
        PATH,
    ),
    "a page of results": ({"start": 0, "end": 5, "total": 6, "results": spelt(flat)}, ROUND),
    "OSRM's waypoints": ({"code": "Ok", "waypoints": [{"location": p} for p in LONLAT]}, ROUND),
    "VROOM's path": (
        {"vehicles": [{"start": LONLAT[0], "end": LONLAT[1]}], "jobs": spelt(job)[2:]},
        PATH,
    ),
}


def grid(cell):
    return [[cell(a, b) for b in range(5)] for a in range(5)]


def keys(form, cost=lambda value: value, names=TOWNS):
    return {form.format(names[a], names[b]): cost(COSTS[a][b]) for a, b in PAIRS}


def links(pairs):
    return [{"source": TOWNS[a], "target": TOWNS[b], "weight": COSTS[a][b]} for a, b in pairs]


NODES = [{"id": name} for name in TOWNS]
WAYPOINTS = [{"location": place, "snapped_distance": 3.5} for place in LONLAT[:5]]
ROADS = [(a, b) for a, b in PAIRS if a != b]
COST_DOCUMENTS = {
    "openrouteservice": (
        {
            "distances": COSTS,
            "sources": WAYPOINTS,
            "destinations": WAYPOINTS,
            "metadata": {"query": {"locations": LONLAT[:5], "metrics": ["distance"]}, "at": 17},
        },
        80,
    ),
    "Valhalla, concise": (
        {"sources_to_targets": {"distances": COSTS}, "sources": spelt(flat)[:5], "units": "km"},
        80,
    ),
    "Valhalla, older": (
        {
            "sources_to_targets": grid(lambda a, b: {"distance": COSTS[a][b]}),
            "sources": [spelt(flat)[:5]],
            "targets": [spelt(flat)[:5]],
        },
        80,
    ),
    "Google's routes, without zeros": (
        [
            {"condition": "ROUTE_EXISTS", "status": {}}
            | {
                key: value
                for key, value in zip(
                    ("originIndex", "destinationIndex", "distanceMeters"),
                    (a, b, COSTS[a][b]),
                    strict=True,
                )
                if value
            }
            for a, b in PAIRS
        ],
        80,
    ),
    "one list": ({"matrix": {"travelTimes": [cost for row in COSTS for cost in row]}}, 80),
    "pandas' split matrix": ({"columns": TOWNS, "index": TOWNS[::-1], "data": COSTS[::-1]}, 80),
    "pandas' bare split": ({"columns": [*range(5)], "index": [*range(5)], "data": COSTS}, 80),
    "OR-Tools": ({"distance_matrix": COSTS, "num_vehicles": 1, "depot": 0}, 80),
    "OR-Tools' path": ({"distance_matrix": COSTS, "starts": [0], "ends": [0]}, 80),
    "VROOM's matrices": (
        {
            "vehicles": [{"id": 1, "start_index": 0, "end_index": 4}],
            "jobs": [{"id": n, "location_index": n} for n in (1, 2, 3)],
            "matrices": {"car": {"durations": COSTS}},
        },
        53,
    ),
    "directed": ({"directed": True, "nodes": NODES, "edges": links(ROADS)}, 80),
    "placed nodes": ({"nodes": spelt(flat)[:5], "links": links(ONCE)}, 79),
    "cytoscape": (
        {
            "elements": {
                "nodes": [{"data": node} for node in NODES],
                "edges": [{"data": link} for link in links(ONCE)],
            }
        },
        79,
    ),
    "adjacency": (
        {"nodes": NODES, "adjacency": grid(lambda a, b: {"id": TOWNS[b], "weight": COSTS[a][b]})},
        80,
    ),
    "triples": ({"edges": [[a, b, COSTS[a][b]] for a, b in ONCE]}, 79),
    "edges with data": ([[TOWNS[a], TOWNS[b], {"km": COSTS[a][b]}] for a, b in ONCE], 79),
    "dictionaries": (
        {TOWNS[a]: {TOWNS[b]: {"weight": COSTS[a][b]} for b in range(a + 1, 5)} for a in range(4)},
        79,
    ),
    "lists of pairs": (
        dict(zip(TOWNS, grid(lambda a, b: [TOWNS[b], COSTS[a][b]]), strict=True)),
        80,
    ),
    "neighbours": (
        [
            {"name": name, "distances": dict(zip(TOWNS, row, strict=True))}
            for name, row in zip(TOWNS, COSTS, strict=True)
        ],
        80,
    ),
    **{form: (keys(form), 80) for form in ("{}-{}", "{} -> {}", "{},{}", "{}|{}", "('{}', '{}')")},
    "names with the mark": (keys("{}_{}", names=["New_York", "St_Ives", *TOWNS[2:]]), 80),
    "pair keys of records": ({"legs": keys("{}:{}", lambda km: {"distance": km})}, 80),
}
DOCUMENTS = PLACE_DOCUMENTS | COST_DOCUMENTS


@pytest.mark.parametrize("name", DOCUMENTS)
def test_other_spellings_as_json_and_as_python(name):
    document, length = DOCUMENTS[name]
    for text in (json.dumps(document), f"data = {document!r}"):
        check(read(text), length)


def test_names_and_ends_come_through():
    assert read_problem(READING / "google-distance-matrix.json").names == TOWNS
    assert read(json.dumps(DOCUMENTS["placed nodes"][0])).names == TOWNS
    problem = read_problem(READING / "start-end.json")
    assert problem.describe().endswith("open path, from Alder, to Birch")
    assert solve(problem, end="Alder").length == pytest.approx(ROUND, abs=1e-3)
    assert read('{"A": [0, 1], "B": [1, 1], "depot": [3, 3]}').constraints.start == 2
    assert read('{"stops": [[0, 1], [1, 1]], "depot": [3, 3]}').points[0].tolist() == [3, 3]
    assert (
        read('{"stops": [[0, 1], [1, 1]], "shift": {"start": 0, "end": 1}}').constraints.end is None
    )


def google(change):
    document = json.loads((READING / "google-distance-matrix.json").read_text())
    change(document)
    return json.dumps(document)


def test_a_failed_element_is_no_road():
    failed = {"status": "ZERO_RESULTS"}
    problem = read(google(lambda d: d["rows"][0]["elements"].__setitem__(1, failed)))
    assert problem.matrix[[0, 1], [1, 0]].tolist() == [np.inf, 13_000]
    routes = json.loads((READING / "google-routes.json").read_text())
    routes[1] |= {"condition": "ROUTE_NOT_FOUND", "distanceMeters": 0}
    assert read(json.dumps(routes)).matrix[0, 1] == np.inf


VROOM = DOCUMENTS["VROOM's matrices"][0]
SAID = {
    "a key twice": ('{"A": [0, 1], "B": [1, 2], "A": [5, 5]}', 2, "'A' is given twice"),
    "an address": ({"depot": "1 Main St", "stops": spelt(flat)}, 6, "none of the cities"),
    "a depot's address": ({"depot": {"address": "1 Main"}, "stops": spelt(flat)}, 6, "'1 Main'"),
    "a bare pair": ({"depot": LONLAT[0], "stops": spelt(flat, REST)}, 6, "59.312417 for the lat"),
    "two depots": ({"depots": spelt(flat)[:2], "stops": spelt(flat)[2:]}, 5, "'depots.2'"),
    "two days": ({"mon": spelt(flat)[:2], "tue": spelt(flat)[2:]}, 2, "--sheet tue"),
    "an unknown key": (VROOM | {"vehicles": [{"start_index": 0, "max_fuel": 2}]}, 4, "'max_fuel'"),
    "a row with no job": (VROOM | {"jobs": VROOM["jobs"][1:]}, 4, "1 of the matrix's places"),
    "a road with no cost": (
        [*links(ONCE[1:]), {"source": "Alder", "target": "Birch"}],
        5,
        "no cost",
    ),
    "a second pair": ("lat,lon,dest_lat,dest_lon\n1.5,2.5,3.5,4.5\n", 1, "'dest_lat' and"),
    "too few arcs": ("p sp 3 3\na 1 2 5\na 2 3 6\n", 3, "announces 3 roads"),
    "two arrays": (npy(np.ones((1, 2))) * 2, 1, "follows the first array"),
    "a table beside a map": (
        zipped(doc_kml=(DATA / "cases/places.kml").read_text(), more_csv=""),
        7,
        "'more.csv'",
    ),
}


@pytest.mark.parametrize("kind", SAID)
def test_what_is_left_out_is_said(kind):
    contents, size, words = SAID[kind]
    problem = read(contents if isinstance(contents, str | bytes) else json.dumps(contents))
    assert (problem.size, words in "\n".join(problem.warnings)) == (size, True)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (json.dumps({"nodes": [*NODES, {"id": "Fir"}], "links": links(ONCE)}), "reaches 'Fir'"),
        (json.dumps({"nodes": NODES + NODES[:1], "links": links(ONCE)}), "two places are called"),
        ('{"A": {"B": 1}, "B": {"A": 2}, "C": {}}', "reaches 'C'"),
        (google(lambda d: d["origin_addresses"].reverse()), "sources are not its destinations"),
        ("p sp 3 3\na 1 2 5\na 2 3 6\nv 3 4 4\n", "the kind 'v' is no road"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 5\n", "no square"),
        ("set N := a b c;\nparam d := a b 1\nb a 1\na a 0;", "reaches 'c'"),
        ("New York Boston {'weight': 3}\n", "two names without spaces"),
    ],
)
def test_refusals(contents, cause):
    with pytest.raises(InputError, match=cause):
        read(contents)


def test_a_general_matrix_keeps_its_directions():
    ring = "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 5\n2 3 6\n3 1 7\n"
    assert read(ring).matrix[0].tolist() == [0, 5, np.inf]
    assert read(ring.replace("3 1 7", "1 3 7")).matrix[1].tolist() == [5, 0, 6]


RING = "AB1", "BC2", "CA4"


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"source,target,{heading},weight\n"
            + "".join(f"{a},{b},{cell},{c}\n" for a, b, c in RING)
            for heading, cell in (
                ("Type", "Directed"),
                ("bidirectional", "false"),
                ("way", "one-way"),
            )
        ),
        json.dumps({f"{a}->{b}": int(cost) for a, b, cost in RING}),
        json.dumps({"graph": {"directed": True, "edges": list(map(list, RING))}}),
        json.dumps({"options": {"type": "directed"}, "edges": list(map(list, RING))}),
        "p sp 3 3\na 1 2 1\na 2 3 2\na 3 1 4\n",
        "param d: A B C := A . 1 .\nB . . 2\nC 4 . .;",
        "to\\from,A,B,C\nA,0,,4\nB,1,0,\nC,,2,0\n",
        ",C,B,A\na,,1,0\nb,2,0,\nc,0,,4\n",
        'def data():\n    """Costs."""\n    d = {}\n    d["matrix"] = [[0, 1, None],\n'
        '    [None, 0, 2], [4, None, 0]]\n    d["depot"] = 0\n    return d\n',
    ],
)
def test_a_direction_that_is_stated_is_kept(text):
    problem = read(text)
    assert (problem.matrix[0].tolist(), problem.warnings) == ([0, 1, np.inf], [])


def test_a_route_that_is_said_not_to_return():
    for key in ("roundtrip", "return_to_depot"):
        problem = read(json.dumps({"stops": spelt(flat), "depot": "Elm", key: False}))
        assert problem.describe().endswith("open path, from Elm")


def test_inspect_lists_the_parts_that_are_not_used(capsys):
    Path("a.json").write_text(json.dumps({"stops": spelt(flat), "made": {"by": "me"}}))
    assert "  not used: made.by\n" in gentsp(capsys, "inspect", "a.json")[1]


def containers(value):
    if isinstance(value, list | dict):
        yield value
        for each in value.values() if isinstance(value, dict) else value:
            yield from containers(each)


NEW = (59.123456, 18.654321)
MORE = [
    *(spell("Gorse", *NEW) for spell in (flat, deep, point, keyed_pair)),
    list(NEW),
    f"{NEW[0]}, {NEW[1]}",
    [flat("Gorse", *NEW)],
    [list(NEW)] * 4,
]
JSON_CASES = {
    path.name: json.loads(path.read_text())
    for folder in (READING, DATA / "cases")
    for path in sorted(folder.glob("*json"))
    if path.name != "null_geom.geojson"
}
VALID = {name: document for name, (document, _) in DOCUMENTS.items()} | JSON_CASES


def grows_or_says_so(before, contents):
    try:
        after = read(contents)
    except InputError:
        return True
    return after.size > before.size or not set(after.warnings) <= set(before.warnings)


@settings(max_examples=25 * settings.default.max_examples)
@given(st.data(), st.sampled_from(list(VALID)), st.sampled_from(MORE))
def test_one_more_place_anywhere_in_json(data, name, place):
    document = json.loads(json.dumps(VALID[name]))
    where = data.draw(st.sampled_from(list(containers(document))))
    if isinstance(where, dict):
        key = data.draw(st.sampled_from(["extra", "office", "pickup", "depot", "end", "more"]))
        where[key + "_2" * (key in where or f"{key}_index" in where)] = copy.deepcopy(place)
    else:
        where.insert(data.draw(st.integers(0, len(where))), copy.deepcopy(place))
    assert grows_or_says_so(read(json.dumps(VALID[name])), json.dumps(document)), document


LINES = {
    "cases/waypoints.gpx": ['<wpt lat="61.5" lon="9.5"/>', '<rtept lat="61.5" lon="9.5"/>'],
    "cases/places.kml": [
        "<Placemark><Point><coordinates>9.5,61.5</coordinates></Point></Placemark>",
        "<Point><coordinates>9.5,61.5</coordinates></Point>",
    ],
    "cases/holes.drl": ["X7.5Y9.5", "T1X7.5Y9.5", "G05X7.5Y9.5", "N9X7.5Y9.5"],
    "cases/fixed_kw.tsp": ["9 75 95"],
    "cases/points7.txt": ["7.5 9.5"],
    "cases/edges_concorde.txt": ["0 6 9"],
    "cases/solomon.txt": ["9 7.5 9.5 0 0 100 0"],
    "reading/indonesian.csv": ["Gorse,59.3,18.1"],
    "reading/networkx.edgelist": ["1 6 {'weight': 3}"],
    "reading/ampl.dat": ["Fir 1 2 3 4 5"],
    "reading/extra-column.csv": ["Fir,1,2,3,4,5,ok"],
}


@pytest.mark.parametrize("name", LINES)
def test_one_more_place_anywhere_in_other_files(name):
    text = (DATA / name).read_text(encoding="utf-8")
    before, between = read(text), "(?<=>)(?=\\s*<)" if text[0] == "<" else "(?m)^"
    for place in (match.start() for match in re.finditer(between, text)):
        for line in LINES[name]:
            assert grows_or_says_so(before, f"{text[:place]}{line}\n{text[place:]}"), (place, line)


@pytest.mark.parametrize("name", ["rows-sorted.csv", "extra-column.csv", "labels-last.csv"])
def test_a_matrix_is_read_by_its_labels_whatever_its_lines_end_in(tmp_path, name):
    lines = (READING / name).read_text().splitlines()
    (tmp_path / name).write_text("".join(f"{line},\n" for line in lines))
    check(read_problem(tmp_path / name), 80)
