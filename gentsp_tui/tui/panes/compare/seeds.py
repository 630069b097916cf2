"""A race over many seeds, and its summary."""

from pathlib import Path

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content
from textual.widgets import Static

from gentsp_tui.experiments.results_file import Measure
from gentsp_tui.experiments.running.trial import Trial, objective_of, plan_of
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import capitalised, printable
from gentsp_tui.runs.headless import Headless
from gentsp_tui.runs.result import SolverError
from gentsp_tui.runs.stopping.rules import STOPPED
from gentsp_tui.tui.dialogs.base import Dialog, Refusal
from gentsp_tui.tui.dialogs.files import file_saver
from gentsp_tui.tui.panes.compare.race import SEEDS, Race
from gentsp_tui.tui.threads import off_screen

_TEST = "p: Mann-Whitney test against the lowest mean, with Holm's correction."


class SeedsDialog(Dialog[None]):
    """The runs go one after another, so that none takes time from another."""

    KEYS = "S saves it as an experiment · Esc closes"
    BINDINGS = [Binding("S", "save", "Save the experiment")]

    def __init__(self, race: Race, problem: Problem) -> None:
        super().__init__(f"{SEEDS} seeds on {problem.name}")
        self._race, self._problem, self._text = race, problem, Static()
        self._saving = Static()
        self._run: Headless | None = None

    def body(self) -> ComposeResult:
        yield self._text
        yield self._saving

    def on_unmount(self) -> None:
        if self._run is not None:
            self._run.loop.abandon(STOPPED)

    @work
    async def on_mount(self) -> None:
        trials, measured, failures = self._race.trials(self._problem), [], {}
        for number, trial in enumerate(trials, 1):
            self._show([f"Run {number} of {len(trials)}: {trial.configuration}, seed {trial.seed}"])
            self._run = Headless(plan_of(trial, self._problem))
            try:
                result = await off_screen(self.app, self._run.run_to_end, saying="")
                objective = objective_of(self._run.loop.plan.problem, result)
                measured.append((trial, Measure(objective, result.seconds)))
            except (InputError, SolverError) as error:
                failures[trial.configuration] = f"{trial.configuration} failed: {error}"
        summary = await off_screen(self.app, self._summary, measured, saying="")
        self._show([*summary, *failures.values()])

    def action_save(self) -> None:
        try:
            text, source = self._race.as_study(self._problem), self._problem.origin.path
        except InputError as error:
            self.app.push_screen(Refusal("Cannot save the experiment", capitalised(str(error))))
            return
        self.app.push_screen(
            file_saver("Save the experiment", "race.toml", text, source), self._saved
        )

    def _saved(self, path: Path | None) -> None:
        if path is not None:
            self._saving.update(Content(printable(f"Saved. To run it: gentsp experiment {path}")))

    def _summary(self, measured: list[tuple[Trial, Measure]]) -> list[str]:
        from gentsp_tui.experiments.summary import summarise, summary_table  # SciPy is slow.

        groups = summarise(measured, {self._problem.name: self._problem})
        legend = [f"{number}  {group.configuration}" for number, group in enumerate(groups, 1)]
        return (
            [*legend, "", *summary_table(groups, self._problem).as_text().splitlines(), "", _TEST]
            if groups
            else []
        )

    def _show(self, lines: list[str]) -> None:
        self._text.update(Content("\n".join(map(printable, lines))))
