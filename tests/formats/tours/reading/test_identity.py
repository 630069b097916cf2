"""A plan means the same stops after its problem's file has changed."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui import InputError, Problem, read_problem, solve
from gentsp_tui.formats.tours.itinerary import write_itinerary
from gentsp_tui.formats.tours.reading.files import parse_solution
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from tests.support import DATA, csv_rows, gentsp, is_tour, random_problem

VANS = ("--capacity", 2)
NAMING = ["csv", "xlsx", "gpx", "geojson", "svg", "html"]


@pytest.fixture(autouse=True)
def plans(home):
    shutil.copytree(DATA / "plans", ".", dirs_exist_ok=True)


def write(name, rows):
    with Path(name).open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def measured(capsys, *arguments):
    status, out, err = gentsp(capsys, "length", *arguments, "--json")
    assert status == 0, err
    return round(json.loads(out)["length"], 2), [e for e in err.splitlines() if "warning" in e]


def test_a_sorted_file_keeps_its_plan(capsys):
    assert measured(capsys, "monday-sorted.csv", "monday-plan.csv", *VANS) == (36.74, [])


@pytest.mark.parametrize("suffix", NAMING)
@pytest.mark.parametrize("flags", [VANS, ("--no-constraints",), ("--no-constraints", "--open")])
@pytest.mark.parametrize("named", [True, False])
def test_so_it_does_in_every_format_that_names_stops(capsys, suffix, flags, named):
    for name in ("monday.csv", "monday-sorted.csv"):
        write(name, [{k: v for k, v in r.items() if named or k != "name"} for r in csv_rows(name)])
    out = gentsp(capsys, "solve", "monday.csv", *flags, "-o", f"p.{suffix}", "--json")[1]
    expected = round(json.loads(out)["length"], 2), []
    assert measured(capsys, "monday-sorted.csv", f"p.{suffix}", *flags) == expected


@pytest.mark.parametrize("suffix", ["json", "sol", "tour"])
def test_a_format_that_only_numbers_stops_says_that_its_length_has_changed(capsys, suffix):
    gentsp(capsys, "solve", "monday.csv", *VANS, "-o", f"p.{suffix}")
    assert measured(capsys, "monday.csv", f"p.{suffix}", *VANS) == (36.74, [])
    length, (warning,) = measured(capsys, "monday-sorted.csv", f"p.{suffix}", *VANS)
    assert (length, "states a length of 36.7" in warning) == (69.7, True)


@pytest.mark.parametrize("suffix", NAMING)
def test_a_stop_that_is_gone_and_one_that_is_new_are_named(capsys, suffix):
    gentsp(capsys, "solve", "monday.csv", *VANS, "-o", plan := f"p.{suffix}")
    status, _, err = gentsp(capsys, "length", "tuesday.csv", plan, *VANS)
    assert status == 2
    assert "does not have 'Balzers A'" in err
    assert "'NEW Triesen' (line 6) is not visited" in err
    status, out, err = gentsp(capsys, "solve", "tuesday.csv", *VANS, "--initial", plan, "--json")
    assert (status, is_tour(json.loads(out)["tour"], 5)) == (0, True)
    dropped, added = (line for line in err.splitlines() if "starting plan" in line)
    assert ("Balzers A" in dropped, "NEW Triesen" in added) == (True, True)


def test_no_steps_give_the_starting_plan():
    result = solve("monday.csv", initial="by-hand.txt", capacity=2, steps=0)
    assert (round(result.length, 2), result.routes) == (69.7, [[0, 1, 3], [0, 2, 4]])
    assert round(solve("monday.csv", initial="by-hand.txt", capacity=2).length, 2) == 36.74


@pytest.mark.parametrize("size", [6, 60])
@pytest.mark.parametrize("algorithm", ["auto", "lk", "eax", "exact", "ruin", "2-opt", "nearest"])
def test_and_so_they_do_for_a_tour(algorithm, size):
    result = solve(random_problem(size), algorithm, initial=range(size), steps=0, time_limit=60)
    assert (result.tour, result.stop_reason) == (list(range(size)), "steps")


def test_a_new_stop_joins_a_plain_tour_where_it_adds_least():
    Path("square.csv").write_text("name,x,y\nA,0,0\nnew,5,10\nB,10,0\nC,10,10\nD,0,10\n")
    Path("old.txt").write_text("A\nB\ngone\nC\nD\n")
    result = solve("square.csv", initial="old.txt", steps=0)
    assert (result.tour, result.length) == ([0, 2, 3, 1, 4], 40)
    assert ["'gone'" in result.warnings[0], "'new'" in result.warnings[1]] == [True, True]


@given(st.permutations(range(9)), st.integers(1, 8), st.booleans())
def test_any_part_of_a_tour_is_completed_within_its_ends_and_skips(order, count, open):
    ends = {"start": 3, "end": 5} if open else {}
    middle = [city for city in order[:count] if city not in (3, 5)]
    part = [3] * (order[0] % 2) + middle + [5]
    result = solve(random_problem(9), initial=part, steps=0, skip=[7], **ends)
    kept = [city for city in part if city != 7]
    assert sorted(result.tour) == [0, 1, 2, 3, 4, 5, 6, 8]
    twice = [city for city in result.tour * 2 if city in kept]
    assert kept in [twice[first : first + len(kept)] for first in range(len(kept))]


def changed(change):
    rows = [{"id": f"C-{n}"} | row for n, row in enumerate(csv_rows("monday.csv"))]
    write("before.csv", rows)
    write("after.csv", change([rows[n] for n in (0, 1, 3, 2, 4)]))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda rows: [row | {"id": f"C-{n}"} for n, row in enumerate(rows)], ""),
        (lambda rows: [row | {"name": row["name"][::-1]} for row in rows], "another name"),
        (lambda rows: [{k: v for k, v in row.items() if k != "name"} for row in rows], ""),
        (lambda rows: [{f"{k} ".upper(): v for k, v in row.items()} for row in rows], ""),
        (
            lambda rows: [
                {"town": r["name"], "latitude": r["lat"], "longitude": r["lon"]} for r in rows
            ],
            "",
        ),
    ],
    ids=["renumbered", "renamed", "nameless", "capitals", "other headings"],
)
def test_ids_names_and_coordinates_stand_in_for_one_another(capsys, change, said):
    changed(change)
    gentsp(capsys, "solve", "before.csv", *VANS, "-o", "p.csv")
    length, warnings = measured(capsys, "after.csv", "p.csv", *VANS)
    of_the_plan = [each for each in warnings if "p.csv" in each]
    assert (length, [said in each for each in of_the_plan]) == (36.74, [True] if said else [])


def test_an_id_finds_a_stop_that_has_moved_and_has_another_name(capsys):
    changed(lambda rows: [*rows[:4], rows[4] | {"name": "Eschen", "lat": "47.21"}])
    gentsp(capsys, "solve", "before.csv", *VANS, "-o", "p.csv")
    (warning,) = measured(capsys, "after.csv", "p.csv", *VANS)[1]
    assert "took 'Mauren B' for 'Eschen' (line 6), which has another name and position" in warning


@given(st.permutations(range(7)), st.permutations(range(7)))
def test_twins_are_told_apart_by_the_rest_of_their_rows(order, tour):
    rows = [f"{'AAABBCD'[n]},{'1112345'[n]},{'1112378'[n]},note {n}" for n in range(7)]
    for name, lines in (("old.csv", rows), ("new.csv", [rows[n] for n in order])):
        Path(name).write_text("\n".join(["name,x,y,note", *lines]))
    text = write_itinerary(Evaluation(read_problem("old.csv"), Solution.of(tour)))
    solution, gone, *_ = parse_solution(text, read_problem("new.csv"))
    assert ([order[city] for city in solution.tour], gone) == (tour, [])


def test_coordinates_that_a_spreadsheet_has_rounded_go_by_their_index():
    problem = Problem.from_points(np.random.default_rng(0).random((30, 2)) + 1)
    Path("p.csv").write_text(write_itinerary(Evaluation(problem, Solution.of(range(29, -1, -1)))))
    write("p.csv", [row | {k: f"{float(row[k]):.6f}" for k in "xy"} for row in csv_rows("p.csv")])
    assert parse_solution(Path("p.csv").read_text(), problem).solution.tour[0] == 29


def test_a_table_needs_no_index_and_a_list_may_hold_ids():
    problem = constrained(read_problem("monday.csv"), capacity=2)
    text = "salesman,name\n1,Mauren A\n2,Mauren B\n1,Balzers B\n2,Balzers A\n"
    routes = parse_solution(text, problem).solution.routes
    assert [route.tolist() for route in routes] == [[0, 3, 2], [0, 4, 1]]
    Path("a.csv").write_text("id,x,y\n70,0,0\n20,1,5\n90,4,4\n40,6,0\n")
    solution, gone, *_ = parse_solution("20 70 55 40 90", read_problem("a.csv"))
    assert (solution.tour.tolist(), gone) == ([1, 0, 3, 2], ["the stop with id 55"])


def test_what_cannot_be_matched_is_refused():
    Path("a.csv").write_text("name,x,y\nA,0,0\nB,1,5\nB,4,4\nC,6,0\n")
    with pytest.raises(InputError, match="several stops could be 'B'"):
        parse_solution("A\nB\nC\nB\n", read_problem("a.csv"))
    with pytest.raises(InputError, match="has none of its stops, such as 'Depot'"):
        parse_solution(Path("monday-plan.csv").read_text(), read_problem("a.csv"))


def test_a_solution_of_oplib(capsys):
    Path("a.oplib").write_text(
        "NAME : a\nTYPE : OP\nDIMENSION : 4\nCOST_LIMIT : 12\nEDGE_WEIGHT_TYPE : EUC_2D\n"
        "NODE_COORD_SECTION\n1 0 0\n2 0 3\n3 50 50\n4 4 3\n"
        "NODE_SCORE_SECTION\n1 1\n2 5\n3 9\n4 2\nDEPOT_SECTION\n1\n-1\nEOF\n"
    )
    Path("a.sol").write_text(
        "NAME : a\nTYPE : OP\nDIMENSION : 4\nCOST_LIMIT : 12.00\nROUTE_NODES : 3\n"
        "ROUTE_SCORE : 8.00\nROUTE_COST : 12.00\nNODE_SEQUENCE_SECTION\n1\n4\n2\n-1\n"
        "DEPOT_SECTION\n1\n-1\nEOF\n"
    )
    status, out, err = gentsp(capsys, "length", "a.oplib", "a.sol", "--json")
    assert (status, json.loads(out)["length"], json.loads(out)["prize"]) == (0, 12, 8)
    assert "warning" not in err


def table_of(ids):
    rows = [
        f"{id},{name},{x},{x * x % 7}"
        for x, (id, name) in enumerate(zip(ids, "ABCDE", strict=True))
    ]
    Path("a.csv").write_text("\n".join(["id,name,x,y", *rows]))
    return read_problem("a.csv")


@pytest.mark.parametrize(
    ("ids", "text", "tour", "gone", "said"),
    [
        ("12345", "name,city_index\nE,0\nD,1\nC,2\nB,3\nA,4\n", [4, 3, 2, 1, 0], 0, ""),
        ("12345", "stop,name\n1,A\n2,C\n3,B\n4,D\n5,E\n6,A\n", [0, 2, 1, 3, 4], 0, ""),
        ("12345", "city_index,remark\n1,x\n0,y\n", [1, 0], 0, "went by city_index"),
        ("43210", "stop,id\n1,0\n2,3\n3,1\n4,2\n5,4\n", [4, 1, 3, 2, 0], 0, ""),
        ("01234", "3 1 2 4", [3, 1, 2, 4], 0, "for the stops' ids"),
        ("01234", "5 1 2 4 3", [4, 0, 1, 3, 2], 0, "for the rows"),
        ("01234", "3 1 0 5 2 4", [3, 1, 0, 2, 4], 1, ""),
        ("12345", "5 3 6 1 2 4", [4, 2, 0, 1, 3], 1, ""),
        ("12356", "1 2 3 4 5", [0, 1, 2, 3, 4], 0, "for the rows"),
        ("54321", "1 2 3 4 5", [4, 3, 2, 1, 0], 0, "for the stops' ids"),
        ("12345", '{"tour": [0, 1, 2], "length": 3.5}', [0, 1, 2], 0, "states a length"),
    ],
)
def test_tables_and_lists_as_people_write_them(ids, text, tour, gone, said):
    warnings = []
    found = parse_solution(text, table_of(ids), warnings.append)
    assert (found.solution.tour.tolist(), len(found.gone)) == (tour, gone)
    assert [said in each for each in warnings] == ([True] if said else [])


def test_namesakes_with_rounded_coordinates_are_found_in_a_sorted_file():
    points = np.random.default_rng(0).random((40, 2)) - [0.5, -51]
    old, new = (Problem.from_points(each, names=["box"] * 40) for each in (points, points[::-1]))
    Path("p.csv").write_text(write_itinerary(Evaluation(old, Solution.of(range(40)))))
    write("p.csv", [row | {k: f"{float(row[k]):.3f}" for k in "xy"} for row in csv_rows("p.csv")])
    found = parse_solution(Path("p.csv").read_text(), new, pytest.fail)
    assert found.solution.tour.tolist() == list(range(39, -1, -1))


@pytest.mark.parametrize(
    ("text", "routes", "said"),
    [
        ("van,name\nTom,B\nSue,C\nTom,D\nSue,E\n", [[0, 1, 3], [0, 2, 4]], "under 'van'"),
        ("no,Wagen,name\n1,x,B\n2,x,C\n1,y,D\n2,y,E\n", [[0, 1, 2], [0, 3, 4]], "under 'wagen'"),
        ("salesman,name\n1,A\n1,B\n2,C\n2,A\n2,D\n2,E\n", [[0, 1], [0, 2, 3, 4]], ""),
        ("stop,name\n1,A\n3,B\n2,C\n4,D\n5,E\n", [[0, 1, 2, 3, 4]], "column 'stop'"),
        ("B\nC\nA\nD\nE\n", [[0, 1, 2], [0, 3, 4]], "add --start B"),
    ],
)
def test_routes_as_people_write_them(text, routes, said):
    warnings = []
    found = parse_solution(text, constrained(table_of("12345"), salesmen=2), warnings.append)
    assert [route.tolist() for route in found.solution.routes] == routes
    assert [said in each for each in warnings] == ([True] if said else [])


def test_a_plan_from_another_depot_names_the_flag_that_keeps_it():
    text = "salesman,name\n1,E\n1,A\n1,B\n2,E\n2,C\n2,D\n"
    with pytest.raises(InputError, match="add --start E"):
        parse_solution(text, constrained(table_of("12345"), salesmen=2))
    found = parse_solution(text, constrained(table_of("12345"), salesmen=2, start="E"))
    assert [route.tolist() for route in found.solution.routes] == [[4, 0, 1], [4, 2, 3]]


def test_coordinates_that_are_all_there_outweigh_new_ids():
    Path("a.csv").write_text("id,x,y\n1,0,0\n2,5,1\n3,4,4\n4,1,6\n")
    text = "id,x,y\n1,1,6\n2,0,0\n3,4,4\n4,5,1\n"
    found = parse_solution(text, read_problem("a.csv"), pytest.fail)
    assert found.solution.tour.tolist() == [3, 0, 2, 1]
