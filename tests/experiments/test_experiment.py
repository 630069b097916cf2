import csv
import json
import multiprocessing
import shutil
import socket
import statistics
import subprocess
from pathlib import Path

import pytest
from scipy.stats import mannwhitneyu

from gentsp_tui import read_problem, solve
from gentsp_tui.experiments.results_file import _defaults, open_results_file
from gentsp_tui.experiments.running.local import run_locally
from gentsp_tui.experiments.running.trial import Trial
from gentsp_tui.experiments.study import read_study
from gentsp_tui.solvers.auto.parameters import AutomaticParameters
from gentsp_tui.solvers.auto.tours import Automatic
from gentsp_tui.solvers.parameters import parameter
from tests.cli.terminal import COMMAND
from tests.support import DATA, gentsp, wait_until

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


def rows(folder="study-results"):
    path = Path(folder, "runs.csv")
    lines = path.read_text(encoding="utf-8-sig").splitlines() if path.exists() else []
    return list(csv.DictReader(lines))


def timeless(folder):
    return sorted(tuple((row | {"seconds": ""}).values()) for row in rows(folder))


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
        assert (status, "elastic on tsp22: the ring diverged" in err) == (1, True)
        assert (len(rows()), sum(not row["error"] for row in rows())) == (8, 6)


def test_a_process_that_dies_costs_one_run():
    trials = [Trial("a", "", "insertion", {"tours": tours}) for tours in (10**9, 1)]
    outcomes = run_locally(trials, {"a": read_problem("tsp51")}, 1)
    next(outcomes)
    multiprocessing.active_children()[0].kill()
    assert [outcome.error for _, outcome in filter(None, outcomes)] == ["its process died", ""]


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
        ('algorithm = "random"', "", "solvers 2 algorithm: field required"),
    ],
)
def test_a_bad_file_is_refused_before_any_run(capsys, old, new, message):
    Path("study.toml").write_text(STUDY.replace(old, new))
    status, _, err = gentsp(capsys, "experiment", "study.toml")
    assert (status, message in err, Path("study-results").exists()) == (2, True, False)


def still_to_run(folder):
    _defaults.cache_clear()
    study = read_study(Path("study.toml"))
    with open_results_file(study, Path(folder)) as results:
        return {trial.configuration for trial in study.trials if not results.measure(trial)}


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0", "this one"])
def test_a_parameter_at_its_default_reruns_nothing(capsys, monkeypatch, request, release):
    class WithOneMore(AutomaticParameters):
        zeal: int = parameter(3, "Zeal", "A parameter of a later version.")

    request.addfinalizer(_defaults.cache_clear)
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


def test_a_row_of_another_default_is_run_again(capsys, monkeypatch, request):
    class WithAnotherDefault(AutomaticParameters):
        bound: bool = parameter(False, "Bound", "As a later version might have it.")

    request.addfinalizer(_defaults.cache_clear)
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
