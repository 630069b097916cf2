"""A lesson's TOML file. Reading it checks every scene, and runs no code."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from gentsp_tui.experiments.studies.file import SolverEntry, configuration_of
from gentsp_tui.experiments.studies.problems import ProblemEntry, as_table, problem_of
from gentsp_tui.experiments.studies.toml_models import Strict, read_model
from gentsp_tui.formats.errors import naming
from gentsp_tui.formats.pictures.scene import SWITCHES
from gentsp_tui.lessons.catalogue import MOST_ENTRANTS
from gentsp_tui.model.errors import InputError, unknown
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import Seed, parse_seed
from gentsp_tui.model.solutions.given import as_solution
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.plugins.code import as_name, code_among

LONGEST_TEXT = 600
TREE = "1-tree"
PANELS = ["map", "parameters", "step", "population", "stops", "chart", "gauges", "clock", "log"]
PANELS += ["cities", "route"]


class Display(Strict):
    """What a scene shows, once its run has paused."""

    show: Literal["run", "stages", "moves", "past"] = "run"
    at: int | str | None = None
    """This is a stage, by its number from 0 or the start of its title; or a move; or a step."""
    island: int = Field(default=1, ge=1)
    tour: int | None = Field(default=None, ge=1)
    city: int | None = Field(default=None, ge=0)
    panel: str | None = None
    maximised: bool = False
    layers: dict[str, bool] = {}
    zoom: list[float] | None = Field(default=None, min_length=3, max_length=3)
    """These are the magnification, and the shares of the map's width and height at its middle."""


class _SceneTable(Display):
    title: str
    text: str = Field("", max_length=LONGEST_TEXT)
    problem: Annotated[ProblemEntry, as_table("path")] | None = None
    solver: Annotated[SolverEntry, as_table("algorithm")] | None = None
    race: list[Annotated[SolverEntry, as_table("algorithm")]] = []
    seed: Any = 0
    initial: list[Any] | None = None
    steps: int | None = Field(default=None, ge=0)
    play: bool = False
    edits: list[dict[str, Any]] = []


class _File(Strict):
    title: str
    about: str = ""
    scenes: list[_SceneTable] = Field(min_length=1)


@dataclass(frozen=True, eq=False)
class LessonScene:
    title: str
    text: str
    problem: Problem
    seed: Seed
    initial: Solution | None
    plans: list[Plan]
    """It has none to show the problem alone, one for a solver's tab, or several for a race."""
    names: list[str]
    """A solver of a race may have a name here, to show in place of its settings."""
    edits: Mapping[int, Mapping[str, Any]]
    steps: int | None
    """The run pauses after so many steps. With None it goes on to its end."""
    play: bool
    """Whether it gets there at a pace that one can watch."""
    display: Display


class Lesson(NamedTuple):
    title: str
    scenes: list[LessonScene]

    @property
    def code(self) -> list[str]:
        plans = [plan for scene in self.scenes for plan in scene.plans]
        edited = (
            v for scene in self.scenes for each in scene.edits.values() for v in each.values()
        )
        named = ((plan.algorithm, plan.policy, *dict(plan.parameters).values()) for plan in plans)
        return code_among([*edited, *(name for names in named for name in names)])


def read_lesson(path: Path) -> Lesson:
    """A scene that names no problem has that of the scene before."""
    file, scenes = read_model(path, _File), list[LessonScene]()
    problems: dict[str, Problem] = {}
    for number, table in enumerate(file.scenes, 1):
        with naming(f"{path}, scene {number}"):
            if table.problem is None and not scenes:
                raise InputError('the first scene needs a problem, such as problem = "tsp51"')
            if table.problem is not None and repr(table.problem) not in problems:
                problems[repr(table.problem)] = problem_of(table.problem, path.parent)
            problem = problems[repr(table.problem)] if table.problem else scenes[-1].problem
            scenes.append(_scene(table, problem, path.parent))
    return Lesson(file.title, scenes)


def _scene(table: _SceneTable, problem: Problem, folder: Path) -> LessonScene:
    if table.race and (table.solver or not 2 <= len(table.race) <= MOST_ENTRANTS):
        raise InputError(f"a scene has one solver, or else a race of 2 to {MOST_ENTRANTS}")
    if table.solver is None and (table.show != "run" or table.edits or table.steps is not None):
        raise InputError(
            "show, edits and steps are for one solver; in a race, each solver has its own steps"
        )
    seed = parse_seed(table.seed)
    initial = None if table.initial is None else as_solution(problem, table.initial)
    entries = [table.solver] if table.solver else table.race
    plans = [
        _plan(each, problem, seed, None if table.race else initial, folder) for each in entries
    ]
    _check_display(table, problem)
    return LessonScene(
        title=table.title,
        text=" ".join(table.text.split()),
        problem=problem,
        seed=seed,
        initial=initial,
        plans=plans,
        names=[each.name or "" for each in entries],
        edits=_edits(table.edits, plans[0], folder) if table.edits else {},
        steps=table.steps,
        play=table.play,
        display=Display(**{name: getattr(table, name) for name in Display.model_fields}),
    )


def _plan(
    entry: SolverEntry, problem: Problem, seed: Seed, initial: Solution | None, folder: Path
) -> Plan:
    made = configuration_of(entry, "", entry.model_extra or {}, folder)
    if "time_limit" in made.limits:
        raise InputError("a time limit would not play the same each time: give steps instead")
    parameters = choose_parameters(made.algorithm, None, made.parameters, made.policy)
    return Plan(
        problem, made.algorithm, parameters, seed, None, Limits(**made.limits), initial, made.policy
    )


def _edits(tables: list[dict[str, Any]], plan: Plan, folder: Path) -> dict[int, dict[str, Any]]:
    edits, parameters = dict[int, dict[str, Any]](), plan.parameters
    for table in tables:
        if type(step := table.get("step")) is not int or step < max([1, *edits]):
            raise InputError(
                "each edit needs its step, from 1 and in order: { step = 5, population = 20 }"
            )
        changes = {name: as_name(value, folder) for name, value in table.items() if name != "step"}
        parameters = parameters.edited_live(changes)
        edits[step] = edits.get(step, {}) | changes
    return edits


def _check_display(display: Display, problem: Problem) -> None:
    if display.panel not in (None, *PANELS):
        raise unknown("panel", str(display.panel), PANELS)
    if strangers := sorted(display.layers.keys() - {*SWITCHES, TREE}):
        raise unknown("layer", strangers[0], [*SWITCHES, TREE])
    if display.city is not None:
        problem.city(display.city)
    if display.show == "past" and not isinstance(display.at, int):
        raise InputError('show = "past" needs the step, as in at = 12')
    if display.zoom and not (
        1 <= display.zoom[0] <= 1e6 and 0 <= min(display.zoom[1:]) <= max(display.zoom[1:]) <= 1
    ):
        raise InputError("zoom is a magnification from 1 up, and then two shares from 0 to 1")
