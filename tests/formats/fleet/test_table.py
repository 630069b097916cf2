"""A fleet's table: its cells as people type them, its faults, and the plan in every export."""

import json
import math
from pathlib import Path

import openpyxl
import pytest

from gentsp_tui import InputError, SolverError, read_problem, solve
from gentsp_tui.model.fleet.vehicles import FREE, Break
from gentsp_tui.model.solutions.obstacles import why_not
from gentsp_tui.roads.travel import as_asked
from tests.support import ROOT, csv_rows, gentsp

DELIVERIES, VANS = (ROOT / f"docs/examples/{name}.csv" for name in ("deliveries", "vans"))
STOPS = """name,x,y,demand kg,demand m3,skills,hours,vehicle
Depot,0,0,,,,,
Alder,10,0,40,1,cold,8:00-9:00; 13:00-17:00,
Birch,0,10,30,2,,,
Cedar,0,-10,30,2,,,
"""


@pytest.fixture(autouse=True)
def stops(home):
    Path("stops.csv").write_text(STOPS)


def fleet_of(headings, *rows):
    Path("fleet.csv").write_text("\n".join([headings, *rows]))
    return "fleet.csv"


@pytest.mark.parametrize(
    ("headings", "cells", "name", "value"),
    [
        ("shift", "8am - 4:30pm", "shift", (480, 990)),
        ("shift start,shift end", "8:00,", "shift", (480, math.inf)),
        ("max duration", "7 h 30 min", "max_duration", 450),
        ("break,break window", "45 min,12:00-13:00", "breaks", (Break(45, ((720, 780),)),)),
        ("break", "12:00-12:30", "breaks", (Break(30, ((720, 720),)),)),
        ("Skills", "cold; lift", "skills", ("cold", "lift")),
        ("fixed cost", "€ 80", "fixed_cost", 80),
        ("capacity m3,capacity kg", "4,900", "capacity", (900, 4)),
        ("start,end", "Birch,free", "end", FREE),
        ("start", '"3.5, 4.5"', "start", 4),
        ("reload", "yes", "reload", (0,)),
    ],
)
def test_cells_as_people_type_them(headings, cells, name, value):
    problem = as_asked(read_problem("stops.csv"), fleet=fleet_of(f"name,{headings}", f"A,{cells}"))
    assert getattr(problem.routing.vehicles[0], name) == value


@pytest.mark.parametrize(
    ("headings", "cells", "said"),
    [
        ("start", "Elm", "line 2.*'Elm'"),
        ("shift,break,break window", "8:00-11:00,0:30,12:00-13:00", "line 2.*not fit its shift"),
        ("capacity kg", "100", "'Alder' .line 3.*'demand m3'.*no capacity of that kind"),
        ("count", "1.5", "line 2.*not a whole number"),
        ("shift", "17:00-8:00", "line 2.*before it starts"),
    ],
)
def test_a_fault_names_its_row(headings, cells, said):
    with pytest.raises(InputError, match=said):
        solve("stops.csv", fleet=fleet_of(f"name,{headings}", f"A,{cells}"))


def test_a_total_and_a_fence_are_no_vehicles_and_a_missing_cost_is_said():
    fleet = fleet_of("```csv\nname,count,cost per km", "A,1,2", "B,2,", "Total,3,", "```")
    problem = as_asked(read_problem("stops.csv"), fleet=fleet)
    assert [each.name for each in problem.routing.vehicles] == ["A", "B"]
    said = " ".join(problem.warnings)
    assert "line 5, which is a total" in said and "'B' (line 4 of the fleet) has no 'cost" in said


def test_a_stop_for_an_unknown_vehicle_is_named():
    Path("stops.csv").write_text(STOPS + "Damson,5,5,1,1,,,Lorry\n")
    with pytest.raises(InputError, match=r"'Damson' \(line 6\) is for the vehicle 'Lorry'"):
        solve("stops.csv", fleet=[{"name": "A"}])


@pytest.mark.parametrize(
    ("vehicle", "reason"),
    [({"skills": "lift"}, "skill 'cold'"), ({"skills": "cold", "shift": "10:00-12:00"}, "12:00")],
)
def test_a_stop_that_no_vehicle_can_serve_is_named_with_the_reason(vehicle, reason):
    with pytest.raises(SolverError, match=f"no plan exists.*'Alder'.*{reason}"):
        solve("stops.csv", fleet=[vehicle], speed=60)


def test_a_file_a_sheet_and_records_give_the_same_plan():
    table = [
        ["name", "capacity kg", "capacity m3", "skills", "reload"],
        ["A", 70, 3, "cold", "yes"],
    ]
    book = openpyxl.Workbook()
    for row in STOPS.splitlines():
        book.active.append(row.split(","))
    sheet = book.create_sheet("Vans")
    for row in table:
        sheet.append(row)
    book.save("day.xlsx")
    file = fleet_of(*(",".join(map(str, row)) for row in table))
    sources = (
        ("stops.csv", file),
        ("day.xlsx", "vans"),
        ("stops.csv", [dict(zip(*table, strict=True))]),
    )
    for stops, fleet in sources:
        result = solve(stops, fleet=fleet, speed=60, steps=5)
        assert (result.vehicles, result.routes[0].count(0)) == (["A"], 2)
        assert result.length == pytest.approx(40 + math.sqrt(200))


def test_every_export_keeps_the_vehicles_and_the_cost(capsys):
    flags = [DELIVERIES, "--fleet", VANS]
    files = [f"r.{end}" for end in "csv xlsx tour sol json svg gpx geojson vroom.json".split()]
    outputs = (f"-o{file}" for file in [*files, "r.html"])
    assert gentsp(capsys, "solve", *flags, "--steps", 5, *outputs)[0] == 0
    result, rows = json.loads(Path("r.json").read_text()), csv_rows("r.csv")
    for file in files:
        status, out, err = gentsp(capsys, "length", *flags, file, "--json")
        assert status == 0 and json.loads(out).items() <= result.items(), (file, err)
    tariffs = {"Large": (60, 0.9), "Small 1": (25, 0.5), "Small 2": (25, 0.5)}
    cost = sum(tariffs[name][0] for name in result["vehicles"])
    cost += sum(tariffs[row["vehicle"]][1] * float(row["leg_km"]) for row in rows)
    assert result["cost"] == pytest.approx(cost)
    assert [(row["vehicle"], row["break"][:2]) for row in rows if row["break"]] == [("Large", "12")]
    assert all(name in Path("r.html").read_text() for name in result["vehicles"])


def test_goods_that_are_released_late_may_be_loaded_at_a_nearer_depot():
    Path("stops.csv").write_text(
        "name,x,y,demand,release,closes\ndepot,0,0,,,\nstore,100,0,,,\nshop,101,0,1,200,210\n"
    )
    fleet = [{"name": "van", "capacity": 5, "reload": "store"}]
    problem = as_asked(read_problem("stops.csv"), fleet=fleet)
    assert why_not(problem, 0, 2) is None
    fleet[0]["reload"] = "depot"
    assert "closes at 210" in why_not(as_asked(read_problem("stops.csv"), fleet=fleet), 0, 2)
