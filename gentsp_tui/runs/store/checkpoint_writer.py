"""Writing one run to the store as it goes."""

import contextlib
import math
import secrets
import shutil
import time
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import IO

from gentsp_tui.folders import runs_folder
from gentsp_tui.formats.files.writing import replacing
from gentsp_tui.formats.stored.archive import write_archive
from gentsp_tui.formats.stored.problems import write_stored_problem
from gentsp_tui.model.text import printable
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.store import stored_runs as store
from gentsp_tui.runs.store.checkpoint import Checkpoint, checkpoint_values, plan_values
from gentsp_tui.runs.store.stored_runs import StoredRun, Summary

_SHORTEST_WAIT = 2.0
_WAIT_PER_COST = 80
"""Checkpoints come this many times their own cost apart."""
_PRUNING_ODDS = 16
"""Pruning reads every run, so it is done once in so many runs, and for each large one."""


class CheckpointWriter:
    """Trouble with the disk never ends a run: it is a warning, and the next write tries again."""

    def __init__(self, stored: StoredRun | None = None, name: str = "") -> None:
        """Write a new run, or go on with a stored one, which must not be running elsewhere."""
        self.stored, self._name = stored, store.checked_name(name)
        self.warning: str | None = None
        """This says why the last write failed."""
        self.seconds = 0.0
        """The checkpoints have taken this long."""
        self._lock: IO[bytes] | None = None
        self._started = datetime.now().astimezone()
        self._due = time.monotonic() + _SHORTEST_WAIT / 2
        if stored is not None:
            with self._forgiving():
                self._lock = stored.lock()
                for leftover in stored.folder.glob(".*.partial"):
                    leftover.unlink()

    @property
    def due(self) -> bool:
        return time.monotonic() >= self._due

    def begin(self, plan: Plan) -> None:
        with self._forgiving():
            self._folder(plan)

    def write_checkpoint(self, plan: Plan, checkpoint: Checkpoint, length: float | None) -> None:
        began, snapshot = time.monotonic(), checkpoint.snapshot
        with self._forgiving():
            stored = self._folder(plan)
            write_archive(stored.folder / store.CHECKPOINT, checkpoint_values(checkpoint))
            known = length is not None and math.isfinite(length)
            news = {
                "parameters": snapshot.parameters.model_dump(),
                "steps": snapshot.steps,
                "seconds": snapshot.seconds,
                "length": length if known else None,
                "gap_percent": None if length is None else plan.problem.gap_percent(length),
                "stop_reason": snapshot.ending and snapshot.ending.reason,
                "failed": bool(snapshot.ending and snapshot.ending.failed),
            }
            _write_summary(stored.folder, stored.summary.model_copy(update=news))
        cost = time.monotonic() - began
        self.seconds += cost
        self._due = time.monotonic() + max(_SHORTEST_WAIT, _WAIT_PER_COST * cost)

    def close(self) -> None:
        if self._lock is not None:
            self._lock.close()

    def _folder(self, plan: Plan) -> StoredRun:
        if self.stored is None:
            if plan.problem.size > 1000 or not secrets.randbelow(_PRUNING_ODDS):
                store.prune(store.MOST_RUNS, store.MOST_BYTES)
            self.stored = self._create(plan)
        return self.stored

    def _create(self, plan: Plan) -> StoredRun:
        """The folder gets its name only when it is whole and locked. Names sort by age."""
        moment = time.gmtime(self._started.timestamp())
        name = time.strftime("%Y%m%d-%H%M%S-", moment)
        name += f"{self._started.microsecond // 1000:03}{secrets.token_hex(2)}"
        draft, problem = runs_folder() / f".{name}", plan.problem
        summary = Summary(
            format=store.RUN_FORMAT,
            started=self._started,
            problem=printable(problem.name),
            cities=problem.size,
            unit=problem.unit,
            optimum=problem.optimum,
            plan=plan_values(plan) | {"initial": plan.initial is not None},
            algorithm=plan.algorithm,
            parameters=plan.parameters.model_dump(),
        )
        try:
            draft.mkdir(parents=True)
            self._lock = StoredRun(draft).lock()
            write_stored_problem(draft / store.PROBLEM, problem)
            if plan.initial is not None:
                write_archive(
                    draft / store.INITIAL,
                    {"routes": plan.initial.routes, "vehicles": plan.initial.vehicles},
                )
            if self._name:
                (draft / store.NAME).write_text(self._name, "utf-8", "replace")
            _write_summary(draft, summary)
            stored = StoredRun(draft.rename(draft.with_name(name)))
        except OSError:
            self.close()
            shutil.rmtree(draft, ignore_errors=True)
            raise
        stored.summary = summary
        return stored

    @contextlib.contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
            self.warning = None
        except MemoryError:
            self.warning = "cannot store the run: out of memory"
        except OSError as error:
            where = runs_folder() if self.stored is None else self.stored.folder
            self.warning = printable(f"cannot store the run in {where}: {error.strerror or error}")


def _write_summary(folder: Path, summary: Summary) -> None:
    with replacing(folder / store.SUMMARY) as file:
        file.write(summary.model_dump_json(indent=2).encode())
