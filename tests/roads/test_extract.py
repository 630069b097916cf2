"""`--roads FILE`, on an invented town, and on real extracts where they are at hand."""

import contextlib
import json
import shutil
import socket
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import InputError, Problem, solve
from gentsp_tui.roads import extract
from gentsp_tui.roads.travel import as_asked
from tests.support import ROOT, gentsp, maps_folder, wait_until

with_osrm = pytest.mark.skipif(not find_spec("osrm"), reason="osrm-bindings needs Python 3.12")
STOPS = Problem.from_points(
    [(50.001, 8.001), (50.001, 8.009), (50.008, 8.009), (50.008, 8.001)], "great-circle"
)


def write_town(path="town.osm"):
    """One street round a block, one way for cars: anticlockwise."""
    corners = [(50.001, 8.0), (50.001, 8.01), (50.008, 8.01), (50.008, 8.0)]
    nodes = (
        f'<node id="{n}" version="1" lat="{a}" lon="{b}"/>' for n, (a, b) in enumerate(corners, 1)
    )
    tags = '<tag k="highway" v="residential"/><tag k="oneway" v="yes"/>'
    ways = (
        f'<way id="{n}" version="1"><nd ref="{n}"/><nd ref="{n % 4 + 1}"/>{tags}</way>'
        for n in range(1, 5)
    )
    Path(path).write_text(
        f'<?xml version="1.0"?><osm version="0.6">{"".join([*nodes, *ways])}</osm>'
    )
    return path


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="this Python can have the extra")
def test_an_older_python_is_told_so_in_one_line(capsys):
    status, _, err = gentsp(
        capsys, "solve", ROOT / "docs/examples/stops.csv", "--roads", write_town()
    )
    assert (status, err.count("\n"), "Python 3.12" in err, "URL" in err) == (2, 1, True, True)


@with_osrm
def test_an_extract_is_prepared_once_for_its_content_and_profile(monkeypatch):
    said = []
    car = as_asked(STOPS, lambda text, _: said.append(text), roads=write_town())
    assert "Preparing town.osm, once" in said
    assert car.roads.km[0, 1] == pytest.approx(0.573, abs=0.005) and car.roads.km[1, 0] > 2
    foot = as_asked(STOPS, roads="town.osm", profile="foot")
    assert foot.roads.km[1, 0] == pytest.approx(0.573, abs=0.005)
    monkeypatch.setattr(extract, "_prepare", None)
    result = solve(STOPS, roads=shutil.move("town.osm", "download"))
    assert (result.tour, result.details["road_km"]) == ([0, 1, 2, 3], pytest.approx(2.99, abs=0.01))


@with_osrm
def test_an_interrupted_or_failed_preparation_leaves_nothing(home, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        as_asked(STOPS, interrupt, roads=write_town())
    Path("bad.osm.pbf").write_bytes(b"\0\0\0\x0dnot a map at all")
    with pytest.raises(InputError, match=r"OSRM cannot prepare bad\.osm\.pbf"):
        as_asked(STOPS, roads="bad.osm.pbf")
    monkeypatch.setattr("gentsp_tui.model.validation.size_limits.available_memory", lambda: 5e7)
    with pytest.raises(InputError, match=r"would need 0\.1 GB of memory"):
        as_asked(STOPS, roads="town.osm")
    assert not [path for path in (home / "cache/roads").iterdir() if path.is_dir()]


@with_osrm
@pytest.mark.parametrize("mistake", [["-o", "no/r.csv"], ["--skip", "nowhere"]])
def test_an_error_is_the_last_that_the_command_prints(mistake):
    Path("stops.csv").write_text("lat,lon\n50.001,8.001\n50.001,8.009\n50.008,8.009\n")
    command = [sys.executable, "-m", "gentsp_tui", "solve", "stops.csv", "--roads", write_town()]
    done = subprocess.run([*command, *mistake], capture_output=True, text=True)
    assert done.returncode == 2 and done.stderr.splitlines()[-1].startswith("gentsp: ")


@contextlib.contextmanager
def osrm_routed(home):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    (folder,) = (path for path in (home / "cache/roads").iterdir() if path.is_dir())
    command = [extract._package() / "bin/osrm-routed", "-i", "127.0.0.1", "-p", str(port)]
    command += ["--max-table-size", "40", "--max-viaroute-size", "10", folder / "map.osrm"]
    with Path("routed.log").open("w") as log, subprocess.Popen(command, stdout=log) as process:
        try:
            wait_until(lambda: "running and waiting" in Path("routed.log").read_text(), 30)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


@with_osrm
@pytest.mark.parametrize("country", ["monaco", "liechtenstein"])
def test_real_extracts_and_a_real_server_give_the_published_tables(capsys, home, country):
    folder = maps_folder()
    known = json.loads((folder / f"{country}.osrm-100.json").read_text())
    problem = Problem.from_points(np.array(known["lonlat"])[:, ::-1], "great-circle")
    local = as_asked(problem, roads=folder / f"{country}.osm.pbf")
    with osrm_routed(home) as url:
        remote = as_asked(problem, roads=url)
        result = solve(remote, steps=3)
    for roads in (local.roads, remote.roads):
        assert np.allclose(roads.seconds, np.array(known["seconds"], float), rtol=0.01, atol=1)
        assert (
            np.mean(np.isclose(1000 * roads.km, np.array(known["metres"], float), 0.01, 5)) > 0.995
        )
    way = remote.roads.way(problem.points, [*result.tour, result.tour[0]])
    drawn = problem.metric.distances(way[:-1], way[1:]).sum()
    drawn -= 2 * remote.roads.moved.sum() / 1000  # From the road to each stop, and back.
    assert drawn == pytest.approx(result.details["road_km"], rel=0.02)
    off_the_road = {"monaco": ["city 91 is 2.06 km"], "liechtenstein": []}[country]
    assert [each.partition(" from the nearest")[0] for each in result.warnings] == off_the_road
