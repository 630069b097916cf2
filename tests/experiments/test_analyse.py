"""`gentsp analyse`, and the numbers in each of its tables and figures."""

import json
import re
import shutil
import subprocess
from html import escape
from pathlib import Path
from statistics import mean, median, quantiles

import numpy as np
import pytest
from scipy.stats import friedmanchisquare, rankdata

from gentsp_tui.cli.main import run
from gentsp_tui.experiments.analysis.figures import FIGURES, Choices
from gentsp_tui.experiments.analysis.summary import Summary
from gentsp_tui.experiments.analysis.tables import caveats
from gentsp_tui.experiments.results.reading import read_results
from gentsp_tui.experiments.results.records import (
    Outline,
    ProblemFacts,
    Record,
    Results,
    SolverFacts,
)
from tests.formats.pictures.reading import texts_in
from tests.support import DATA, csv_rows, gentsp

ROUGH = "=a_b & <i>$x$</i> [1] #5%"
STUDY = f"""
problems = ["tsp22", "tsp51", "tsp76"]
seeds = 4
evaluations = 300
[[solvers]]
algorithm = "genetic"
name = "ga"
mutation = "swap"
population = [5, 10, 30]
crossover = ["erx", "ox"]
[[solvers]]
algorithm = "random"
tours = 1000
name = '{ROUGH}'
[[solvers]]
algorithm = "lk"
"""
OPTIMA = {"tsp22": 278, "tsp51": 426, "tsp76": 538}
FIRST = "ga population=5 crossover=erx"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "s.toml").write_text(STUDY)
    assert run(["experiment", str(folder / "s.toml"), "-o", str(folder / "r"), "-q"]) == 1
    return folder / "r"


@pytest.fixture(autouse=True)
def folder(made, home):
    shutil.copytree(made, "r")


def figure(name, **choices):
    return FIGURES[name](Summary(read_results(Path("r"))), Choices(**choices)).plot


def gap(row, column="length"):
    return 100 * (float(row[column]) / OPTIMA[row["problem"]] - 1)


def rows_of(name, file="runs.csv"):
    return [row for row in csv_rows(f"r/{file}") if row["configuration"].lstrip("'") == name]


def test_the_ranking_and_its_test(capsys):
    status, out, _ = gentsp(capsys, "analyse", "r", "--json")
    found = json.loads(out)
    names = [each["configuration"] for each in found["ranking"]]
    means = [
        [
            mean(float(r["length"] or "inf") for r in rows_of(name) if r["problem"] == problem)
            for name in names
        ]
        for problem in OPTIMA
    ]
    ranks = rankdata(means, axis=1).mean(axis=0)
    assert [each["mean_rank"] for each in found["ranking"]] == pytest.approx(ranks)
    assert (status, list(ranks), names[-2:]) == (0, sorted(ranks), [ROUGH, "lk"])
    assert found["friedman_p"] == pytest.approx(friedmanchisquare(*np.transpose(means)).pvalue)
    assert found["ranking"][0]["gap_percent"] == pytest.approx(mean(map(gap, rows_of(names[0]))))
    assert found["ranking"][-1] == {
        "configuration": "lk",
        "mean_rank": 8,
        "gap_percent": None,
        "failed": 12,
    }


def test_every_document_has_the_same_numbers_and_keeps_text_as_text(capsys):
    files = ["t.html", "t.tex", "t.md", "t.csv"]
    out = gentsp(capsys, "analyse", "r", *(word for name in files for word in ("-o", name)))[1]
    page, latex, markdown, _ = (Path(name).read_text() for name in files)
    expected = mean(float(row["length"]) for row in rows_of(ROUGH) if row["problem"] == "tsp51")
    assert all(f"{expected:,.1f}" in text for text in (out, page, latex, markdown))
    marks = csv_rows("t.csv")
    assert (marks[-2]["configuration"], float(marks[-2]["tsp51 mean"])) == (f"'{ROUGH}", expected)
    assert (marks[-1]["failed"], "no evaluations to count" in marks[-1]["error"]) == ("12", True)
    assert (escape(ROUGH) in page, "<i>" in page, page.count("<svg")) == (True, False, 5)
    assert not re.search(r'(src|href)="(?!#)|<script', page)
    assert r"=a\_b \& $<$i$>$\$x\$$<$/i$>$ {[}1{]} \#5\%" in latex
    if shutil.which("pdflatex"):
        Path("p.tex").write_text(r"\documentclass{article}\begin{document}\input{t}\end{document}")
        assert b"Overfull" not in subprocess.check_output(["pdflatex", "-halt-on-error", "p"])


@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_is_saved_and_drawn(capsys, name):
    assert gentsp(capsys, "analyse", "r", "--figure", name, "-o", "f.svg", "-o", "f.pdf")[0] == 0
    wanted = "ga crossover=ox" if name == "sweep" else ROUGH
    assert wanted in texts_in(Path("f.svg").read_bytes())
    assert Path("f.pdf").read_bytes().startswith(b"%PDF")
    assert re.search("[●⠁-⣿]", gentsp(capsys, "analyse", "r", "--figure", name)[1])


@pytest.mark.parametrize(
    ("against", "column"), [("evaluations", "evaluations"), ("steps", "step"), ("time", "seconds")]
)
def test_convergence_is_the_median_of_each_runs_best_so_far(against, column):
    line = next(
        each for each in figure("convergence", against=against).series if each.name == FIRST
    )
    history = rows_of(FIRST, "history.csv")
    for place in (0, len(line.x) // 2, -1):
        best = {r["key"]: gap(r, "best") for r in history if float(r[column]) <= line.x[place]}
        assert (len(best), line.y[place]) == (12, pytest.approx(median(best.values())))
        assert line.band[place] == pytest.approx(quantiles(best.values(), method="inclusive")[::2])


def test_the_sweep_has_a_line_for_each_value_of_the_other_parameter():
    lines = {each.name: each for each in figure("sweep").series}
    expected = [median(map(gap, rows_of(f"ga population={n} crossover=ox"))) for n in (5, 10, 30)]
    assert (len(lines), lines["ga crossover=ox"].x.tolist()) == (2, [5, 10, 30])
    assert lines["ga crossover=ox"].y == pytest.approx(expected)
    other = figure("sweep", against="crossover")
    assert (other.x_names, len(other.series)) == (["erx", "ox"], 3)


def test_the_boxes_are_matplotlibs():
    from matplotlib.cbook import boxplot_stats

    for box in figure("spread").boxes:
        (theirs,) = boxplot_stats(list(map(gap, rows_of(box.name))))
        expected = [theirs[key] for key in ("whislo", "q1", "q3", "med", "whishi")]
        assert [box.low, *box.quartiles, box.middle, box.high] == pytest.approx(expected)
        assert box.outliers == pytest.approx(sorted(set(theirs["fliers"])))


def test_the_share_that_has_reached_a_target():
    line = next(each for each in figure("targets", target="5%").series if each.name == FIRST)
    for place in (len(line.x) // 2, -1):
        soon = [r for r in rows_of(FIRST, "history.csv") if float(r["seconds"]) <= line.x[place]]
        assert line.y[place] == pytest.approx(
            100 / 12 * len({r["key"] for r in soon if gap(r, "best") <= 5})
        )
    assert 0 < line.y[-1] < 100


def test_an_unfinished_study_is_ranked_on_the_problems_that_all_have_run(capsys):
    header, *lines = Path("r/runs.csv").read_text().splitlines(True)
    kept = [line for line in lines if not line.startswith("tsp76,lk")]
    Path("r/runs.csv").write_text("".join([header, *kept, lines[0][:40]]))
    before = Path("r/runs.csv").read_bytes()
    _, out, error = gentsp(capsys, "analyse", "r")
    assert ("Ranking over 2 problems" in out, "It leaves out tsp76" in out) == (True, True)
    assert ("92 of its 96 runs" in error, Path("r/runs.csv").read_bytes()) == (True, before)
    assert "Ranking over 1 problem\n" in gentsp(capsys, "analyse", "r", "--problem", "tsp51")[1]


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
def test_an_older_folder_opens_as_it_is(capsys, release):
    shutil.copytree(DATA / "releases" / release, "old")
    before = sorted(Path("old").rglob("*"))
    status, out, _ = gentsp(capsys, "analyse", "old", "--json", "-o", "old.html")
    assert (status, sum(each["runs"] for each in json.loads(out)["summary"])) == (
        0,
        len(csv_rows("old/runs.csv")),
    )
    assert (Path("old.html").read_text().count("<svg"), sorted(Path("old").rglob("*"))) == (
        3,
        before,
    )
    assert "no histories" in gentsp(capsys, "analyse", "old", "--figure", "convergence")[2]


def test_the_greater_prize_ranks_first_and_gaps_are_to_the_best_run():
    solvers = {name: SolverFacts(algorithm="ruin", varied={}) for name in "ab"}
    outline = Outline(problems={"p": ProblemFacts(maximised=True)}, configurations=solvers, runs=2)
    summary = Summary(Results(outline, [Record("p", "a", "0", 80.0), Record("p", "b", "0", 100.0)]))
    assert summary.ranking == [("b", 1, 0, 0), ("a", 2, 20, 0)]
    assert "On p the figures are prizes, so more is better." in caveats(summary)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("nowhere", "is not the folder of a study"),
        ("r --figure rank", "did you mean 'ranks'"),
        ("r -o x.png", "add --figure"),
        ("r --figure ranks -o x.tex", "a figure is written as"),
        ("r -o r/runs.csv", "it is an input"),
        ("r --figure sweep --against populaton", "did you mean 'population'"),
        ("r --figure convergence --against population", "unknown axis"),
        ("r --figure targets --target 1", 'a gap such as "1%"'),
        ("r --against time", "add --figure"),
        ("r --problem tsp5", "did you mean 'tsp51'"),
    ],
)
def test_what_is_refused(capsys, words, said):
    status, _, error = gentsp(capsys, "analyse", *words.split())
    assert (status, said in error) == (2, True), error


@pytest.mark.parametrize("name", ["runs.csv", "history.csv", "study.json"])
def test_a_damaged_file_is_named(capsys, name):
    file = Path("r", name)
    file.write_text(
        re.sub(r"(?m),\d+,(\d*,?k\w{16})?", r",x,\1", file.read_text()).replace('"runs"', '"x"')
    )
    status, _, error = gentsp(capsys, "analyse", "r", "--figure", "convergence")
    assert (status, name in error, "damaged" in error) == (2, True, True), error
