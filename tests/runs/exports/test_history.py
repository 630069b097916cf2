"""Each column of an exported history holds what its name says."""

import shutil
from pathlib import Path

import pytest

from gentsp_tui.runs.exports.files import export, outcome_of
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.store.resume import latest_run, reopened
from gentsp_tui.solvers.registry import SOLVERS
from tests.support import DATA, csv_rows, plan_of, to_the_end


def exported(run):
    export(Path("a.history.csv"), outcome_of(run))
    return csv_rows("a.history.csv")


@pytest.mark.parametrize("algorithm", SOLVERS)
def test_every_series_has_a_column_of_its_own(algorithm):
    run = to_the_end(Run(plan_of("tsp51", algorithm, steps=3), watched=True))
    written = exported(run)
    for row, cells in zip(run.snapshot().history, written, strict=True):
        series = [("best", row.best), *row.curves.items(), *row.gauges.items()]
        assert all(value is None or float(cells[name]) == value for name, value in series)
    assert float(written[-1]["best"]) == run.result().length


def test_an_islands_length_and_diversity_are_both_there():
    run = to_the_end(Run(plan_of("tsp51", "genetic", {"population": 20}, steps=2), watched=True))
    last, island = exported(run)[-1], run.snapshot().progress.picture[0]
    assert float(last["island 1"]) == island.costs[0] > 100 > float(last["diversity 1"]) > 0


def test_so_they_are_in_a_run_that_0_3_0_watched(home):
    shutil.copytree(DATA / "releases/0.3.0/runs/genetic", home / "runs/genetic")
    last = exported(reopened(latest_run()))[-1]
    assert float(last["island 1"]) >= 437 > 100 > float(last["diversity 1"]) > 0
