"""A study at work on all the cores, watched from the app."""

import threading
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from gentsp_tui.experiments.results.folder import ResultsFolder, locked
from gentsp_tui.experiments.results.reading import read_results
from gentsp_tui.experiments.results.records import Outline, Record, Results
from gentsp_tui.experiments.running.local import LocalExecutor
from gentsp_tui.experiments.studies.study import Study
from gentsp_tui.model.errors import InputError


class StudyRun:
    """Any thread may read it. With a folder, it skips and adds rows as `gentsp experiment` does."""

    def __init__(self, results: Results, study: Study | None, folder: Path | None) -> None:
        self.study, self.folder, self._results = study, folder, results
        self.late = self.trouble = ""
        self._stop, self._thread = threading.Event(), threading.Thread()

    @classmethod
    def of(cls, study: Study, folder: Path | None = None) -> "StudyRun":
        return cls(Results(Outline.of(study)), study, folder)

    @classmethod
    def stored(cls, folder: Path) -> "StudyRun":
        """Its file is not known, so it can only be looked at."""
        return cls(read_results(folder), None, folder)

    @property
    def going(self) -> bool:
        return self._thread.is_alive()

    @property
    def counts(self) -> tuple[int, int]:
        """Give the runs that have ended, and all of the study's."""
        return len(self._results.runs), self._results.outline.runs

    @property
    def seconds(self) -> float:
        return sum(run.seconds for run in self._results.runs)

    def results(self) -> Results:
        return replace(self._results, runs=self._results.runs.copy())

    def start(self) -> None:
        if self.study is None:
            raise InputError("these are a study's results: to run more, open its TOML file")
        self._stop.clear()
        self._thread = threading.Thread(
            target=self._work, args=[self.study], name="gentsp-study", daemon=True
        )
        self._thread.start()

    def stop(self) -> None:
        self._stop.set()

    def _work(self, study: Study) -> None:
        self.trouble = ""
        try:
            with ExitStack() as stack:
                self._run(study, stack)
        except InputError as error:
            self.trouble = str(error)
        self.late = ""

    def _run(self, study: Study, stack: ExitStack) -> None:
        folder = None
        if self.folder is not None:
            stack.enter_context(locked(self.folder))
            folder = ResultsFolder(study, self.folder)
            self._results = read_results(self.folder)
        done = {run[:3] for run in self._results.runs}
        executor = stack.enter_context(
            LocalExecutor(study.problems, None, study.threads, silent=True)
        )
        executor.add(trial for trial in study.trials if trial.which not in done)
        while executor.busy and not self._stop.is_set():
            ended = executor.wait()
            if folder is not None:
                folder.add(ended)
            self._results.runs.extend(Record.of(*each) for each in ended)
            self.late = next(iter(executor.late().values()), "")
