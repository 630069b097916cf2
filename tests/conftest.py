import os
import signal
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# The tests share compiled kernels with one another, and nothing with the user.
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(__file__).parents[1] / ".pytest_cache/kernels"))
os.environ["GENTSP_HOME"] = str(Path(tempfile.gettempdir(), "gentsp-tests-unused"))
os.environ.pop("NO_COLOR", None)

# A job in the background ignores these signals, and so would the commands that the tests start.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=3000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Each test has its own home and working folder."""
    monkeypatch.setenv("GENTSP_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "home"


@pytest.fixture
def tsplib():
    default = Path(__file__).parents[2] / "shared/tsplib"
    folder = Path(os.environ.get("GENTSP_TSPLIB", default))
    if not (folder / "optima.csv").exists():
        pytest.skip("no TSPLIB folder: set GENTSP_TSPLIB")
    return folder


@pytest.fixture
def cluster(tmp_path):
    """It runs where the test's files are not."""
    from tests.cluster.dask_cluster import running_cluster

    with running_cluster(tmp_path / "elsewhere") as running:
        yield running
