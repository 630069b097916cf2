"""Patterns, limits, histories and tours, and a class's entries."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from gentsp_tui import read_problem, solve
from gentsp_tui.experiments.studies.file import read_study
from tests.cli.terminal import COMMAND
from tests.support import DATA, ROOT, csv_rows, gentsp, read_tour, wait_until

MINE = """\
def search(problem, rng, steps=2, turns=1, word=''):
    for _ in range(steps):
        yield rng.permutation(problem.size)

def policy(step, to=0.9):
    return {"mutation_probability": to}
"""


def run(capsys, text, *flags):
    Path("s.toml").write_text(text)
    Path("mine.py").write_text(MINE)
    status, out, error = gentsp(capsys, "experiment", "s.toml", "--run-code", "--json", *flags)
    return status, out and json.loads(out), error


def test_two_entries_with_a_module_of_one_name_get_their_own_scores(capsys):
    study = DATA / "own-code/neighbours.toml"
    out = gentsp(capsys, "experiment", study, "--run-code", "--json", "--workers", 1)[1]
    problem, orders = read_problem("tsp51"), (range(51), [*range(0, 51, 2), *range(1, 51, 2)])
    assert [each["mean"] for each in json.loads(out)["summary"]] == list(
        map(problem.length, orders)
    )


def test_a_class_is_ranked_with_its_broken_entries_last(capsys):
    entries = {
        "good": "yield range(problem.size)",
        "poor": "yield rng.permutation(problem.size)",
        "late": "import time; time.sleep(30); yield range(problem.size)",
        "endless": "yield [*range(0, 22, 2), *range(1, 22, 2)]\n    while True: pass",
        "broken": "yield (",
    }
    for name, body in entries.items():
        Path("class", name).mkdir(parents=True)
        Path("class", name, "entry.py").write_text(f"def search(problem, rng):\n    {body}\n")
    Path("class/absent").mkdir()
    head = 'problems = ["tsp22"]\nseeds = 1\ntime_limit = 1.5\n'
    status, found, error = run(capsys, head + '[[solvers]]\nalgorithm = "class/*/entry.py:search"')
    ranking = [
        (e["configuration"].split("/")[1], e["mean_rank"], e["failed"]) for e in found["ranking"]
    ]
    assert ranking == [
        ("good", 1, 0),
        ("endless", 2, 0),
        ("poor", 3, 0),
        ("broken", 4.5, 1),
        ("late", 4.5, 1),
    ]
    assert (status, found["failed"], found["friedman_p"]) == (1, 2, None)
    assert "no entry.py in class/absent" in error
    assert "entry.py, line 2: search gave no tour within the time limit of 1.5 s" in error
    assert "too few for a test" in error


def test_the_rows_have_the_varied_parameters_and_each_run_its_history_and_tour(capsys):
    solver = 'algorithm = "genetic"\npopulation = [6, 9]\nrandom_probability = 1\nmutation = "swap"'
    assert (
        run(capsys, f'problems = ["tsp51"]\nseeds = 2\nevaluations = 400\n[[solvers]]\n{solver}')[0]
        == 0
    )
    rows, history = csv_rows("s-results/runs.csv"), csv_rows("s-results/history.csv")
    assert (sorted(row["population"] for row in rows), "mutation" in rows[0]) == (
        ["6", "6", "9", "9"],
        False,
    )
    for row in rows:
        again = solve(
            "tsp51",
            "genetic",
            parameters=json.loads(row["parameters"]),
            seed=int(row["seed"]),
            evaluations=400,
        )
        expected = {}
        for each in again.history():
            expected.setdefault(each["best"], (each["step"], each["evaluations"], each["best"]))
        which = [row[name] for name in ("problem", "configuration", "seed")]
        own = [each for each in history if list(each.values())[:3] == which]
        assert [tuple(int(e[n]) for n in ("step", "evaluations", "best")) for e in own] == [
            *expected.values()
        ]
        assert int(row["evaluations"]) == again.history()[-1]["evaluations"]
        assert (
            read_tour(f"s-results/tours/{row['key']}.tour", read_problem("tsp51")).tolist()
            == again.tour
        )


def test_a_history_without_its_row_is_dropped_and_made_again(capsys):
    text = 'problems = ["tsp22"]\nseeds = 2\n[[solvers]]\nalgorithm = "2-opt"'
    run(capsys, text, "--workers", 1)
    runs, before = Path("s-results/runs.csv"), csv_rows("s-results/history.csv")
    runs.write_bytes(runs.read_bytes()[:-9])
    assert "Skipping 1 run" in run(capsys, text)[2]
    assert [e["best"] for e in csv_rows("s-results/history.csv")] == [e["best"] for e in before]


def test_a_new_axis_gives_the_earlier_rows_its_column(capsys):
    text = 'problems = ["tsp22"]\nseeds = 1\n[[solvers]]\nalgorithm = "random"\ntours = '
    run(capsys, text + "3")
    run(capsys, text + "[4, 5]")
    assert sorted(row["tours"] for row in csv_rows("s-results/runs.csv")) == ["3", "4", "5"]


def test_a_solvers_limit_comes_before_a_problems_and_that_before_the_studys():
    Path("s.toml").write_text(
        'problems = ["tsp22", {path = "tsp51", steps = 2, target = 500}]\nseeds = 1\n'
        'steps = 1\ntarget = "10%"\n[[solvers]]\nalgorithm = "lk"\n'
        '[[solvers]]\nalgorithm = "ants"\nsteps = 3\nevaluations = [7, 8]\ntime_limit = 4\n'
    )
    limits = {(t.problem, t.configuration): t.limits for t in read_study(Path("s.toml")).trials}
    assert vars(limits["tsp22", "lk"]) == {
        "time_limit": None,
        "steps": 1,
        "target": pytest.approx(305.8),
        "evaluations": None,
    }
    assert (limits["tsp51", "lk"].steps, limits["tsp51", "lk"].target) == (2, 500)
    assert [*vars(limits["tsp51", "ants evaluations=8"]).values()] == [4, 3, 500, 8]


def test_problems_by_a_pattern_keep_apart():
    for name in ("a/p10.txt", "a/p9.txt", "b/p9.txt", "[x].txt"):
        Path(name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / "problems/tsp22.txt", name)
    Path("s.toml").write_text(
        'problems = ["*/p*.txt", "tsp?6", "[x].txt"]\n[[solvers]]\nalgorithm = "lk"'
    )
    assert list(read_study(Path("s.toml")).problems) == [
        "a/p9.txt",
        "p10",
        "b/p9.txt",
        "tsp76",
        "[x]",
    ]


def test_keywords_and_policies_are_axes(capsys):
    status, found, _ = run(
        capsys,
        'problems = ["tsp22"]\nseeds = 1\n[[solvers]]\nalgorithm = "mine.py:search"\n'
        "search_steps = 4\nturns = [1, 2]\n"
        '[[solvers]]\nalgorithm = "genetic"\nsteps = 2\npolicy = ["", "mine.py:policy"]\n'
        '[[solvers]]\nalgorithm = "genetic"\nname = "low"\n'
        'steps = 2\npolicy = "mine.py:policy"\nto = 0.0',
    )
    rows = {row["configuration"]: row for row in csv_rows("s-results/runs.csv")}
    assert (status, rows["mine.py:search turns=2"]["steps"], len(found["ranking"])) == (0, "5", 5)
    assert (rows["genetic policy=none"]["policy"], rows["low"]["policy"], rows["low"]["to"]) == (
        "",
        "mine.py:policy",
        "0.0",
    )
    assert gentsp(capsys, "experiment", "s.toml")[0] == 2


def test_a_text_of_several_lines_damages_no_row(capsys):
    text = 'problems = ["tsp22"]\nseeds = 1\n[[solvers]]\nalgorithm = "mine.py:search"\n'
    for _ in range(2):
        assert len(run(capsys, text + 'word = ["a\\nb", "c"]')[1]["summary"]) == 2


def test_an_outside_program_takes_part_and_an_edit_to_it_reruns_it(capsys):
    Path("mine.sh").write_text('#!/bin/sh\nseq 1 22 > "$2"\necho "$PYTHONPATH" > seen\n')
    Path("mine.sh").chmod(0o755)
    text = 'problems = ["tsp22"]\nseeds = 1\n[[solvers]]\n'
    text += 'command = ["./mine.sh", "{problem}", "{tour}"]'
    (group,) = run(capsys, text)[1]["summary"]
    assert (group["configuration"], group["mean"]) == (
        "./mine.sh",
        read_problem("tsp22").length(range(22)),
    )
    assert Path("seen").read_text().strip() == os.environ.get("PYTHONPATH", "")
    assert "Skipping" in run(capsys, text)[2]
    Path("mine.sh").write_text("#!/bin/sh\nexit 3\n")
    assert "./mine.sh: exited with status 3" in run(capsys, text)[2]


def test_a_late_run_is_named_and_ctrl_c_prints_the_summary_so_far():
    Path("s.toml").write_text(
        'problems = ["tsp22"]\nseeds = 1\n[[solvers]]\nalgorithm = "greedy"\n'
        f'[[solvers]]\nname = "spins"\nalgorithm = "{DATA}/own-code/unruly.py:endless"'
    )
    command = [*COMMAND, "experiment", "s.toml", "--run-code"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        assert any("spins on tsp22, seed 0 has run for" in line for line in process.stderr)
        wait_until(lambda: csv_rows("s-results/runs.csv"))
        process.send_signal(signal.SIGINT)
        out, error = process.communicate(timeout=60)
    assert (process.returncode, "1 of its 2 runs" in error) == (130, True)
    assert f" {solve('tsp22', 'greedy').length} " in out


def test_an_edit_to_a_module_that_an_entry_imports_reruns_it(capsys):
    Path("pack").mkdir()
    Path("entry.py").write_text("import utils\ndef search(problem, rng):\n    yield utils.ORDER\n")
    Path("utils.py").write_text("import entry\nfrom pack.order import ORDER\n")
    study = 'problems = ["tsp22"]\nseeds = 1\n[[solvers]]\nalgorithm = "entry.py:search"'
    for order in ([*range(22)], [*range(0, 22, 2), *range(1, 22, 2)]):
        Path("pack/order.py").write_text(f"ORDER = {order}\n")
        assert run(capsys, study)[1]["summary"][0]["mean"] == read_problem("tsp22").length(order)
    Path("unrelated.py").write_text("ORDER = 1\n")
    assert "Skipping 1 run" in run(capsys, study)[2]


def test_a_row_whose_name_was_edited_is_run_again(capsys):
    study = 'problems = ["tsp22"]\nseeds = 2\n[[solvers]]\nalgorithm = "nearest"\nname = "first"'
    run(capsys, study)
    file = Path("s-results/runs.csv")
    file.write_text(file.read_text().replace("first", "other", 1))
    assert run(capsys, study)[1]["summary"][0]["runs"] == 2
    assert "other" in file.read_text()


def test_unequal_work_is_said_aloud(capsys):
    head = 'problems = ["tsp22"]\nseeds = 1\n[[solvers]]\nalgorithm = "genetic"\nislands = 1\n'
    error = run(capsys, head + "evaluations = 100\npopulation = [20, 1000]")[2]
    assert "evaluations range from 100 to 1,000" in error
    assert "evaluations" not in run(capsys, head + "evaluations = 100\npopulation = [20, 50]")[2]
    Path("loop.py").write_text("def cross(problem, a, b, rng):\n    while True: pass\n")
    error = run(capsys, head + 'time_limit = 1\ncrossover = "loop.py:cross"')[2]
    assert "1 run of genetic before the first step" in error
