import csv
import io
import json
import shlex
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from gentsp_tui import InputError, read_problem, solve
from gentsp_tui.formats.files.writing import write_file
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.exports.command_line import command_for
from gentsp_tui.runs.exports.files import export
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from tests.support import finished, gentsp, is_tour, to_the_end

NAMES = ["[/]", "[red]x", "<b>&", "=1+1", "北京", "\x1b[2Jboo"]


@pytest.fixture
def places():
    rows = [
        f"{name},{-17 + n % 3},{179 + n / 2 - 360 * (n > 2)},-{n}" for n, name in enumerate(NAMES)
    ]
    Path("a[b.csv").write_text("\n".join(["Name,Lat,Lon,Stock", *rows]))
    return "a[b.csv"


def test_json_mirrors_python(capsys):
    flags = "-a genetic --preset report-large --set population=20 --seed 3 --steps 5 --json"
    status, out, _ = gentsp(capsys, "solve", "tsp51", *flags.split())
    same = solve(
        "tsp51", "genetic", preset="report-large", parameters={"population": 20}, seed=3, steps=5
    )
    printed = json.loads(out)
    assert status == 0
    assert printed.items() >= (same.to_dict() | {"seconds": printed["seconds"]}).items()
    assert printed["gap_percent"] == pytest.approx(100 * (printed["length"] / 426 - 1))


def test_results_go_to_standard_output_and_the_reading_to_standard_error(capsys):
    status, out, err = gentsp(capsys, "solve", "tsp22", "-a", "elastic", "--set", "two_opt=best")
    assert status == 0
    assert "279" in out and "2 moves" in out
    assert "tsp22: 22 cities, x/y, rounded (EUC_2D)" in err
    assert gentsp(capsys, "solve", "tsp22", "-a", "random", "--quiet")[2] == ""


def test_flags_outrank_the_parameter_file(capsys):
    Path("p.toml").write_text(
        'algorithm = "genetic"\npreset = "report-pure"\npopulation = 8\nislands = 3'
    )
    out = gentsp(
        capsys, "solve", "tsp22", "--params", "p.toml", "--set", "islands=1", "--steps=1", "--json"
    )[1]
    assert (
        json.loads(out)["parameters"].items()
        >= {"population": 8, "islands": 1, "mutation": "swap"}.items()
    )


def test_a_failed_solver_exits_with_1(capsys):
    status, out, err = gentsp(
        capsys, "solve", "tsp22", "-a", "elastic", "--set", "beta=99", "--json"
    )
    assert (status, json.loads(out)["stop_reason"]) == (1, "diverged")
    assert "diverged" in err


def test_a_tour_that_needs_a_forbidden_edge_fails(capsys):
    Path("m.csv").write_text("0,1,,\n1,0,1,1\n,1,0,1\n,1,1,0")
    status, out, err = gentsp(capsys, "solve", "m.csv", "--json")
    assert (status, json.loads(out)["length"]) == (1, None)
    assert "where there is no road" in err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve nowhere.tsp", "nowhere.tsp: there is no such file"),
        ("solve tsp22 -a elastc", "did you mean 'elastic'"),
        ("solve tsp22 --set population", "NAME=VALUE"),
        ("solve tsp22 --steps many", "--steps"),
        ("solve tsp22 --params tsp22.toml", "no such file"),
        ("solve tsp22 --metric flat", "unknown metric"),
        ("solve tsp22 -a elastic --open", "can solve this problem"),
        ("solve tsp22 -o no/where.tour", "folder does not exist"),
        ("solve tsp22 -o tour.docx", "end its name with"),
        ("solve tsp22 -o tour.gpx", "latitude and longitude"),
        ("generate uniform 2000001", "limit of 2,000,000"),
        ("generate spiral 9", "uniform, clustered, grid"),
        ("slove tsp22", "did you mean solve"),
        ("tsp22", "gentsp solve tsp22"),
    ],
)
def test_bad_input_is_one_line_and_status_2(capsys, line, cause):
    status, out, err = gentsp(capsys, *line.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_standard_input(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"0,0\n0,3\n4,0\n")))
    assert json.loads(gentsp(capsys, "solve", "-", "--json")[1])["length"] == 12


def test_every_export_keeps_names_as_text(capsys, places):
    outputs = [f"-oout.{end}" for end in "csv tour json svg gpx geojson history.csv".split()]
    status, out, err = gentsp(capsys, "solve", places, "-a", "genetic", "--start", "北京", *outputs)
    assert status == 0
    assert "\x1b" not in out + err + "".join(path.read_text() for path in Path().glob("out.*"))
    result = json.loads(Path("out.json").read_text())

    rows = list(csv.DictReader(Path("out.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [int(row["city_index"]) for row in rows] == result["tour"]
    assert {row["Name"] for row in rows} == {*NAMES[:3], "'=1+1", "北京", "\ufffd[2Jboo"}
    assert (rows[0]["Name"], rows[0]["Stock"]) == ("北京", "-4")
    assert float(rows[-1]["running_distance_km"]) == pytest.approx(result["length"])
    assert result["length"] < 1500

    for name in ("out.svg", "out.gpx"):
        assert {"<b>&", "北京"} <= {each.text for each in ElementTree.parse(name).iter()}
    line, *stops = json.loads(Path("out.geojson").read_text())["features"]
    assert (line["geometry"]["type"], len(stops)) == ("MultiLineString", 6)
    assert len(Path("out.history.csv").read_text().splitlines()) == result["steps"] + 2
    for name in ("out.csv", "out.tour", "out.json"):
        assert (
            json.loads(gentsp(capsys, "length", places, name, "--json")[1])["length"]
            == result["length"]
        )


def test_an_export_never_overwrites_the_input(capsys, places):
    before = Path(places).read_text()
    Path("link.csv").symlink_to(places)
    for target in (places, "link.csv"):
        status, _, err = gentsp(capsys, "solve", places, "-o", target)
        assert (status, Path(places).read_text()) == (2, before)
        assert "input" in err


def test_a_failed_write_leaves_the_old_file(monkeypatch, tmp_path):
    def full(_):
        raise OSError(28, "No space left on device")

    Path("old.csv").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_file(Path("old.csv"), "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.csv", "old")]


def test_length_checks_the_route(capsys):
    Path("t").write_text(" ".join(map(str, range(22))))
    whole, path = (
        int(gentsp(capsys, "length", "tsp22", "t", *f)[1].split()[0]) for f in ([], ["--open"])
    )
    assert whole - path == 34
    status, _, err = gentsp(capsys, "length", "tsp22", "t", "--fixed-edge", "0", "5")
    assert status == 2
    assert "lacks the fixed edge" in err


@pytest.mark.parametrize("kind", ["uniform", "clustered", "grid"])
def test_generate_is_repeatable_in_every_format(capsys, kind):
    made = []
    for name, seed in (("a.tsp", 1), ("b.csv", 1), ("c.txt", 1), ("d.tsp", 2)):
        assert gentsp(capsys, "generate", kind, 50, "--seed", seed, "-o", name)[0] == 0
        made.append(read_problem(name).points.tolist())
    assert made[0] == made[1] == made[2] != made[3]
    assert len(made[0]) == 50


def test_the_copied_command_repeats_the_run(capsys, places):
    problem = constrained(
        read_problem(places, columns="name,lat,lon"), end=2, forbidden_edges=[(0, 1)]
    )
    parameters = choose_parameters("genetic", "report-pure", {"population": 4, "generations": 2})
    run = Run(Plan(problem, "genetic", parameters, seed=(-1, 2, 3, 4, 5, 6)))
    result = to_the_end(run).result()
    again = json.loads(gentsp(capsys, *shlex.split(command_for(run))[1:], "--json")[1])
    assert (again["tour"], again["parameters"]) == (result.tour, result.parameters)


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "gentsp_tui", "solve", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numba", "numpy", "textual", "pydantic"}


def test_ctrl_c_prints_and_saves_the_best_tour():
    script = (
        "from gentsp_tui.cli import main; import sys\n"
        "from gentsp_tui.runs.recording.recorder import Recorder as Record\n"
        "add = Record.stepped\n"
        "def told(record, loop):\n"
        "    add(record, loop)\n"
        "    if loop.standing.steps == 3: print('under way', file=sys.stderr, flush=True)\n"
        "Record.stepped = told; main()"
    )
    flags = "solve tsp76 -a insertion --set tours=1000000000 --json -q -o best.tour".split()
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, *flags], **pipes) as process:
        assert process.stderr.readline() == "under way\n"
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    assert (process.returncode, result["stop_reason"]) == (130, "interrupted")
    assert is_tour(result["tour"], 76)
    assert f"length {result['length']}" in Path("best.tour").read_text()


def test_a_run_that_no_flags_repeat_is_replayed():
    Path("p.csv").write_text("x,y\n0,0\n9,0\n9,9\n0,9\n5,2\n")
    run = finished("p.csv", "random", writer=CheckpointWriter())
    assert command_for(run).startswith("gentsp solve")
    Path("p.csv").write_text("x,y\n0,0\n9,0\n9,9\n0,9\n5,3\n")
    assert command_for(run) == f"gentsp replay {run.stored_id}"


def test_a_second_ctrl_c_loses_nothing(capsys, monkeypatch):
    def slowly(path, outcome):
        signal.raise_signal(signal.SIGINT)
        export(path, outcome)

    monkeypatch.setattr("gentsp_tui.cli.results.export", slowly)
    _, out, _ = gentsp(capsys, "solve", "tsp22", "-a", "random", "-o", "a.json", "--json")
    assert json.loads(out)["tour"] == json.loads(Path("a.json").read_text())["tour"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve - -o in.csv < in.csv", "it is an input of this run"),
        ("generate grid 9 > /dev/full", "No space left"),
    ],
)
def test_redirections_are_refused_in_one_line(line, cause):
    Path("in.csv").write_text("x,y\n0,0\n3,4\n")
    command = f"{shlex.quote(sys.executable)} -m gentsp_tui {line}"
    done = subprocess.run(command, shell=True, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert cause in done.stderr
    assert Path("in.csv").read_text() == "x,y\n0,0\n3,4\n"


def test_a_failed_run_is_listed_as_such(capsys):
    assert gentsp(capsys, "solve", "tsp22", "-a", "elastic", "--set", "beta=20")[0] == 1
    assert json.loads(gentsp(capsys, "runs", "--json")[1])[0]["state"] == "failed"


def test_a_misnamed_parameter_gets_its_own_kin_as_advice(capsys):
    error = gentsp(capsys, "solve", "tsp22", "-a", "genetic", "--set", "mutation_rate=1")[2]
    assert "did you mean 'mutation_probability'?" in error
