"""Three ways to take up a stored run: to go on with it, to look at it, and to repeat it."""

from dataclasses import replace

from gentsp_tui.cluster.remote import connected
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.runs.stepping.steering import Replay
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.runs.store.stored_runs import StoredRun, readable_runs


def latest_run() -> StoredRun:
    """Find the latest run that can be resumed, or else the latest of all.

    A later one that cannot be read may be the one that is meant, so it is never passed over.
    """
    runs, damaged = readable_runs()
    if not runs:
        raise InputError(damaged[0][1] if damaged else "there is no stored run")
    chosen = next((run for run in runs if run.state == "unfinished"), runs[0])
    if damaged and damaged[0][0].id > chosen.id:
        raise InputError(
            f"{damaged[0][1]}; for the earlier run on {chosen.summary.problem}, "
            f"say `gentsp resume {chosen.id}`"
        )
    return chosen


def resumed(
    stored: StoredRun,
    *,
    watched: bool = False,
    threads: int | None = None,
    scheduler: str | None = None,
) -> Run:
    """A run that had finished is over as soon as it begins."""
    if stored.finished:
        return reopened(stored)
    writer = CheckpointWriter(stored)
    try:
        past = stored.checkpoint(plan := stored.plan())
        plan = plan if threads is None else replace(plan, threads=threads)
        remote = connected(scheduler)
    except InputError:
        writer.close()
        raise
    return Run(plan, Controls(), writer=writer, past=past, watched=watched, remote=remote)


def reopened(stored: StoredRun) -> Run:
    """Open a run's tour, history and log, as they last stood."""
    past = stored.checkpoint(plan := stored.plan())
    if past is None:
        raise InputError(f"the run {stored.id} has not saved a step yet")
    run = Run(plan, past=past)
    run.source = stored.id
    run.leave_as_it_is()
    return run


def replayed(stored: StoredRun, *, watched: bool = False) -> Run:
    """Take the same steps again, with the same live edits. A replay is not stored."""
    original = reopened(stored)
    plan, snapshot = original.plan, original.snapshot()
    if not snapshot.history:
        raise InputError(
            f"the run {stored.id} ended before its first step, so none can be replayed"
        )
    replay = Replay(snapshot, plan.limits.time_limit)
    run = Run(
        replace(plan, limits=Limits(steps=snapshot.steps), policy=None),
        replay=replay,
        watched=watched,
    )
    run.source = stored.id
    return run
