"""Cells that could be a constraint are named, whatever their heading, and mere facts are not."""

import json
import re
from pathlib import Path

import pytest

from gentsp_tui import InputError, read_problem, solve
from gentsp_tui.formats.tables.columns.roles import merged
from gentsp_tui.model.routing.asking import constrained
from tests.support import gentsp

PLACES = [
    "Depot,52.52,13.4",
    "Anna,52.55,13.45",
    "Bert,52.48,13.5",
    "Cleo,52.45,13.35",
    "Dora,52.56,13.3",
    "Emil,52.5,13.25",
]
HOURS = "8,18|9,10|14,16|10,11|15,17|9,12"


def table(headings, cells, columns=None, axes="lat,lon", **flags):
    rows = (f"{place},{row}" for place, row in zip(PLACES, cells.split("|"), strict=True))
    Path("t.csv").write_text("\n".join([f"name,{axes},{headings}", *rows]), encoding="utf-8")
    return constrained(read_problem("t.csv", columns=columns), **flags)


def hints(problem):
    return re.findall(r"add --columns ([^ ;]+)", " ".join(problem.warnings))


@pytest.mark.parametrize("flags", [{"speed": 30}, {"depart": "8:00"}, {"salesmen": 1}])
def test_any_flag_that_brings_in_constraints_brings_the_account(flags):
    problem = table("desde,hasta", HOURS, **flags)
    assert problem.caveat == "without 'desde' and 'hasta'"
    assert problem.assumptions.account()[1] == "only carried along: 'desde', 'hasta'"
    assert round(solve("t.csv", columns=hints(problem)[0], speed=30).length, 4) == 58.3046


@pytest.mark.parametrize(
    ("heading", "minutes", "caveat"),
    [
        ("Standzeit (Stunden)", 360, ""),
        ("Standzeit Std.", 360, ""),
        ("Standzeit (Sek.)", 0.1, ""),
        ("service (days)", 8640, ""),
        ("service (shifts)", 6, "reading 6 as 0:06"),
        ("service shifts", 6, "reading 6 as 0:06"),
        ("service time", 6, ""),
    ],
)
def test_a_unit_in_a_heading_is_known_or_else_a_guess(heading, minutes, caveat):
    problem = table(f"closes,{heading}", "18:00,0" + "|11:00,6" * 5, "service=5", speed=30)
    assert (problem.routing.service[1], problem.caveat) == (minutes, caveat)
    assert ("'shifts' is no known unit" in " ".join(problem.warnings)) == bool(caveat)


def test_an_unknown_unit_of_the_second_column_of_hours_is_a_guess():
    assert table("opens,closes (shifts)", HOURS, speed=30).caveat == "reading 18 as 18:00"


def test_stops_are_recognised_in_any_case():
    problem = table("nach", "|cleo|||EMIL|", constraints=True)
    assert round(solve("t.csv", columns=hints(problem)[0]).length, 4) == 49.9897


def test_small_numbers_beside_hours_could_be_the_service():
    problem = table("closes,Entladen", "|".join(["11:00,45"] * 6), speed=30)
    assert (problem.caveat, hints(problem)[0]) == ("without 'Entladen'", "service=5")
    assert table("closes,service,Tor", "|".join(["11:00,5,45"] * 6), speed=30).caveat == ""


def test_full_width_windows_are_read():
    window = "".join(chr(ord(sign) + 0xFEE0) for sign in "9:00~10:00")
    instance = table("時間", f"|{window}" * 5, speed=30).routing
    assert (instance.opens[1], instance.closes[1]) == (540, 600)


@pytest.mark.parametrize(
    "cells",
    [
        "|9時〜12時|14時〜16時|午前中|16時〜18時|9時〜12時",
        "|9点|14点|10点半|15点|9点",
        "|9時30分|14時|10時15分|15時|9時",
        "|9-12 uur|14-16 uur|10-11 uur||",
        "0|500 kg|1.2 t|800 kg|300 kg|0.9 t",
    ],
)
def test_numbers_with_any_unit_are_named_when_constraints_are_in_use(cells):
    assert table("Foo", cells).caveat == ""
    assert table("Foo", cells, speed=30).caveat == "without 'Foo'"


def test_distinct_weights_in_the_first_column_are_no_ids():
    Path("t.csv").write_text("weight,x,y\n0,0,0\n500,1,1\n1200,2,0\n")
    assert constrained(read_problem("t.csv"), capacity=2000).routing.demands[:, 0].sum() == 1700


def test_mixed_units_of_load_are_never_added_up():
    cells = "0|500 kg|1.2 t|800 kg|300 kg|0.9 t"
    caveat = table("weight", cells, capacity=2000).caveat
    assert caveat == "without 'weight', counting stops for the capacity"
    with pytest.raises(InputError, match="500 kg"):
        table("demand (t)", cells, capacity=2000)


@pytest.mark.parametrize(
    ("cells", "closes"),
    [
        ("|2031-05-06|2031-05-07|||", [1440, 2880]),
        ("|2031-05-06|2031-05-06 17:00|||", [1440, 1020]),
    ],
)
def test_a_deadline_that_is_a_date_lasts_to_the_end_of_that_day(cells, closes):
    problem = table("due", cells, depart="8:00", speed=30)
    assert problem.routing.closes[1:3].tolist() == closes
    assert "2031-05-06 as 24:00, the end of that day" in problem.warnings[0]


def test_hours_of_the_day_at_a_speed_are_alike_for_any_coordinates():
    cells = HOURS.replace("|", ",10|") + ",10"
    for axes in ("lat,lon", "x,y"):
        instance = table("opens,closes,service", cells, axes=axes, speed=30).routing
        assert (instance.opens[1], instance.service[1], instance.pace) == (540, 10, 2)


@pytest.mark.parametrize(
    ("cells", "flags", "closes", "doubtful"),
    [
        (HOURS, {"constraints": True}, 10, True),
        (HOURS, {"speed": 30, "max_duration": 8}, 10, True),
        ("0,1000" + "|100,200" * 5, {"speed": 30}, 200, True),
        ("0,1236" + "|912,967" * 5, {"speed": 2}, 967, True),
        ("0,1236" + "|912,967" * 5, {"constraints": True}, 967, False),
    ],
)
def test_hours_in_the_unit_of_the_lengths_have_a_caveat_if_in_doubt(cells, flags, closes, doubtful):
    problem = table("opens,closes", cells, axes="x,y", **flags)
    assert problem.routing.closes[1] == closes
    assert ("unit of the lengths" in problem.caveat) == doubtful


@pytest.mark.parametrize("depot", ["", "1800"])
def test_hours_and_minutes_without_a_leading_zero_are_offered_as_deadlines(depot):
    problem = table("Frist", f"{depot}|900|1400|1000|830|1130", speed=30)
    assert hints(problem)[0] == "closes=4"
    assert read_problem("t.csv", columns="closes=4").routing.closes[4] == 510


@pytest.mark.parametrize(
    ("cells", "caveat"),
    [
        ("00-950|01-234|02-495|03-101|04-200|05-800", ""),
        ("1|12-14|7|8-10|22|9", ""),
        ("1a|12b|7a|8a|22b|9a", ""),
        ("1 Elm|12 Oak|7 High|8 Mill|22 Park|9 Elm", ""),
        ("|9-12|14-16|08-10|9-12|9-17", "without 'Foo'"),
    ],
)
def test_bare_pairs_matter_only_with_constraints_and_if_they_can_be_hours(cells, caveat):
    assert table("Foo", cells).warnings == []
    assert table("Foo", cells, speed=30).caveat == caveat


@pytest.mark.parametrize(
    ("earlier", "later", "both"),
    [
        ("opens=4,closes=5", "name=1", "name=1,opens=4,closes=5"),
        ("opens=4,closes=5", "closes=6", "closes=6,opens=4"),
        ("name,-,lat,lon", "demand=2", "demand=2,name=1,lat=3,lon=4"),
        ("name,lat,lon", "name,lat,lon,opens=4", "name,lat,lon,opens=4"),
        ("x=A,y=B", "lat=2,lon=3", "lat=2,lon=3"),
        ("x=A", "y=B", "y=B,x=A"),
        ("demand=4,-=5", "-=4", "-=4,-=5"),
        ("prize=none", "demand=none", "demand=none,prize=none"),
        ("x,y", "matrix", "matrix"),
    ],
)
def test_the_later_of_two_flags_wins_only_what_both_speak_of(earlier, later, both):
    assert merged(earlier, later) == both


def test_repeated_flags_add_up(capsys):
    table("desde,hasta", HOURS)
    command = ["solve", "t.csv", "--speed", "30", "--json", "--columns"]
    shown = gentsp(capsys, *command, "opens=4,closes=5", "--columns", "name=1")[1]
    assert round(json.loads(shown)["length"], 4) == 58.3046
    status, _, said = gentsp(capsys, *command, "matrix", "--columns", "name=1")
    assert status == 2 and "cannot be combined" in said
