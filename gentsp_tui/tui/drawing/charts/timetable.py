"""Routes against the clock: driving, waiting and service, within each stop's hours."""

import math

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.tui.drawing.cells import Cells, Span

DRIVING, WAITING, SERVICE, BREAK, RELOAD = "─-", "·.", "█#", "░z", "▒L"
_MINUTES = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)
_CELLS_FOR_A_TICK = 8


class Timetable:
    """Lines of one width, on a scale from the first departure to the last return."""

    def __init__(self, evaluation: Evaluation, width: int, ascii_only: bool) -> None:
        self._evaluation, self._width, self._ascii = evaluation, max(width, 2), ascii_only
        self._first = min(each.departure for each in evaluation.schedules)
        self._span = (max(each.finish for each in evaluation.schedules) - self._first) or 1.0

    def ticks(self) -> str:
        instance, least = (
            self._evaluation.problem.routing,
            self._span * _CELLS_FOR_A_TICK / self._width,
        )
        power = 10.0 ** math.floor(math.log10(least))
        steps = [power * factor for factor in (1, 2, 5, 10)]
        if instance.time_unit:
            steps = [m * (60.0 if instance.time_unit == "seconds" else 1.0) for m in _MINUTES]
        step = next((each for each in steps if each >= least), steps[-1] * (least // steps[-1] + 1))
        line, first = "", math.ceil(self._first / step)
        for time in (step * (first + count) for count in range(self._width)):
            column, text = self._column(time), instance.shown_time(time)
            if time <= self._first + self._span and len(line) <= column <= self._width - len(text):
                line = f"{line:{column}}{text} "
        return line

    def of_route(self, number: int) -> list[Span]:
        schedule, cells = self._evaluation.schedules[number], Cells(self._width, 1)
        self._fill(
            cells,
            np.array([schedule.departure]),
            np.array([schedule.finish]),
            DRIVING,
            Ink.series(number),
        )
        self._fill_visits(cells, number, slice(self._evaluation.routes[number].has_a_start, None))
        return next(cells.lines())

    def of_stop(self, number: int, place: int) -> list[Span]:
        """Draw the drive to a stop and the visit, with brackets for its hours."""
        instance, schedule = self._evaluation.problem.routing, self._evaluation.schedules[number]
        cells, city = Cells(self._width, 1), self._evaluation.solution.routes[number][place]
        here = slice(place, place + 1)
        self._fill(
            cells,
            np.append(schedule.departure, schedule.leaving)[here],
            schedule.arrival[here],
            DRIVING,
            Ink.series(number),
        )
        self._fill_visits(cells, number, here)
        served = self._column(schedule.start[place])
        opens, closes = instance.opens[city], instance.closes[city]
        if opens > self._first and (column := min(self._column(opens), served - 1)) >= 0:
            cells.write(column, 0, "[", Ink.TEXT)
        column = max(self._column(min(closes, self._first + self._span)), served + 1)
        if closes < self._first + self._span and column < self._width:
            cells.write(column, 0, "]", Ink.TEXT)
        return next(cells.lines())

    def _fill_visits(self, cells: Cells, number: int, places: slice) -> None:
        arrival, start, leaving = (
            times[places] for times in self._evaluation.schedules[number][:3]
        )
        waits = start > arrival
        self._fill(cells, arrival[waits], start[waits], WAITING, Ink.WARNING)
        self._fill(cells, start, leaving, SERVICE, Ink.series(number))
        route = self._evaluation.routes[number]
        reloads = route.is_a_reload[places]
        self._fill(cells, start[reloads], leaving[reloads], RELOAD, Ink.TEXT)
        # A stop shows the breaks on the way to it, and the last one those after it too.
        last, shown = len(route.cities) - 1, range(len(route.cities))[places]
        pauses = [each[1:3] for each in route.schedule.pauses if min(each.leg + 1, last) in shown]
        starts, ends = np.reshape(pauses, (-1, 2)).T
        self._fill(cells, starts, ends, BREAK, Ink.TEXT)

    def _fill(self, cells: Cells, starts: Reals, ends: Reals, symbol: str, ink: Ink) -> None:
        """Fill the cells from each start to its end, and at least one cell for each."""
        for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
            first = self._column(start)
            part = 0, slice(first, max(self._column(end), first + 1))
            cells.characters[part], cells.inks[part] = symbol[self._ascii], ink

    def _column(self, time: float) -> int:
        return min(max(int((time - self._first) / self._span * self._width), 0), self._width - 1)
