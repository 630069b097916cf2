"""The individuals of a population, an island at a time."""

from collections.abc import Sequence

from textual import events
from textual.binding import Binding

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.reduction.transform import to_problem_tour
from gentsp_tui.model.text import format_gap, format_length
from gentsp_tui.runs.run import Run
from gentsp_tui.solvers.explaining.population import ListedPopulation
from gentsp_tui.tui.widgets.tables.table import Column, Table

_COLUMNS = (
    Column("#"),
    Column("Length"),
    Column("Gap"),
    Column("Note", min_width=len("from 2:")),  # A first migrant then shifts no tour.
    Column("Tour", text=True),
)


class PopulationTable(Table):
    BINDINGS = [
        Binding("left", "island(-1)", "Previous island"),
        Binding("right", "island(1)", "Next island"),
    ]

    def __init__(self) -> None:
        super().__init__("Press s to breed a population.", id="population")
        self.island = 0
        self.browsing = False
        """While this is true, the map draws the selected individual and not the best tour."""
        self._chosen = False
        self._run: Run | None = None
        self._islands: Sequence[ListedPopulation] = ()

    def show_islands(self, run: Run | None, islands: Sequence[ListedPopulation]) -> None:
        self._run, self._islands = run, islands
        self.island = min(self.island, max(len(islands) - 1, 0))
        if len(islands) > 1:
            self.set_frame(f"Island {self.island + 1} of {len(islands)}", [("◂ ▸", Ink.MUTED)])
        else:
            self.set_frame("Population")
        self.show(_COLUMNS, len(islands[self.island].costs) if islands else 0, self._individual)

    def selected(self) -> tuple[Cities, str] | None:
        """Give the tour to draw while the user browses, and its title."""
        if not (self.browsing and self._islands):
            return None
        return self._tour(self.cursor), f"Tour {self.cursor + 1}"

    def action_island(self, direction: int) -> None:
        if self._islands:
            self.island = (self.island + direction) % len(self._islands)
            self.show_islands(self._run, self._islands)
            self.action_rows(0)

    def action_rows(self, count: int) -> None:
        self.browsing, self._chosen = True, True
        super().action_rows(count)

    def on_focus(self, _: events.Focus) -> None:
        self._chosen, self.browsing = self.browsing, True
        self.post_message(self.Moved())

    def on_blur(self, _: events.Blur) -> None:
        """Whoever only passes through gets the best tour back."""
        self.browsing &= self._chosen
        self.post_message(self.Moved())

    def _tour(self, index: int) -> Cities:
        assert self._run is not None
        return to_problem_tour(self._run.plan.problem, self._islands[self.island].tours[index])

    def _individual(self, index: int) -> list[str]:
        assert self._run is not None
        length = self._run.instance.length(int(self._islands[self.island].costs[index]))
        problem = self._run.plan.problem
        figures = (
            format_length(length, problem.unit),
            format_gap(problem.gap_percent(length)) or "-",
        )
        cities = self._tour(index)[: self.size.width // 3].tolist()
        notes = self._islands[self.island].notes
        note = f"{notes[index]}:" if index in notes else ""  # The colon parts it from the cities.
        return [str(index + 1), *figures, note, " ".join(map(str, cities))]
