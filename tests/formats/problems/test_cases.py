"""Small files in the shape of real ones, each with its right result.

The seven places are 964.7863 km round, the seven points 144.2260, and the six towns 76.
"""

import json
import re
import shlex
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from gentsp_tui import read_problem, solve
from tests.support import DATA, gentsp

CASES = DATA / "cases"
PLACES, POINTS = 964.7863, 144.2260
TREES = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Gorse"]


def solved(capsys, name, *flags):
    status, out, err = gentsp(capsys, "solve", CASES / name, "--json", "--no-store", *flags)
    assert status == 0, err
    return json.loads(out)


def hinted(message):
    """The first flag that a message offers."""
    return shlex.split(re.search(r"(?:add|use) (--.*?)(?: if |$)", message)[1])


@pytest.mark.parametrize(
    ("name", "length", "names"),
    [
        ("edges_named.csv", 76, TREES[:6]),
        ("edges_numbered.csv", 76, None),
        ("edges_concorde.txt", 76, None),
        *((name, PLACES, TREES) for name in ("points.geojson", "waypoints.gpx", "places.kml")),
        ("mymaps_wkt.csv", PLACES, TREES),
        *((f"latlon_{form}.csv", PLACES, TREES) for form in ("german", "dms", "nsew")),
        *((name, 76, None) for name in ("osrm_table.json", "matrix.npy", "matrix_brackets.txt")),
        ("matrix_names_above12.txt", 66, [f"Town{letter}" for letter in "ABCDEFGHIJKL"]),
        ("matrix_hhmm.csv", 380, TREES[:6]),
        *((name, POINTS, None) for name in ("tuples.txt", "numpy_print.txt", "holes.drl")),
        ("pick_place_mm.csv", POINTS, [f"R{number}" for number in range(1, 8)]),
        ("points7.txt", POINTS, None),
        ("strict.xlsx", 23.1476, list("ABCD")),
        ("wide_multiline.csv", 28.9642, list("ABCDEF")),
        ("explicit3d.tsp", 4, None),
        ("fixed_kw.tsp", 160, None),
    ],
)
def test_read_without_a_doubt(capsys, name, length, names):
    result = solved(capsys, name)
    assert (result["length"], result["warnings"]) == (pytest.approx(length, abs=1e-4), [])
    assert read_problem(CASES / name).names == names


@pytest.mark.parametrize(
    ("name", "length", "said"),
    [
        ("matrix_minus_one.csv", 80, "took -1 for no road, as it is the only negative value"),
        ("matrix_NA.csv", 80, "NA or NaN for no road"),
        ("pandas_noindex.csv", POINTS, "took line 1 ('0,1') for a header"),
        ("edges_distance_duration.tsv", 76_000, "took 'distance_m' for the cost"),
        ("matrix_upper_ragged.txt", 76, "only one triangle"),
        ("matrix_two_labels.csv", 76, "only one triangle"),
        ("matrix_upper_left_aligned.csv", 76, "only one triangle"),
        ("solomon.txt", POINTS, "add --constraints"),
    ],
)
def test_read_with_a_word(capsys, name, length, said):
    result = solved(capsys, name)
    assert result["length"] == pytest.approx(length, abs=1e-4)
    assert [said in warning for warning in result["warnings"]] == [True]


@pytest.mark.parametrize(
    ("name", "flags", "hint", "length"),
    [
        ("matrix_zero_no_road.csv", "", "--no-road 0", 80),
        ("latlon_no_header.csv", "", "--columns name,lat,lon", PLACES),
        ("holes_inches.csv", "--metric max_2d", "--metric chebyshev", 3.373),
        ("edges_distance_duration.tsv", "", "--columns cost=4", 4252),
    ],
)
def test_a_warning_names_the_flag_that_settles_it(capsys, name, flags, hint, length):
    (warning,) = solved(capsys, name, *flags.split())["warnings"]
    assert hinted(warning) == hint.split()
    result = solved(capsys, name, *hint.split())
    assert (result["length"], result["warnings"]) == (pytest.approx(length, abs=1e-4), [])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("na_first.csv", "line 3: latitude is '#N/A'"),
        ("formula_row.xlsx", "cell B6 has no stored value: open the workbook in a spreadsheet"),
        ("matrix_formula.xlsx", "cell C2 has no stored value"),
        ("matlab_2xn.txt", "transpose the table"),
        ("wide_short2.csv", "line 3: y is empty"),
    ],
)
def test_refused(capsys, name, cause):
    status, out, err = gentsp(capsys, "solve", CASES / name)
    assert (status, out, cause in err, err.count("\n")) == (2, "", True, 1)


def test_an_index_that_is_another_rows_id(capsys):
    result = solved(capsys, "ids_from_1.csv", "--start", 1, "--end", 6)
    assert (result["tour"][0], result["tour"][-1]) == (1, 6)
    assert "the row with id 2; for the row with id 1, write id=1" in result["warnings"][0]
    assert "the row with id 7" in result["warnings"][1]
    result = solved(capsys, "ids_from_1.csv", "--start", "id=1", "--end", "id=6")
    assert (result["length"], result["warnings"]) == (pytest.approx(134.9101, abs=1e-4), [])
    assert solved(capsys, "ids_from_1.csv", "--start", "#1")["warnings"] == []
    assert "id=3" in solve(CASES / "fixed_kw.tsp", start=3).warnings[0]


def test_a_second_tour_is_mentioned(capsys):
    status, out, err = gentsp(capsys, "length", CASES / "fixed_kw.tsp", CASES / "two.tour")
    assert (status, out, "holds 2 tours: used the first" in err) == (0, "180\n", True)


def test_optimal_is_exact_for_whole_numbers_or_is_not_said(capsys):
    result, best = solved(capsys, "false_optimal.csv"), 6_300_000_000_000_018
    assert result["lower_bound"] <= best <= result["length"]
    assert result["stop_reason"] != "optimal" or result["length"] == best
    out = gentsp(capsys, "solve", CASES / "false_optimal.csv")[1]
    assert "proven" not in out or f"{best:,}" in out.splitlines()[0]


@pytest.mark.parametrize("algorithm", ["auto", "lk", "eax"])
def test_stops_at_one_address_are_visited_together(algorithm):
    result = solve(CASES / "same_address.csv", algorithm)
    places = sorted(result.tour.index(flat) for flat in (1, 4, 7, 8))
    assert (places[-1] - places[0], result.length) == (3, 178)


def test_a_square_array_may_be_a_matrix():
    assert "Problem.from_matrix" in solve([[0, 1, 2], [1, 0, 3], [2, 3, 0]]).warnings[0]
    (warning,) = solve([[1, 1, 2], [1, 0, 3], [2, 3, 0]]).warnings
    assert "for x, y and z" in warning


def test_times_come_back_as_times(capsys):
    out = gentsp(capsys, "solve", CASES / "matrix_hhmm.csv", "-o", "r.csv", "-o", "r.json")[1]
    assert out.startswith("Length  6:20\nBound   6:20")
    assert Path("r.csv").read_text().splitlines()[-1].endswith(",6:20")
    assert json.loads(Path("r.json").read_text())["unit"] == "minutes"
    assert " 6:20 " in gentsp(capsys, "runs")[1]


def test_kmz():
    with zipfile.ZipFile("places.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(CASES / "places.kml", "doc.kml")
        archive.writestr("images/pin.png", b"\x89PNG")
    assert solve("places.kmz").length == pytest.approx(PLACES, abs=1e-4)


@pytest.mark.parametrize("name", ["concorde.sol", "tour_with_heading.csv"])
def test_others_tours(capsys, name):
    assert gentsp(capsys, "length", CASES / "points7.txt", CASES / name)[:2] == (0, "144.2260\n")


def test_what_is_written_keeps_to_its_spec(capsys):
    solved(capsys, "lon180.csv", "-o", "r.gpx", "-o", "r.tour")
    stops = ElementTree.parse("r.gpx").findall(".//{*}rtept")
    assert len(stops) == 6
    assert all(-180 <= float(stop.get("lon")) < 180 for stop in stops)
    assert Path("r.tour").read_text().endswith("\n-1\n-1\nEOF\n")


@pytest.mark.parametrize("path", sorted(CASES.iterdir()), ids=lambda path: path.name)
def test_inspect_accounts_for_every_row(capsys, path):
    status, out, _ = gentsp(capsys, "inspect", path, "--json")
    found = json.loads(out)
    assert (status, found["cities"] is None) == ((2, True) if found["refusal"] else (0, False))
    assert gentsp(capsys, "inspect", path)[0] == status
    if status == 0 and found["file_type"].startswith(("text", "Excellon")):
        lines = [line for line in path.read_text().splitlines() if line.strip()]
        in_a_cell = path.name == "wide_multiline.csv"
        assert found["row_count"] + found["skipped_count"] + in_a_cell == len(lines)
