"""A scheduler that stops answering, and one with another version of Dask."""

import json
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import InputError, solve
from gentsp_tui.cluster.client import Cluster, SchedulerLostError
from tests.cli.terminal import COMMAND
from tests.cluster.dask_cluster import running_cluster, wait_for_workers
from tests.support import random_problem, wait_until

SOLVE = ["solve", "p.txt", "--set", "windows=always", "--json", "-q"]
STUDY = 'problems = ["tsp442"]\n[[solvers]]\nalgorithm = "insertion"\ntours = 1000000000\n'


def stopped_at_work(cluster, *commands):
    """The commands' processes, once the scheduler has work from each and has been stopped."""
    from distributed import Client

    address, (scheduler, *_), _ = cluster
    np.savetxt("p.txt", random_problem(4000, side=10**6).points)
    Path("study.toml").write_text(STUDY)
    wait_for_workers(address, 2)
    with Client(address) as client:
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        processes = [
            subprocess.Popen([*COMMAND, *each, "--scheduler", address], **pipes)
            for each in commands
        ]

        def clients_served(dask_scheduler):
            return sum(bool(each.wants_what) for each in dask_scheduler.clients.values())

        wait_until(lambda: client.run_on_scheduler(clients_served) == len(commands))
    scheduler.send_signal(signal.SIGSTOP)
    return processes


def test_no_command_waits_for_a_stopped_scheduler_for_ever(cluster):
    study = ["experiment", "study.toml", "-o"]
    commands = [*SOLVE, "--steps", "16"], SOLVE, [*study, "a"], [*study, "b"]
    run, interrupted_run, experiment, interrupted_experiment = stopped_at_work(cluster, *commands)
    interrupted_run.send_signal(signal.SIGINT)
    interrupted_experiment.send_signal(signal.SIGINT)
    out, err = interrupted_run.communicate(timeout=120)
    assert (interrupted_run.returncode, json.loads(out)["stop_reason"]) == (130, "interrupted")
    assert "Traceback" not in err + interrupted_experiment.communicate(timeout=120)[1]
    assert interrupted_experiment.returncode == 130

    result = json.loads(run.communicate(timeout=300)[0])
    assert result["warnings"][-1].endswith("gave no answer in 5 s; the run goes on here")
    assert (run.returncode, result["steps"]) == (0, 16)
    said = f"gentsp: the cluster at {cluster[0]} gave no answer in 20 s: run again to go on\n"
    assert (experiment.communicate(timeout=120)[1], experiment.returncode) == (said, 2)
    with pytest.raises(InputError, match="nothing answers"):
        solve("tsp22", scheduler=cluster[0])


def test_a_wait_can_be_called_off(cluster):
    def refuse():
        raise TimeoutError

    address, (scheduler, *_), _ = cluster
    impatient, called_off = Cluster(address, 60), Cluster(address, 3600)
    scheduler.send_signal(signal.SIGSTOP)
    impatient._patience, called_off.check = 0.1, refuse
    with pytest.raises(SchedulerLostError, match="no answer"):
        _ = impatient.threads
    with pytest.raises(TimeoutError):
        _ = called_off.threads
    impatient.close(), called_off.close()


def test_another_version_of_dask_is_named(monkeypatch, tmp_path):
    """As with a real one, a client cannot even connect to this scheduler."""
    (tmp_path / "older.py").write_text(
        "def dask_setup(scheduler):\n"
        "    older = {'packages': {'distributed': '2024.1.0'}}\n"
        "    scheduler.handlers['versions'] = lambda: older\n"
        "    scheduler.handlers['identity'] = lambda: 1 / 0\n"
    )
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__PRELOAD", repr([str(tmp_path / "older.py")]))
    with (
        running_cluster(tmp_path / "elsewhere", workers=0) as (address, _, _),
        pytest.raises(InputError, match=r"has Dask 2024\.1\.0, and this machine has"),
    ):
        solve("tsp22", scheduler=address)
