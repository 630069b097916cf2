"""Other files of each kind that has been misread or refused."""

import gzip
import io
import json
import re
import shlex
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from gentsp_tui import InputError, read_problem, solve
from tests.formats.problems.spellings import npy, workbook, zipped
from tests.support import DATA, gentsp, read_tour

INF = float("inf")
GPX = '<gpx><wpt lat="1" lon="2"/><wpt lat="3" lon="4"/>{}</gpx>'
POINT = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 2]}}
TSPLIB = "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0 30\n3 40 30\n"


def read(contents, **options):
    Path("input").write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    return read_problem("input", **options)


def geojson(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


def merged(rows, span):
    book = openpyxl.load_workbook(io.BytesIO(workbook(rows)))
    book.active.merge_cells(span)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def edited(book, member, old, new):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = re.sub(old, lambda _: new, members[member])
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return buffer.getvalue()


SHEET = "xl/worksheets/sheet1.xml"
FORMULAS = [["x", "y"], [1, 2], [3, "=B2+1"]]
REFUSED = {
    "error value": ("x y\n1 2\n#DIV/0! #DIV/0!\n3 4\n", "line 3: x is '#DIV/0!'"),
    "narrow column": ("x;y\n1;2\n####;####\n3;4\n", "line 3: x is '####'"),
    "numbered name": ("name,x,y\nA,1,2\n#12 Depot,,\nB,3,4\n", "line 3: x is empty"),
    "error in a road": ("from,to,km\nA,B,1\n#REF!,#REF!,#REF!\nB,C,2\n", "line 3: this road lacks"),
    "ratings": ("name,rating,reviews\nA,4.5,10\nB,3.5,20\n", "'rating' and 'reviews'"),
    "seconds": ("stop\tmeters\tseconds\nA\t45\t10\nB\t35\t20\n", "'meters' and 'seconds'"),
    "wrong hemisphere": ("lat,lon\n8°E,61°N\n", "is a longitude"),
    "east or west": ("lat,lon\n61°N,8°O\n", "write E or W"),
    "too many minutes": ("lat,lon\n61°75′N,8°E\n", "not degrees, minutes"),
    "mixed units": ("x,y\n1mm,2mm\n3mil,4mm\n", "line 3: x is '3mil', which is not in mm"),
    "mixed costs": ("from,to,cost\nA,B,2 km\nB,C,800 m\n", "line 3.*not in km"),
    "times and numbers": ("from,to,time\nA,B,1:30\nB,C,45\n", "line 3.*not in h:mm"),
    "no cost": ("from,to\n1,2\n2,3\n3,1\n", "no column of costs"),
    "no end": ("from,to,km\nA,B,1\nB,,2\n", "line 3: this road lacks"),
    "pieces": ("from,to,km\nA,B,1\nC,D,2\n", "2 pieces, with no road between 'A' and 'C'"),
    "too few roads": ("4 9\n0 1 1\n0 2 1\n1 2 1\n1 3 1\n2 3 1\n", "announces 9 roads"),
    "a city off the roads": ("4 3\n0 1 1\n0 2 1\n1 2 1\n", "announces 4 cities"),
    "totals": (",A,B,Total\nA,0,1,1\nB,1,0,1\nTotal,1,1,2\n", "line 4: .*totals"),
    "places and a matrix": ("n,x,y,A,B,C\nA,1,2,0,5,6\nB,3,4,5,0,7\nC,5,6,6,7,0\n", "several ways"),
    "a failed first row": ("Depot,#N/A,#N/A\nA,1,2\nB,3,4\n", "line 1: x is '#N/A'"),
    "a MATLAB display": ("1.0e+03 *\n0 0.1 0.2\n0.1 0 0.3\n0.2 0.3 0\n", "writematrix"),
    "a self-join": ("id_x,id_y,distance\n1,2,5\n1,3,6\n2,3,7\n", "several ways"),
    "cut JSON": ('{"durations": [[0, 1],\n[1', "line 2: this JSON is damaged"),
    "other JSON": ('{"users": 3, "ok": true}', "JSON holds no points.*'users'"),
    "a router's error": ('{"code": "NoTable", "message": "No table"}', "router's error"),
    "some to all": ('{"code": "Ok", "durations": [[0, 1, 2], [1, 0, 3]]}', "square"),
    "shortened print": (str(np.zeros((2000, 2))), "printed with ..."),
    "no geometry": (
        geojson(POINT, {"type": "Feature", "geometry": None}),
        "feature 2: it has no.*--sheet points",
    ),
    "areas": (geojson({"type": "Polygon", "coordinates": []}), "no points"),
    "other XML": ("<?xml version='1.0'?><rss/>", "XML that begins with 'rss'"),
    "cut XML": (GPX.format("<wpt"), "GPX is damaged"),
    "entities": ('<!DOCTYPE a [<!ENTITY b "c">]><gpx/>', "entities"),
    "no latitude": (GPX.format('\n<wpt lon="2"/>'), "line 2: latitude is empty"),
    "an address": ("<kml><Placemark><name>A</name></Placemark></kml>", "'A' has no coordinates"),
    "a pickle": (npy(np.array([[None, 1]])), "pickled"),
    "cut npy": (npy(np.zeros((9, 9)))[:-9], "damaged"),
    "a cube": (npy(np.zeros((3, 3, 3))), r"shape \(3, 3, 3\)"),
    "xls": (b"\xd0\xcf\x11\xe0" + bytes(99), "xls workbook"),
    "ods": (zipped(content_xml="<a/>", mimetype=""), "OpenDocument"),
    "step and repeat": ("M48\n%\nT1\nX1.0Y1.0\nM02X1.0Y0.0\n", "line 5.*not supported"),
    "merged": (merged([["x", "y"], [1, 2], [3, 4]], "B2:B3"), "cell B3 is merged"),
    "merged in a matrix": (
        merged([["", *"ABC"], ["A", 0, 1, 1], ["B", 1, 0, 2], ["C", 1, 2, 0]], "C2:D2"),
        "cell D2 is merged",
    ),
    "zero for a formula": (
        edited(workbook(FORMULAS), SHEET, rb"<v ?/>|<v></v>", b"<v>0</v>"),
        "cell B3 has no stored value",
    ),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_refused(kind):
    contents, cause = REFUSED[kind]
    with pytest.raises(InputError, match=cause):
        read(contents)


DOUBTED = {
    "longitude first": ("-123.12 49.28\n-122.33 47.61\n", 2, "add --columns lon,lat if column 2"),
    "a GIS's x and y": ("X,Y\n8.15512,61.37511\n9.58734,61.51345\n", 2, "add --columns lon,lat"),
    "numbered degrees": ("1 61.375 8.155\n2 61.513 9.587\n", 2, "add --columns id,lat,lon"),
    "whole pandas": ("0,1\n5,6\n7,8\n", 3, "add --header yes"),
    "a size": ("3 2\n1.5 200.5\n3.5 4.5\n5.5 6.5\n", 3, "add --header no"),
    "a commented city": ("name,x,y\nA,1,2\n# B,3,4\nC,5,7\n", 3, "line 3 for a row"),
    "parallel roads": ("from,to,km\nA,B,1\nB,C,2\nA,B,3\n", 3, "line 4 repeats a pair"),
    "some both ways": ("from,to,km\nA,B,1\nB,A,2\nB,C,3\n", 3, "line 4: those hold both ways"),
    "two spellings": ("from,to,km\nA,Zoë,1\nA,zoe,2\n", 3, "'Zoë' and 'zoe' for different"),
    "no diagonal": ("12\n29 19\n22 3 21\n", 4, "3 rows give 4 cities"),
    "a full diagonal": ("\n".join(["3 1 4 1 5", "9 2 6 5 3"] * 2 + ["5 8 9 7 9"]), 5, "not blank"),
    "a route too": (GPX.format('<rte><rtept lat="5" lon="6"/></rte>'), 2, "--sheet 'route 1'"),
    "an area too": (geojson(POINT, {"type": "Polygon", "coordinates": []}), 1, "1 Polygon"),
    "projected": (geojson(POINT, crs={"properties": {"name": "EPSG:27700"}}), 1, "projected"),
    "x and y for ends": ("x,y,distance\n1,2,5\n1,3,6\n2,3,7\n", 3, "--columns from,to,cost"),
    "miles east": ("name,miles_east,miles_north\nA,1,2\nB,3,4\n", 2, "'miles_east' as x"),
    "a footer": (",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\nSource: mine\n", 3, "line 5 as a note"),
    "a sum": (workbook([["x", "y", "kg"], [1, 2, 3], ["", "", "=SUM(C2:C2)"]]), 1, "only totals"),
    "two tools": ("M48\n%\nT1\nX1.0Y1.0\nT2\nX2.0\nR2Y1.0\n", 4, "'T1' and 'T2' together"),
    "a slot": ("M48\n%\nT1\nX1.0Y1.0\nX2.0Y2.0G85X3.0Y2.0\n", 1, "line 5, which mills a slot"),
    "no format": ("M48\nMETRIC\n%\nT1\nX1500Y250\n", 1, "3 digits and 3 decimals"),
    "unknown section": (TSPLIB + "DEPOT_SECTION\n1\n2\n-1\n", 3, "DEPOT_SECTION on line 6"),
    "unknown keyword": (TSPLIB + "MUST_USE:\n1 3\n", 3, "from line 7 on"),
    "beyond the end": (TSPLIB + "EOF\n4 9 9\n", 3, "below EOF"),
}


@pytest.mark.parametrize("kind", DOUBTED)
def test_doubted(kind):
    contents, size, doubt = DOUBTED[kind]
    problem = read(contents)
    assert (problem.size, doubt in "\n".join(problem.origin.warnings)) == (size, True)


@pytest.mark.parametrize(
    ("text", "options", "first_row"),
    [
        ("0,-1,5,6\n-1,0,7,8\n5,7,0,9\n6,8,9,0", {"no_road": "none"}, [0, -1, 5, 6]),
        ("0,-1,-5,6\n-1,0,7,8\n-5,7,0,9\n6,8,9,0", {}, [0, -1, -5, 6]),
        ("0,999,5,6\n999,0,7,8\n5,7,0,9\n6,8,9,0", {"no_road": 999}, [0, INF, 5, 6]),
        ("0,?,5,6\n?,0,7,8\n5,7,0,9\n6,8,9,0", {"no_road": "?"}, [0, INF, 5, 6]),
        ("0,0,5,6\n0,0,5,6\n5,5,0,9\n6,6,9,0", {}, [0, 0, 5, 6]),
        ('{"durations": [[0, null], [4, 0]]}', {}, [0, INF]),
        ('{"durations": [[0, 1], [1, 0]], "distances": [[0, 7], [7, 0]]}', {"sheet": 2}, [0, 7]),
        ("from,to,km\nB,C,1\nA,B,2\nB,A,\nC,B,1\n", {}, [0, 1, INF]),
        ("from,to,km,oneway\nB,C,1,no\nA,B,2,yes\n", {}, [0, 1, INF]),
        ("```csv\nfrom,to,km\n1,2,5\n2.0,3e0,6\n```\n", {}, [0, 5, INF]),
        ("c roads\np sp 3 2\na 1 2 5\na 2 3 6\n", {}, [0, 5, INF]),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 5\n3 2 6\n", {}, [0, 5, INF]),
        ("source,target,cost,reverse_cost\n1,0,5,8\n", {}, [0, 8]),
        ("| from | to | km |\n|---|---|---|\n| A | B | 12 |\n", {}, [0, 12]),
        ("from,to,time\nA,B,1 hour 5 mins\nA,C,45 mins\nB,C,0 days 00:12:00\n", {}, [0, 65, 45]),
        (
            "from,to,km\n" + "".join(f"{a},{b},{a ^ b}\n" for a in range(4) for b in range(4)),
            {},
            [0, 1, 2, 3],
        ),
        ("from,to,time\nA,B,0:01:30\nB,C,1:00:00\n", {}, [0, 90, INF]),
    ],
)
def test_costs_and_no_road(text, options, first_row):
    problem = read(text, **options)
    assert (problem.matrix[0].tolist(), problem.origin.warnings) == (first_row, ())


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\ndeg S,deg W\n1,2\n3,4\n",
        "Latitude (S),Longitude (W)\n1,2\n3,4\n",
        "x = [-1, -3]\ny = [-2, -4]\n",
        "## Unit = mm\n# Ref Val Package PosX PosY Rot Side\n"
        "C1 1n C -1 -2 90 top\nC2 1n C -3 -4 0 top\n",
    ],
)
def test_more_points(text):
    assert read(text).points.tolist() == [[-1, -2], [-3, -4]]


def test_the_labels_that_repeat_the_headings_are_the_names():
    assert read("region,town,A,B,C\nN,A,0,1,2\nN,B,1,0,3\nS,C,2,3,0\n").names == ["A", "B", "C"]


def test_every_hint_for_three_columns_fits_the_numbers():
    with pytest.raises(InputError) as refused:
        read("1.5,1,2\n1.5,3,4\n7.25,3,4\n")
    assert re.findall(r"--columns ([^ ]+?),?(?: |$)", str(refused.value)) == ["x,y,z", "x,y,-"]


def test_a_sheet_by_name_or_number():
    book = workbook([["x", "y"], [1, 0]], Tuesday=[["x", "y"], [2, 0]])
    assert read(book).origin.warnings[0].endswith("add --sheet Tuesday")
    for sheet in ("tuesday", 2):
        problem = read(book, sheet=sheet)
        assert (problem.points[0, 0], problem.origin.warnings) == (2, ())
    with pytest.raises(InputError, match="the file has 'Sheet' and 'Tuesday'"):
        read(book, sheet="Monday")


@pytest.mark.parametrize("flag", [{"sheet": "A"}, {"no_road": 0}])
def test_a_flag_that_cannot_apply_is_refused(flag):
    with pytest.raises(InputError, match=r"--sheet|--no-road"):
        read("x,y\n1,2\n", **flag)


def test_a_workbooks_stored_values_and_unused_formulas_are_no_fault():
    assert read(edited(workbook(FORMULAS), SHEET, rb"<v ?/>|<v></v>", b"<v>3</v>")).size == 2
    assert read(workbook([["name", "x", "y", "z2"], ["A", 1, 2, "=B2"]])).size == 1
    roads = [["Roads"], ["from", "to", "km"], ["A", "B", 1], ["", "C", 2]]
    assert read(merged(roads, "A3:A4")).matrix[0].tolist() == [0, 1, 2]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "gpx", "geojson", "json", "tour", "svg"])
@pytest.mark.parametrize("shape", ["--start=Elm", "--end=Fir"])
def test_a_route_that_is_written_reads_back(capsys, suffix, shape):
    text = (DATA / "cases/latlon_dms.csv").read_text(encoding="utf-8")
    problem = read(text + "=1+1,59°52′,10°12′E\n007,59°52′,10°12′E\n")
    out = gentsp(capsys, "solve", "input", shape, "--json", "-o", f"r.{suffix}")[1]
    tour = json.loads(out)["tour"]
    assert read_tour(f"r.{suffix}", problem).tolist() == tour
    if suffix in ("json", "tour", "svg"):
        with pytest.raises(InputError, match=r"not a problem|a picture"):
            read_problem(f"r.{suffix}")
        return
    again = read_problem(f"r.{suffix}")
    assert (again.names, again.origin.warnings) == ([problem.names[c] for c in tour], ())
    assert np.allclose(again.points, problem.points[tour])


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "txt", "tsp"])
def test_a_problem_that_is_written_reads_back(capsys, suffix):
    for name in ("p.tsp", f"q.{suffix}"):
        gentsp(capsys, "generate", "clustered", 30, "-o", name)
    assert np.array_equal(read_problem(f"q.{suffix}").points, read_problem("p.tsp").points)


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(capsys):
    read("name;x;y;zip\n=1+1;0;0;01234\n7;1,5;0;99999\n")
    gentsp(capsys, "solve", "input", "-o", "r.xlsx")
    cells = list(openpyxl.load_workbook("r.xlsx").active.iter_rows(min_row=2))
    assert [cell.value for cell in cells[1]] == [2, 1, "7", 1.5, 0, "99999", 1.5, 3]
    assert (cells[0][2].value, cells[0][2].data_type) == ("=1+1", "s")


@pytest.mark.parametrize(
    "text",
    [
        "4\n0 2 1 3\n",
        "4 4\n0 2 9\n2 1 9\n1 3 9\n3 0 9\n",
        "Order\nA\nC\nB\nD\n",
        "A → C → B → D",
        "stop,city\n1,A\n2,C\n3,B\n4,D",
        ",0\n0,0\n1,2\n2,1\n3,3\n",
        "array([0, 2, 1, 3])",
    ],
)
def test_more_tours(text):
    Path("tour").write_text(text, encoding="utf-8")
    assert read_tour("tour", read("A 0 0\nB 1 1\nC 2 2\nD 3 3\n")).tolist() == [0, 2, 1, 3]


def test_the_flag_in_a_warning_about_rounding_ends_it():
    for metric in ("euc_2d", "ceil_2d", "man_2d", "max_2d", "att"):
        (warning,) = solve([(0, 0), (0, 0.4), (0.3, 0)], metric=metric).warnings
        assert solve([(0, 0), (0, 0.4), (0.3, 0)], metric=shlex.split(warning)[-1]).warnings == []


BOMBS = {
    "many rows": lambda: gzip.compress(b"1 2\n" * 2**22, 1) * 60,
    "as many as fit": lambda: gzip.compress(b"10 20\n" * 10**7),
    "one line": lambda: gzip.compress(b"x,y\n" + b"1,2\n" * 200 + b"10," * 2 * 10**7),
    "nodes": lambda: gzip.compress(TSPLIB.encode() + b"10 " * 2 * 10**7),
    "JSON": lambda: gzip.compress(b"[" + b'{"a":1},' * 7 * 10**6 + b"1]"),
    "xlsx rows": lambda: edited(
        workbook([[1]]), SHEET, b"</row>", b"</row>" + b"<row><c/></row>" * 5 * 10**6
    ),
    "xlsx row": lambda: edited(workbook([[1]]), SHEET, b"</row>", b"<c/>" * 10**6 + b"</row>"),
}
MEASURED = """
import resource, sys
from gentsp_tui.cli.main import run
print(run(["inspect", "input"]), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


@pytest.mark.parametrize("kind", BOMBS)
def test_a_small_archive_of_a_huge_file_is_refused_in_little_memory(kind):
    Path("input").write_bytes(BOMBS[kind]())
    launcher = ["sh", "-c", '"$@"; true', "sh"]  # Or the peak would be inherited from this process.
    done = subprocess.run(
        [*launcher, sys.executable, "-c", MEASURED], capture_output=True, text=True
    )
    status, kilobytes = map(int, done.stdout.split()[-2:])
    assert (status, kilobytes < 700_000) == (2, True)
    assert re.search("limit|expected a node", done.stderr)


def test_want_of_memory_is_not_blamed_on_the_workbook(capsys, monkeypatch):
    Path("input").write_bytes(workbook([[1, 2]]))
    monkeypatch.setattr(openpyxl, "load_workbook", lambda *_, **__: bytearray(2**62))
    assert gentsp(capsys, "inspect", "input")[2] == "gentsp: out of memory\n"
