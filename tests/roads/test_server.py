"""`--roads URL`, against a stand-in whose times and lengths are known."""

import base64
import hashlib
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import InputError, read_problem, solve
from gentsp_tui.formats.stored.archive import write_archive
from gentsp_tui.roads.travel import as_asked
from gentsp_tui.runs.store.resume import latest_run
from tests.roads.osrm_server import FIELD, ISLAND, SEA, metres, running_server, seconds, write_stops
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
    ("count", "limit", "requests"),
    [(30, 100, 1), (130, 100, 4), (30, 7, 3 + 8**2), (3, 1, 2 + 3**2)],
)
def test_the_table_is_paged_and_then_cached(server, count, limit, requests):
    places, server.limit = write_stops(count), limit
    roads = as_asked(read_problem("stops.csv"), roads=server.url).roads
    assert np.array_equal(roads.seconds, table(seconds, places))
    assert np.allclose(1000 * roads.km, table(metres, places))
    assert len(server.requests) == requests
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


@pytest.mark.parametrize(
    "start",
    [
        b"HTTP/1.1 200 ",
        b"HTTP/1.1 200 OK\r\nServer: ",
        b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n",
        b"HTTP/1.1 200 OK\r\n\r\n",
    ],
)
def test_a_reply_that_drips_is_cut_off_at_the_deadline(monkeypatch, server, start):
    write_stops(5)
    monkeypatch.setattr("gentsp_tui.roads.server.TIMEOUT_SECONDS", 0.3)
    server.troubles = [start]
    with pytest.raises(InputError, match=r"within 0\.3 s"):
        solve("stops.csv", roads=server.url)
    assert not server.dripped_to_the_end


def test_a_closed_connection_shrinks_the_pages_and_the_stretches(capsys, server):
    places, server.longest_url = write_stops(30), 400
    roads = as_asked(read_problem("stops.csv"), roads=server.url).roads
    assert np.array_equal(roads.seconds, table(seconds, places))
    status = gentsp(capsys, "solve", "stops.csv", "--roads", server.url, "-or.geojson")[0]
    assert status == 0 and corners("r.geojson")[0] > 2 * 30
    server.longest_url = 0
    with pytest.raises(InputError, match="closed the connection"):
        solve("stops.csv", roads=server.url, profile="foot")


@pytest.mark.parametrize("key", ["durations", "distances"])
@pytest.mark.parametrize(
    "cell",
    [-1, -1e6, 10**400, 1e300, np.inf, np.nan, "12", True, [3], {}, None],
    ids=lambda cell: str(cell)[:8],
)
def test_an_impossible_cell_is_refused_and_not_cached(server, key, cell):
    places = write_stops(5, FIELD)
    server.alter = lambda reply: reply[key][1].__setitem__(5, cell)
    with pytest.raises(InputError, match=f"{server.url} gave .* impossible"):
        solve("stops.csv", roads=server.url)
    server.alter = lambda reply: None
    roads = as_asked(read_problem("stops.csv"), roads=server.url).roads
    assert np.array_equal(roads.seconds, table(seconds, places))


def test_a_length_that_osrm_rounds_below_zero_is_zero(server):
    def round_down(reply):
        reply["durations"][1][2], reply["distances"][1][2] = 0.1, -1.5

    write_stops(5)
    server.alter = round_down
    assert as_asked(read_problem("stops.csv"), roads=server.url).roads.km[1, 2] == 0


@pytest.mark.parametrize("value", [10**400, -5, np.nan, "4", None], ids=lambda v: str(v)[:8])
def test_an_impossible_offset_or_way_is_a_warning(server, value):
    def spoil(reply):
        if "sources" in reply:
            reply["sources"][0]["distance"] = value
        else:
            reply["routes"][0]["geometry"]["coordinates"][1] = [7.4, 95 if value == -5 else value]

    write_stops(5)
    server.alter = spoil
    first, second = solve("stops.csv", roads=server.url).warnings
    assert "did not say how far" in first and "gave no geometry" in second


@pytest.mark.parametrize(("diagonal", "said"), [(None, "all null"), (0, "no road leads")])
def test_a_table_of_nulls_is_not_kept(server, diagonal, said):
    places = write_stops(5)
    nulls = np.where(np.eye(5), diagonal, None).tolist()
    server.alter = lambda reply: reply.update(durations=nulls, distances=nulls)
    with pytest.raises(InputError, match=said):
        solve("stops.csv", roads=server.url)
    server.alter = lambda reply: None
    found = solve("stops.csv", roads=server.url).length
    assert found == pytest.approx(shortest_tour(table(seconds, places)))


def test_a_table_that_0_3_0_cached_is_not_used(home, server):
    places = write_stops(5)
    problem = read_problem("stops.csv")
    key = hashlib.sha256(f"{server.url}  car".encode() + problem.points.tobytes()).hexdigest()
    nulls = np.where(np.eye(5), 0.0, np.inf)
    (home / "cache/roads").mkdir(parents=True)
    stored = {"seconds": nulls, "km": nulls, "moved": np.zeros(5)}
    write_archive(home / f"cache/roads/{key[:24]}.npz", stored)
    assert np.array_equal(as_asked(problem, roads=server.url).matrix, table(seconds, places))


@pytest.mark.parametrize("limit", [100, 4])
def test_the_servers_message_is_passed_on_with_the_stop_that_it_names(server, limit):
    write_stops(9, SEA)
    server.limit = limit
    said = r"'NoSegment': Could not find .* coordinate \d, which is 'Stop 9' \(line 11\)"
    with pytest.raises(InputError, match=said):
        solve("stops.csv", roads=server.url)
    server.refuses = ["route"]
    (warning,) = solve("stops.csv", roads=server.url).warnings
    assert re.search(f"drawn straight.*{said}", warning)


def test_the_servers_message_brings_no_secret_and_no_escape_to_the_terminal(server):
    write_stops(5)
    message = "\x1b[2Jno key a%2Fb+cd for hunter2, coordinate 77" + "!" * 999
    server.alter = lambda reply: reply.update(code="Denied", message=message)
    with pytest.raises(InputError) as caught:
        solve("stops.csv", roads=server.url.replace("//", "//me:hunter2@") + "?a=1&key=a%2Fb+cd")
    said = str(caught.value)
    assert "'Denied': \ufffd[2Jno key … for …, coordinate 77!" in said and len(said) < 300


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
    status, _, err = gentsp(capsys, "resume", first, *(f"-o{file}" for file in files))
    assert status == 0 and "drawn straight" not in err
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
