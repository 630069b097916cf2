"""Each column's unit is settled once, the same for any kind of coordinates."""

from pathlib import Path

import pytest

from gentsp_tui import read_problem, solve
from gentsp_tui.model.routing.asking import constrained


def on_a_clock(headings, rows, axes):
    lines = [f"S{n},45.{n}1,-73.{n}2,{row}" for n, row in enumerate(rows, 1)]
    Path("t.csv").write_text("\n".join([f"name,{axes},{headings}", "Depot,45,-73", *lines]))
    return constrained(read_problem("t.csv", columns=f"name,{axes}"), depart="0:00", speed=30)


HOURS = "opens,closes"
READINGS = [
    (HOURS, ["9,12"], [540, 720], "9 as 9:00"),
    (HOURS, ["8.45,10.5"], [525, 650], "8.45 as 8:45; if it means 8:27"),
    (HOURS, ["8.00,10.50"], [480, 650], "10.50 as 10:50; if it means 10:30"),
    (HOURS, ["8.25,10.5"], [495, 630], "8.25 as 8:15; if it means 8:25"),
    (HOURS, ["8.75,10.50"], [525, 630], "8.75 as 8:45"),
    ("opens (hours),closes", ["8.00,10.50"], [480, 630], ""),
    ("opening hours", ["8.30-10.50"], [510, 650], "8.30 as 8:30"),
    (HOURS, ["0900,1200"], [540, 720], "0900 as 9:00"),
    (HOURS, ["800,1230"], [480, 750], "800 as 8:00; if it means 13:20"),
    (HOURS, ["600,900"], [600, 900], "600 as 10:00; if it means 6:00"),
    (HOURS, ["540,1020", "0,99999"], [540, 1020], "540 as 9:00"),
    (HOURS, ["32400,45000"], [540, 750], "32400 as 9:00"),
    (HOURS, ["32400000,45000000"], [540, 750], "32400000 as 9:00"),
    (HOURS, ["1935820800,1935853200"], [480, 1020], "1935820800 as 8:00 UTC"),
    (HOURS, ["47974.375,47974.5"], [540, 720], "47974.375 as 9:00"),
    (HOURS, ["47974,47975"], [0, 2880], "47974 as 0:00"),
    (HOURS, ["2031-05-06T08:00+02:00,2031-05-06T08:00Z"], [480, 600], "08:00Z as 10:00"),
    (HOURS, ["30/4/2031 8:00,1/5/2031 9:00"], [480, 1980], "1/5/2031 9:00 as 33:00"),
    (HOURS, ["5/6/2031 8:00,6/6/2031 9:00"], [480, 1980], "6/6/2031 9:00 as 33:00"),
    (HOURS, ["2031-05-06,2031-05-06"], [0, 1440], "2031-05-06 as 24:00"),
    ("time window", ["2031-05-06T08:00:00/2031-05-06T09:30:00"], [480, 570], ""),
    ("deadline", ["2031-05-06 08:00 - 09:30"], [480, 570], ""),
    (f"{HOURS},service", ["8,11,0.5"], [480, 660, 30], "0.5 as 0:30"),
    (f"{HOURS},service", ["8,11,15"], [480, 660, 15], "15 as 0:15"),
    (f"{HOURS},service", ["28800,39600,300"], [480, 660, 5], "300 as 0:05"),
    (f"{HOURS},service", ["8:00,18:00,300"], [480, 1080, 300], "300 as 5:00; if it means 0:05"),
    (f"{HOURS},service_ms", ["8:00,18:00,300000"], [480, 1080, 5], ""),
    ("service (h)", ["1.5"], [90], ""),
]


@pytest.mark.parametrize("axes", ["lat,lon", "x,y"])
@pytest.mark.parametrize(("headings", "rows", "minutes", "said"), READINGS)
def test_a_unit_is_settled_and_a_guess_has_an_example(headings, rows, minutes, said, axes):
    problem = on_a_clock(headings, rows, axes)
    assert [values[1] for values in problem.routing.data.figures.values()] == minutes
    guesses = " ".join(each for each in problem.warnings if each.startswith("read '"))
    assert said in guesses and bool(said) == bool(guesses)
    assert ("reading" in problem.caveat) == ("if it means" in guesses)


def test_bare_numbers_stay_in_the_unit_of_the_lengths_until_there_is_a_clock():
    Path("t.csv").write_text("name,x,y,opens,closes\nDepot,0,0,,\nA,3,4,9,12\n")
    bare, timed = solve("t.csv", constraints=True), solve("t.csv", depart="8:00")
    assert [each.schedule[0][1]["start"] for each in (bare, timed)] == [9, 540]
    assert "add --depart" in bare.warnings[0]


@pytest.mark.parametrize("cell", ["90 min", "1.5 h", "1:30", "1 h 30 min"])
def test_a_matrix_of_durations_is_in_minutes(cell):
    Path("m.csv").write_text(f",A,B,C\nA,0,{cell},{cell}\nB,{cell},0,{cell}\nC,{cell},{cell},0\n")
    problem = read_problem("m.csv")
    assert (problem.time_unit, problem.length([0, 1, 2])) == ("minutes", 270)


def test_one_cell_may_mix_bare_hours_with_times_of_day():
    problem = on_a_clock("opening hours", ["8-12; 13:30-17", "7:30-11:00"], "lat,lon")
    assert problem.routing.windows_of(1) == [(480, 720), (810, 1020)]
    with pytest.raises(ValueError, match="ends before it begins"):
        on_a_clock("opening hours", ["8-12; 13:30-13"], "lat,lon")
