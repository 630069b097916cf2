"""The report's tables."""

import hashlib
import json

import numpy as np
import pytest

from gentsp_tui import read_problem, solve
from tests.support import DATA

PROBLEMS = ["tsp22", "tsp51", "tsp76", "tsp100", "tsp442"]


def by_problem(*figures):
    return list(zip(PROBLEMS, figures, strict=True))


@pytest.mark.parametrize("printed", json.loads((DATA / "printed-tours.json").read_text()))
def test_printed_tours_have_their_lengths(printed):
    assert read_problem(printed["problem"]).length(printed["tour"]) == printed["length"]


@pytest.mark.parametrize(("name", "ceiling"), by_problem(285, 454, 585, 22_556, 61_160))
def test_table_3(name, ceiling):
    result = solve(name, "elastic", parameters={"two_opt": "best"})
    assert result.length <= result.details["ring_tour_length"] <= ceiling
    assert result.details["two_opt_moves"] > 0 or name == "tsp51"


@pytest.mark.parametrize(("name", "mean"), by_problem(801, 1652, 2522, 163_099, 772_674))
def test_table_5(name, mean):
    result = solve(name, "random", preset="report")
    assert result.details["mean_length"] == pytest.approx(mean, rel=0.01)


@pytest.mark.parametrize(("name", "mean"), by_problem(290, 458, 587, 23_145, 58_142))
def test_table_6(name, mean):
    result = solve(name, "insertion", preset="report")
    assert result.details["mean_length"] == pytest.approx(mean, rel=0.01)


@pytest.mark.parametrize(("name", "ceiling"), by_problem(278, 429, 555, 21_628, 55_592))
def test_table_9(name, ceiling):
    preset = "report-large" if name in ("tsp100", "tsp442") else "report"
    lengths = [solve(name, "genetic", preset=preset, seed=seed).length for seed in range(5)]
    assert np.mean(lengths) <= ceiling


@pytest.mark.parametrize(
    ("algorithm", "digest"),
    [
        ("genetic", "f7fd4ded5e57"),
        ("insertion", "186531b3ef3a"),
        ("random", "8032f6c3dcc3"),
    ],
)
def test_a_seed_gives_the_tour_that_it_gave_in_the_first_release(algorithm, digest):
    tour = solve("tsp100", algorithm, seed=3, steps=3).tour
    assert hashlib.sha256(str(tour).encode()).hexdigest()[:12] == digest
