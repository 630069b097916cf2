"""The ways to a study in the Compare tab, and the ways to save one."""

from functools import partial
from pathlib import Path

from gentsp_tui.experiments.analysis.documents import check_output, contents_of
from gentsp_tui.experiments.analysis.summary import Summary
from gentsp_tui.experiments.results.folder import folder_for
from gentsp_tui.experiments.results.rows import HISTORY, OUTLINE, RUNS
from gentsp_tui.experiments.studies.file import read_study
from gentsp_tui.experiments.studies.writing import write_study
from gentsp_tui.formats.files.writing import write_file
from gentsp_tui.model.problem import Problem
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.dialogs.code import code_question
from gentsp_tui.tui.dialogs.files import FILE_FIELD, Target, file_opener, file_saver
from gentsp_tui.tui.dialogs.menus import Command
from gentsp_tui.tui.panes.base import Pane
from gentsp_tui.tui.panes.compare.race import SEEDS, Race
from gentsp_tui.tui.panes.compare.study_run import StudyRun
from gentsp_tui.tui.panes.compare.study_view import StudyView
from gentsp_tui.tui.panes.compare.sweep import parameter_menu, sweep_dialog
from gentsp_tui.tui.threads import off_screen

_DOCUMENTS = {
    ".html": "All of it, as one page",
    ".tex": "The tables, for LaTeX",
    ".md": "The tables, as Markdown",
    ".csv": "The ranking, for a spreadsheet",
}


async def repeated_race(pane: Pane, race: Race) -> StudyView | None:
    workspace = pane.workspace
    title, run = f"{SEEDS} seeds on {workspace.problem.name}", StudyRun.of(race.as_study(workspace))
    return StudyView(workspace, title, run, "spread", workspace.problem)


async def sweep(pane: Pane, race: Race) -> StudyView | None:
    """A solver of a tab has the values of its form. Any other has those that it has in the race."""
    workspace = pane.workspace
    forms = {each.algorithm: each.parameters for each in workspace.controllers.values()}
    forms |= {name: own for name, own, _ in race.entrants if name not in forms}
    swept = await pane.app.push_screen_wait(parameter_menu(forms.items()))
    if not swept or not (study := await pane.app.push_screen_wait(sweep_dialog(swept, workspace))):
        return None
    title = f"{swept.declared.label} on {workspace.problem.name}"
    return StudyView(workspace, title, StudyRun.of(study), "sweep", workspace.problem)


async def from_a_file(pane: Pane, _: Race) -> StudyView | None:
    """A study's TOML file runs what its folder lacks. A file of the folder only shows that."""
    path = await pane.app.push_screen_wait(file_opener(f"Open a study's TOML file, or its {RUNS}"))
    if path is None:
        return None
    if path.name in (RUNS, HISTORY, OUTLINE):
        run = await off_screen(pane.app, StudyRun.stored, path.parent)
        return StudyView(pane.workspace, path.parent.name, run, "spread")
    study = await off_screen(pane.app, read_study, path)
    if study.code and not await pane.app.push_screen_wait(code_question(study.code)):
        return None
    run = await off_screen(pane.app, StudyRun.of, study, folder_for(path))
    return StudyView(pane.workspace, path.name, run, "convergence")


WAYS = {"race": repeated_race, "sweep": sweep, "file": from_a_file}


def study_exports(pane: Pane, view: StudyView) -> list[Command]:
    commands = [
        Command(title, partial(_save_document, pane, view, suffix), group="Files", sign=suffix)
        for suffix, title in _DOCUMENTS.items()
    ]
    if view.analysis and not isinstance(figure := view.analysis.figure, str):
        commands.append(pane.picture_command("figure", lambda: figure))
    if view.problem is not None:
        save = partial(_save_study, pane, view, view.problem)
        about = "gentsp experiment runs this file, and keeps every row."
        commands.append(Command("The study itself", save, about, "Settings", ".toml"))
    return commands


def _save_document(pane: Pane, view: StudyView, suffix: str) -> None:
    def save(values: dict[str, str]) -> Path:
        path = target.of(values["file"], lambda path: check_output(path, view.run.folder, False))
        summary = Summary(view.run.results())
        write_file(
            path, lambda: contents_of(path.suffix.lower(), summary, view.title, view.choices, None)
        )
        return path

    target = Target()
    dialog = FormDialog(
        "Save the study's results", [FILE_FIELD], {"file": f"results{suffix}"}, save
    )
    pane.app.push_screen(dialog, pane.tell_of_a_file)


def _save_study(pane: Pane, view: StudyView, problem: Problem) -> None:
    def tell(path: Path | None) -> None:
        if path is not None:
            pane.tell(f"Saved. To run it: gentsp experiment {path}")

    assert view.run.study is not None
    text = write_study(view.run.study, problem)
    pane.app.push_screen(
        file_saver("Save the study", "study.toml", text, problem.origin.path), tell
    )
