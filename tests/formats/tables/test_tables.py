"""The report's format and its relatives, CSV, workbooks and matrices."""

import functools
import gzip
import math
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from gentsp_tui import InputError, read_problem, solve
from gentsp_tui.formats.files import source
from gentsp_tui.formats.tables import delimited
from gentsp_tui.formats.tours.itinerary import write_itinerary
from tests.support import evaluated

POINTS = [[1200, -2.5], [30, 40], [55.25, 6]]
CSV = "name,x,y\nZoë,1200,-2.5\nB,30,40\nC,55.25,6\n"


packed = functools.partial(gzip.compress, mtime=0)  # Or the tests' names change by the second.


def read(content, **options):
    Path("input").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_problem("input", **options)


@pytest.mark.parametrize(
    "text",
    [
        "totalDistOpt 9\n1 1200 -2.5\n2 30 40\n3 55.25 6\n",
        "1 1200 -2.5\n2 30 40\n3 55.25 6\ntotalDistOpt 9",
        "  0\t1200\t-2.5\n1 30   40\n\n2 55.25 6\nEOF\n",
        "1200 -2.5\n30 40\n55.25 6",
        "3\n1200 -2.5\n30 40\n55.25 6\n",
        "# my 3 cities, 2024\n1200 -2.5 # first\n#7 8\n30 40\n55.25 6\n",
        "# x y\n1200 -2.5\n30 40\n55.25 6\n",
        "A 1200 -2.5\nNew York 30 40\nC 55.25 6\n",
        '"A a" 1200 -2.5\n"B" 30 40\nC 55.25 6\n',
        "1200 -2,5\n30 40\n55,25 6\n",
        "1200,-2.5\n30,40\n55.25,6\n",
        "1200;-2,5\n30;40\n55,25;6\n",
        "2,1200,-2.5\n1,30,40\n3,55.25,6\n",
        "Y\tNote\tX\n-2.5\ta, b\t1200\n40\t\t30\n6\tc\t55.25\n",
        "#,X (m),Y (m)\n1,1200,-2.5\n2,30,40\n3,55.25,6\n",
        "name,x,y\n#1 Store,1200,-2.5\n# a comment\nB,30,40\nC,55.25,6\n",
        "Our x and y sites, 2024\n\nx;y;\n1.200,0;−2,5;\n;;\n30;40;\n55,25;6;\n",
        'x, y, note\n"1,200.00", -2.5, "two\nlines"\n3e1,+40,\n55.25,6\n',
        "sep=;\nx;y\n1.2e3;-2.5\n30;40\n55.25;6\n",
        "x|y\n1 200|-2.5\n30|40\n55.25|6\n",
    ],
)
def test_the_same_points_in_many_hands(text):
    assert read(text).points.tolist() == POINTS


@pytest.mark.parametrize(
    "data",
    [
        *(CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        *(CSV.replace("\n", end).encode() for end in ("\r\n", "\r", "\n\n")),
        packed(CSV.encode()),
    ],
)
def test_encodings_line_ends_and_gzip(data):
    problem = read(data)
    assert (problem.points.tolist(), problem.names) == (POINTS, ["Zoë", "B", "C"])


@pytest.mark.parametrize(
    "header", ["lng,Name,LAT", "Longitude,City,Latitude", "long (°),label,lat_deg"]
)
def test_latitude_and_longitude_in_any_order(header):
    problem = read(f"{header}\n2.35,Paris,48.86\n-0.13,London,51.51\n")
    assert problem.describe() == "2 cities, latitude/longitude, km"
    assert problem.names == ["Paris", "London"]
    assert problem.length([0, 1]) == pytest.approx(2 * 343.5, abs=1)


def test_only_the_reports_format_rounds_and_it_warns_where_that_matters():
    assert read("1 0 0\n2 2.5 0\n").length([0, 1]) == 6
    assert read("0,0\n2.5,0\n").length([0, 1]) == 5
    unit = "1 0.1 0.2\n2 0.5 0.9\n3 0.7 0.1\n4 0.3 0.3\n"
    assert "--metric" in read(unit).origin.warnings[0]
    exact = read("totalDistOpt 2\n" + unit, metric="euclidean")
    assert (exact.origin.warnings, exact.optimum, exact.travel.whole) == ((), None, False)


@pytest.mark.parametrize(
    ("text", "options", "points"),
    [
        ("5,1,2\n9,3,4\n", {"columns": "id,x,y"}, [[1, 2], [3, 4]]),
        ("5,1,2\n9,3,4\n", {"columns": "x,y,z"}, [[5, 1, 2], [9, 3, 4]]),
        ("Ort,Breite,Länge\nA,1,2\nB,3,4\n", {"columns": "lon=länge,lat=2"}, [[1, 2], [3, 4]]),
        ('x,y\n"1,234",2\n3,4\n', {"decimal": "comma"}, [[1.234, 2], [3, 4]]),
        ('x,y\n"1,234",2\n3,4\n', {"decimal": "point"}, [[1234, 2], [3, 4]]),
    ],
)
def test_flags_settle_what_a_guess_cannot(text, options, points):
    assert read(text, **options).points.tolist() == points


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("5,1,2\n9,3,4\n", "line 1: .*--columns id,x,y"),
        ('x,y\n"1,234",2\n3,4\n', "--decimal"),
        ("from_lat,from_lon,to_lat,to_lon\n1,2,3,4\n", "--columns"),
        ("x,y\n1,2\n3,\n", "line 3: y is empty"),
        ("name,x,y\nA,1,2\nB,,\n", "line 3: x is empty"),
        ("A,,\nB,1,2\nC,3,4\n", "line 1: x is empty"),
        ("x,y\n1,2\nNaN,3\n", "line 3: x is nan"),
        ("x,y\ninf,2\n1,3\n", "line 2: x is inf"),
        ("x,y\n1,2\n3,four\n", "line 3: y is 'four'"),
        ("1 2\nthree 4\n5 6\n", "line 2: x is 'three'"),
        ("1 10 20\n2 30\n3 50 60\n", "line 2"),
        ("lat,lon\n1,2\n500,3\n", "line 3: latitude is 500"),
        ("name,x,y\nParis, France,1,2\n", "line 2: this row has 4 cells"),
        ('name,x,y\n"A,1,2\nB,3,4\n', "line 2: the quotation marks"),
        ("x;y\n1,5;2,5\n1.25;3\n", "line 3"),
        ("4\n1 2\n3 4\n", "line 1: this announces 4 cities"),
        ("x,y\n", "no cities"),
        ("", "empty"),
        (" \n\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary"),
        (packed(b"1 2\n3 4")[:-6], "gzip data is damaged"),
        (b"PK\x03\x04 no workbook", "xlsx"),
        ("0,1,2,3,4,5\n1,0,2,3,4,5\n1,2,0,3,4,5\n1,2,3,0,4,5\n", "4 rows and 6 columns"),
        ("0,1,2,3\n1,0,2\n1,2,0,3\n1,2,3,0\n", "line 2: this row has 3 distances"),
        ("0,1,2,3\n1,0,x,3\n1,2,0,3\n1,2,3,0\n", "line 2: column 3 is 'x'"),
        ("0,1,2,3\n1,0,nan,3\n1,2,0,3\n1,2,3,0\n", "line 2"),
        (",A,B,C\nB,0,5,6\nA,5,0,7\nC,6,7,0\n", "line 2: this row is 'B'"),
        ("0 4 5\n1 0 6\n2 7 0\n", "--columns matrix"),
    ],
)
def test_refusals_name_the_file_the_line_and_the_cause(content, message):
    with pytest.raises(InputError, match=f"^input.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("path", "cause"),
    [(".", "folder"), ("nowhere", "no such file"), ("tsp52", "tsp51"), ("x" * 999, "")],
)
def test_what_is_no_file(path, cause):
    with pytest.raises(InputError, match=cause or "too long"):
        read_problem(path)


MATRIX = [[0, 5, 6, 7], [5, 0, 8, 9], [6, 8, 0, 4], [7, 9, 4, 0]]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0 5 6 7\n5 0 8 9\n6 8 0 4\n7 9 4 0", None),
        ("4\n0 5 6 7\n5 0 8 9\n6 8 0 4\n7 9 4 0", None),
        (",5,6,7\n5,,8,9\n6,8,,4\n7,9,4,", None),
        ("9999 5 6 7\n5 9999 8 9\n6 8 9999 4\n7 9 4 9999", None),
        ("0\n5 0\n6 8 0\n7 9 4 0", None),
        ("0,5,6,7\n,0,8,9\n,,0,4\n,,,0", None),
        (",a,b,c,d\na,0,5,6,7\nb,5,0,8,9\nc,6,8,0,4\nd,7,9,4,0", "abcd"),
        ("Distances;;;;\nkm;a;b;c;d\na;-;5,0;6;7\nb;5;-;8;9\nc;6;8;-;4\nd;7;9;4;-", "abcd"),
        ("a,b,c,d\n0,5,6,7\n5,0,8,9\n6,8,0,4\n7,9,4,0", "abcd"),
        ("a 0 5 6 7\nb 5 0 8 9\nc 6 8 0 4\nd 7 9 4 0", "abcd"),
        ("  a b c d\na 0 5 6 7\nb 5 0 8 9\nc 6 8 0 4\nd 7 9 4 0", "abcd"),
        (",w,x,y,z\nw,0,5,6,7\nx,5,0,8,9\ny,6,8,0,4\nz,7,9,4,0", "wxyz"),
        (",0,1,2,3\n0,0,5,6,7\n1,5,0,8,9\n2,6,8,0,4\n3,7,9,4,0", "0123"),
        (",1,2,3,4\n1,,5,6,7\n2,5,,8,9\n3,6,8,,4\n4,7,9,4,", "1234"),
        ("0,1,2,3\n0,5,6,7\n5,0,8,9\n6,8,0,4\n7,9,4,0", "0123"),
        ("1 0 5 6 7\n2 5 0 8 9\n3 6 8 0 4\n4 7 9 4 0", "1234"),
    ],
)
def test_the_same_matrix_in_many_hands(text, names):
    problem = read(text)
    assert problem.matrix.tolist() == MATRIX
    assert problem.names == (names and list(names))


def test_a_wide_matrix_with_a_direction_and_forbidden_edges():
    rows = [[str(a + 2 * b) for b in range(300)] for a in range(300)]
    rows[1][2], rows[2][299] = "inf", ""
    problem = read("\n".join(map(",".join, rows)))
    assert problem.describe() == "300 cities, asymmetric matrix"
    assert problem.matrix[[1, 2, 2, 7], [2, 299, 1, 7]].tolist() == [math.inf, math.inf, 4, 0]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("book")
    return Path("book")


def test_a_workbook_is_read_from_the_sheet_that_has_coordinates():
    rows = [["Depots"], [], [None, "Y", "Name", "X"], [None, 2.5, "A", 1], [None, "4", 7, 3]]
    problem = read_problem(workbook(Notes=[["Read me"]], Sites=rows))
    assert (problem.points.tolist(), problem.names) == ([[1, 2.5], [3, 4]], ["A", "7"])
    assert "Sites" in problem.origin.warnings[0]
    assert read_problem(workbook(Km=MATRIX)).matrix.tolist() == MATRIX
    with pytest.raises(InputError, match="line 3: y is empty"):
        read_problem(workbook(Sites=[["x", "y"], [1, 2], [3]]))


def test_limits_hold_for_packed_files_too(monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 100_000)
    with zipfile.ZipFile(workbook(Km=MATRIX), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/filler.xml", " " * 200_000)
    for data in (b"1 2\n" * 50_000, packed(b"1 2\n" * 50_000), Path("book").read_bytes()):
        with pytest.raises(InputError, match="larger than the limit"):
            read(data)
    monkeypatch.setattr(delimited, "MAX_ROWS", 100)
    with pytest.raises(InputError, match="more lines than the limit"):
        read("1 2\n" * 200)


def test_small_coordinates_are_solved_as_well_as_large_ones():
    points = read_problem("tsp22").points
    small, large = solve(points / 256, "insertion"), solve(points * 4096, "insertion")
    assert small.tour == large.tour
    assert small.length * 2**20 == pytest.approx(large.length)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\nTotal,3,4,5\n", "has to be square"),
        (",A,B,C,D\nA,0,1,2,7\nB,1,0,3,8\nC,2,3,0,9\n", "has to be square"),
    ],
)
def test_a_spreadsheets_margins_are_not_taken_for_data(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_problem("a.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Name,Place\nA,42.1 -71.1\nB,42.4 -71.2\n", "line 2: .* both coordinates"),
        ('Name,Place\nA,"42.1, -71.1"\nB,\nC,"4.2, 7.1"\nD,"4.3, 7.1"', "line 3: expected two"),
        ('Name,GPS\nA,no location\nB,"42.1, -71.1"\n', "line 2: expected two"),
        ('A,\nB,"42.1, -71.1"\nC,"4.2, 7.1"\n', "line 1: expected two"),
        ('A,42.1\nB,"42.1, -71.1"\nC,"4.2, 7.1"\n', "line 1: expected two"),
        ('Name,Place\nA,"142.1, -71.1"\nB,"4.2, 7.1"\n', "line 2: latitude is 142.1"),
        ('From,To\n"42.1, -71.1","4.2, 7.1"\n', "line 2: several columns"),
        ("Name;Lat;Lon\nA;42,1°N;71,1°W\nB;42,2°E;71,3°W\n", "line 3: latitude is '42,2°E'"),
        ("lat,lon\n1,2\n,3\n4,5\n,6\n", r"line 3: latitude is empty; line 5: latitude is empty"),
    ],
)
def test_a_refusal_is_about_the_cell_at_fault(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read_problem("a.csv")


@pytest.mark.parametrize(("row", "warnings"), [("0,0", 1), ("42.3,71.1", 1), ("42.9,-71.9", 0)])
def test_a_place_on_another_continent_gets_a_warning(tmp_path, row, warnings):
    rows = "".join(f"s{n},{42 + n / 100},{-71 - n / 100}\n" for n in range(30))
    (tmp_path / "a.csv").write_text(f"name,lat,lon\n{rows}odd,{row}\n")
    assert (
        sum("line 32 ('odd')" in each for each in read_problem("a.csv").origin.warnings) == warnings
    )


@pytest.mark.parametrize(
    "text",
    [
        'Name,Place\nA,"42.1, -71.1"\n"Smith, J","42.4, -71.2"\n',
        'Our stops\nId,Zip,Name,Place\n1,2138,A,"42.1, -71.1"\n2,2139,"Smith, J","42.4,-71.2"\n',
        "Name\tLon/lat\nA\t(-71.1, 42.1)\nSmith, J\t(-71.2, 42.4)\n",
        "A;42.1, -71.1\nSmith, J;42.4, -71.2\n",
    ],
)
def test_both_coordinates_in_one_cell(text):
    problem = read(text)
    assert problem.points.tolist() == [[42.1, -71.1], [42.4, -71.2]]
    assert problem.geographic
    assert problem.names == ["A", "Smith, J"]
    assert "give each coordinate a column" in problem.origin.warnings[0]


def test_solve_reads_a_file_as_it_is_told():
    Path("t.csv").write_text("5;0;0\n9;1,500;0\n")
    assert solve("t.csv", columns="id,x,y", decimal="point").length == 3000
    assert solve("t.csv", columns="id,x,y", decimal="comma").length == 3
    with pytest.raises(InputError, match="how to read a file"):
        solve(POINTS, decimal="comma")


@pytest.mark.parametrize(
    ("heading", "options", "first"),
    [
        ("Barcelona lat/lon", {}, [41.5, 2.5]),
        ("GPS (WGS84)", {}, [41.5, 2.5]),
        ("location", {}, [41.5, 2.5]),
        ("lonlat", {}, [2.5, 41.5]),
        ("LngLat", {}, [2.5, 41.5]),
        ("Y/X", {}, [2.5, 41.5]),
        ("position", {"metric": "manhattan"}, [41.5, 2.5]),
    ],
)
def test_the_heading_of_pairs_gives_their_order(heading, options, first):
    problem = read(f'shop,{heading}\n#1 Store,"41.5, 2.5"\nB,"41.25, 2.0"\n', **options)
    assert (problem.points[0].tolist(), problem.names) == (first, ["#1 Store", "B"])
    assert problem.geographic == (heading != "Y/X" and not options)
    assert len(problem.origin.warnings) == 1


def test_a_lone_column_of_pairs_has_to_be_quoted():
    assert read('GPS position\n"41.5, 2.5"\n"41.25, 2.0"\n').geographic
    assert not read("41.5, 2.5\n41.25, 2.0\n").geographic


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("name x y\n#1 3 4\nB 5 6\nC 7 9\n", "took line 2 for a comment"),
        ("Depot,5,5\nname,x,y,note\nB,5,6,a\nC,7,9,b\n", "skipped line 1 as a title"),
        ('A,unknown\nB,"4.5, 2.5"\nC,"4.25, 2.0"\n', "took 'A unknown' for the header"),
    ],
)
def test_no_row_that_could_be_a_city_goes_without_a_word(text, warning):
    problem = read(text)
    assert problem.names == ["B", "C"]
    assert any(warning in each for each in problem.origin.warnings)


def test_points_among_semicolons_may_group_thousands():
    text = "x;y\n1.034;800\n900;12\n"
    with pytest.raises(InputError, match=r"the point in '1\.034' may mark"):
        read(text)
    assert read(text, decimal="comma").points[0, 0] == 1034
    assert read("x;y\n1.034;800.000\n900.250;12.125\n").points[0, 0] == 1.034
    assert read("x;y\n1.034;800\n900;1.5\n").points[0, 0] == 1.034


def test_a_triangle_of_zeros_stands_for_the_other_one():
    problem = read("0,3,4,5\n0,0,6,7\n0,0,0,8\n0,0,0,0\n")
    assert problem.matrix[3].tolist() == [5, 7, 8, 0]
    assert "only one triangle" in problem.origin.warnings[0]


def test_titles_may_stand_above_a_column_of_pairs():
    problem = read('Stops,,\nExported,today,\nName,Note,GPS\nA,,"4.5, 2.5"\nB,,"4.25, 2.0"\n')
    assert problem.names == ["A", "B"]
    assert "skipped line 2 as a title: 'Exported today'" in problem.origin.warnings


def test_the_names_may_come_from_another_column():
    text = "Customer,Address,x,y\nBakery,1 Main St,0,0\nDépôt,2 Side St,3,4\n"
    with pytest.raises(InputError, match="did you mean '2 Side St'"):
        read(text).city("depot")
    problem = read(text, columns="name=customer")
    assert (problem.city("Dépôt"), problem.origin.options) == (1, {"columns": "name=customer"})


def test_decimal_commas_come_back_in_the_itinerary():
    problem = read("nom;x;y\nA;0;0\nB;1,5;0\n")
    assert write_itinerary(evaluated(problem, np.arange(2, dtype=np.int32))).splitlines()[1:] == [
        "1;0;A;0;0;1,5;1,5",
        "2;1;B;1,5;0;1,5;3",
    ]


def test_the_sheet_in_front_is_the_one_that_is_read():
    book = openpyxl.Workbook()
    for page, x in ((book.active, 1), (book.create_sheet("Tuesday"), 2)):
        page.append(["x", "y"])
        page.append([x, 0])
    book.active = 1
    book.save("days.xlsx")
    problem = read_problem("days.xlsx")
    assert problem.points.tolist() == [[2, 0]]
    assert "read the sheet 'Tuesday'" in problem.origin.warnings[0]
