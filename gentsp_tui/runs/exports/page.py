"""What a run's page says: its figures, parameters and edits, and how to repeat it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from gentsp_tui.formats.pictures.web.page import write_page
from gentsp_tui.model.randomness.seeds import format_seed
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.wording import verdict_on
from gentsp_tui.model.text import counted, format_seconds, gap_in_words, joined_by_dots
from gentsp_tui.runs.exports.command_line import repetition_of
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.scenes.charts import charts_of, edit_rules
from gentsp_tui.runs.scenes.frames import frames_for, frames_of
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.solvers.plugins.code import code_among

MOST_FRAMES, _MOST_EDITS = 120, 100


class Entry(NamedTuple):
    label: str
    value: str
    note: str = ""


def page_of(run: Run, warnings: list[str]) -> str:
    plan, snapshot = run.plan, run.snapshot()
    assert snapshot.best is not None
    best, frames = snapshot.best.evaluation, frames_of(run, snapshot, MOST_FRAMES)
    return write_page(
        frames,
        charts_of(plan, snapshot),
        thinned=len(frames) == frames_for(plan.problem, MOST_FRAMES) < MOST_FRAMES,
        name=plan.problem.name,
        solver=plan.solver.title,
        size=counted(plan.problem.size, "city", "cities"),
        facts=list(_facts(plan, snapshot, best)),
        notes=[*_missing_frames(run, snapshot), *best.faults, *warnings],
        parameters=list(_parameters(plan)),
        edits=_edits(plan, snapshot),
        runs_code=bool(code_among([plan.algorithm, *dict(plan.parameters).values()])),
        repetition=repetition_of(run, snapshot),
    )


def _facts(plan: Plan, snapshot: Snapshot, best: Evaluation) -> Iterator[Entry]:
    routing, gap = plan.problem.routing, best.gap_percent
    yield Entry("Best", routing.shown_score(best.score), "" if gap is None else gap_in_words(gap))
    if (bound := snapshot.shown_bound) is not None and math.isfinite(bound):
        verdict = verdict_on(best, bound, snapshot.proven)
        yield Entry("Bound", routing.shown_objective(bound), verdict)
    steps, seconds = counted(snapshot.steps, plan.solver.step_name), snapshot.seconds
    ending = snapshot.ending.text if snapshot.ending else "still under way"
    yield Entry("Run", f"{steps} in {format_seconds(seconds, 2)}", ending)


def _missing_frames(run: Run, snapshot: Snapshot) -> Iterator[str]:
    """A run's frames are not stored, so one that was taken up lacks the earlier ones."""
    first = snapshot.pictures[0].step if snapshot.pictures else snapshot.steps
    found_earlier = any(row.step < first and row.best is not None for row in snapshot.history)
    if first and (found_earlier or not snapshot.pictures) and run.stored_id:
        yield (
            f"the frames before {run.plan.solver.step_name} {first:,} were not stored. "
            f"For all of them: gentsp replay {run.stored_id} -o replay.run.html"
        )


def _parameters(plan: Plan) -> Iterator[Entry]:
    yield Entry("Seed", format_seed(plan.seed))
    if plan.policy:
        yield Entry("Policy", plan.policy, "It may edit the parameters after each step.")
    for name, declared in plan.parameters.declarations().items():
        value = format_value(getattr(plan.parameters, name))
        yield Entry(joined_by_dots(declared.label, declared.symbol), value, declared.help)


def _edits(plan: Plan, snapshot: Snapshot) -> list[Entry]:
    rules, step_name = edit_rules(plan, snapshot), plan.solver.step_name.capitalize()
    edits = [Entry(f"{step_name} {rule.at:,}", rule.label) for rule in rules[:_MOST_EDITS]]
    if len(rules) > _MOST_EDITS:
        edits.append(Entry("Later", f"{len(rules) - _MOST_EDITS:,} more"))
    return edits
