"""The manual's examples run, its links lead somewhere, and its reference is current."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from docs.generators.fleets import fleets_page
from docs.generators.parameters import parameters_page
from docs.generators.walkthroughs import followed
from gentsp_tui.experiments.studies.file import read_study
from gentsp_tui.solvers.registry import SOLVERS
from tests.support import ROOT, gentsp
from tests.tui.driving import using

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
WALKTHROUGHS = [page for page in PAGES if page.parent.name == "walkthroughs"]
WITH_COMMANDS = [
    page for page in PAGES if page not in WALKTHROUGHS and "```console" in page.read_text("utf-8")
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture(autouse=True)
def docs_at_hand(home):
    shutil.copytree(ROOT / "docs", "docs")


@pytest.mark.parametrize("page", WITH_COMMANDS, ids=lambda page: page.name)
def test_commands(page, capsys):
    for line in "".join(blocks(page, "console")).splitlines():
        prompt, command, *arguments = shlex.split(line)
        status, _, err = gentsp(capsys, *arguments)
        assert (prompt, command, status) == ("$", "gentsp", 0), f"{line}\n{err}"


@pytest.mark.parametrize("page", WALKTHROUGHS, ids=lambda page: page.name)
async def test_a_reader_can_follow_the_walkthrough(page):
    languages = re.findall(r"^```(.*)$", page.read_text(encoding="utf-8"), re.M)[::2]
    assert set(languages) <= {"console", "python", "toml"}, "the reader would pass over a block"
    await followed(page.stem)


@pytest.mark.parametrize("folder", [Path("docs/walkthroughs/pictures"), Path("docs/figures")])
def test_the_pictures_are_small_and_all_in_use(folder):
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    pictures = list(folder.iterdir())
    assert {each.name for each in pictures} == set(re.findall(rf"\({folder.name}/(.*?)\)", text))
    assert max(each.stat().st_size for each in pictures) < 60_000


def test_python(capsys):
    exec(*blocks(ROOT / "docs/commands.md", "python"), {})
    assert "['Québec', " in capsys.readouterr().out


def test_batches(capsys):
    page, names = ROOT / "docs/batches.md", {}
    exec(*blocks(page, "python"), names)
    names["np"].savez("problems.npz", points=names["points"])
    assert "100 proven optimal" in gentsp(capsys, *shlex.split(*blocks(page, "sh"))[1:])[1]


def test_the_plugins(capsys):
    page = ROOT / "docs/plugins.md"
    functions, stepping, policy = blocks(page, "python")
    Path("mine.py").write_text(functions + policy)
    exec(stepping, {})
    assert "'evaluations': 1000" in capsys.readouterr().out
    for line in "".join(blocks(page, "sh")).splitlines():
        assert gentsp(capsys, *shlex.split(line)[1:])[0] == 0


def test_the_parameter_file(capsys):
    Path("p.toml").write_text(*blocks(ROOT / "docs/files.md", "toml"))
    out = gentsp(capsys, "solve", "tsp22", "--params", "p.toml", "--steps", 1, "--json")[1]
    assert json.loads(out)["parameters"]["population"] == 100


def test_the_study_of_the_reports_suggestions_is_valid():
    study = read_study(Path("docs/examples/suggestions.toml"))
    assert {trial.algorithm for trial in study.trials} > {"geni"}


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
    assert Path("docs/parameters.md").read_text(encoding="utf-8") == parameters_page()
    assert Path("docs/fleets.md").read_text(encoding="utf-8") == fleets_page()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, _, anchor in re.findall(
        r"\]\(([^)#]*)(#([^)]+))?\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in target.read_text(encoding="utf-8").lower()
