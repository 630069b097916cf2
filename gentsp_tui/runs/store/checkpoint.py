"""A run between two steps, and the plain values that it is stored as."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, NamedTuple

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import parse_seed
from gentsp_tui.model.routing.instance import Score
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.recording.history import Line, Row
from gentsp_tui.runs.recording.snapshot import Best, Edit, Snapshot
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.base import Ending, Progress, State


class Checkpoint(NamedTuple):
    snapshot: Snapshot
    state: State | None
    """The solver's; None before it has started, and once the run has finished."""
    ways: Mapping[str, Any] | None = None
    """By road: those of the best solution's legs, packed."""


def checkpoint_values(checkpoint: Checkpoint) -> dict[str, Any]:
    snapshot = checkpoint.snapshot
    return {
        "steps": snapshot.steps,
        "seconds": snapshot.seconds,
        "parameters": snapshot.parameters.model_dump(),
        "details": dict(snapshot.progress.details),
        "best": snapshot.best and snapshot.best._asdict(),
        "lower_bound": snapshot.lower_bound,
        "history": snapshot.history,
        "history_stride": snapshot.history_stride,
        "log": snapshot.log,
        "edits": snapshot.edits,
        "readings": snapshot.readings,
        "ending": snapshot.ending and snapshot.ending._asdict(),
        "solver": checkpoint.state,
        "ways": checkpoint.ways,
    }


def checkpoint_from(values: Mapping[str, Any], algorithm: str) -> Checkpoint:
    snapshot = Snapshot(
        steps=values["steps"],
        seconds=values["seconds"],
        parameters=choose_parameters(algorithm, changes=values["parameters"]),
        progress=Progress(details=values["details"]),
        best=values["best"] and _best_from(**values["best"]),
        lower_bound=values["lower_bound"],
        completed=None,
        history=tuple(Row(*row) for row in values["history"]),
        history_stride=values["history_stride"],
        log=tuple(Line(*line) for line in values["log"]),
        edits=tuple(Edit(*edit) for edit in values["edits"]),
        readings=tuple((step, seconds) for step, seconds in values["readings"]),
        ending=values["ending"] and Ending(**values["ending"]),
    )
    return Checkpoint(snapshot, values["solver"], values.get("ways"))


def _best_from(score: Any = None, **parts: Any) -> Best:
    """Formats 1 and 2 have no score."""
    return Best(score=score and Score(*score), **parts)


def plan_values(plan: Plan) -> dict[str, Any]:
    """All but the problem and the starting tour."""
    return {
        "algorithm": plan.algorithm,
        "parameters": plan.parameters.model_dump(),
        "seed": plan.seed,
        "threads": plan.threads,
        "limits": asdict(plan.limits),
    }


def plan_from(values: Mapping[str, Any], problem: Problem, initial: Any) -> Plan:
    return Plan(
        problem,
        values["algorithm"],
        choose_parameters(values["algorithm"], changes=values["parameters"]),
        parse_seed(values["seed"]),
        values["threads"],
        Limits(**values["limits"]),
        initial,
    )
