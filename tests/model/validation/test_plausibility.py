"""Doubts about a finished problem, whatever it came from."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui import InputError, Problem, read_problem, solve
from gentsp_tui.formats.bundled import BUNDLED
from gentsp_tui.formats.tsplib.problems import write_tsplib
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.randomness.problems import generate
from gentsp_tui.model.variants import with_metric
from tests.formats.problems.test_forms import read
from tests.support import DATA, ROOT

SLIPS = {
    "two numbers may be swapped": lambda lat, lon: (lon, lat),
    "longitude may be wrong": lambda lat, lon: (lat, -lon),
    "latitude may be wrong": lambda lat, lon: (-lat, lon),
    "signs of": lambda lat, lon: (-lat, -lon),
    "at 0°, 0°": lambda *_: (0, 0),
    "latitude and longitude": lambda lat, lon: (lat / 7, lon + 100),
}


def region(seed, size, span):
    random = np.random.default_rng(seed)
    centre = random.uniform([45, 10], [65, 25]) * random.choice([-1, 1], 2)
    return (centre + random.uniform(-span, span, (size, 2))).round(5)


@given(
    st.integers(0, 10**6),
    st.integers(6, 60),
    st.sampled_from([0.01, 0.1, 0.4]),
    st.sampled_from(list(SLIPS)),
    st.integers(1, 2),
)
def test_a_slip_is_named_with_its_rows(seed, size, span, slip, count):
    places = region(seed, size, span)
    assert Problem.from_points(places, "great-circle").warnings == []
    for city in range(2, 2 + count):
        places[city] = SLIPS[slip](*places[city])
    (doubt,) = Problem.from_points(places, "great-circle").origin.doubts
    assert (slip in doubt.text, doubt.cities) == (True, tuple(range(2, 2 + count)))
    (warning,) = read("lat,lon\n" + "".join(f"{a},{o}\n" for a, o in places)).warnings
    assert warning.startswith("line 4 lies" if count == 1 else "line 4 and line 5 lie")


def test_a_third_of_the_rows_swapped_and_a_sign_near_greenwich():
    places = region(0, 30, 0.1)
    places[20:] = places[20:, ::-1]
    assert "and 5 more lie far" in Problem.from_points(places, "great-circle").warnings[0]
    paris = [(48.86, 2.35), (48.87, 2.29), (48.84, 2.37), (48.88, 2.34), (48.85, -2.33)]
    assert "longitude may be wrong" in Problem.from_points(paris, "great-circle").warnings[0]


def test_a_flat_point_far_from_the_rest():
    points = np.random.default_rng(0).integers(5000, size=(9, 2)) + np.array([500_000, 5_800_000])
    points[4] = 0
    assert Problem.from_points(points).warnings == [
        "city 4 lies far from all the rest: check its x and y"
    ]
    assert (
        "line 10 lies far" in read(write_tsplib(Problem.from_points(points, "euc_2d"))).warnings[0]
    )


@pytest.mark.parametrize("decimals", [2, 3, 6, 15])
@pytest.mark.parametrize("span", [0.1, 6])
def test_flat_degrees_offer_each_order_that_fits(decimals, span):
    places = region(1, 12, span).round(decimals)
    rows = "".join(f"{o},{a}\n" for a, o in places)
    for text in (rows, "X,Y\n" + rows):
        (warning,) = read(text).warnings
        assert "--columns lon,lat if" in warning
        assert "--columns lat,lon if" in warning
    assert 'add metric="great-circle"' in solve(places).warnings[0]
    assert solve(places, metric="euclidean").warnings == []
    assert with_metric(Problem.from_points(places), Metric.GREAT_CIRCLE).warnings == []


def test_radians():
    rows = "".join(f"{a},{o}\n" for a, o in np.radians(region(2, 8, 1)))
    for header in ("", "lat,lon\n", "x,y\n"):
        assert "look like radians" in read(header + rows).warnings[0]
    for header in ("lat_rad,lon_rad\n", "Lat (radians),Lon (radians)\n", "lat,lon\nrad,rad\n"):
        problem = read(header + rows)
        assert (np.allclose(problem.points, region(2, 8, 1)), problem.warnings) == (True, [])


def test_zeros_for_missing_roads_from_anywhere():
    matrix = [[0, 4, 0, 7], [4, 0, 5, 0], [0, 5, 0, 6], [7, 0, 6, 0]]
    problem = Problem.from_matrix(matrix)
    texts = (
        "\n".join(",".join(map(str, row)) for row in matrix),
        str(matrix),
        write_tsplib(problem),
    )
    assert [read(text).warnings for text in texts] == [problem.warnings] * 3
    assert problem.warnings[0].endswith("add --no-road 0")
    result = solve(problem, no_road=0)
    assert (result.length, result.warnings) == (22, [])


def test_one_city_out_of_many_rows():
    problem = read("Our stops\nAlder\nBirch\nname,x,y\nCedar,1,2\n")
    assert "line 5 ('Cedar') is the only city, out of 4 rows" in problem.warnings[0]
    assert "lie at one place" in read("x,y\n" + "1,1\n" * 3).warnings[0]
    assert read("x,y\n1,2\n").warnings == []


FAULTY = {"zero-row.csv", "saved-places-zero.json", "one-row-swapped.csv", "same.csv"}
FAULTY |= {"gis-xy-degrees.csv", "router-locations.json", "latlon_no_header.csv"}
FAULTY |= {"matrix_zero_no_road.csv"}


def test_of_all_the_files_here_only_the_faulty_ones_are_doubted():
    paths = [
        path
        for name in ("cases", "claims", "drills", "reading")
        for path in (DATA / name).iterdir()
    ]
    doubted, count = set(), 0
    for source in (*paths, *ROOT.glob("docs/examples/*.csv"), *BUNDLED):
        try:
            doubted |= {source.name for _ in read_problem(source).origin.doubts}
            count += 1
        except InputError:
            continue
    assert (doubted, count > 80) == (FAULTY, True)


def test_tsplib_is_clean(tsplib):
    warned = {path.name: read_problem(path).warnings for path in tsplib.glob("*tsp")}
    assert warned and not any(warned.values())


@pytest.mark.parametrize("size", [8, 30, 300])
def test_random_problems_are_clean(size):
    for seed in range(30):
        random = np.random.default_rng(seed)
        arrays = [random.random((size, 2)) * side for side in (1, 10, 100, 1000)]
        arrays += [random.normal(size=(size, 2)), random.integers(100, size=(size, 2))]
        arrays += [generate(kind, size, seed).points for kind in ("uniform", "clustered", "grid")]
        assert [Problem.from_points(each).warnings for each in arrays] == [[]] * len(arrays)
