"""The commands say what a person would say."""

import re
from pathlib import Path

import pytest

from gentsp_tui.model.text import (
    format_duration,
    format_excess,
    format_gap,
    format_length,
    format_limit,
    format_road_length,
    format_seconds,
    gap_in_words,
)
from tests.support import ROOT, gentsp

STOPS, ROADS = ROOT / "docs/examples/stops.csv", ROOT / "docs/examples/roads.csv"


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (format_length(52.91647, "km"), "52.92 km"),
        (format_length(1474.065, "km"), "1,474.1 km"),
        (format_length(10.922481, ""), "10.92248"),
        (format_limit(12.345, "km"), "12.345 km"),
        (format_limit(7.5), "7.5"),
        (format_excess(581.0795, 500, "km"), "581.1 km"),
        (format_excess(500.0012, 500, "km"), "500.0012 km"),
        (format_road_length(0.85), "850 m"),
        (format_road_length(0.9998), "1.000 km"),
        (format_road_length(31.24), "31.2 km"),
        (format_seconds(0.004, 2), "under 0.01 s"),
        (format_seconds(0.31, 1), "0.3 s"),
        (format_duration(0.01), "<0.1 s"),
        (format_gap(-1e-12), "+0.00%"),
        (gap_in_words(0), "equal to the known optimum"),
        (gap_in_words(0.001), "less than 0.01% above the known optimum"),
        (gap_in_words(-1.2), "1.20% below the known optimum"),
    ],
)
def test_figures(shown, expected):
    assert shown == expected


def test_a_known_optimum_is_named_and_is_no_proof(capsys):
    gap = "511 (19.95% above the known optimum of 426)\n"
    out = gentsp(capsys, "solve", "tsp51", "-a", "nearest", "-o", "a.tour")[1]
    assert out.startswith(f"Length  {gap}")
    assert gentsp(capsys, "length", "tsp51", "a.tour")[1] == gap
    gentsp(capsys, "solve", "tsp22", "-o", "b.tour")
    out = gentsp(capsys, "solve", "tsp22", "-a", "2-opt", "--initial", "b.tour")[1]
    assert out.startswith("Length  278 (equal to the known optimum)\n") and "optimal" not in out


def test_a_result_that_took_no_step_counts_none(capsys):
    length, bound, solver, *_ = gentsp(capsys, "solve", STOPS)[1].splitlines()
    assert (length, bound) == ("Length  1,474.1 km", "Bound   1,474.1 km: proven optimal")
    assert re.fullmatch(r"Solver  auto, (?!0\.00)(under )?[\d.]+ s: the tour is proven .*", solver)


@pytest.mark.parametrize("flags", ["", "-a nearest", "--salesmen 2", "--skip Mill"])
def test_a_missing_road_is_called_that_and_once(capsys, flags):
    status, out, err = gentsp(capsys, "solve", ROADS, *flags.split())
    assert (status, err.count("--revisit"), "where there is no road" in err) == (1, 1, True)
    assert " s: failed\n" in out
    assert not re.search("forbidden|∞", out + err) and "no road" not in out


def test_only_an_edge_that_the_user_forbade_is_called_forbidden(capsys):
    Path("t.txt").write_text("0 1 2 3 4 5 6 7")
    err = gentsp(capsys, "length", STOPS, "t.txt", "--forbidden-edge", "Québec", "Sherbrooke")[2]
    assert "needs the forbidden edge from Québec to Sherbrooke" in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--fixed-edge 1 1", "an edge cannot join 'Québec' (line 3) to itself"),
        ("--fixed-edge 1 4 --forbidden-edge 1 4", "the edge from Québec to Gatineau is both"),
        ("--fixed-edge 1 2 --fixed-edge 1 3 --fixed-edge 1 4", "'Québec' (line 3) has more fixed"),
    ],
)
def test_a_city_with_a_name_is_called_by_it(capsys, flags, message):
    assert message in gentsp(capsys, "solve", STOPS, *flags.split())[2]


def test_a_stored_failure_is_explained_once(capsys):
    gentsp(capsys, "solve", STOPS, "--max-length", 500)
    status, _, err = gentsp(capsys, "resume")
    assert (status, err.count("needs a route of at least 753.9 km")) == (1, 1)
    assert err.startswith("Showing the result of run ")
