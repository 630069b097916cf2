import gzip
import json
import math
import pickle
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import solve, solve_many
from tests.cli.terminal import COMMAND, Terminal
from tests.support import DATA, brute_force, csv_rows, gentsp, is_tour, wait_until

POINTS = np.random.default_rng(0).random((6, 7, 2))
TABLES = np.linalg.norm(POINTS[:, :, None] - POINTS[:, None], axis=3)
SHORTEST = pytest.approx([brute_force(each.tolist()) for each in TABLES])
LINES = [" ".join(map(str, each.ravel())) for each in POINTS]


def length_of(points, tour):
    return sum(math.dist(points[a], points[b]) for a, b in zip(tour, np.roll(tour, 1), strict=True))


def batch(capsys, *arguments):
    status, out, err = gentsp(capsys, "batch", *arguments, "--json")
    return status, json.loads(out) if out else None, err


def lengths_in(path):
    return [float(row["length"] or "nan") for row in csv_rows(path)]


WRITERS = {
    "a.npy": lambda path: np.save(path, POINTS),
    "columns.npy": lambda path: np.save(path, np.asfortranarray(POINTS.astype(">f8"))),
    "tables.npy": lambda path: np.save(path, TABLES),
    "a.npz": lambda path: np.savez_compressed(path, locs=POINTS),
    "tables.npz": lambda path: np.savez(path, cost_matrix=TABLES),
    "a.txt": lambda path: Path(path).write_text("\n\n".join(LINES)),
    "tables.txt": lambda path: np.savetxt(path, TABLES.reshape(6, -1)),
    "a.txt.gz": lambda path: Path(path).write_bytes(gzip.compress("\r\n".join(LINES).encode())),
}


@pytest.mark.parametrize("file", WRITERS)
def test_every_input_to_every_output_and_back(capsys, file):
    WRITERS[file](file)
    outputs = [word for suffix in ("csv", "npy", "npz", "txt") for word in ("-o", f"out.{suffix}")]
    status, summary, _ = batch(capsys, file, *outputs)
    assert (status, summary["problems"], summary["optimal"], summary["given"]) == (0, 6, 6, None)
    arrays, rows = np.load("out.npz"), csv_rows("out.csv")
    assert lengths_in("out.csv") == arrays["lengths"].tolist() == SHORTEST
    assert list(map(length_of, POINTS, np.load("out.npy"))) == SHORTEST
    assert arrays["tours"].tolist() == [list(map(int, row["tour"].split())) for row in rows]
    assert summary["mean_length"] == pytest.approx(arrays["lengths"].mean())
    for written in ("out.npz", "out.txt"):
        status, summary, err = batch(capsys, written, "-o", "again.csv", "-q")
        assert (status, summary["given"]["as_short"], err) == (0, 6, "")
    assert not list(Path().glob("*.progress"))


@pytest.mark.parametrize("first", [0, 1])
def test_the_gaps_of_the_files_own_tours(capsys, first):
    np.savez("a.npz", points=POINTS, tours=np.tile(np.arange(7) + first, (6, 1)))
    summary = batch(capsys, "a.npz", "-o", "a.csv")[1]
    given = np.array([length_of(each, range(7)) for each in POINTS])
    gaps = 100 * (given / SHORTEST.expected - 1)
    assert [float(row["gap_percent"]) for row in csv_rows("a.csv")] == pytest.approx(gaps)
    assert summary["given"] == {
        "tours": 6,
        "as_short": 0,
        "shorter": 0,
        "mean_gap_percent": pytest.approx(gaps.mean()),
        "worst_gap_percent": pytest.approx(gaps.max()),
        "worst_problem": gaps.argmax(),
    }
    assert list(summary) == ["problems", "optimal", "failed", "mean_length", "given"]


def test_lines_with_loads(capsys):
    outputs = "-o", "a.txt", "-o", "a.npz"
    status, summary, _ = batch(capsys, DATA / "batches/capacities.txt", *outputs)
    assert (status, summary["optimal"], summary["given"]["shorter"]) == (0, 4, 0)
    arrays = np.load("a.npz")
    for line, demands, tour in zip(
        Path("a.txt").read_text().splitlines(), arrays["demands"], arrays["tours"], strict=True
    ):
        stops = list(map(int, line.split("output")[1].split()))
        assert stops == tour[tour >= 0].tolist()
        assert sorted(filter(None, stops)) == [1, 2, 3, 4, 5]
        assert np.add.reduceat(demands[stops], np.flatnonzero(np.equal(stops, 0))).max() <= 15
    assert batch(capsys, "a.npz", "-o", "b.csv")[1]["given"]["as_short"] == 4


def test_the_solvers_options_and_a_path(capsys):
    np.save("a.npy", 100 * POINTS)
    flags = "-a random --set tours=2 --seed 5 --open --metric man_2d".split()
    assert batch(capsys, "a.npy", "-o", "a.csv", "-o", "a.txt", *flags)[0] == 0
    keywords = {"parameters": {"tours": 2}, "seed": 5, "open": True, "metric": "man_2d"}
    assert lengths_in("a.csv") == [solve(p, "random", **keywords).length for p in 100 * POINTS]
    assert len(Path("a.txt").read_text().split("\n")[0].split("output")[1].split()) == 7


def test_a_bad_problem_is_named_and_fails_alone(capsys):
    lines = [*LINES[:2], "1 2 3 x 5 6", "1 2 3", "0 0 nan 1 2 2", f"{LINES[2]} output 1 2 1"]
    Path("a.txt").write_text("\n".join(lines))
    status, summary, err = batch(capsys, "a.txt", "-o", "a.csv", "-o", "b.txt", "-o", "a.npz")
    assert (status, summary["failed"], summary["optimal"]) == (1, 3, 3)
    assert "problem 2 (line 3): 'x' is not a number" in err
    assert "problem 5: its own tour has no gap" in err
    assert [bool(row["error"]) for row in csv_rows("a.csv")] == [0, 0, 1, 1, 1, 0]
    assert Path("b.txt").read_text().splitlines()[2:5] == lines[2:5]
    assert [is_tour(each, 7) for each in np.load("a.npz")["tours"]] == [1, 1, 0, 0, 0, 1]


class Fatal:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


@pytest.mark.parametrize(
    ("file", "write", "cause"),
    [
        ("a.pkl", lambda path: Path(path).write_bytes(pickle.dumps(Fatal())), "numpy.save"),
        ("a.npy", lambda path: np.save(path, np.array([Fatal()])), "pickle"),
        ("a.npy", lambda path: np.save(path, POINTS[0]), "gentsp solve"),
        ("a.npz", lambda path: np.savez(path, a=POINTS, b=POINTS), "rename one"),
        ("a.npz", lambda path: np.savez(path, locs=POINTS, demand=[1]), "does not fit"),
        ("a.txt", lambda path: Path(path).write_text("x,y\n1,2\n3,4\n"), "gentsp solve"),
        ("a.txt", lambda path: Path(path).touch(), "no problem"),
    ],
)
def test_a_file_that_is_no_batch(capsys, file, write, cause):
    write(file)
    status, _, err = batch(capsys, file, "-o", "a.csv")
    assert (status, cause in err) == (2, True), err
    assert {each.name for each in Path().iterdir()} == {file}


@pytest.mark.parametrize(
    "file", [*WRITERS, DATA / "batches/tour.txt", DATA / "batches/capacities.txt"]
)
def test_solve_never_takes_a_batch_for_one_problem(capsys, file):
    WRITERS.get(file, id)(file)
    status, out, err = gentsp(capsys, "solve", file)
    assert (status, out, "gentsp batch" in err) == (2, "", True), err


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_it_goes_on_after_an_interruption(capsys, ending):
    points = np.random.default_rng(1).random((4000, 14, 2))
    np.save("a.npy", points)
    journal, arguments = Path("b.npy.progress"), ["a.npy", "-o", "b.npy"]
    with subprocess.Popen([*COMMAND, "batch", *arguments], stderr=subprocess.PIPE) as process:
        wait_until(lambda: journal.exists() and journal.stat().st_size > 2000)
        process.send_signal(ending)
        assert (b"again to go on" in process.stderr.read()) == (ending == signal.SIGINT)
    with journal.open("a") as file:
        file.write("[[0, 1, ")
    assert "other options" in batch(capsys, *arguments, "--seed", 1)[2]
    status, _, err = batch(capsys, *arguments)
    assert (status, "are done already" in err, journal.exists()) == (0, True, False)
    assert np.load("b.npy").tolist() == [each.tour for each in solve_many(points)]


def test_a_terminal_shows_the_progress():
    np.save("a.npy", np.random.default_rng(1).random((5000, 60, 2)))
    with Terminal("batch", "a.npy", "-o", "a.csv") as terminal:
        terminal.until(" of 5,000 problems")


def test_on_a_cluster(capsys, cluster):
    np.save("a.npy", POINTS)
    assert batch(capsys, "a.npy", "-o", "a.csv", "--scheduler", cluster[0])[0] == 0
    assert lengths_in("a.csv") == SHORTEST
