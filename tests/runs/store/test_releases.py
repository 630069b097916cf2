"""Runs that 0.3.0 stopped after four steps, with what it gave for each then and once resumed."""

import json
import shutil
from pathlib import Path

import pytest

from gentsp_tui.runs.result import evaluation_of
from gentsp_tui.runs.store.resume import latest_run, reopened, replayed, resumed
from tests.support import DATA, gentsp, to_the_end

RELEASE = DATA / "releases/0.3.0"
RESULTS = json.loads((RELEASE / "results.json").read_text())
CHANGED = "vans"
"""The search for the least total of several routes has other moves than it had in 0.3.0."""


@pytest.fixture(params=RESULTS)
def expected(request, home):
    shutil.copytree(RELEASE / "runs" / request.param, home / "runs" / request.param)
    return RESULTS[request.param]


def test_a_run_opens_with_the_same_result(expected):
    found, stopped = reopened(latest_run()).result().to_dict(), expected["stopped"]
    assert {key: found[key] for key in stopped} == stopped


def test_a_run_resumes_to_the_same_end_unless_its_search_has_changed(expected):
    found = to_the_end(resumed(latest_run())).result()
    if expected is RESULTS[CHANGED]:
        assert found.steps == expected["resumed"]["steps"]
        assert found.length <= expected["stopped"]["length"]
        assert evaluation_of(found).is_valid
    else:
        assert {key: found.to_dict()[key] for key in expected["resumed"]} == expected["resumed"]


def test_a_run_replays_to_the_same_routes_or_says_that_its_search_has_changed(expected):
    found = to_the_end(replayed(latest_run())).result()
    if expected is RESULTS[CHANGED]:
        assert found.stop_reason == "diverged"
    else:
        assert (found.routes, found.stop_reason) == (expected["stopped"]["routes"], "steps")


@pytest.mark.parametrize(
    ("number", "name"), [(8, "table"), (8, "request"), (8, "mixed"), (9, "kept"), (9, "under-way")]
)
def test_a_run_with_a_fleet_opens_whole_and_resumes(home, number, name):
    shutil.copytree(DATA / f"format-{number}/runs" / name, home / "runs" / name)
    stopped = json.loads((DATA / f"format-{number}/results.json").read_text())[name]
    before = reopened(latest_run()).result()
    assert {key: before.to_dict()[key] for key in stopped} == stopped
    after = to_the_end(resumed(latest_run())).result()
    assert (before.steps, after.steps) == (4, 8)
    assert not evaluation_of(before).score.beats(evaluation_of(after).score)
    assert not evaluation_of(after).faults


def test_a_run_of_format_6_keeps_its_name_and_the_edits_of_its_keywords(home):
    shutil.copytree(DATA / "format-6/runs/own-code", home / "runs/own-code")
    assert (latest_run().name, reopened(latest_run()).result().parameters) == (
        "with edits",
        {"skip": 3},
    )
    shutil.copy(DATA / "format-6/mine.py", ".")
    assert to_the_end(resumed(latest_run())).result().tour == [0, 1, 11, 3, 2, 7, 8, 10, 4, 5, 6, 9]


def test_a_study_of_format_6_opens_whole_and_reruns_only_what_failed(capsys):
    shutil.copytree(DATA / "format-6", ".", dirs_exist_ok=True)
    expected = json.loads(Path("study-summary.json").read_text())
    found = json.loads(gentsp(capsys, "analyse", "study", "--json", "-o", "s.html")[1])
    assert (found["summary"], found["ranking"]) == (expected["summary"], expected["ranking"])
    assert Path("s.html").read_text().count("<svg") == 5
    history = Path("study/history.csv").read_text()
    assert "Skipping 8 runs" in gentsp(capsys, "experiment", "study.toml", "-o", "study")[2]
    assert Path("study/history.csv").read_text() == history


def test_a_run_of_format_5_keeps_its_unit_its_policy_and_its_evaluations(home):
    shutil.copytree(DATA / "format-5/runs/policy", home / "runs/policy")
    assert latest_run().summary.shown_length == "43.65 km"
    assert reopened(latest_run()).result().history()[-1]["evaluations"] == 166
    Path("mine.py").write_text("def policy(step):\n    return {'population': 20 + step.number}\n")
    result = to_the_end(resumed(latest_run())).result()
    assert (result.stop_reason, result.history()[-1]["evaluations"]) == ("evaluations", 310)
