"""From the report's figures to runs, and from the runs to pictures in a folder."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeAlias

from gentsp_tui.experiments.report.figures import FIGURES, Panel
from gentsp_tui.formats.bundled import bundled_path
from gentsp_tui.formats.files.writing import check_writable, naming_failures, write_file
from gentsp_tui.formats.pictures.files import Picture, write_picture
from gentsp_tui.formats.pictures.plot import Plot
from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.formats.problems.reading import read_problem
from gentsp_tui.runs.headless import Headless
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.recording.recorder import Recorder
from gentsp_tui.runs.stopping.rules import Limits

ShowProgress: TypeAlias = Callable[[str, float], None]
"""It takes the name of the panel whose run is under way, and the share of that run that is done."""

_STEPS_BETWEEN_REPORTS = 25


def figure_paths(folder: Path) -> dict[int, Path]:
    """Make the folder, and name each figure's file. Refuse a file that cannot be written."""
    with naming_failures(folder):
        if folder.exists() and not folder.is_dir():
            raise OSError(0, "it is not a folder")
        folder.mkdir(parents=True, exist_ok=True)
    paths = {number: folder / f"figure-{number}.png" for number in FIGURES}
    for path in paths.values():
        check_writable(path)
    return paths


def write_figure(number: int, path: Path, show: ShowProgress) -> None:
    write_file(path, partial(write_picture, picture_of(number, show), path.suffix))


def picture_of(number: int, show: ShowProgress) -> Picture:
    caption, panels = FIGURES[number]
    content = [_run(each, partial(show, f"Figure {number}: {each.title}")) for each in panels]
    return Picture(f"Figure {number}: {caption}", content, [each.title for each in panels])


def _run(panel: Panel, show_share: Callable[[float], None]) -> Scene | Plot:
    case = panel.case
    parameters = choose_parameters(case.algorithm, case.preset, case.changes)
    problem = read_problem(bundled_path(case.problem))
    plan = Plan(problem, case.algorithm, parameters, limits=Limits(steps=panel.steps))
    recorder = Recorder(plan, None)
    headless = Headless(plan, listeners=[recorder])
    show_share(0.0)
    with headless.stepping():
        while headless.step(None):
            if recorder.standing.steps % _STEPS_BETWEEN_REPORTS == 0:
                show_share(recorder.standing.progress.completed or 0.0)
    headless.checked_result()
    return panel.view(plan, recorder.snapshot())
