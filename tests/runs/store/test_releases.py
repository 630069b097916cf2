"""Runs that 0.3.0 stopped after four steps, with what it gave for each then and once resumed."""

import json
import shutil
from pathlib import Path

import pytest

from gentsp_tui.runs.store.resume import latest_run, reopened, replayed, resumed
from tests.support import DATA, to_the_end

RELEASE = DATA / "releases/0.3.0"
RESULTS = json.loads((RELEASE / "results.json").read_text())


@pytest.fixture(params=RESULTS)
def expected(request, home):
    shutil.copytree(RELEASE / "runs" / request.param, home / "runs" / request.param)
    return RESULTS[request.param]


def test_a_run_opens_with_the_same_result(expected):
    found, stopped = reopened(latest_run()).result().to_dict(), expected["stopped"]
    assert {key: found[key] for key in stopped} == stopped


def test_a_run_resumes_to_the_same_end(expected):
    found = to_the_end(resumed(latest_run())).result().to_dict()
    assert {key: found[key] for key in expected["resumed"]} == expected["resumed"]


def test_a_run_replays_to_the_same_routes(expected):
    found = to_the_end(replayed(latest_run())).result()
    assert (found.routes, found.stop_reason) == (expected["stopped"]["routes"], "steps")


def test_a_run_of_format_5_keeps_its_unit_its_policy_and_its_evaluations(home):
    shutil.copytree(DATA / "format-5/runs/policy", home / "runs/policy")
    assert latest_run().summary.shown_length == "43.65 km"
    assert reopened(latest_run()).result().history()[-1]["evaluations"] == 166
    Path("mine.py").write_text("def policy(step):\n    return {'population': 20 + step.number}\n")
    result = to_the_end(resumed(latest_run())).result()
    assert (result.stop_reason, result.history()[-1]["evaluations"]) == ("evaluations", 310)
