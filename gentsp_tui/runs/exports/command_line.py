"""The command line that repeats a run."""

import os
import shlex
from typing import Any, NamedTuple

from gentsp_tui.formats.bundled import BUNDLED, bundled_path
from gentsp_tui.formats.problems.reading import read_problem
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import format_seed
from gentsp_tui.model.routing.asking import as_typed
from gentsp_tui.model.routing.constraints import DECLARATIONS, Declaration, Kind
from gentsp_tui.model.routing.day import NO_DAY
from gentsp_tui.roads.travel import as_asked, options_of, with_roads
from gentsp_tui.runs.plan import Plan, from_nearest_preset
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.run import Run


class Repetition(NamedTuple):
    command: str
    """It is empty if the run would need a replay, and is not stored."""
    beyond_flags: str
    """This names what flags cannot say, if there is anything, as in "its live edits"."""


def repetition_of(run: Run, snapshot: Snapshot) -> Repetition:
    """Give `gentsp solve` as far as the run has come; or a replay, if flags cannot say it all."""
    if reason := _beyond_flags(run, snapshot):
        return Repetition(f"gentsp replay {run.stored_id}" if run.stored_id else "", reason)
    return Repetition(_solve_command(run.plan, snapshot.steps), "")


def command_for(run: Run) -> str:
    if command := repetition_of(run, run.snapshot()).command:
        return command
    raise InputError("only a replay repeats this run, and the run is not stored")


def _beyond_flags(run: Run, snapshot: Snapshot) -> str:
    if snapshot.edits:
        return "its policy's edits" if run.plan.policy else "its live edits"
    if run.timed:
        return "its readings of the clock"
    if run.plan.initial is not None or run.plan.problem.day is not NO_DAY:
        return "its starting solution"
    return "" if _flags_give(run.plan.problem) else "its problem, which no file holds as it is"


def _solve_command(plan: Plan, steps: int) -> str:
    problem = plan.problem
    path = problem.origin.path
    source = next((name for name in BUNDLED if bundled_path(name) == path), str(path))
    words = ["gentsp", "solve", source, "-a", plan.algorithm]
    words += [flag_for(name, value) for name, value in problem.origin.options.items()]
    preset, changes = from_nearest_preset(plan.algorithm, plan.parameters)
    words += ["--preset", preset, *(["--policy", plan.policy] if plan.policy else [])]
    for change in changes:
        words += ["--set", change]
    words += [f"--seed={format_seed(plan.seed)}", "--steps", str(steps)]
    words += [flag_for(name, value) for name, value in options_of(problem).items()]
    for name, value in as_typed(problem).items():
        words += _flags(DECLARATIONS[name], value)
    return shlex.join(words)


def _flags(declared: Declaration, value: Any) -> list[str]:
    if isinstance(value, bool):
        return [declared.flag if value else declared.flag.replace("--", "--no-")]
    if declared.kind is Kind.PAIRS:
        return [word for pair in value for word in (declared.flag, *pair)]
    values = value if declared.kind.repeats else [value]
    return [word for each in values for word in (declared.flag, str(each))]


def flag_for(keyword: str, value: str) -> str:
    return f"--{keyword.replace('_', '-')}={value}"


def _flags_give(problem: Problem) -> bool:
    """The problem's file may have changed, and no flag takes one of its fixed edges away."""
    origin = problem.origin
    if origin.path is None or not os.path.isfile(origin.path):  # noqa: PTH113 - never raises.
        return False
    try:
        again, fleet = read_problem(origin.path, **origin.options), options_of(problem).get("fleet")
        again = as_asked(again, fleet=fleet, **problem.constraints.stated())
    except InputError:
        return False
    problem = with_roads(problem, None) if problem.roads else problem
    same_stops = again.routing.data.same_as(problem.routing.data)
    return again.constraints == problem.constraints and same_stops and again.has_cities_of(problem)
