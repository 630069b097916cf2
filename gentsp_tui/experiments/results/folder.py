"""Writing a study's folder. A run's tour, history and row are added as it ends, in that order."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from gentsp_tui.experiments.results.keys import KEY_LENGTH, Keys
from gentsp_tui.experiments.results.records import Outline
from gentsp_tui.experiments.results.rows import (
    FIGURES,
    FIRST_COLUMNS,
    HISTORY,
    HISTORY_HEADER,
    OUTLINE,
    RUNS,
    TOURS,
    StoredOutline,
    columns_of,
    lines_of,
    read_outline,
    rows_of,
)
from gentsp_tui.experiments.running.executor import Ended
from gentsp_tui.experiments.running.trial import Trial
from gentsp_tui.experiments.studies.study import Study
from gentsp_tui.formats.files.writing import replacing, write_file
from gentsp_tui.formats.text.tabulating import csv_lines
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.randomness.seeds import format_seed
from gentsp_tui.model.text import printable
from gentsp_tui.runs.store.locking import try_lock
from gentsp_tui.runs.store.stored_runs import RUN_FORMAT

_OUR_COLUMNS = (*FIRST_COLUMNS, "objective", "evaluations", "key")


class ResultsFolder:
    """No finished run is ever deleted. A failed run of this study is, for it is tried again."""

    def __init__(self, study: Study, folder: Path) -> None:
        self.path, self._version = folder, version("gentsp-tui")
        self._keys, self._outline = Keys(study), Outline.of(study)
        self._varied = {
            name: f"parameter_{name}" if name in _OUR_COLUMNS else name
            for name in self._outline.varied
        }
        try:
            found, _ = columns_of(folder / RUNS), columns_of(folder / HISTORY)
            read_outline(folder / OUTLINE)
        except InputError as error:
            raise InputError(f"{error}: choose another folder with -o") from None
        self._columns = self._widened(found, study)
        done, kept = self._tidy_the_runs(found)
        self._tidy_the_history(kept)
        self.left = [trial for trial in study.trials if trial not in done]
        """These trials have yet to be run."""
        keys = [done.get(trial) or key for trial, key in self._keys.of.items()]
        stored = StoredOutline(**dict(self._outline), format=RUN_FORMAT, keys=keys)
        write_file(folder / OUTLINE, stored.model_dump_json())
        (folder / TOURS).mkdir(exist_ok=True)

    def add(self, ended: Sequence[Ended]) -> None:
        history: list[Sequence[object]] = []
        for trial, outcome in ended:
            key = self._keys.of[trial]
            history += ((*trial.which, *each, key) for each in outcome.history)
            if outcome.tour:
                Path(self.path, TOURS, f"{key}.tour").write_bytes(
                    outcome.tour.encode(errors="replace")
                )
        self._append(HISTORY, history)
        self._append(RUNS, [self._row(each) for each in ended])

    def _append(self, name: str, rows: Sequence[Sequence[object]]) -> None:
        if rows:
            with (self.path / name).open("ab") as file:
                file.write(csv_lines(rows).encode(errors="replace"))

    def _row(self, ended: Ended) -> list[object]:
        trial, outcome = ended
        cells = self._settings_of(trial) | {
            "problem": trial.problem,
            "configuration": trial.configuration,
            "algorithm": trial.algorithm,
            "seed": format_seed(trial.seed),
            "error": printable(outcome.error),
            "parameters": json.dumps(trial.parameters),
            "version": self._version,
            "key": self._keys.of[trial],
        }
        if figures := outcome.figures:
            cells |= {
                name: getattr(figures, name) for name in (*FIGURES, "objective", "evaluations")
            }
        return [cells.get(name) for name in self._columns]

    def _settings_of(self, trial: Trial) -> dict[str, object]:
        varied = self._outline.configurations[trial.configuration].varied
        return {self._varied[name]: _on_one_line(value) for name, value in varied.items()}

    def _widened(self, found: Sequence[str], study: Study) -> tuple[str, ...]:
        """A file from 0.3.0 or before gains no column that 0.3.0 would not have given it."""
        routings = [each.routing for each in study.problems.values()]
        wanted = (
            ["objective"]
            if any(r.balances or r.has_prizes or r.minimises_cost for r in routings)
            else []
        )
        if not found or "evaluations" in found:
            wanted += ["evaluations", *self._varied.values()]
        return (*dict.fromkeys([*FIRST_COLUMNS, *found[:-1], *wanted]), "key")

    def _tidy_the_runs(self, found: Sequence[str]) -> tuple[dict[Trial, str], set[str]]:
        """Return the key of each trial that is done, and the keys of all the finished runs."""
        path, done, kept = self.path / RUNS, dict[Trial, str](), set[str]()

        def rows() -> Iterator[Sequence[object]]:
            for row in rows_of(path):
                trial = self._keys.trial_of(row.key, row.parameters, row.cells["version"])
                if trial and row.record[:2] != trial.which[:2]:  # Someone has edited the names.
                    trial = None
                if not row.record.error:
                    kept.add(row.key)
                    done.update({trial: row.key} if trial else {})
                if not (row.record.error and trial):
                    cells = (
                        self._settings_of(trial)
                        if trial
                        else {n: _on_one_line(v) for n, v in row.parameters.items()}
                    )
                    cells = (
                        cells | {"objective": row.cells["length"], "evaluations": None} | row.cells
                    )
                    yield [cells.get(name) for name in self._columns]

        count = sum(1 for _ in rows())
        ends = [line.endswith("\n") for line in lines_of(path)]
        if tuple(found) != self._columns or len(ends) != count + 1 or not all(ends):
            self._rewrite(RUNS, self._columns, (csv_lines([row]) for row in rows()))
        return done, kept

    def _tidy_the_history(self, kept: set[str]) -> None:
        """Drop the history of any run that was cut off before it had its row."""
        path = self.path / HISTORY

        def is_kept(line: str) -> bool:
            return line.rstrip()[-KEY_LENGTH:] in kept

        others = sum(not (is_kept(line) and line.endswith("\n")) for line in lines_of(path))
        if others != 1:  # The header is one.
            own = (f"{line.rstrip()}\n" for line in lines_of(path) if is_kept(line))
            self._rewrite(HISTORY, HISTORY_HEADER, own)

    def _rewrite(self, name: str, header: Sequence[str], lines: Iterable[str]) -> None:
        """A spreadsheet needs a mark at the start of the file, if any of it is not ASCII."""
        names = [*self._outline.problems, *self._outline.configurations, *header]
        with replacing(self.path / name) as file:
            file.write(("" if "".join(names).isascii() else "\ufeff").encode())
            file.write(csv_lines([header]).encode())
            file.writelines(line.encode(errors="replace") for line in lines)


def _on_one_line(value: object) -> object:
    return printable(value) if isinstance(value, str) else value


def folder_for(file: Path, ending: str = "results") -> Path:
    """By default a study's folder lies in the working folder, and is named after its file."""
    return Path(f"{file.stem}-{ending}")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Take the folder for this process alone. Trouble with the disk becomes an `InputError`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        handle = os.open(folder, os.O_RDONLY)
        try:
            if not try_lock(handle):
                raise InputError(f"another experiment is writing in {folder}")
            yield
        finally:
            os.close(handle)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
