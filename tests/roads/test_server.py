"""`--roads URL`, against a stand-in whose times and lengths are known."""

import base64
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import InputError, read_problem, solve
from gentsp_tui.roads.travel import as_asked
from gentsp_tui.runs.store.resume import latest_run
from tests.roads.osrm_server import FIELD, ISLAND, metres, running_server, seconds, write_stops
from tests.runs.store.test_store import interrupt, paused, step
from tests.solvers.routing.brute_force import brute_force, measure_route
from tests.support import DATA, csv_rows, gentsp, plan_of
from tests.support import brute_force as shortest_tour


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr("gentsp_tui.roads.server.PAUSES", (0.01,) * 4)
    with running_server() as running:
        yield running


def table(measure, places):
    return np.array([[measure(a, b) for b in places] for a in places], float)


@pytest.mark.parametrize(
    ("count", "limit", "requests"), [(30, 100, 1), (130, 100, 4), (30, 7, None), (3, 1, None)]
)
def test_the_table_is_paged_and_then_cached(server, count, limit, requests):
    places, server.limit = write_stops(count), limit
    roads = as_asked(read_problem("stops.csv"), roads=server.url).roads
    assert np.array_equal(roads.seconds, table(seconds, places))
    assert np.allclose(1000 * roads.km, table(metres, places))
    assert len(server.requests) == (requests or len(server.requests))
    server.requests.clear()
    assert np.array_equal(
        as_asked(read_problem("stops.csv"), roads=server.url).matrix, roads.seconds
    )
    assert not server.requests


@pytest.mark.parametrize(("minimise", "unit"), [("time", "seconds"), ("distance", "km")])
def test_either_figure_is_minimised_and_both_are_reported(server, minimise, unit):
    places = write_stops(7)
    tables = {"seconds": table(seconds, places), "km": table(metres, places) / 1000}
    result = solve("stops.csv", roads=server.url, minimise=minimise)
    assert (result.unit, result.length) == (unit, pytest.approx(shortest_tour(tables[unit])))
    for name, values in tables.items():
        assert result.details[f"road_{name}"] == pytest.approx(
            values[result.tour, np.roll(result.tour, -1)].sum()
        )


@pytest.mark.parametrize("exactly", [13, 2])
@pytest.mark.parametrize("minimise", ["time", "distance"])
def test_hours_go_by_the_times_and_a_longest_length_by_the_kilometres(
    monkeypatch, server, minimise, exactly
):
    monkeypatch.setattr("gentsp_tui.solvers.routing.solver.MOST_STOPS", exactly)
    places = write_stops(7, columns=",closes,service", cells=",8:27,2")
    times, km = table(seconds, places), table(metres, places) / 1000
    case = {"costs": times, "closes": [None] + [1620] * 6, "service": [None] + [120] * 6}
    case |= {"salesmen": 4, "objective": "total"}

    def measure(case, route):
        timed, length = measure_route(case, route), km[route, np.roll(route, -1)].sum()
        return (
            None
            if timed is None or length > 11
            else (timed[0] if minimise == "time" else length, 0)
        )

    asked = {"salesmen": 4, "objective": "total", "max_length": 11, "depart": "8:00"}
    result = solve("stops.csv", roads=server.url, minimise=minimise, **asked)
    assert result.length == pytest.approx(brute_force(case, measure)[2])
    assert len(result.routes) > 1 and result.schedule[0][0]["leaving"] == 8 * 3600


def test_a_busy_server_is_asked_again_and_a_silent_one_is_given_up(monkeypatch, server):
    write_stops(5)
    for troubles, said in (
        ([500] * 5, "HTTP 500"),
        ([302], "another address"),
        ([200], "not as OSRM"),
        (["silence"], "within 0.3 s"),
    ):
        monkeypatch.setattr(
            "gentsp_tui.roads.server.TIMEOUT_SECONDS", 0.3 if "silence" in troubles else 30
        )
        server.troubles, server.requests = list(troubles), []
        with pytest.raises(InputError, match=said):
            solve("stops.csv", roads=server.url)
        assert len(server.requests) == len(troubles)
    monkeypatch.setattr("gentsp_tui.roads.server.TIMEOUT_SECONDS", 30)
    server.troubles = [429, 503]
    assert solve("stops.csv", roads=server.url).warnings == []


def test_a_password_is_sent_and_neither_stored_nor_printed(capsys, home, server):
    write_stops(5)
    url = server.url.replace("//", "//me:s3cr%40t@") + "/osrm/?key=s3cr"
    outputs = [f"-or.{end}" for end in ("html", "json", "gpx", "geojson")]
    said = [
        gentsp(capsys, "solve", "stops.csv", "--roads", url, *outputs),
        gentsp(capsys, "runs", "--json"),
    ]
    assert {(path[:6], path[-9:], login) for _, path, login in server.requests} == {
        ("/osrm/", "&key=s3cr", "Basic " + base64.b64encode(b"me:s3cr@t").decode())
    }
    server.troubles = [401]
    for bad in (
        url,
        url.replace("%40", "/"),
        url.replace("http://", ""),
        url.replace("http", "ftp"),
    ):
        said.append(gentsp(capsys, "solve", "stops.csv", "--roads", bad, "--profile", "foot"))
    assert [status for status, _, _ in said] == [0, 0, 2, 2, 2, 2] and "s3cr" not in str(said)
    assert not any(
        b"s3cr" in path.read_bytes() for path in home.parent.rglob("*") if path.is_file()
    )


def test_a_stop_far_from_a_road_is_a_warning_and_one_out_of_reach_is_named(capsys, server):
    write_stops(5, FIELD, ISLAND)
    status, _, err = gentsp(capsys, "solve", "stops.csv", "--roads", server.url)
    assert (status, "'Stop 6' (line 8) and back: to tour the rest, add --skip 'Stop 6'" in err) == (
        2,
        True,
    )
    result = solve("stops.csv", roads=server.url, skip=["Stop 6"])
    assert (
        "'Stop 5' (line 7) is 3 km from the nearest road, and may lie outside" in result.warnings[0]
    )
    assert solve("stops.csv", roads=server.url, optional=True).skipped == [6]


def corners(path):
    features = json.loads(Path(path).read_text())["features"]
    return [
        len(f["geometry"]["coordinates"]) for f in features if f["geometry"]["type"] == "LineString"
    ]


def test_exports_follow_the_roads_and_need_the_server_only_once(capsys, home):
    write_stops(30)
    with running_server(limit=20) as server:
        status, out, _ = gentsp(
            capsys,
            "solve",
            "stops.csv",
            "--roads",
            server.url,
            "--salesmen",
            2,
            "--steps",
            2,
            "-oa.geojson",
        )
        run = paused(
            plan_of(
                as_asked(read_problem("stops.csv"), roads=server.url, salesmen=2), "ruin", steps=9
            )
        )
        step(run, 1)
        interrupt(run)
    assert (status, "km in " in out, "© OpenStreetMap" in out) == (0, True, True)
    assert sum(corners("a.geojson")) >= 2 * 31
    Path("stops.csv").unlink()
    shutil.rmtree(home / "cache/roads")
    assert gentsp(capsys, "resume")[0] == 0 and latest_run().summary.steps == 9
    first = min(path.name for path in (home / "runs").iterdir())
    files = [f"b.{end}" for end in ("geojson", "gpx", "html", "svg", "csv")]
    assert gentsp(capsys, "resume", first, *(f"-o{file}" for file in files))[::2] == (
        0,
        gentsp(capsys, "resume", first)[2],
    )
    assert Path("b.geojson").read_text() == Path("a.geojson").read_text()
    assert Path("b.gpx").read_text().count("<trkpt") == sum(corners("a.geojson"))
    assert all("OpenStreetMap" in Path(file).read_text() for file in files[:4])
    assert {"leg", "running_time", "leg_km"} < csv_rows("b.csv")[0].keys()


def test_without_geometry_the_legs_are_straight_and_it_says_so(capsys, server):
    write_stops(6)
    server.draws = False
    status, _, err = gentsp(capsys, "solve", "stops.csv", "--roads", server.url, "-o", "r.geojson")
    assert (status, "drawn straight" in err, corners("r.geojson")) == (0, True, [7])
    assert "drawn straight" in gentsp(capsys, "resume", "-o", "r.html")[2]
    assert "drawn straight" in Path("r.html").read_text()


def test_another_query_has_another_table(server):
    write_stops(5)
    for query in ("", "?exclude=toll", "?exclude=toll"):
        as_asked(read_problem("stops.csv"), roads=server.url + query)
    assert ["exclude=toll" in path for _, path, _ in server.requests] == [False, True]


def test_an_edge_that_was_forbidden_both_ways_stays_so_by_road(server):
    write_stops(5)
    problem = as_asked(read_problem("stops.csv"), forbidden_edges=[(1, 3)])
    problem = as_asked(problem, roads=server.url)
    assert problem.asymmetric and problem.distance(1, 3) == problem.distance(3, 1) == np.inf


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        ({"profile": "car"}, "needs --roads"),
        ({"roads": "no.osm.pbf"}, "there is no extract"),
        ({"roads": True, "profile": "boat"}, "unknown profile 'boat'"),
        ({"roads": True, "speed": 30}, "no speed to choose"),
        ({"roads": True, "algorithm": "elastic"}, "not by road; 'auto' can"),
        ({"roads": True, "columns": "x=2,y=3"}, "need places with a latitude"),
    ],
)
def test_refusals(server, keywords, said):
    write_stops(5)
    with pytest.raises(InputError, match=said):
        solve(
            "stops.csv",
            **keywords | ({"roads": server.url} if keywords.get("roads") is True else {}),
        )


def test_a_run_by_road_of_format_3_exports_its_ways(capsys, home):
    shutil.copytree(DATA / "format-3/runs/roads", home / "runs/roads")
    assert gentsp(capsys, "resume", "-o", "r.geojson")[0] == 0
    assert corners("r.geojson")[0] > 12
