"""The stages of the step that is on the screen, worked out on a thread."""

from collections.abc import Callable

from gentsp_tui.model.text import printable
from gentsp_tui.runs.explained_step import ExplainedStep, explain
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.run import Run
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.tables.populations import PopulationTable
from gentsp_tui.tui.widgets.tables.stages import StageTable

_NO_STEP = "n takes a step, which opens here."


class Explainer:
    def __init__(self, population: PopulationTable, arrived: Callable[[], None]) -> None:
        self.table, self._population, self._arrived = StageTable(), population, arrived
        self.city = -1
        """Stages that are about one city are about this one. -1 leaves the choice open."""
        self._wanted: tuple[Run | None, Snapshot | None] | None = None
        self._explained: tuple[object, ...] = ()
        self._working = False

    @property
    def step(self) -> ExplainedStep | None:
        return self.table.step

    def has(self, snapshot: Snapshot | None) -> bool:
        """Say whether the table shows the stages that are wanted of this snapshot."""
        asked = self._wanted is not None and self._wanted[1] is snapshot
        return asked and not self._working and self._explained == self._subject()

    @property
    def stages_left(self) -> int:
        return len(self.step.stages) - 1 - self.table.cursor if self.step else 0

    def follow(self, run: Run | None, snapshot: Snapshot | None) -> None:
        """Keep the table on the last step of this snapshot."""
        self._wanted = run, snapshot
        if not self._working and not self.has(snapshot):
            self._working = True
            self.table.show_busy()
            self.table.run_worker(self._explain(run, snapshot))

    def forget(self) -> None:
        self._wanted, self._explained, self.city = None, (), -1
        self.table.cursor = 0
        self.table.show_step(None, _NO_STEP)

    def turn(self, direction: int, cities: int) -> None:
        """Go to another tour of the population, or to another city."""
        if self._is_of_a_tour:
            self._population.action_rows(direction)
        elif self.city >= 0 and self._wanted:
            self.city = (self.city + direction) % cities
            self.follow(*self._wanted)

    @property
    def _is_of_a_tour(self) -> bool:
        run = self._wanted and self._wanted[0]
        return bool(run and run.plan.solver.population_name)

    def _subject(self) -> tuple[object, ...]:
        run, snapshot = self._wanted or (None, None)
        steps = snapshot and (snapshot.steps, len(snapshot.history))
        return run, steps, self._population.island, self._population.cursor, self.city

    async def _explain(self, run: Run | None, snapshot: Snapshot | None) -> None:
        """Work out the stages of one step, and then those of any other that is wanted by then."""
        subject, population = self._subject(), self._population
        step, otherwise = None, _NO_STEP
        if run is not None and snapshot is not None:
            which = population.island, population.cursor if population.browsing else self.city
            try:
                step = await off_screen(self.table.app, explain, run, snapshot, *which, saying="")
                otherwise = _why_no_stages(snapshot)
            except Exception as error:  # As in a step, a solver's bug must not take the screen.
                otherwise = printable(f"Cannot open this step: {error}")
        self._working = False
        if self._wanted and self._wanted[0] is run:
            self._show(step, otherwise, subject)
        if self._wanted:
            self.follow(*self._wanted)

    def _show(
        self, step: ExplainedStep | None, otherwise: str, subject: tuple[object, ...]
    ) -> None:
        self._explained = subject
        if step and step.rank is not None and subject == self._subject():
            if self._is_of_a_tour:
                self._population.cursor = step.rank
                self._population.redraw()
            else:
                self.city = step.rank
            self._explained = self._subject()
        one_of = "tour" if self._is_of_a_tour else "city" if self.city >= 0 else ""
        self.table.show_step(step, otherwise, one_of)
        self._arrived()


def _why_no_stages(snapshot: Snapshot) -> str:
    if snapshot.ending is None:
        return "That step changed no tour. n takes another." if snapshot.steps else _NO_STEP
    if not snapshot.steps:
        return "This run ended without a step. Other solvers, such as geni, take some."
    if snapshot.timeline:
        return "No step here changed the tour."
    return "Steps are not stored: R in tab 6 replays the run."
