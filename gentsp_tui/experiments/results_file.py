"""An experiment's runs.csv: a row for each run, written as the run ends."""

import csv
import hashlib
import io
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gentsp_tui.experiments.study import Study
from gentsp_tui.experiments.trial import Trial, TrialResult
from gentsp_tui.formats.files.writing import write_file
from gentsp_tui.formats.text.tabulating import write_csv
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import format_seed
from gentsp_tui.model.text import printable
from gentsp_tui.runs.store.locking import try_lock

_KEY_LENGTH = 17
_FIGURES = ("length", "optimum", "gap_percent", "lower_bound", "steps", "seconds", "stop_reason")
_WHICH = ("problem", "configuration", "algorithm", "seed")
COLUMNS = (*_WHICH, *_FIGURES, "error", "parameters", "version", "key")


class Measure(NamedTuple):
    length: float
    seconds: float


class ResultsFile:
    """A row's key is a digest of all that decides its run, so only what has changed is rerun."""

    def __init__(self, study: Study, path: Path) -> None:
        self.path = path
        self.errors: dict[Trial, str] = {}
        self._version = version("gentsp-tui")
        digests = {name: _digest(problem) for name, problem in study.problems.items()}
        self._keys = {trial: _key(trial, digests[trial.problem]) for trial in study.trials}
        self._done = self._read()

    def measure(self, trial: Trial) -> Measure | None:
        return self._done.get(self._keys[trial])

    def add(self, trial: Trial, outcome: TrialResult) -> None:
        result = outcome.result
        row = [trial.problem, trial.configuration, trial.algorithm, format_seed(trial.seed)]
        row += [getattr(result, name) if result else "" for name in _FIGURES]
        row += [printable(outcome.error), json.dumps(trial.parameters)]
        row += [self._version, self._keys[trial]]
        with self.path.open("a", encoding="utf-8", newline="") as file:
            file.write(write_csv(COLUMNS, [row]).partition("\n")[2])
        if result is None:
            self.errors[trial] = outcome.error
        else:
            self._done[self._keys[trial]] = Measure(result.length, result.seconds)

    def _read(self) -> dict[str, Measure]:
        """Drop a row that was cut off as it was written, and failures that will be tried again."""
        heading = write_csv(COLUMNS, [])
        text = self.path.read_bytes().decode(errors="replace") if self.path.exists() else ""
        first, *lines = io.StringIO(text or heading, newline="").readlines()
        if first.strip("\ufeff\r\n") != heading.strip("\ufeff\r\n"):
            raise InputError(f"{self.path} holds something else: choose another folder with -o")
        done, kept, wanted = {}, [heading], set(self._keys.values())
        for number, line in enumerate(lines, 2):
            try:
                row = dict(zip(COLUMNS, next(csv.reader([line])), strict=True))
                if len(row["key"]) != _KEY_LENGTH:
                    raise ValueError
                if not row["error"]:
                    done[row["key"]] = Measure(float(row["length"]), float(row["seconds"]))
            except (ValueError, csv.Error):
                if line.strip() and line.endswith("\n"):
                    raise InputError(f"{self.path}, line {number}: the row is damaged") from None
                continue
            if not (row["error"] and row["key"] in wanted):
                kept.append(line if line.endswith("\n") else line + "\r\n")
        if "".join(kept) != text:
            write_file(self.path, "".join(kept))
        return done


@contextmanager
def open_results_file(study: Study, folder: Path) -> Iterator[ResultsFile]:
    """It is this process's alone. Trouble with the disk becomes an `InputError`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        handle = os.open(folder, os.O_RDONLY)
        try:
            if not try_lock(handle):
                raise InputError(f"another experiment is writing in {folder}")
            yield ResultsFile(study, folder / "runs.csv")
        finally:
            os.close(handle)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None


def _digest(problem: Problem) -> str:
    cities = np.ascontiguousarray(problem.points if problem.matrix is None else problem.matrix)
    route = asdict(problem.route)
    if not problem.route.revisit:
        del route["revisit"]  # So that rows which were written without it keep their keys.
    facts = json.dumps([problem.metric.value, cities.shape, route])
    return hashlib.sha256(facts.encode() + cities.tobytes()).hexdigest()


def _key(trial: Trial, problem_digest: str) -> str:
    """Threads matter only against a clock. The letter keeps a spreadsheet from seeing a number."""
    threads = trial.threads if trial.limits.time_limit else None
    facts = [trial.problem, problem_digest, trial.configuration, trial.algorithm, trial.parameters]
    text = json.dumps([*facts, trial.seed, asdict(trial.limits), threads], sort_keys=True)
    return f"k{hashlib.sha256(text.encode()).hexdigest()}"[:_KEY_LENGTH]
