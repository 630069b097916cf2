"""A problem's cities as CSV: in the order of a tour, or as they come."""

from collections.abc import Sequence

import numpy as np

from gentsp_tui.formats.text.numbers import format_number
from gentsp_tui.formats.text.tabulating import write_csv
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.problem import Problem

INDEX_COLUMN = "city_index"


def write_itinerary(problem: Problem, tour: Cities) -> str:
    """A row for each stop, with its leg to the next and the distance at the end of that leg."""
    header, rows = _own_columns(problem)
    legs = np.zeros(problem.size)
    legs[: problem.size - problem.route.open] = problem.legs(tour)
    unit = f"_{problem.unit}" if problem.unit else ""
    stops = zip(tour.tolist(), legs.tolist(), np.cumsum(legs).tolist(), strict=True)
    first, last = ["stop", INDEX_COLUMN], [f"leg{unit}", f"running_distance{unit}"]
    # A table that was itself exported has these columns already, for another tour.
    stale = {*first, *last} if INDEX_COLUMN in header else set()
    kept = [place for place, heading in enumerate(header) if heading not in stale]
    decimal = problem.origin.decimal

    def distance(value: float) -> str:
        rounded = value if value.is_integer() else float(f"{value:.10g}")
        return format_number(rounded).replace(".", decimal)

    return write_csv(
        [*first, *(header[place] for place in kept), *last],
        (
            [stop, city, *map(rows[city].__getitem__, kept), distance(leg), distance(total)]
            for stop, (city, leg, total) in enumerate(stops, 1)
        ),
        delimiter=";" if decimal == "," else ",",
    )


def write_points(problem: Problem) -> str:
    return write_csv(*_own_columns(problem))


def _own_columns(problem: Problem) -> tuple[Sequence[str], Sequence[Sequence[str]]]:
    """The user's table, or else the names and coordinates."""
    if problem.origin.header:
        return problem.origin.header, problem.origin.rows
    columns: dict[str, Sequence[str]] = {} if problem.names is None else {"name": problem.names}
    if problem.points is not None:
        axes = ("latitude", "longitude") if problem.geographic else "xyz"
        for axis, values in zip(axes, problem.points.T.tolist(), strict=False):
            columns[axis] = list(map(format_number, values))
    return list(columns), list(zip(*columns.values(), strict=True)) or [()] * problem.size
