"""Hours, loads and vehicles in tables and benchmark files; solutions, written and read."""

import csv
import datetime
import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from gentsp_tui import read_problem, solve
from gentsp_tui.model.routing.asking import constrained
from tests.support import DATA, ROOT, csv_rows, gentsp

DELIVERIES = ROOT / "docs/examples/deliveries.csv"
NAN = float("nan")


def table(headings, *cells, axes="lat,lon"):
    rows = [f"S{n},45.{n}1,-73.{n * n}2,{cell}" for n, cell in enumerate(cells)]
    Path("t.csv").write_text("\n".join([f"name,{axes},{headings}", *rows]))
    return "t.csv"


def figures(path, **keywords):
    problem = constrained(read_problem(path, **keywords), constraints=True)
    return {role: each.tolist() for role, each in problem.routing.data.figures.items()}


@pytest.mark.parametrize(
    ("headings", "cells", "opens", "closes"),
    [
        ("opens,closes", "9:00,12:30", 540, 750),
        ("Open,Close", "9am,12.30 PM", 540, 750),
        ("Ready Time,Due Date", "09:00:00,12:30:00", 540, 750),
        ("tw_start,tw_end", "9h,12h30", 540, 750),
        ("earliest,latest", "9,12.5", 540, 750),
        ("opens,closes", "540,750", 540, 750),
        ("opens,closes", "0900,1730", 540, 1050),
        ("opens,closes", "0.375,0.5", 540, 720),
        ("opens (s),closes (s)", "32400,45000", 540, 750),
        ("from,until", "9:00,12pm", 540, 720),
        ("opens,closes", "18:00,0:00", 1080, 1440),
        ("opens,closes", "2026-03-01 09:00,2026-03-02T01:00", 540, 1500),
        ("opens,closes", ",12:30", NAN, 750),
        ("hours,note", "09:00-12:30,", 540, 750),
        ("Opening hours,note", "9am – 5pm,", 540, 1020),
        ("time window,note", "2-5pm,", 840, 1020),
        ("time window,note", "9 to 5pm,", 540, 1020),
        ("window,note", "9-17,", 540, 1020),
    ],
)
def test_hours_as_people_write_them(headings, cells, opens, closes):
    found = figures(table(headings, ",", cells, "-,", cells))
    assert found["opens"] == pytest.approx([NAN, opens] * 2, nan_ok=True)
    assert found["closes"] == pytest.approx([NAN, closes] * 2, nan_ok=True)


def test_a_guess_about_plain_numbers_is_said_and_flat_ones_stay_plain():
    problem = constrained(read_problem(table("opens,closes", "8,18", "9,12")), constraints=True)
    assert problem.warnings[0] == "read 'opens' in hours: 8 as 8:00"
    assert figures(table("opens,closes", "8,18", "9,12", axes="x,y"))["closes"] == [18, 12]


def test_service_times_and_a_workbooks_times():
    assert figures(table("service", "", "10", "0:15", "1.5 h", "90 s"))["service"][1:] == [
        10,
        15,
        90,
        1.5,
    ]
    book = openpyxl.Workbook()
    book.active.append(["name", "lat", "lon", "opens", "closes"])
    for n in range(3):
        book.active.append(
            [f"S{n}", 45 + n / 10, 7.1, datetime.time(8 + n), datetime.timedelta(hours=25)]
        )
    book.save("t.xlsx")
    assert figures("t.xlsx") == {"opens": [480, 540, 600], "closes": [1500] * 3}


@pytest.mark.parametrize(
    ("headings", "cells", "flags", "said"),
    [
        (
            "opens,closes",
            "14:00,9:00",
            "",
            "'S2' (line 4) closes at 9:00, before it opens at 14:00",
        ),
        (
            "demand,x1",
            "12,",
            "--capacity 9",
            "'S2' (line 4) has a demand of 12, above the capacity of 9",
        ),
        ("demand,x1", "many,", "", "'S2' (line 4): 'demand' is 'many', which is not a number"),
        (
            "demand,x1",
            "-1,",
            "",
            "'S2' (line 4): 'demand' is '-1', which is not a number from 0 up",
        ),
        ("opens,closes", "9:00,late", "", "'S2' (line 4): 'closes' is 'late', which is not a time"),
        ("after,x1", "S9,", "", "'S2' (line 4): under 'after', there is no city 'S9'"),
        (
            "after,x1",
            "S1,",
            "--before S2 S1",
            "a circle: 'S1' (line 3) is before 'S2' (line 4), which is before 'S1'",
        ),
        ("after,x1", "S1,", "--skip S1", "skip both, or neither"),
        ("x1,x2", ",", "--before S1 S0", "the depot comes first"),
        ("x1,x2", ",", "--salesmen 2 --skip S0", "'S0' (line 2) is the depot"),
        ("x1,x2", ",", "--capacity 2 --capacity 3", "--capacity takes one value"),
        ("x1,x2", ",", "--salesmen 0", "salesmen must be a whole number from 1 up, not '0'"),
        ("x1,x2", ",", "--depart soon", "depart must be a time"),
        (
            "x1,x2",
            ",",
            "--salesmen 2 -a lk",
            "cannot honour several salesmen; 'auto' or 'ruin' can",
        ),
    ],
)
def test_a_contradiction_names_its_row(capsys, headings, cells, flags, said):
    path = table(headings, ",", "1," if "demand" in headings else ",", cells, ",")
    status, out, err = gentsp(capsys, "solve", path, "--constraints", *flags.split())
    assert (status, out, said in err) == (2, "", True), err
    assert gentsp(capsys, "solve", path)[0] == 0


def test_a_table_is_a_plain_tour_until_its_constraints_are_asked_for():
    plain, ignored = solve(DELIVERIES), solve(DELIVERIES, constraints=False)
    assert "'opens', 'closes', 'service' and 'demand': add --constraints" in plain.warnings[0]
    assert (plain.routes, plain.schedule, plain.skipped, plain.prize) == (
        [plain.tour],
        None,
        [],
        None,
    )
    assert (ignored.tour, ignored.warnings, ignored.longest) == (plain.tour, [], plain.length)
    assert solve(DELIVERIES, skip=[3]).schedule is None
    vans = solve(read_problem(DELIVERIES), salesmen=3, steps=2)
    assert len(vans.schedule) == 3 and "assumed 40 km/h" in " ".join(vans.warnings)
    assert solve(DELIVERIES, salesmen=3, constraints=False, steps=2).schedule is None


def test_what_is_assumed_or_not_held_is_said():
    def said(headings, cell, **asked):
        return " ".join(constrained(read_problem(table(headings, *[cell] * 4)), **asked).warnings)

    assert said("weight", "2") == said("score", "2", salesmen=2) == ""
    assert "took 'weight' for the demand" in said("weight", "2", capacity=5)
    assert "the capacity counts stops" in said("note", "a", capacity=2)
    assert "nothing limits the load" in said("demand", "2", salesmen=2)
    assert "left out the demand of 'S0' (line 2)" in said("demand", "2", capacity=5)
    assert "no route takes account of 'skills'" in said("skills", "cold", salesmen=2)
    assert "5 salesmen and 3 stops" in said("note", "a", salesmen=5)


@pytest.mark.parametrize(
    ("headings", "cells", "flag"),
    [
        ("opens,clsoes", "8:00,11:00", "closes=5"),
        ("opens,clsoes", "480,660", "closes=5"),
        ("deliver by", "5 pm", "closes=4"),
        ("deliver by", "6.5.2031 8:00", "closes=4"),
        ("deliver by", "2031-05-06", "closes=4"),
        ("when", "08:00 - 11:00", "opens=none"),
        ("when", "9h30", "closes=4"),
        ("when", "9h-17h", "opens=4"),
        ("when", "9.30 Uhr bis 12 Uhr", "opens=4"),
        ("limite", "0915", "closes=4"),
        ("limite", "10.30", "closes=4"),
        ("limite", "1935821520", "closes=4"),
        ("a,note,b", "480,ring,660", "opens=4,closes=6"),
        ("pause", "15 min", "service=4"),
        ("height", "12 m", None),
        ("house", "3a", None),
        ("phone", "555-1234", None),
        ("zip", "01234", None),
        ("opnes,closes", "8am,11:00", "opens=4"),
        ("opens,closes,ordered", "8:00,11:00,7:15", "service=6"),
        ("note", "ring at 8:00", "-=4"),
    ],
)
def test_times_under_an_unknown_heading_are_not_dropped_unsaid(headings, cells, flag):
    problem = constrained(read_problem(table(headings, *[cells] * 4)), salesmen=2)
    assert re.findall("--columns ([^ ;]+)", " ".join(problem.warnings))[:1] == [flag] * bool(flag)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("from,to", "9h30,12h00"), ("von,bis", "9.30 Uhr,12 Uhr"), ("hours", "9h30-12h")],
)
def test_a_loose_heading_counts_over_french_and_german_times_of_day(headings, cells):
    assert figures(table(headings, *[cells] * 3)) == {"opens": [570] * 3, "closes": [720] * 3}


def test_roles_by_flag_and_a_named_depot():
    path = table("a,prize,type", "1,1,shop", "2,1,Depot", "3,1,shop")
    assert figures(path, columns="demand=a,prize=none") == {"demand": [1, 2, 3]}
    assert read_problem(path, columns="demand=a").routing.has_loads
    assert solve(path).tour[0] == 0 and solve(path, salesmen=2).tour[0] == 1
    Path("bare.csv").write_text("0,0,0\n3,0,2\n0,4,2\n")
    assert solve("bare.csv", columns="x,y,demand", capacity=2).length == 14


SOP = (
    "NAME: s\nTYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n4\n"
    "0 1 5 1000000\n-1 0 -1 7\n-1 2 0 1\n-1 -1 -1 0\nEOF"
)
OP = (
    "NAME : o\nTYPE : OP\nDIMENSION : 4\nCOST_LIMIT : 120\nEDGE_WEIGHT_TYPE : EUC_2D\n"
    "NODE_COORD_SECTION\n1 0 0\n2 30 0\n3 0 40\n4 0 -60\n"
    "NODE_SCORE_SECTION\n4 8\n1 1\n2 4\n3 5\nDEPOT_SECTION\n1\n-1\nEOF"
)
WINDOWS = "3\n9 1 4\n1 9 2\n5 2 9\n0 99\n7 9\n0 4\n# Sum of service times: 0\n"


@pytest.mark.parametrize(
    ("text", "routes", "length", "prize"),
    [(SOP, [[0, 2, 1, 3]], 14, None), (WINDOWS, [[0, 2, 1]], 7, None), (OP, None, 120, 10)],
)
def test_benchmark_files_bring_their_constraints_at_once(text, routes, length, prize):
    Path("p").write_text(text)
    result = solve("p")
    assert (result.length, result.prize, result.stop_reason, result.warnings) == (
        length,
        prize,
        "optimal",
        [],
    )
    assert result.routes == routes or result.skipped == [3]


def test_cvrplib_and_solomon():
    vans, demand = DATA / "reading/vans.vrp", np.arange(6)
    assert [demand[route].sum() <= 9 for route in solve(vans).routes] == [True, True]
    assert len(solve(vans, constraints=False).routes) == len(solve(vans, capacity=15).routes) == 1
    Path("two.vrp").write_text(vans.read_text().replace("1\n-1", "1\n2\n-1"))
    assert read_problem("two.vrp").routing.depots == [0, 1]
    solomon = constrained(read_problem(DATA / "cases/solomon.txt"), constraints=True)
    assert "3 salesmen, capacity 90, opening hours, service times" in solomon.describe()


def vroom(**changes):
    van = {"id": 1, "start_index": 0, "end_index": 0, "capacity": [2], "time_window": [100, 900]}
    jobs = [{"id": n, "location_index": n, "delivery": [1], "service": 10} for n in (1, 2, 3)]
    jobs[2]["time_windows"] = [[300, 400]]
    matrix = [[10 * abs(a - b) for b in range(4)] for a in range(4)]
    request = {"vehicles": [van, van | {"id": 2}], "jobs": jobs, "matrix": matrix}
    Path("v.json").write_text(
        json.dumps(
            request | {key: f(request[key]) if key in request else f for key, f in changes.items()}
        )
    )
    return "v.json"


def test_a_vroom_request():
    result = solve(vroom())
    assert (sorted(map(sorted, result.routes)), result.length, result.warnings) == (
        [[0, 1], [0, 2, 3]],
        80,
        [],
    )
    assert {"arrival": 300, "start": 300, "leaving": 310}.items() <= next(
        visits[route.index(3)]
        for route, visits in zip(result.routes, result.schedule, strict=True)
        if 3 in route
    ).items()
    shipment = {
        "amount": [1],
        "pickup": {"id": 7, "location_index": 3},
        "delivery": {"id": 7, "location_index": 1},
    }
    problem = read_problem(
        vroom(shipments=[shipment], jobs=lambda jobs: [j | {"skills": [1]} for j in jobs])
    )
    assert (problem.warnings, problem.routing.words("skills").count(("1",))) == ([], 3)
    assert [tuple(map(problem.label, pair)) for pair in problem.routing.before] == [
        ("pickup 7", "delivery 7")
    ]
    unlike = solve(vroom(vehicles=lambda vans: [vans[0], vans[1] | {"capacity": [3]}]))
    assert (unlike.vehicles, unlike.length) == (["vehicle 2"], 60)


ASKED = {
    "vans": "--capacity 40 --speed 25",
    "to an end": "--salesmen 3 --end 4 --skip 7",
    "a choice": "--optional --max-duration 2:00 --salesmen 2 --open",
    "one tour": "--skip 0 --skip 5 --no-constraints",
}


@pytest.mark.parametrize("asked", ASKED)
def test_every_export_reads_back_as_the_same_routes(capsys, asked):
    flags = [DELIVERIES, *ASKED[asked].split()]
    files = [f"r.{end}" for end in "csv xlsx tour sol json svg gpx geojson".split()]
    assert gentsp(capsys, "solve", *flags, "--steps", 3, *(f"-o{file}" for file in files))[0] == 0
    result = json.loads(Path("r.json").read_text())
    for file in files:
        status, out, err = gentsp(capsys, "length", *flags, file, "--json")
        assert status == 0, (file, err)
        assert json.loads(out).items() <= result.items(), file
        again = json.loads(
            gentsp(capsys, "solve", *flags, "--initial", file, "--steps", 0, "--json")[1]
        )
        assert (again["prize"] or 0, -again["length"]) >= (
            result["prize"] or 0,
            -result["length"] - 1e-9,
        ) or asked != "vans"
    assert Path("r.gpx").read_text().count("<rte>") == len(result["routes"])
    assert Path("r.geojson").read_text().count("LineString") == len(result["routes"])


def test_the_table_of_a_plan_and_what_an_edit_of_it_breaks(capsys):
    flags = [DELIVERIES, "--capacity", 40, "--speed", 25]
    gentsp(capsys, "solve", *flags, "--steps", 3, "-o", "r.csv")
    rows = csv_rows("r.csv")
    assert [*rows[0]][:3] + [*rows[0]][
        -4:
    ] == "salesman stop city_index arrival start leaving load".split()
    assert all(len(row["start"]) in (4, 5) and int(row["load"]) <= 40 for row in rows)
    assert list(read_problem("r.csv").origin.header) == [*rows[0]]
    with Path("edited.csv").open("w") as file:
        edited = [row | {"salesman": 1} for row in rows[:0:-1] if row["name"] != "Depot"][1:]
        csv.writer(file).writerows([rows[0], rows[0].values(), *(row.values() for row in edited)])
    status, _, err = gentsp(capsys, "length", *flags, "edited.csv")
    assert status == 2
    assert all(
        word in err for word in ("over the capacity of 40", "and it closes at", "is not visited")
    )
