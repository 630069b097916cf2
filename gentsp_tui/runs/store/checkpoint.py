"""A run between two steps, and the plain values that it is stored as."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import parse_seed
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.recording.history import Line, Row
from gentsp_tui.runs.recording.snapshot import Edit, Snapshot
from gentsp_tui.runs.stepping.encodings import encoding_for
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.base import Ending, Progress, State


class Checkpoint(NamedTuple):
    snapshot: Snapshot
    state: State | None
    """The solver has no state before it has started, nor once the run has finished."""
    ways: Mapping[str, Any] | None = None
    """By road, these are the packed ways of the best solution's legs."""


def checkpoint_values(checkpoint: Checkpoint) -> dict[str, Any]:
    snapshot = checkpoint.snapshot
    return {
        "steps": snapshot.steps,
        "seconds": snapshot.seconds,
        "evaluations": snapshot.evaluations,
        "parameters": snapshot.parameters.model_dump(),
        "details": dict(snapshot.progress.details),
        "best": snapshot.best and snapshot.best.encoding.stored(snapshot.best),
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


def checkpoint_from(values: Mapping[str, Any], plan: Plan) -> Checkpoint:
    snapshot = Snapshot(
        steps=values["steps"],
        seconds=values["seconds"],
        evaluations=values.get("evaluations"),
        parameters=plan.parameters.restored(values["parameters"]),
        progress=Progress(details=values["details"]),
        best=values["best"] and encoding_for(plan).restored(values["best"]),
        lower_bound=values["lower_bound"],
        completed=None,
        history=tuple(_with_own_names(Row(*row), plan) for row in values["history"]),
        history_stride=values["history_stride"],
        log=tuple(Line(*line) for line in values["log"]),
        edits=tuple(Edit(*edit) for edit in values["edits"]),
        readings=tuple((step, seconds) for step, seconds in values["readings"]),
        ending=values["ending"] and Ending(**values["ending"]),
    )
    if plan.problem.roads and values.get("ways"):
        plan.problem.roads.unpack(values["ways"])
    return Checkpoint(snapshot, values["solver"], values.get("ways"))


def _with_own_names(row: Row, plan: Plan) -> Row:
    """Up to 0.3.0, the diversity of an island had the same name as its length."""
    if plan.solver.has_own_figures:
        return row
    gauges = {name.replace("island ", "diversity "): value for name, value in row.gauges.items()}
    return row._replace(gauges=gauges)


def plan_values(plan: Plan) -> dict[str, Any]:
    """Return all of the plan but its problem and its starting tour."""
    return {
        "algorithm": plan.algorithm,
        "parameters": plan.parameters.model_dump(),
        "seed": plan.seed,
        "threads": plan.threads,
        "limits": plan.limits.stated(),
        "policy": plan.policy,
    }


def plan_from(values: Mapping[str, Any], problem: Problem, initial: Any) -> Plan:
    policy = values.get("policy")
    return Plan(
        problem,
        values["algorithm"],
        choose_parameters(values["algorithm"], policy=policy).restored(values["parameters"]),
        parse_seed(values["seed"]),
        values["threads"],
        Limits(**values["limits"]),
        initial,
        policy,
    )
