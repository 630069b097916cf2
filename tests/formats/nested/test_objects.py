"""Python's objects give what the same data gives as a file."""

import datetime
import io
import json
import pickle
from dataclasses import asdict
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import io as scipy_io
from scipy import sparse

from gentsp_tui import InputError, Problem, read_problem, solve
from tests.formats.pictures.reading import texts_in
from tests.support import DATA, gentsp

READING = DATA / "reading"
PLACES = pd.read_csv(READING / "one-row-swapped.csv")
CLEAN = pd.read_csv(READING / "zero-row.csv")[:6]


def same(one, other):
    assert (one.names, one.warnings, one.describe()) == (
        other.names,
        other.warnings,
        other.describe(),
    )
    assert one.has_cities_of(other)


def graph(kind=nx.Graph):
    roads = pd.read_csv(READING / "sparse-names.csv", names=["a", "b", "weight"])
    return nx.from_pandas_edgelist(roads, "a", "b", "weight", create_using=kind)


@pytest.mark.parametrize(
    "name", ["one-row-swapped", "zero-row", "gis-xy-degrees", "pgrouting", "labels-last", "radians"]
)
def test_frames_and_open_files(name):
    path = READING / f"{name}.csv"
    sources = [
        pd.read_csv(path),
        pl.read_csv(path),
        pl.scan_csv(path),
    ]
    with path.open() as text, path.open("rb") as binary:
        for source in (*sources, text, binary, io.StringIO(path.read_text())):
            same(read_problem(source), read_problem(path))
    with path.open() as text:
        assert read_problem(text).name == name


def test_columns_go_by_their_headings():
    for frame in (
        CLEAN[["lat", "lon"]],
        CLEAN[["lon", "lat"]],
        CLEAN.sample(frac=1, random_state=0),
    ):
        for options in ({}, {"metric": "great-circle"}):
            result = solve(frame, **options)
            assert (result.length, result.warnings) == (pytest.approx(67.771, abs=1e-3), [])
    assert read_problem(CLEAN.set_index("name")).names == list(CLEAN.name)
    assert read_problem(CLEAN, columns="x=lon,y=lat").points[0, 0] == CLEAN.lon[0]
    problem = Problem.from_points(CLEAN[["lon", "lat"]], "great-circle", names=CLEAN.name[::-1])
    assert (problem.points[0, 0], problem.names[0]) == (CLEAN.lat[0], "Fir")


@pytest.mark.parametrize("shape", [(9, 2), (9, 3), (2, 2)])
def test_a_frame_with_no_headings_is_an_array_of_points(shape):
    array = np.random.default_rng(0).random(shape) * 1000
    assert solve(pd.DataFrame(array)).length == solve(array).length


def test_a_matrix_in_a_frame():
    frame = pd.read_csv(READING / "rows-sorted.csv", index_col=0)
    same(read_problem(frame), read_problem(READING / "rows-sorted.csv"))
    assert solve(frame.stack().rename_axis([None, None]).reset_index()).length == 80
    assert solve(Problem.from_matrix(frame)).length == 80
    bare = frame.sort_index().to_numpy()
    for labels in (None, range(1, 6), [30, 10, 20, 50, 40]):
        result = solve(pd.DataFrame(bare, index=labels, columns=labels))
        assert (result.length, result.warnings) == (80, [])


def test_a_graph_in_each_of_its_forms():
    roads = graph()
    nx.write_edgelist(roads, "g.edgelist")
    Path("g.json").write_text(json.dumps(nx.node_link_data(roads, edges="links")))
    same(read_problem(roads), read_problem("g.json"))
    assert read_problem(roads).names == list(roads)
    forms = [roads, graph(nx.MultiGraph), nx.to_pandas_edgelist(roads), "g.edgelist"]
    forms += [nx.to_scipy_sparse_array(roads), sparse.triu(nx.to_scipy_sparse_array(roads))]
    for convert in (nx.adjacency_data, nx.cytoscape_data, nx.to_dict_of_dicts):
        forms.append(io.StringIO(json.dumps(convert(roads))))
    assert [(each.length, each.warnings) for each in map(solve, forms)] == [(27, [])] * len(forms)
    for zeros in (Problem.from_matrix(nx.to_numpy_array(roads)), nx.to_pandas_adjacency(roads)):
        assert "add --no-road 0" in solve(zeros).warnings[0]
        assert solve(zeros, no_road=0).length == 27


def test_directions_and_lone_places():
    ring = nx.DiGraph([(2, 0, {"weight": 1}), (0, 1, {"weight": 2}), (1, 2, {"weight": 4})])
    scipy_io.mmwrite("m.mtx", matrix := nx.to_scipy_sparse_array(ring))
    expected = [[0, 1, np.inf], [np.inf, 0, 2], [4, np.inf, 0]]
    assert [read_problem(each).matrix.tolist() for each in (ring, matrix, "m.mtx")] == [
        expected
    ] * 3
    assert read_problem(ring).names == ["2", "0", "1"]
    ring.add_node("far")
    for source, name in ((ring, "far"), (nx.to_scipy_sparse_array(ring), "3")):
        with pytest.raises(InputError, match=f"no road reaches '{name}'"):
            solve(source)


def test_a_graphs_own_facts_come_along():
    grid = nx.grid_2d_graph(2, 3)
    with pytest.raises(InputError, match="no column of costs"):
        solve(grid)
    nx.set_edge_attributes(grid, np.float64(1.5), "length")
    nx.set_node_attributes(grid, {node: np.array(node) * 1000 for node in grid}, "pos")
    result = solve(grid, start="(1, 2)")
    assert (result.length, result.warnings, result.stops()[0]["pos 2"]) == (9, [], 2000)


def test_the_stops_are_the_rows_of_the_exported_table(capsys):
    CLEAN.assign(zip="0123", floor=2, stop="x").to_csv("a.csv", index=False)
    gentsp(capsys, "solve", "a.csv", "-o", "b.csv")
    seen, exported = [], pd.read_csv("b.csv", dtype={"zip": str})
    result = solve("a.csv", callback=lambda so_far: seen.append(so_far.stops()))
    pd.testing.assert_frame_equal(
        pd.DataFrame(result.stops()), exported.rename(columns={"stop.1": "stop 2"})
    )
    assert pl.DataFrame(seen[-1])["name"].to_list() == list(exported.name)
    assert pickle.loads(pickle.dumps(result)).stops() == result.stops()
    assert json.loads(json.dumps(asdict(result))) == result.to_dict()


def test_a_notebook_shows_the_map():
    texts = texts_in(solve(CLEAN.assign(name="<b>&"))._repr_svg_())
    assert texts.count("<b>&") == 6 and {*"123456"} <= {*texts}


def closed_file():
    (file := io.StringIO()).close()
    return file


@pytest.mark.parametrize(
    "thing",
    [
        *(None, 3, 2.5, b"1 2\n3 4\n", object(), {"a": 1}, {1, 2}, iter([(0, 0)]), print, [], [{}]),
        *([[1, 2], [3]], [["a", "b"]], np.zeros((2, 2, 2)), np.array([[1j, 2]]), CLEAN.lat),
        np.ma.masked_equal([[0, 1], [2, 3]], 2),
        *(pd.DataFrame(), CLEAN[:0], CLEAN[["name"]], CLEAN.assign(lat=None), pl.DataFrame()),
        *(pl.DataFrame({"a": [[1, 2]]}), nx.Graph(), nx.empty_graph(3), sparse.csr_array((2, 3))),
        *(
            sparse.csr_array((3, 3)),
            closed_file(),
            io.BytesIO(),
            io.TextIOWrapper(io.BytesIO(b"\xff")),
        ),
    ],
    ids=lambda thing: type(thing).__name__,
)
def test_anything_else_is_an_input_error(thing):
    for function in (solve, read_problem):
        with pytest.raises(InputError):
            function(thing)


@pytest.mark.parametrize("value", [object(), [[]], 2.5j, CLEAN.lat])
@pytest.mark.parametrize(
    "name",
    "algorithm preset parameters seed threads time_limit steps target initial start end metric "
    "fixed_edges forbidden_edges columns decimal sheet no_road header callback scheduler".split(),
)
def test_so_is_a_wrong_kind_of_argument(name, value):
    with pytest.raises(InputError):
        solve(CLEAN, **{name: value})


def test_a_polars_frame_with_durations_and_lists():
    frame = pl.DataFrame(
        {
            "name": ["Depot", "A", "B"],
            "x": [0, 30, 20],
            "y": [0, 0, 10],
            "service": [None, datetime.timedelta(minutes=5), datetime.timedelta(days=1)],
            "time window": [[480, 1020], [540, 600], None],
            "after": [[], [], ["A", "Depot"]],
        }
    )
    instance = read_problem(frame, columns="service=service").routing
    assert instance.service.tolist() == [0, 5, 1440]
    assert (instance.opens.tolist(), instance.before) == ([480, 540, 0], ((1, 2),))
