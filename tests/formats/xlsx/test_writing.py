"""A workbook that cannot be written names its file, and loses nothing else."""

import json
import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest

from gentsp_tui import read_problem
from tests.support import ROOT, gentsp
from tests.tui.driving import using

OUTPUTS = "-o", "r.xlsx", "-o", "r.json"


def write_stops(note, count=5, columns=1):
    header = ",".join(["x", "y", *(f"note {n}" for n in range(columns))])
    rows = (",".join([str(n), str(n * n % 7), *[note] * columns]) for n in range(count))
    Path("stops.csv").write_text("\n".join([header, *rows]))


def check_only_the_workbook_is_lost(status, out, err, said):
    _, complaint = err.splitlines()  # The first line says what was read.
    assert status == 2 and complaint.startswith("gentsp: cannot write r.xlsx: ") and said in err
    assert "Length" in out and json.loads(Path("r.json").read_text())["tour"]
    assert not list(Path().glob("*r.xlsx*"))


def test_a_temporary_folder_that_cannot_be_used(capsys, monkeypatch):
    write_stops("a")
    monkeypatch.setattr("tempfile.tempdir", "gone")
    outcome = gentsp(capsys, "solve", "stops.csv", *OUTPUTS)
    check_only_the_workbook_is_lost(*outcome, "a temporary file in gone")
    status, _, err = gentsp(capsys, "generate", "uniform", 5, "-o", "p.xlsx")
    assert status == 2 and "cannot write p.xlsx: it needs a temporary file" in err


@pytest.mark.parametrize("count", [5, 9])
def test_a_limit_on_the_size_of_files(capsys, count):
    """The limit is met as the sheet is closed, or while its rows are written."""
    write_stops("&" * 3000, count)  # XML spells each of these with five characters.
    assert gentsp(capsys, "solve", "stops.csv")[0] == 0  # The kernels have to be compiled already.
    Path("temporary").mkdir()
    done = subprocess.run(
        [sys.executable, "-m", "gentsp_tui", "solve", "stops.csv", *OUTPUTS],
        env=os.environ | {"TMPDIR": str(Path("temporary").absolute()), "PYTHONPATH": str(ROOT)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (76_000, 76_000)),
        capture_output=True,
        text=True,
    )
    check_only_the_workbook_is_lost(done.returncode, done.stdout, done.stderr, "temporary file")
    assert not list(Path("temporary").iterdir())


@pytest.mark.parametrize(
    ("note", "columns", "said"),
    [("a" * 32_768, 1, "at most 32,767 characters"), ("a", 16_381, "at most 16,384 columns")],
    ids=["long", "wide"],
)
def test_what_a_sheet_cannot_hold_is_not_cut_off(capsys, note, columns, said):
    write_stops(note, columns=columns)
    check_only_the_workbook_is_lost(*gentsp(capsys, "solve", "stops.csv", *OUTPUTS), said)


def test_characters_that_xml_forbids_are_replaced(capsys):
    write_stops("a\x1bb\ufffec\uffff")
    assert gentsp(capsys, "solve", "stops.csv", *OUTPUTS)[0] == 0
    problem = read_problem("r.xlsx")
    note = problem.origin.rows[0][list(problem.origin.header).index("note 0")]
    assert note == "a\ufffdb\ufffdc\ufffd"


async def test_the_app_says_so_and_can_still_export(monkeypatch):
    async with using() as user:
        await user.press("3")
        await user.step()
        monkeypatch.setattr("tempfile.tempdir", "gone")
        await user.press("e", "enter")
        await user.fill("file", "r.xlsx")
        await user.sees("cannot write r.xlsx")
        await user.press("escape", "e", "enter", "enter")
        await user.until(Path("tsp22-tour.csv").exists)
