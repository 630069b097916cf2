import contextlib
import json
import os
import subprocess
import sys

from tests.support import wait_until


@contextlib.contextmanager
def running_cluster(folder, workers=2):
    """A scheduler and one-thread workers on loopback: its address, the processes, and `start`."""
    processes = []
    folder.mkdir()

    def start(*arguments, **environment):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *local, "--scheduler-file", "s.json"]
        processes.append(
            subprocess.Popen(
                command, cwd=folder, stderr=subprocess.DEVNULL, env=os.environ | environment
            )
        )

    try:
        start("scheduler", "--port", "0")
        for _ in range(workers):
            start("worker", "--nthreads", "1", "--no-nanny")
        wait_until(
            lambda: (folder / "s.json").exists() and (folder / "s.json").read_text().endswith("}")
        )
        yield json.loads((folder / "s.json").read_text())["address"], processes, start
    finally:
        for process in processes:
            process.kill()
            process.wait()


def wait_for_workers(address, count):
    from distributed import Client

    with Client(address) as client:
        client.wait_for_workers(count, timeout=120)
