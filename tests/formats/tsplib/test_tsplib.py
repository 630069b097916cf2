import csv
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import InputError, read_problem
from gentsp_tui.formats.tsplib.tours import write_tour
from tests.support import evaluated, parse_tour, read_tour

CLEAN = """NAME: square
TYPE: TSP
DIMENSION: 4
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 30 0
3 30 40
4 0 40
EOF
"""


def read(text):
    Path("input").write_text(text)
    return read_problem("input")


def test_every_instance_reads_and_every_optimal_tour_has_its_length(tsplib):
    tours = 0
    for row in csv.DictReader((tsplib / "optima.csv").open()):
        problem = read_problem(tsplib / row["file"])
        assert str(problem.size) in row["file"] or problem.asymmetric
        if (tour := (tsplib / row["file"]).with_suffix(".opt.tour")).exists():
            assert problem.length(read_tour(tour, problem)) == int(row["optimum"])
            tours += 1
    assert tours == len(list(tsplib.glob("*.opt.tour"))) > 0
    assert read_problem(tsplib / "linhp318.tsp").constraints.fixed_edges == ((0, 213),)
    assert read_problem(tsplib / "gr120.tsp").origin.display.shape == (120, 2)


@pytest.mark.parametrize(
    ("name", "length"), [("pcb442", 221_440), ("gr666", 423_710), ("att532", 309_636)]
)
def test_the_identity_tours_of_tsplibs_manual(tsplib, name, length):
    problem = read_problem(tsplib / f"{name}.tsp")
    assert problem.length(range(problem.size)) == length


@pytest.mark.parametrize(
    "changes",
    [
        {": ": " : "},
        {": ": ":"},
        {"TYPE: TSP": "TYPE: TSP (a remark)"},
        {"SECTION": "SECTION :"},
        {"TYPE: TSP": "COLOUR: blue\nCOMMENT: NODE_COORD_SECTION: 3"},
        {"EDGE_WEIGHT_TYPE: EUC_2D\n": "", "EOF": "EDGE_WEIGHT_TYPE: EUC_2D"},
        {"EOF\n": ""},
        {"EOF\n": "EOF\n5 9 9"},
        {"DIMENSION: 4\n": ""},
        {"NODE_COORD_SECTION": "node_coord_section", "30 40": "3.0e+01\t40."},
    ],
)
def test_loose_spelling_is_read(changes):
    text = CLEAN
    for old, new in changes.items():
        text = text.replace(old, new)
    problem = read(text)
    assert (problem.name, problem.size, problem.length(range(4))) == ("square", 4, 140)


@pytest.mark.parametrize("numbers", [(0, 1, 2, 3), (3, 1, 4, 2), (10, 20, 30, 40)])
def test_tours_go_by_the_files_own_node_numbers(numbers):
    head, rows = CLEAN.split("SECTION\n")
    nodes = [f"{number}{row[1:]}" for number, row in zip(numbers, rows.split("\n"), strict=False)]
    problem = read(head + "SECTION\n" + "\n".join(nodes))
    text = "TOUR_SECTION\n{} {}\n{} {} -1\n".format(*numbers)
    assert parse_tour(text, problem).tolist() == [0, 1, 2, 3]
    tour = np.array([0, 2, 1, 3], np.int32)
    assert parse_tour(write_tour(evaluated(problem, tour)), problem).tolist() == tour.tolist()


MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
EXPLICIT = (
    "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}"
)


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0123104524063560"),
        ("UPPER_ROW", "123456"),
        ("LOWER_ROW", "124356"),
        ("UPPER_COL", "124356"),
        ("LOWER_COL", "123456"),
        ("UPPER_DIAG_ROW", "0123045060"),
        ("LOWER_DIAG_ROW", "0102403560"),
        ("UPPER_DIAG_COL", "0102403560"),
        ("LOWER_DIAG_COL", "0123045060"),
    ],
)
def test_all_nine_layouts(layout, weights):
    assert read(EXPLICIT.format(layout, " ".join(weights))).matrix.tolist() == MATRIX


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("DIMENSION: 4", "DIMENSION: 5"), "line 9: DIMENSION is 5"),
        (CLEAN.replace("DIMENSION: 4", "DIMENSION: 3"), "line 9: DIMENSION is 3"),
        (CLEAN.replace("DIMENSION: 4", "DIMENSION: four"), "line 3"),
        (CLEAN.replace("DIMENSION: 4", "DIMENSION: 3000000"), "limit of 2,000,000"),
        (CLEAN.replace("3 30", "2 30"), "line 8: node 2 is repeated"),
        (CLEAN.replace("2 30 0", "2 30"), "line 7"),
        (CLEAN.replace("2 30 0", "2 30 nan"), "line 7: y is nan"),
        (CLEAN.replace("2 30 0", "2 30 x"), "line 7: .*'x'"),
        (CLEAN.replace("2 30 0", "2 30,500 0"), "line 7"),
        (CLEAN.replace("TYPE: TSP", "TYPE: HCP"), "line 2: TYPE 'HCP'"),
        (CLEAN.replace("EUC_2D", "XRAY1"), "line 4: .*XRAY1"),
        (CLEAN.replace("EOF", "FIXED_EDGES_SECTION\n1 9\n-1"), "line 10: .*no node 9"),
        (EXPLICIT.format("UPPER_ROW", "1 2 3\n4 5"), "line 6: .*needs 6 weights"),
        (EXPLICIT.format("FUNCTION", "1"), "line 3"),
        (EXPLICIT.format("UPPER_ROW", "1").replace(": 4", ": 10001"), "limit of 10,000"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=f"^input.*{message}"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "1 3 2 4",
        "0, 2, 1, 3",
        "[0, 2, 1, 3, 0]",
        '{"tour": [0, 2, 1, 3]}',
        "city_index\n0\n2\n1\n3",
    ],
)
def test_tours_in_other_forms(text):
    assert parse_tour(text, read(CLEAN)).tolist() == [0, 2, 1, 3]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2 2 4", "id 2 is visited more than once"),
        ("0 2 3 5", "city 5"),
        ("6 7 8 9", "city 6"),
        ("1 2 3.5 4", "3.5"),
        ('{"tour": "abcd"}', "whole numbers"),
        ("{", "JSON"),
    ],
)
def test_what_is_no_tour(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_tour(text, read(CLEAN))
