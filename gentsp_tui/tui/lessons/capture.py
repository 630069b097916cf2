"""The present screen as a scene of a lesson."""

from dataclasses import astuple
from typing import Any

from gentsp_tui.experiments.studies.writing import solver_entry
from gentsp_tui.formats.files.paths import typed_path
from gentsp_tui.lessons.file import LONGEST_TEXT, TREE, Display, read_lesson
from gentsp_tui.lessons.writing import add_scene
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.panes.base import MapPane, Pane
from gentsp_tui.tui.panes.compare.pane import ComparePane
from gentsp_tui.tui.panes.problem import ProblemPane
from gentsp_tui.tui.panes.solving.pane import SolverPane
from gentsp_tui.tui.panes.solving.views import Moves, Past, lists_stages
from gentsp_tui.tui.widgets.form import Field

_FIELDS = (
    Field("text", "Text", "A few sentences on what to see here.", numeric=False),
    Field("title", "Title", "A few words for the top. By default, the tab's.", numeric=False),
    Field("file", "Lesson", "A TOML file. The scene is added at its end.", numeric=False),
)


def scene_dialog(pane: Pane) -> FormDialog[str]:
    """The dialog answers with a message. It remembers its file for the next scene."""
    workspace, scene = pane.workspace, _scene_of(pane)
    problem = workspace.problem

    def finish(values: dict[str, str]) -> str:
        path = typed_path(values["file"].strip())
        if path.suffix.lower() != ".toml":
            raise InputError("end the lesson's name with .toml")
        if len(values["text"]) > LONGEST_TEXT:
            raise InputError(f"the screen has room for {LONGEST_TEXT} characters of text")
        words = {"title": values["title"].strip() or pane.subject(), "text": values["text"].strip()}
        number, workspace.lesson_file = add_scene(path, problem, words | scene), str(path)
        flag = " --run-code" if read_lesson(path).code else ""
        return f"Added scene {number}. To play it: gentsp lesson {path}{flag}"

    values = {"title": "", "text": "", "file": workspace.lesson_file}
    return FormDialog("Add this screen to a lesson", _FIELDS, values, finish)


def _scene_of(pane: Pane) -> dict[str, Any]:
    if isinstance(pane, SolverPane):
        scene = _of_a_solver(pane)
    elif isinstance(pane, ComparePane) and pane.study is None:
        scene = _of_a_race(pane)
    elif isinstance(pane, ProblemPane):
        scene = {"city": pane.table.cursor or None, "initial": _routes(pane.workspace.initial)}
    else:
        raise InputError("a scene shows the problem, a solver or a race: go to one of those")
    if isinstance(pane, MapPane):
        view, board = pane.map.viewport, pane.board
        scene["layers"] = pane.map.chosen_layers | scene.get("layers", {})
        scene |= {"panel": board.focused_panel(), "maximised": board.maximised is not None}
        scene["zoom"] = [round(float(each), 4) for each in astuple(view)] if view.zoom > 1 else None
    usual = dict(Display()) | {"seed": 0, "edits": []}
    return {name: value for name, value in scene.items() if value != usual.get(name)}


def _of_a_solver(pane: SolverPane) -> dict[str, Any]:
    """A policy's edits are recorded like any others, so the scene needs no policy."""
    controller, snapshot, view = pane.controller, pane.snapshot, pane.viewer.view
    if controller.run is None or snapshot is None:
        entry = solver_entry(
            controller.algorithm, controller.parameters.with_functions(policy=None)
        )
        return {
            "solver": entry,
            "seed": pane.workspace.seed,
            "initial": _routes(pane.workspace.initial),
            "steps": 0,
        }
    plan = controller.run.plan
    if plan.limits.time_limit:
        raise InputError("a run with a time limit would not play the same again: start a new one")
    of_the_policy = {n for n, each in plan.parameters.keywords.items() if each.role == "policy"}
    scene: dict[str, Any] = {
        "solver": solver_entry(plan.algorithm, plan.parameters.with_functions(policy=None)),
        "seed": plan.seed,
        "initial": _routes(plan.initial),
        "steps": snapshot.steps,
        "edits": [
            {"step": step, **{n: value for n, value in changes.items() if n not in of_the_policy}}
            for step, changes in snapshot.edits
        ],
        "island": pane.population.island + 1,
        "tour": pane.population.cursor + 1 if pane.population.browsing else None,
        "layers": {TREE: True} if pane.run_map.shows_tree else {},
    }
    if isinstance(view, Past):
        scene |= {"show": "past", "at": view.moment.step}
    elif lists_stages(view) or isinstance(view, Moves):
        city = pane.viewer.explainer.city
        scene |= {"show": "stages" if lists_stages(view) else "moves", "at": pane.stages.cursor}
        scene["city"] = city if city >= 0 else None
    return scene


def _of_a_race(pane: ComparePane) -> dict[str, Any]:
    race = pane.race
    race.plans(pane.workspace)
    entries = [solver_entry(*each[:2]) for each in race.entrants]
    for entry, run in zip(entries, race.runs, strict=False):
        entry["steps"] = run.snapshot().steps
    seed = race.runs[0].plan.seed if race.runs else pane.workspace.seed
    return {"race": entries, "seed": seed, "play": race.watchable or None}


def _routes(solution: Solution | None) -> list[Any] | None:
    if solution is None:
        return None
    return (
        [route.tolist() for route in solution.routes]
        if solution.routes[1:]
        else solution.tour.tolist()
    )
