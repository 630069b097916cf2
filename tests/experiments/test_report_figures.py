import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from gentsp_tui import solve
from gentsp_tui.experiments.report.drawing import picture_of
from gentsp_tui.experiments.report.figures import FIGURES
from gentsp_tui.formats.bundled import BUNDLED
from gentsp_tui.solvers.elastic.network import ElasticNetwork
from tests.support import gentsp


@pytest.fixture
def short_runs(monkeypatch):
    for number, figure in FIGURES.items():
        panels = [panel._replace(steps=3) for panel in figure.panels[:2]]
        monkeypatch.setitem(FIGURES, number, figure._replace(panels=panels))


def panels_of(number):
    picture = picture_of(number, lambda *_: None)
    return dict(zip(picture.titles, picture.content, strict=True))


def curves(plot):
    return {series.name: series.y.tolist() for series in plot.series}


def columns(result, *names):
    return {name: [row[name] for row in result.history()] for name in names}


def test_figure_2_has_the_two_tours_of_table_3_on_one_ring():
    early, last, improved = (scene.legend() for scene in panels_of(2).values())
    lengths = [
        np.hypot(*(tour - np.roll(tour, 1, axis=0)).T).round().sum()
        for tour in (last["tour"].points, improved["tour"].points)
    ]
    assert lengths == [285, 279]
    assert np.array_equal(last["ring point"].points[:, 0], improved["ring"].points)
    assert np.ptp(early["ring"].points[:, 1]) < np.ptp(last["ring"].points[:, 1])


def test_figures_3_and_4_follow_every_iteration_of_each_problem():
    lengths, distances = panels_of(3), panels_of(4)
    assert list(lengths) == list(distances) == list(BUNDLED)
    for problem in BUNDLED:
        result, drawn = solve(problem, "elastic"), curves(lengths[problem])
        changes_of_k = len(drawn.pop("K changes"))
        assert drawn == columns(result, "tour")
        assert 0.2 * 0.98**changes_of_k == pytest.approx(result.details["k"])
        assert curves(distances[problem]) == columns(result, "farthest", "nearest")


def test_figure_5_has_the_best_tour_of_table_11s_runs(short_runs):
    for problem, plot in panels_of(5).items():
        result = solve(problem, "genetic", preset="report-pure", steps=3)
        assert curves(plot) == columns(result, "best")


@pytest.mark.parametrize(
    ("number", "presets"),
    [
        (6, {"tsp22": "report", "tsp442": "report-large"}),
        (7, {"tsp51": "report", "tsp100": "report-large"}),
        (8, {"tsp76": "report"}),
    ],
)
def test_figures_6_to_8_have_both_islands_of_table_9s_runs(number, presets):
    plots = panels_of(number)
    assert list(plots) == list(presets)
    for problem, plot in plots.items():
        result = solve(problem, "genetic", preset=presets[problem])
        assert curves(plot) == columns(result, "island 1", "island 2")
        assert ([rule.at for rule in plot.levels], plot.ceiling) == ([result.optimum], np.inf)


def test_the_flag_alone_draws_all_seven_and_prints_no_table(capsys, short_runs):
    status, out, err = gentsp(capsys, "reproduce", "--figures", "new/folder")
    files = sorted(Path("new/folder").iterdir())
    assert (status, out) == (0, "")
    assert [file.name for file in files] == [f"figure-{number}.png" for number in range(2, 9)]
    for file in files:
        with Image.open(file) as picture:
            assert picture.width > 900
    assert "Figure 5: tsp51\n" in err


@pytest.mark.parametrize("tables", [[], ["3"]])
def test_named_tables_come_with_the_figures(capsys, monkeypatch, tables):
    monkeypatch.setattr("gentsp_tui.experiments.report.drawing.FIGURES", {8: FIGURES[8]})
    status, out, err = gentsp(capsys, "reproduce", *tables, "--figures", ".", "--json", "-q")
    assert (status, err, Path("figure-8.png").exists()) == (0, "", True)
    assert [each["table"] for each in json.loads(out)["tables"]] == tables


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("3 --figures file", "cannot write file: it is not a folder"),
        ("3 --figures file/below", "cannot write file/below: Not a directory"),
        ("3 --figures .", "cannot write figure-8.png: it is a folder"),
        ("4 --figures new", "unknown table"),
    ],
)
def test_bad_input_is_refused_before_any_run(capsys, arguments, reason):
    Path("file").touch()
    Path("figure-8.png").mkdir()
    before = set(Path().iterdir())
    status, out, err = gentsp(capsys, "reproduce", *arguments.split())
    assert (status, out, err.count("\n"), set(Path().iterdir())) == (2, "", 1, before)
    assert reason in err


def test_a_failed_run_gives_no_figure(capsys, monkeypatch):
    monkeypatch.setattr(ElasticNetwork, "step", lambda _: 1 / 0)
    status, _, err = gentsp(capsys, "reproduce", "--figures", "new")
    assert (status, list(Path("new").iterdir())) == (1, [])
    assert "a run of Figure 2 failed" in err
