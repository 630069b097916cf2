"""What a run shows of its best solution is what the evaluation measures."""

import numpy as np
import pytest

from gentsp_tui import read_problem
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.plan import inability_of
from tests.support import finished

ASKED = {
    "a tour": {"constraints": False},
    "a path": {"constraints": False, "start": 3, "end": 7, "skip": [2]},
    "a working time": {"salesmen": 1, "skip": [2]},
    "the longest route": {"salesmen": 3},
    "prizes": {"optional": True, "max_length": 40},
}


@pytest.mark.parametrize("algorithm", ["auto", "lk", "ruin", "genetic"])
@pytest.mark.parametrize("asked", ASKED)
def test_the_history_the_log_and_the_bound_agree_with_the_evaluation(tmp_path, asked, algorithm):
    places = np.random.default_rng(0).random((30, 2)) / 5 + [47, 9]
    rows = [f"{lat},{lon},{7 if number else ''}" for number, (lat, lon) in enumerate(places)]
    (tmp_path / "a.csv").write_text("\n".join(["lat,lon,service", *rows]))
    problem = constrained(read_problem("a.csv"), **ASKED[asked])
    last = finished(problem, "auto" if inability_of(algorithm, problem) else algorithm, steps=3)
    last = last.snapshot()
    best = last.best.evaluation
    assert last.history[-1].best == pytest.approx(best.objective)
    logged = [line.text for line in last.log if line.kind == "best"][-1]
    assert logged == f"New best {problem.routing.shown_score(best.score)}"
    if last.shown_bound is not None:
        assert 0.7 * best.objective < last.shown_bound <= best.objective
