"""The stored runs: a folder each, which docs/files.md describes."""

import contextlib
import math
import shutil
import time
from collections.abc import Iterator
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import IO, Any, Literal

from pydantic import AliasChoices, BaseModel, ConfigDict, Field, field_validator

from gentsp_tui.folders import runs_folder
from gentsp_tui.formats.files.writing import write_file
from gentsp_tui.formats.stored.archive import read_archive
from gentsp_tui.formats.stored.problems import read_stored_problem
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.randomness.seeds import parse_seed
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.text import format_length, printable
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.stopping.rules import Limits, is_resumable
from gentsp_tui.runs.store.checkpoint import Checkpoint, checkpoint_from, plan_from
from gentsp_tui.runs.store.locking import try_lock

RUN_FORMAT = 9
SUMMARY, PROBLEM, INITIAL, CHECKPOINT, LOCK = (
    "run.json",
    "problem.npz",
    "initial.npz",
    "checkpoint.npz",
    "lock",
)
NAME, LONGEST_NAME = "name.txt", 60
"""A run's name has a file to itself, so that it can be given while the run writes the others."""
MOST_RUNS, MOST_BYTES = 1000, 2 * 10**9
"""With more finished runs or bytes than this, the oldest are deleted when a new run begins."""

_ABANDONED_SECONDS = 24 * 3600
_LOCK_ATTEMPTS = 25


class Summary(BaseModel):
    """The contents of run.json: enough to list a run without opening its archives."""

    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)

    format: int
    started: datetime
    problem: str
    cities: int
    unit: str = Field("", validation_alias=AliasChoices("unit", "time_unit"))
    """Up to 0.3.0 this had another name, and was stored only for times."""
    optimum: float | None
    plan: dict[str, Any]
    algorithm: str
    parameters: dict[str, Any]
    """These are the parameters as they last stood."""
    steps: int = 0
    seconds: float = 0.0
    length: int | float | None = None
    gap_percent: float | None = None
    stop_reason: str | None = None
    failed: bool = False

    @property
    def shown_length(self) -> str:
        return "" if self.length is None else format_length(self.length, self.unit)

    @field_validator("plan")
    @classmethod
    def _check_plan(cls, plan: dict[str, Any]) -> dict[str, Any]:
        if not plan.keys() >= {"algorithm", "parameters", "seed", "threads", "limits", "initial"}:
            raise ValueError("a part of the plan is missing")
        parse_seed(plan["seed"])
        Limits(**plan["limits"])
        return plan


class StoredRun:
    """What reads a file raises `InputError` if the file is damaged."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.id = folder.name

    @cached_property
    def summary(self) -> Summary:
        with self._reading(SUMMARY) as path:
            text = path.read_bytes()
            if _Version.model_validate_json(text).format > RUN_FORMAT:
                raise InputError("a later version of GenTSP wrote it")
            return Summary.model_validate_json(text)

    @property
    def name(self) -> str:
        with contextlib.suppress(OSError):
            return printable((self.folder / NAME).read_text("utf-8-sig", "replace").strip())[
                :LONGEST_NAME
            ]
        return ""

    def rename(self, name: str) -> None:
        """An empty name takes the name away."""
        write_file(self.folder / NAME, checked_name(name))

    @property
    def finished(self) -> bool:
        return not is_resumable(self.summary.stop_reason)

    @property
    def state(self) -> Literal["finished", "failed", "running", "unfinished"]:
        if self.finished:
            return "failed" if self.summary.failed else "finished"
        with contextlib.suppress(FileNotFoundError), (self.folder / LOCK).open("rb") as file:
            if not try_lock(file, shared=True):
                return "running"
        return "unfinished"

    def plan(self) -> Plan:
        values, initial = self.summary.plan, None
        with self._reading(PROBLEM) as path:
            problem = read_stored_problem(path)
        with self._reading(INITIAL) as path:
            if values["initial"]:
                stored = read_archive(path)  # Formats 1 and 2 hold one tour.
                initial = Solution.of(
                    *stored.get("routes") or [stored["tour"]], vehicles=stored.get("vehicles", ())
                )
        with self._reading(SUMMARY):
            return plan_from(values, problem, initial)

    def checkpoint(self, plan: Plan) -> Checkpoint | None:
        """Return None for a run that ended before its first checkpoint."""
        summary = self.summary
        with self._reading(CHECKPOINT) as path:
            if not path.exists() and not summary.steps and not self.finished:
                return None
            return checkpoint_from(read_archive(path), plan)

    def lock(self) -> IO[bytes]:
        """Claim the run until the file is closed, or its process dies. Raises `OSError` too."""
        file = (self.folder / LOCK).open("ab")
        for _ in range(_LOCK_ATTEMPTS):  # Whoever lists the runs holds each lock for an instant.
            if try_lock(file):
                return file
            time.sleep(0.01)
        file.close()
        raise InputError(f"the run {self.id} is still running")

    def delete(self) -> None:
        try:
            with self.lock():  # It is hidden first, so that nobody opens half of it.
                hidden = self.folder.rename(self.folder.with_name(f".{self.id}"))
            shutil.rmtree(hidden)  # NFS cannot empty a folder while one of its files is open.
        except OSError as error:
            raise InputError(f"cannot delete the run {self.id}: {error.strerror}") from None

    @contextlib.contextmanager
    def _reading(self, name: str) -> Iterator[Path]:
        try:
            yield self.folder / name
        except MemoryError:
            raise
        except Exception as error:  # Damaged zip, NumPy and JSON files raise a dozen kinds.
            known = isinstance(error, InputError)
            reason = str(error) if known else getattr(error, "strerror", None) or "it is damaged"
            raise InputError(printable(f"cannot read {name} of run {self.id}: {reason}")) from None


class _Version(BaseModel):
    model_config = ConfigDict(defer_build=True)
    format: int


def checked_name(name: str) -> str:
    if len(name := printable(name).strip()) > LONGEST_NAME:
        raise InputError(f"a run's name has at most {LONGEST_NAME} characters")
    return name


def all_runs() -> list[StoredRun]:
    """List the runs, the latest first, with the damaged ones."""
    try:
        folders = [path for path in runs_folder().iterdir() if path.is_dir()]
    except OSError:
        return []
    return [StoredRun(path) for path in sorted(folders, reverse=True) if path.name[0] != "."]


def readable_runs() -> tuple[list[StoredRun], list[tuple[StoredRun, str]]]:
    """Return the runs that can be listed, and the others with what is wrong with each."""
    readable, damaged = [], []
    for run in all_runs():
        try:
            _ = run.summary
            readable.append(run)
        except InputError as error:
            damaged.append((run, str(error)))
    return readable, damaged


def find_run(name: str) -> StoredRun:
    """Find the latest run with this name; or else a run by its id, or the start or end of that."""
    if named := next((run for run in all_runs() if name and run.name == name), None):
        return named
    found = [
        run for run in all_runs() if name and name in (run.id[: len(name)], run.id[-len(name) :])
    ]
    if len(found) != 1:
        problem = "more than one run matches" if found else "no stored run is called"
        raise InputError(f"{problem} {name!r}: `gentsp runs` lists them")
    return found[0]


def prune(keep: int = MOST_RUNS, room: float = math.inf) -> int:
    """Delete finished runs but the latest `keep` that fit in `room` bytes. Return how many.

    A run that has a name stays.
    """
    deleted = 0
    for run in all_runs():
        with contextlib.suppress(InputError, OSError):
            if run.finished and not run.name:
                keep, room = keep - 1, room - _bytes_in(run.folder)
                if keep < 0 or room < 0:
                    run.delete()
                    deleted += 1
    with contextlib.suppress(OSError):
        for path in runs_folder().glob(".*"):  # A process that was killed at once left these.
            if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(path, ignore_errors=True)
    return deleted


def _bytes_in(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.iterdir())
