"""The best solution as a list of stops, with the user's own columns where there is room."""

from collections.abc import Sequence

import numpy as np
from textual.binding import Binding

from gentsp_tui.formats.tables.columns.own_columns import own_places
from gentsp_tui.formats.tables.sheet import cell_at
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.wording import breaks_after, shown_load
from gentsp_tui.model.text import decimals_for, format_length, printable
from gentsp_tui.tui.widgets.tables.table import Column, Table

_LEG_FIGURES = 3
_MOST_OWN_COLUMNS = 12


class StopTable(Table):
    BINDINGS = [
        Binding("left", "route(-1)", "To the route before"),
        Binding("right", "route(1)", "To the next route"),
    ]

    def __init__(self) -> None:
        super().__init__("Press s to find a route.", id="stop-list")
        self._evaluation: Evaluation | None = None
        self._cities = self._firsts = np.empty(0, np.int64)

    def show_evaluation(self, problem: Problem, evaluation: Evaluation | None) -> None:
        """The stops that are left out come last."""
        self.set_frame("Stops")
        if evaluation is None:
            self._evaluation = None
            self.show((), 0, lambda _: ())
        elif evaluation is not self._evaluation:
            routes, self._evaluation = evaluation.solution.routes, evaluation
            self._cities = np.concatenate([*routes, evaluation.left_out])
            self._firsts = np.cumsum([0, *map(len, routes)])
            self.is_marked = lambda row: int(self._cities[row]) in problem.doubted
            self.show(_columns(problem), len(self._cities), self._stop)

    @property
    def city(self) -> int:
        return int(self._cities[self.cursor])

    @property
    def route(self) -> int:
        """The place of the cursor's route among the routes. What is left out comes after them."""
        return int(np.searchsorted(self._firsts, self.cursor, "right")) - 1

    @property
    def vehicle(self) -> int | None:
        routes = self._evaluation.routes if self._evaluation else []
        return routes[self.route].number if self.route < len(routes) else None

    def selected(self) -> int | None:
        """Give the city to mark on the map, while the table has the focus."""
        return self.city if self.has_focus and self._evaluation else None

    def go_to(self, city: int) -> None:
        for row in np.flatnonzero(self._cities == city)[:1].tolist():
            self.cursor = row
            self.redraw()

    def action_route(self, direction: int) -> None:
        if self._evaluation is not None:
            number = (self.route + direction) % len(self._evaluation.routes)
            self.action_rows(int(self._firsts[number]) - self.cursor)

    def _stop(self, row: int) -> list[str]:
        assert self._evaluation is not None
        evaluation, problem, city = (
            self._evaluation,
            self._evaluation.problem,
            int(self._cities[row]),
        )
        number = int(np.searchsorted(self._firsts, row, "right")) - 1
        own = own_cells(problem, city)
        if number == len(evaluation.solution.routes):
            blanks = [""] * (len(self._columns) - len(own) - 3)
            return ["×", problem.label(city), "left out", *blanks, *own]
        place, route = row - int(self._firsts[number]), evaluation.solution.routes[number]
        driven = place < len(evaluation.routes[number].legs)
        stop = f"{number + 1}.{place + 1}" if problem.routing.salesmen > 1 else str(place + 1)
        name, own_route = problem.label(city), evaluation.routes[number]
        if evaluation.solution.vehicles and not place:
            name = f"{evaluation.name_of(number)}: {name}"
        elif own_route.is_a_reload[place]:
            name = f"Reload: {name}"
        elif city in problem.day.hours or city in problem.day.pins:
            name = f"{'✓' if city in problem.day.hours else '◆'} {name}"
        cells = [stop, name, _leg(evaluation, number, place) if driven else ""]
        if paths := problem.travel.paths:
            ends = route.take([place, place + 1], mode="wrap")
            passed = paths.between(*ends.tolist()) if driven else []
            cells.append(" → ".join(map(problem.label, passed)))
        if problem.routing.has_times:
            arrival, start, leaving, *_ = evaluation.schedules[number]
            cells += (
                problem.routing.shown_time(times[place]) for times in (start, arrival, leaving)
            )
        if problem.routing.has_loads:
            cells.append(shown_load(evaluation, number, place))
        if any(each.breaks for each in problem.routing.vehicles):
            cells.append(breaks_after(own_route, place))
        return cells + own


def _leg(evaluation: Evaluation, number: int, place: int) -> str:
    """Write a leg's length with the decimals that suit the mean leg."""
    problem, distance = evaluation.problem, float(evaluation.legs[number][place])
    if problem.time_unit or problem.travel.whole or not np.isfinite(distance):
        return format_length(distance, problem.time_unit)
    mean = evaluation.length / len(evaluation.solution.tour)
    return f"{distance:,.{decimals_for(mean * (1 + 1e-9), _LEG_FIGURES)}f}"


def _columns(problem: Problem) -> list[Column]:
    instance = problem.routing
    columns = [
        Column("#"),
        Column("City", text=True),
        Column("Next km" if problem.unit == "km" else "To next"),
    ]
    if problem.constraints.revisit:
        columns.append(Column("Via", text=True))
    if instance.has_times:
        columns += [Column("Start"), Column("Arrival", spare=True), Column("Leaving", spare=True)]
    if instance.has_loads:
        columns.append(Column("Load" if instance.has_plain_loads else "Aboard", spare=True))
    if any(each.breaks for each in instance.vehicles):
        columns.append(Column("Then a break", text=True, spare=True))
    return columns + own_columns(problem)


def own_columns(problem: Problem, without: Sequence[int] = ()) -> list[Column]:
    """List the columns of the user's table that say more than a name and a place."""
    header = problem.origin.header
    places = (place for place in own_places(problem)[:_MOST_OWN_COLUMNS] if place not in without)
    return [Column(printable(header[place]), text=True, spare=True) for place in places]


def own_cells(problem: Problem, city: int, without: Sequence[int] = ()) -> list[str]:
    places = [place for place in own_places(problem)[:_MOST_OWN_COLUMNS] if place not in without]
    row = problem.origin.rows[city] if places else ()
    return [cell_at(row, place).strip() for place in places]
