"""The manual's examples run, its links lead somewhere, and its reference is current."""

import json
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from gentsp_tui.experiments.study import read_study
from gentsp_tui.solvers.registry import SOLVERS
from tests.support import ROOT, gentsp
from tests.tui.driving import using

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture(autouse=True)
def docs_at_hand(home):
    shutil.copytree(ROOT / "docs", "docs")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_commands(page, capsys):
    for line in "".join(blocks(page, "console")).splitlines():
        prompt, command, *arguments = shlex.split(line)
        status, _, err = gentsp(capsys, *arguments)
        assert (prompt, command, status) == ("$", "gentsp", 0), f"{line}\n{err}"


def test_python(capsys):
    exec(*blocks(ROOT / "docs/commands.md", "python"), {})
    assert "['Québec', " in capsys.readouterr().out


def test_the_plugins(capsys):
    page = ROOT / "docs/plugins.md"
    Path("mine.py").write_text(*blocks(page, "python"))
    for line in "".join(blocks(page, "sh")).splitlines():
        assert gentsp(capsys, *shlex.split(line)[1:])[0] == 0


def test_the_parameter_file(capsys):
    Path("p.toml").write_text(*blocks(ROOT / "docs/files.md", "toml"))
    out = gentsp(capsys, "solve", "tsp22", "--params", "p.toml", "--steps", 1, "--json")[1]
    assert json.loads(out)["parameters"]["population"] == 100


def test_the_study_of_the_reports_suggestions_is_valid():
    assert {
        trial.algorithm for trial in read_study(Path("docs/examples/suggestions.toml")).trials
    } > {"geni"}


async def test_a_new_solver_takes_one_module_and_one_line(capsys, monkeypatch, tmp_path):
    page = ROOT / "docs/architecture.md"
    Path("restarts.py").write_text(*blocks(page, "python"))
    monkeypatch.setattr(
        "gentsp_tui.solvers.__path__", [str(ROOT / "gentsp_tui/solvers"), str(tmp_path)]
    )
    monkeypatch.setitem(SOLVERS, *re.findall(r'"(.*?)"', *blocks(page, "text")))
    out = gentsp(capsys, "solve", "tsp51", "-a", "restarts", "--set", "starts=3", "--json")[1]
    result = json.loads(out)
    assert (result["steps"], result["stop_reason"]) == (3, "starts")
    assert 426 < result["length"] < 600
    assert json.loads(gentsp(capsys, "resume", "--json")[1]) == result
    async with using() as user:
        await user.press("5", "tab", "left", "escape", "f", "s")
        await user.until("tried every start")
        assert "Starts" in user.screen
        await user.sees("Length by start")


def test_the_reference_is_current():
    page = runpy.run_path("docs/generate.py")["parameters_page"]()
    assert Path("docs/parameters.md").read_text(encoding="utf-8") == page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, _, anchor in re.findall(
        r"\]\(([^)#]+)(#([^)]+))?\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / file
        assert target.exists()
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in target.read_text(encoding="utf-8").lower()
