"""Writing then reading gives the same problem, and no bytes make a reader crash."""

import contextlib

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from gentsp_tui import InputError, Problem
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.problems.reading import parse_problem
from gentsp_tui.formats.problems.writing import write_points, write_report_format
from gentsp_tui.formats.tours.itinerary import write_itinerary
from gentsp_tui.formats.tsplib.problems import write_tsplib
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.routing.asking import constrained
from tests.support import evaluated, parse_tour, random_problem

sizes = st.integers(1, 12)
many = settings(max_examples=10 * settings.default.max_examples)


def reread(text, **options):
    return parse_problem(text.encode(), ReadOptions(**options), Inspection())


def points(size, columns=2, limit=1e9):
    return arrays(float, (size, columns), elements=st.floats(-limit, limit))


@given(st.data(), sizes, st.sampled_from([each for each in Metric if each.rounds]))
def test_tsplib_points(data, size, metric):
    problem = Problem.from_points(data.draw(points(size, metric.dimensions[0], 89)), metric)
    problem = constrained(problem, fixed_edges=[(0, 2)] * (size > 3))
    again = reread(write_tsplib(problem))
    assert np.array_equal(again.points, problem.points)
    assert (again.metric, again.constraints) == (metric, problem.constraints)


@given(st.data(), sizes)
def test_matrices(data, size):
    problem = Problem.from_matrix(data.draw(points(size, size)))
    assert np.array_equal(reread(write_tsplib(problem)).matrix, problem.matrix)
    table = "\n".join(",".join(map(repr, row)) for row in problem.matrix.tolist())
    if size >= 4 and np.triu(problem.matrix).any() and np.tril(problem.matrix).any():
        assert np.array_equal(reread(table, no_road="none").matrix, problem.matrix)
        unaided = parse_problem(table.encode(), ReadOptions(), inspection := Inspection())
        guessed = any("for no road, as" in each for each in inspection.doubts)
        assert guessed != np.array_equal(unaided.matrix, problem.matrix)


@given(st.data(), sizes)
def test_the_reports_format(data, size):
    problem = Problem(points=data.draw(points(size)), metric=Metric.EUC_2D, optimum=12)
    again = reread(write_report_format(problem))
    assert np.array_equal(again.points, problem.points)
    assert (again.metric, again.optimum) == (Metric.EUC_2D, 12)


@given(st.data(), sizes, st.sampled_from(["euclidean", "great-circle"]))
def test_tables_and_itineraries(data, size, metric):
    name = st.text('ab 北é,;"#1', min_size=1).map(lambda text: f"x{text}x")
    names = data.draw(st.lists(name, min_size=size, max_size=size))
    problem = Problem.from_points(data.draw(points(size, limit=89)), metric, names=names)
    again = reread(write_points(problem))
    assert np.array_equal(again.points, problem.points)
    assert (again.metric, again.names) == (metric, names)
    tour = np.array(data.draw(st.permutations(range(size))), np.int32)
    itinerary = write_itinerary(evaluated(again, tour))
    assert np.array_equal(reread(itinerary).points, problem.points[tour])
    assert parse_tour(itinerary.lstrip("\ufeff"), again).tolist() == tour.tolist()


WORDS = st.sampled_from(
    [
        *'0 1 2 3 -1 2.5 1,234 1e999 nan inf ² ٣ x y lat lon name a # " - EOF totalDistOpt'.split(),
        *"DIMENSION: TYPE: TSP EDGE_WEIGHT_TYPE: EUC_2D GEO EXPLICIT city_index {".split(),
        *"NODE_COORD_SECTION TOUR_SECTION FIXED_EDGES_SECTION DISPLAY_DATA_SECTION".split(),
        *[" ", " ", ",", ",", ";", "\t", "\n", "\n", "\n", "\xa0"] * 3,
    ]
)
SAMPLES = [
    write_tsplib(constrained(random_problem(4), fixed_edges=[(0, 1)])),
    write_tsplib(Problem.from_matrix(np.arange(9).reshape(3, 3))),
    write_report_format(random_problem(4)),
    "name,lat,lon\nA,1,2\nB,3,4\n",
    ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
    "0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0\n",
]


@st.composite
def damaged(draw):
    text = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.integers(0, len(text)))
        text = text[:place] + draw(WORDS) + text[place + draw(st.integers(0, 8)) :]
    return text


texts = st.one_of(damaged(), st.lists(WORDS, max_size=30).map("".join))


@many
@given(
    st.one_of(st.binary(), texts.map(str.encode)),
    st.sampled_from([None, None, "matrix", "x,y", "lat=a,lon=2"]),
)
def test_any_bytes_give_a_problem_or_a_refusal(data, columns):
    try:
        problem = parse_problem(data, ReadOptions(columns=columns), Inspection())
    except InputError as error:
        assert str(error)
    else:
        assert not np.isnan(problem.length(range(problem.size)))


@many
@given(texts)
def test_any_text_gives_a_tour_or_a_refusal(text):
    with contextlib.suppress(InputError):
        cities = parse_tour(text, random_problem(3)).tolist()
        assert 0 < len(cities) == len({*cities} & {0, 1, 2})
