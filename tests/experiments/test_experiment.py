import csv
import json
import shutil
import signal
import socket
import statistics
import subprocess
from pathlib import Path

import pytest
from scipy.stats import mannwhitneyu

from gentsp_tui import read_problem, solve
from gentsp_tui.experiments.results.folder import ResultsFolder
from gentsp_tui.experiments.running.local import LocalExecutor
from gentsp_tui.experiments.running.trial import Trial
from gentsp_tui.experiments.studies.file import read_study
from gentsp_tui.solvers.auto.parameters import AutomaticParameters
from gentsp_tui.solvers.auto.tours import Automatic
from gentsp_tui.solvers.parameters import parameter
from tests.cli.terminal import COMMAND
from tests.support import DATA, gentsp, is_alive, wait_until

STUDY = """
problems = ["tsp22", {path = "square.csv", optimum = 4, name = "=square"}]
seeds = 4
[[solvers]]
algorithm = "insertion"
tours = [1, 20]
[[solvers]]
algorithm = "random"
"""


@pytest.fixture(autouse=True)
def study():
    Path("square.csv").write_text("x,y\n0,0\n0,1\n1,1\n1,0\n")
    Path("study.toml").write_text(STUDY)


def rows(folder="study-results", name="runs.csv"):
    path = Path(folder, name)
    lines = path.read_text(encoding="utf-8-sig").splitlines() if path.exists() else []
    return list(csv.DictReader(lines))


def timeless(folder, name="runs.csv"):
    return sorted(tuple((row | {"seconds": ""}).values()) for row in rows(folder, name))


def test_rows_summary_and_rerun(capsys):
    status, out, _ = gentsp(capsys, "experiment", "study.toml", "--json")
    assert (status, len(rows())) == (0, 24)
    assert {row["problem"] for row in rows()} == {"tsp22", "'=square"}
    single, twenty, at_random, square, *_ = json.loads(out)["summary"]
    samples = [
        [solve("tsp22", name, parameters={"tours": tours}, seed=s).length for s in range(4)]
        for name, tours in (("insertion", 20), ("random", 1))
    ]
    assert at_random["mean"] == statistics.mean(samples[1])
    assert at_random["spread"] == pytest.approx(statistics.stdev(samples[1]))
    assert at_random["p_value"] == pytest.approx(2 * mannwhitneyu(*samples).pvalue)
    assert (twenty["configuration"], twenty["p_value"]) == ("insertion tours=20", None)
    assert (single["runs"], square["optimum_hits"]) == (4, 4)

    before, results = rows(), Path("study-results/runs.csv")
    results.write_bytes(results.read_bytes()[:-30])  # As after a power cut.
    Path("study.toml").write_text(STUDY.replace("seeds = 4", "seeds = 5"))
    status, out, err = gentsp(capsys, "experiment", "study.toml")
    assert (status, rows()[:23], len(rows())) == (0, before[:23], 30)
    assert "Skipping 23 runs" in err
    assert out.count("●") == 7
    assert "earlier run" not in err

    Path("study.toml").write_text(STUDY.replace("seeds = 4", "seeds = 5").replace("20]", "2]"))
    status, out, err = gentsp(capsys, "experiment", "study.toml")
    assert (status, len(rows()), "tours=20" in out) == (0, 40, False)
    assert "It also holds 10 earlier runs" in err


def test_a_failed_run_ends_no_other_and_is_tried_again(capsys):
    failing = '[[solvers]]\nalgorithm = "elastic"\nalpha = 1000\n'
    Path("study.toml").write_text(STUDY.replace("seeds = 4", "seeds = 1") + failing)
    for _ in range(2):
        status, _, err = gentsp(capsys, "experiment", "study.toml", "--workers", "1")
        assert (status, "elastic on tsp22 and =square: the ring diverged" in err) == (1, True)
        assert (len(rows()), sum(not row["error"] for row in rows())) == (8, 6)


def test_a_process_that_dies_costs_one_run():
    trials = [Trial("a", "", "insertion", {"tours": tours}) for tours in (10**9, 1)]
    with LocalExecutor({"a": read_problem("tsp51")}, 1) as executor:
        executor.add(trials)
        ended = executor.wait()
        executor._workers[0].process.kill()
        while executor.busy:
            ended += executor.wait()
    assert [outcome.error[:22] for _, outcome in ended] == ["its process was killed", ""]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seeds = 4", "seed = 4", "did you mean 'seeds'"),
        ("seeds = 4", "seeds = 0", "seeds is how many"),
        ("seeds = 4", "seeds = 900000", "more than the limit"),
        ("seeds = 4", "time_limit = 'a'", "time_limit: input should be a valid number"),
        ("tours =", "tour =", "did you mean 'tours'"),
        ("[1, 20]", "[]", "is empty"),
        ("[1, 20]", "[1, -2]", "tours must be"),
        ("[1, 20]", "[1, 1]", "two solvers are called"),
        ("square.csv", "none.csv", "none.csv"),
        ('algorithm = "random"', "", "a solver needs an algorithm, or a command"),
        ('algorithm = "random"', 'command = "./x {problem} {tour}"', "a list of words"),
        ('algorithm = "random"', 'command = ["./x", "{problem}"]', "needs {tour}"),
        ('algorithm = "random"', 'algorithm = "no/*.py:f"', "no file matches 'no/*.py'"),
        ("tours =", 'policy = "mine"\ntours =', "name a policy as"),
        ("tours =", "steps = 2.5\ntours =", "steps: input should be a valid integer"),
        ("tours =", "target = true\ntours =", "target: input should be"),
        ("tours =", f"time_limit = {10**400}\ntours =", "time_limit: input should be"),
        ("random", "<command>:'", "unknown algorithm"),
        ("seeds = 4", "target = 'near'", 'a gap such as "1%"'),
        ('optimum = 4, name = "=square"', "target = '1%'", "needs the optimum of square"),
    ],
)
def test_a_bad_file_is_refused_before_any_run(capsys, old, new, message):
    Path("study.toml").write_text(STUDY.replace(old, new))
    status, _, err = gentsp(capsys, "experiment", "study.toml")
    assert (status, message in err, Path("study-results").exists()) == (2, True, False)


def still_to_run(folder):
    left = ResultsFolder(read_study(Path("study.toml")), Path(folder)).left
    return {trial.configuration for trial in left}


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0", "this one"])
def test_a_parameter_at_its_default_reruns_nothing(capsys, monkeypatch, release):
    class WithOneMore(AutomaticParameters):
        zeal: int = parameter(3, "Zeal", "A parameter of a later version.")

    shutil.copytree(DATA / "releases", ".", dirs_exist_ok=True)
    before = rows(release)
    assert gentsp(capsys, "experiment", "study.toml", "-o", release)[0] == 0
    assert len(rows(release)) == 12
    assert rows(release)[: len(before)] == before
    monkeypatch.setattr(Automatic, "presets", {"default": WithOneMore()})
    assert still_to_run(release) == set()
    text = Path("study.toml").read_text()
    for setting in ("zeal = 4", "windows = 'never'"):
        Path("study.toml").write_text(text.replace("effort =", f"{setting}\neffort ="))
        assert still_to_run(release) == {"auto effort=1", "auto effort=2"}


def test_a_row_of_another_default_is_run_again(capsys, monkeypatch):
    class WithAnotherDefault(AutomaticParameters):
        bound: bool = parameter(False, "Bound", "As a later version might have it.")

    shutil.copy(DATA / "releases/study.toml", ".")
    assert gentsp(capsys, "experiment", "study.toml")[0] == 0
    monkeypatch.setattr(Automatic, "presets", {"default": WithAnotherDefault()})
    assert still_to_run("study-results") == {"auto effort=1", "auto effort=2"}


def test_someone_elses_file_is_left_alone(capsys):
    Path("runs.csv").write_text("mine\n")
    assert gentsp(capsys, "experiment", "study.toml", "-o", ".")[0] == 2
    assert Path("runs.csv").read_text() == "mine\n"


def test_an_unreachable_scheduler(capsys):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        status, _, err = gentsp(capsys, "experiment", "study.toml", "--scheduler", address)
    assert (status, f"cannot reach a Dask scheduler at {address}" in err) == (2, True)


def test_a_cluster_gives_the_same_rows_though_a_worker_is_killed(capsys, cluster):
    from distributed import Client

    address, (_, *workers), _ = cluster
    Path("study.toml").write_text(STUDY.replace("[1, 20]", "[1500, 1501]"))
    assert gentsp(capsys, "experiment", "study.toml", "-o", "local")[0] == 0
    with Client(address) as client:
        client.wait_for_workers(2, timeout=120)
    process = subprocess.Popen([*COMMAND, "experiment", "study.toml", "--scheduler", address])
    wait_until(lambda: len(rows()) >= 2)
    workers[0].kill()
    assert len(rows()) < 24
    assert process.wait(180) == 0
    assert timeless("study-results") == timeless("local")
    assert timeless("study-results", "history.csv") == timeless("local", "history.csv")
    for tour in Path("local/tours").iterdir():
        assert Path("study-results/tours", tour.name).read_text() == tour.read_text()


def test_a_cluster_runs_users_code_and_ends_it_with_the_study(cluster):
    shutil.copytree(DATA / "own-code", ".", dirs_exist_ok=True)
    Path("spins.py").write_text(
        "import os, pathlib\ndef search(problem, rng):\n"
        f"    pathlib.Path({str(Path('pid').absolute())!r}).write_text(str(os.getpid()))\n"
        "    while True: pass\n    yield\n"
    )
    text = Path("neighbours.toml").read_text() + '[[solvers]]\nalgorithm = "spins.py:search"\n'
    Path("study.toml").write_text(text)
    command = [*COMMAND, "experiment", "study.toml", "--run-code", "--scheduler", cluster[0]]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert any("spins.py:search on tsp51, seed 0 has run" in line for line in process.stderr)
        wait_until(lambda: len(rows()) == 2 and Path("pid").exists())
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    assert len({row["length"] for row in rows()}) == 2
    wait_until(lambda: not is_alive(Path("pid").read_text()), 30)


def test_another_version_and_a_lost_scheduler_are_one_line_each(capsys, cluster, tmp_path):
    from distributed import Client

    address, processes, start = cluster
    (older := tmp_path / "older/gentsp_tui-0.0.9.dist-info").mkdir(parents=True)
    (older / "METADATA").write_text("Name: gentsp-tui\nVersion: 0.0.9\n")
    start("worker", "--nthreads", "1", "--no-nanny", PYTHONPATH=str(older.parent))
    with Client(address) as client:
        client.wait_for_workers(3, timeout=120)
        status, _, err = gentsp(capsys, "experiment", "study.toml", "--scheduler", address)
        assert (status, "has GenTSP 0.0.9" in err, rows()) == (2, True, [])
        processes[-1].kill()
        wait_until(lambda: len(client.nthreads()) == 2)
    Path("study.toml").write_text(STUDY.replace("[1, 20]", "[1, 1000000000]"))
    command = [*COMMAND, "experiment", "study.toml", "--scheduler", address]
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    with Client(address) as client:  # No row need come: Dask may begin with the endless runs.
        wait_until(lambda: any(client.processing().values()))
    processes[0].kill()
    err = process.communicate(timeout=120)[1]
    assert err == f"gentsp: lost the scheduler at {address}: run again to go on\n"
