"""The best tour as a list of stops."""

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import decimals_for, format_length
from gentsp_tui.tui.widgets.table import Column, Table

_COLUMNS = (Column("#"), Column("City", text=True), Column("To next"))


class StopTable(Table):
    def __init__(self) -> None:
        super().__init__("Press s to find a route.", id="stops")
        self._tour: Cities | None = None

    def show_tour(self, problem: Problem, tour: Cities | None, length: float) -> None:
        """The legs have as many decimals as their total, `length`, is shown with."""
        decimals = decimals_for(length)

        def stop(place: int) -> list[str]:
            assert tour is not None
            leg = ""
            if place < len(tour) - problem.route.open:
                distance = problem.legs(tour.take([place, place + 1], mode="wrap"))[0]
                leg = f"{distance:,.{decimals}f}" if decimals else format_length(distance)
            return [str(place + 1), problem.label(int(tour[place])), leg]

        self._tour = tour
        self.set_frame("Stops")
        self.show(_COLUMNS, 0 if tour is None else len(tour), stop)

    def selected(self) -> int | None:
        """The city to mark on the map, while the table has the focus."""
        return int(self._tour[self.cursor]) if self.has_focus and self._tour is not None else None
