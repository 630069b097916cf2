"""`--keep`, `--now` and `length -o`, by command and in Python."""

import json
from pathlib import Path

import pytest

from gentsp_tui import InputError, read_problem, solve
from gentsp_tui.formats.tours.reading.starting import starting_from
from gentsp_tui.model.routing.asking import amended, with_file_constraints
from gentsp_tui.model.solutions import moving
from gentsp_tui.model.solutions.earlier.keeping import first_plan
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.runs.store.resume import latest_run, reopened, replayed
from tests.support import ROOT, csv_rows, gentsp, to_the_end

VANS = ROOT / "docs/examples/vans.csv"
HEADER, DEPOT, *SHOPS = (ROOT / "docs/examples/deliveries.csv").read_text().splitlines()
FLEETS = {"unlike": ["--fleet", VANS], "alike": ["--salesmen", "3", "--capacity", "40"]}


def write_stops(shops, name="stops.csv"):
    Path(name).write_text("\n".join([HEADER, DEPOT, *shops]))


def planned(capsys, name, *flags):
    status, out, err = gentsp(capsys, "solve", "stops.csv", "--steps", "12", "-o", name, *flags)
    assert status == 0, err
    rows = csv_rows(name) if name.endswith(".csv") else []
    return [
        row | {"vehicle": row.get("vehicle") or f"route {row['salesman']}"} for row in rows
    ], out


def vehicles_of(rows):
    return {row["name"]: row["vehicle"] for row in rows if row["name"] != "Depot"}


def minutes(text):
    return 60 * int(text.split(":")[0]) + int(text.split(":")[1])


@pytest.mark.parametrize("fleet", FLEETS.values(), ids=FLEETS)
def test_a_kept_plan_moves_nobody_for_a_new_stop_and_names_its_changes(capsys, fleet):
    write_stops(SHOPS[:-1])
    monday = vehicles_of(planned(capsys, "monday.csv", *fleet)[0])
    write_stops(SHOPS[:0:-1])
    rows, out = planned(
        capsys, "tuesday.csv", *fleet, "--initial", "monday.csv", "--keep", "--seed=5"
    )
    gone, new, tuesday = SHOPS[0].split(",")[0], SHOPS[-1].split(",")[0], vehicles_of(rows)
    assert tuesday == {n: v for n, v in monday.items() if n != gone} | {new: tuesday[new]}
    assert "Changes no stop moved, 1 new, 1 dropped" in out
    assert reopened(latest_run()).result().changes == [
        {"stop": new, "city": 1, "from": None, "to": tuesday[new]},
        {"stop": gone, "city": None, "from": monday[gone], "to": None},
    ]
    assert to_the_end(replayed(latest_run())).result().stop_reason == "steps"
    assert gentsp(capsys, "length", "stops.csv", "tuesday.csv", *fleet)[0] == 0
    again, _ = planned(capsys, "wednesday.csv", *fleet, "--initial", "tuesday.csv", "--keep")
    assert vehicles_of(again) == tuesday


@pytest.mark.parametrize("plan", ["monday.csv", "monday.json", "monday.xlsx"])
def test_only_the_stops_of_a_van_that_is_gone_move(capsys, plan):
    write_stops(SHOPS)
    monday, _ = planned(capsys, "monday.csv", "--salesmen", "3", "-o", plan)
    rows, out = planned(capsys, "t.csv", "--salesmen", "2", "--initial", plan, "--keep")
    moved = {name for name, van in vehicles_of(monday).items() if vehicles_of(rows)[name] != van}
    assert moved == {name for name, van in vehicles_of(monday).items() if van == "route 3"}
    assert f"{len(moved)} stops moved" in out and "route 3 loses" in out


@pytest.mark.parametrize("fleet", FLEETS.values(), ids=FLEETS)
def test_twice_in_a_day_the_past_stands_and_new_goods_are_fetched(capsys, fleet):
    write_stops(SHOPS)
    rows, shops = planned(capsys, "0.csv", *fleet)[0], list(SHOPS)
    for number, now in enumerate(["9:30", "11:00"], 1):
        urgent = dict.fromkeys(HEADER.split(","), "") | {"name": f"Urgent {number}", "demand": "2"}
        shops.append(",".join((urgent | {"lat": f"45.5{number}", "lon": "-73.6"}).values()))
        write_stops(shops)
        flags = "--initial", f"{number - 1}.csv", "--now", now
        before, (rows, out) = rows, planned(capsys, f"{number}.csv", *fleet, *flags)
        old, new = (
            [
                (r["vehicle"], r["name"], r["start"])
                for r in each
                if minutes(r["start"]) < minutes(now)
            ]
            for each in (before, rows)
        )
        assert old == new and len(old) > 2 and f"Urgent {number} (new)" in out
        place = next(p for p, row in enumerate(rows) if row["name"] == f"Urgent {number}")
        loading = next(row for row in rows[place::-1] if row["name"] == "Depot")
        assert minutes(loading["start"]) >= minutes(now)


def test_in_python_a_result_is_a_plan_to_keep():
    write_stops(SHOPS)
    first = solve("stops.csv", fleet=VANS, steps=5)
    write_stops(SHOPS[::-1])
    second = solve("stops.csv", fleet=VANS, steps=5, initial=first, keep=True)
    assert (first.changes, second.changes, second.vehicles) == (None, [], first.vehicles)
    assert second.cost <= first.cost + 1e-9
    assert solve("tsp22", initial=solve("tsp22"), keep=True).changes == []


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"keep": True}, "--keep needs the earlier plan"),
        ({"now": "10:30", "initial": [0, 1, 2]}, "needs a plan with times of day"),
        ({"now": "soon", "initial": [0, 1, 2], "depart": "8:00"}, "now must be a time"),
    ],
)
def test_what_cannot_be_meant_is_refused(keywords, cause):
    with pytest.raises(InputError, match=cause):
        solve("tsp22", **keywords)


def test_a_plan_is_exported_as_it_is_with_what_it_breaks(capsys):
    write_stops(SHOPS)
    rows, _ = planned(capsys, "plan.csv", "--capacity", "40")
    names = ["a.csv", "a.json", "a.html", "a.xlsx", "a.gpx", "a.geojson", "a.svg", "a.vroom.json"]
    outputs = [word for name in names for word in ("-o", name)]
    status, _, err = gentsp(capsys, "length", "stops.csv", "plan.csv", "--capacity", "20", *outputs)
    assert status == 2 and "over the capacity of 20" in err
    assert [row["name"] for row in csv_rows("a.csv")] == [row["name"] for row in rows]
    for name in ("a.csv", "a.json", "a.html", "a.vroom.json"):
        assert "over the capacity of 20" in Path(name).read_text()
    length = json.loads(Path("a.json").read_text())["length"]
    for name in (each for each in names if each != "a.html"):
        status, out, _ = gentsp(capsys, "length", "stops.csv", name, "--capacity", "40", "--json")
        assert (status, json.loads(out)["length"]) == (0, pytest.approx(length)), name
    assert "shows a run" in gentsp(capsys, "length", "stops.csv", "plan.csv", "-o", "a.gif")[2]


ROWS = {
    "A": "47.1,9.0,20,2",
    "B": "47.2,9.0,20,2",
    "C": "47.2,9.1,20,2",
    "D": "46.9,9.0,20,2",
    "E": "46.8,9.0,20,2",
    "F": "46.8,9.1,20,2",
    "U": "47.21,9.05,20,1",
}
VAN = "--capacity", "7", "--depart", "8:00", "--speed", "30"


def write_rows(names, **changed):
    rows = [f"{name},{(ROWS | changed)[name]}" for name in names]
    Path("stops.csv").write_text("\n".join(["name,lat,lon,service,demand", "Depot,47,9,,", *rows]))


@pytest.fixture
def morning(capsys):
    """Route 1 serves C at 8:47, B at 9:22 and A at 10:04, and route 2 serves D, E and F."""
    write_rows("ABCDEF")
    Path("given.txt").write_text("1 4 3 2 1 5 6 7")
    assert gentsp(capsys, "length", "stops.csv", "given.txt", *VAN, "-o", "0.csv")[0] == 0
    assert timetable(csv_rows("0.csv"))[1:4] == ["C 8:47", "B 9:22", "A 10:04"]


def timetable(rows):
    return [f"{row['name']} {row['start']}" for row in rows]


@pytest.mark.parametrize(
    ("names", "flags", "cause"),
    [
        ("ABDEF", ["--now", "8:30"], "a vehicle left for 'C' at 8:00"),
        ("ACDEF", ["--now", "9:30"], "'B' was served at 9:22, and --now keeps the past"),
        ("ABCDEF", ["--now", "9:30", "--skip", "B"], "do not skip it"),
        ("ABCDEF", ["--now", "10.30"], "write it with a colon"),
        ("ABCDEF", ["--now", "1030"], "write it with a colon"),
    ],
)
def test_the_past_is_never_guessed(capsys, morning, names, flags, cause):
    write_rows(names)
    status, _, err = gentsp(capsys, "solve", "stops.csv", *VAN, "--initial", "0.csv", *flags)
    assert status == 2 and cause in err


def test_a_later_stop_can_be_called_off(capsys, morning):
    write_rows("ACDEF")
    rows, _ = planned(capsys, "1.csv", *VAN, "--initial", "0.csv", "--now", "9:15")
    assert timetable(rows)[:3] == ["Depot 8:00", "C 8:47", "A 10:04"]


def test_a_route_keeps_its_name_when_an_earlier_one_has_lost_its_stops(capsys, morning):
    write_rows("DEF")
    rows, _ = planned(capsys, "1.csv", *VAN, "--initial", "0.csv", "--keep")
    assert set(vehicles_of(rows).values()) == {"route 2"}


def test_routes_that_become_one_tour_have_no_new_stops(morning):
    changes = solve("stops.csv", constraints=False, initial="0.csv", keep=True).changes
    assert [(each["stop"], each["from"]) for each in changes] == [(n, "route 2") for n in "DEF"]


def test_a_demand_that_has_changed_on_the_way_is_pointed_out(capsys, morning):
    write_rows("ABCDEF", B="47.2,9.0,20,3")
    _, _, err = gentsp(capsys, "solve", "stops.csv", *VAN, "--initial", "0.csv", "--now", "8:10")
    assert "the demand of 'B' (line 4) is not the plan's" in err


@pytest.mark.parametrize("plan", ["1.csv", "1.xlsx", "1.json", "1.geojson", "1.vroom.json"])
def test_a_reload_that_waited_for_its_order_keeps_its_time(capsys, morning, plan):
    write_rows("ABCDEFU")
    flags = *VAN, "--salesmen", "2"
    noon, _ = planned(capsys, "n.csv", *flags, "--initial", "0.csv", "--now", "13:00", "-o", plan)
    assert {"Depot 13:00", "U 13:47", "A 10:04"} <= {*timetable(noon)}
    later, _ = planned(capsys, "2.csv", *flags, "--initial", plan, "--now", "13:10")
    assert timetable(later) == timetable(noon)
    checked = gentsp(capsys, "length", "stops.csv", plan, *flags, "--now", "13:00", "-o", "3.csv")
    assert checked[0] == 0 and timetable(csv_rows("3.csv")) == timetable(noon)
    assert "give that here too" in gentsp(capsys, "length", "stops.csv", "n.csv", *VAN)[2]


def test_a_plan_without_times_says_so(capsys, morning):
    flags = "--initial", "given.txt", "--now", "9:00"
    assert "the plan gives no times" in gentsp(capsys, "solve", "stops.csv", *VAN, *flags)[2]


def test_an_export_as_given_names_the_stops_that_are_gone(capsys, morning):
    write_rows("BCDEF")
    assert gentsp(capsys, "length", "stops.csv", "0.csv", *VAN, "-o", "a.json")[0] == 2
    assert "the problem does not have 'A'" in json.loads(Path("a.json").read_text())["warnings"]


def test_by_hand_a_vehicle_that_is_under_way_fetches_new_goods(morning):
    write_rows("ABCDEFU")
    problem = read_problem("stops.csv")
    problem = amended(with_file_constraints(problem), capacity=7, depart="8:00", speed=30)
    problem, _ = starting_from(problem, "0.csv", False, "9:00", lambda _: None)
    found = moving.placings(Evaluation(problem, first_plan(problem)), 7)
    assert [each.plan.is_valid for each in found] == [True] * 3
    assert [int(r.is_a_reload.sum()) for r in found[0].plan.routes] == [1, 0]
    elsewhere = moving.placings(found[0].plan, 7)[1].plan
    assert [int(r.is_a_reload.sum()) for r in elsewhere.routes] == [0, 1]
