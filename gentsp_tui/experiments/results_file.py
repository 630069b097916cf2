"""An experiment's runs.csv: a row for each run, written as the run ends."""

import csv
import hashlib
import io
import json
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gentsp_tui.experiments.running.trial import Trial, TrialResult, objective_of
from gentsp_tui.experiments.study import Study
from gentsp_tui.formats.files.writing import write_file
from gentsp_tui.formats.text.tabulating import write_csv
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import format_seed
from gentsp_tui.model.text import printable
from gentsp_tui.runs.store.locking import try_lock
from gentsp_tui.solvers.plugins.code import fingerprint
from gentsp_tui.solvers.registry import solver_named

_KEY_LENGTH = 17
_FIGURES = ("length", "optimum", "gap_percent", "lower_bound", "steps", "seconds", "stop_reason")
_WHICH = ("problem", "configuration", "algorithm", "seed")
COLUMNS = (*_WHICH, *_FIGURES, "error", "parameters", "version", "key")
_WITH_OBJECTIVE = (*COLUMNS[:-1], "objective", "key")
"""These are the columns of a study in which the objective is not always the length."""
_ALWAYS_IN_A_DIGEST = ("open", "start", "end", "fixed_edges", "forbidden_edges")
"""These constraints always enter a digest. The others do only when set, so a new one changes no
key."""


class Measure(NamedTuple):
    length: float
    """The objective, which is usually the length."""
    seconds: float


class ResultsFile:
    """A row's key is a digest of all that decides its run, so only what has changed is rerun.

    A parameter at its default is left out of a key, so that adding a parameter reruns nothing.
    """

    def __init__(self, study: Study, path: Path) -> None:
        self.path = path
        self._fingerprint = cache(fingerprint)
        self.errors: dict[Trial, str] = {}
        self._version = version("gentsp-tui")
        self._digests = {name: _digest(problem) for name, problem in study.problems.items()}
        self._keys = {trial: self._key(trial) for trial in study.trials}
        self._trials: dict[tuple[str, ...], dict[str, Trial]] = {}
        self._problems = study.problems
        plain = not any(p.routing.balances or p.routing.has_prizes for p in study.problems.values())
        self._columns: tuple[str, ...] = COLUMNS if plain else _WITH_OBJECTIVE
        self.other_rows = 0
        """The number of rows from runs with other code, settings or problems. They are kept."""
        self._done = self._read()

    def measure(self, trial: Trial) -> Measure | None:
        return self._done.get(trial)

    def add(self, trial: Trial, outcome: TrialResult) -> None:
        result = outcome.result
        row: list[object] = [trial.problem, trial.configuration, trial.algorithm]
        row.append(format_seed(trial.seed))
        row += [getattr(result, name) if result else "" for name in _FIGURES]
        row += [printable(outcome.error), json.dumps(trial.parameters)]
        objective = objective_of(self._problems[trial.problem], result) if result else None
        row += [self._version] if self._columns == COLUMNS else [self._version, objective]
        row.append(self._keys[trial])
        with self.path.open("a", encoding="utf-8", newline="") as file:
            file.write(self._line(row))
        if result is None:
            self.errors[trial] = outcome.error
        else:
            self._done[trial] = Measure(objective or 0.0, result.seconds)

    def _line(self, row: Sequence[object]) -> str:
        return write_csv(self._columns, [row]).partition("\n")[2]

    def _read(self) -> dict[Trial, Measure]:
        """Drop a row that was cut off as it was written, and failures that will be tried again."""
        text = self.path.read_bytes().decode(errors="replace") if self.path.exists() else ""
        first, *lines = io.StringIO(text or ",".join(self._columns), newline="").readlines()
        columns = tuple(first.strip("\ufeff\r\n").split(","))
        if columns not in (COLUMNS, _WITH_OBJECTIVE):
            raise InputError(f"{self.path} holds something else: choose another folder with -o")
        self._columns = max(columns, self._columns, key=len)
        done, kept = dict[Trial, Measure](), [write_csv(self._columns, [])]
        for number, line in enumerate(lines, 2):
            try:
                row = dict(zip(columns, next(csv.reader([line])), strict=True))
                if len(row["key"]) != _KEY_LENGTH:
                    raise ValueError
                trial = self._trial_of(row["key"], dict(json.loads(row["parameters"])))
                if not row["error"]:
                    measure = Measure(
                        float(row.get("objective", row["length"])), float(row["seconds"])
                    )
                    done |= {trial: measure} if trial else {}
            except (ValueError, TypeError, csv.Error):
                if line.strip() and line.endswith("\n"):
                    raise InputError(f"{self.path}, line {number}: the row is damaged") from None
                continue
            if columns != self._columns:
                line = line.replace(row["key"], f"{row['length']},{row['key']}")
            self.other_rows += trial is None
            if not (row["error"] and trial):
                kept.append(line if line.endswith("\n") else line + "\r\n")
        if "".join(kept) != text:
            write_file(self.path, "".join(kept))
        return done

    def _trial_of(self, key: str, parameters: Mapping[str, Any]) -> Trial | None:
        """Find a row's trial. Up to 0.2.0, a key held all the parameters that its row lists."""
        for names in ((), tuple(parameters)):
            if names not in self._trials:
                able = (trial for trial in self._keys if trial.parameters.keys() >= {*names})
                self._trials[names] = {self._key(trial, names): trial for trial in able}
            if trial := self._trials[names].get(key):
                same_defaults = parameters.items() <= trial.parameters.items()
                return trial if same_defaults else None
        return None

    def _key(self, trial: Trial, even_at_default: Collection[str] = ()) -> str:
        """Digest a trial. Its threads count only under a time limit.

        The key begins with a letter, so that no spreadsheet takes it for a number.
        """
        defaults = _defaults(trial.algorithm)
        parameters = {
            name: value
            for name, value in trial.parameters.items()
            if name in even_at_default or value != defaults[name]
        }
        threads = trial.threads if trial.limits.time_limit else None
        facts = [trial.problem, self._digests[trial.problem], trial.configuration, trial.algorithm]
        run = [parameters, trial.seed, trial.limits.stated(), threads]
        text = json.dumps([*facts, *run, *map(self._fingerprint, trial.code)], sort_keys=True)
        return f"k{hashlib.sha256(text.encode()).hexdigest()}"[:_KEY_LENGTH]


@contextmanager
def open_results_file(study: Study, folder: Path) -> Iterator[ResultsFile]:
    """Open the file for this process alone. Trouble with the disk becomes an `InputError`."""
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
    wanted, data = problem.constraints, problem.routing.data
    asked = {name: getattr(wanted, name) for name in _ALWAYS_IN_A_DIGEST} | wanted.stated()
    facts = json.dumps([problem.metric.value, cities.shape, asked]).encode() + cities.tobytes()
    if data:
        facts += json.dumps([list(data.figures), data.before, data.time_unit]).encode()
        facts += b"".join(values.tobytes() for values in data.figures.values())
    return hashlib.sha256(facts).hexdigest()


@cache
def _defaults(algorithm: str) -> dict[str, Any]:
    declared = type(next(iter(solver_named(algorithm).presets.values())))
    return {name: field.default for name, field in declared.model_fields.items()}
