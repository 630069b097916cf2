"""A solution as a table, in CSV or xlsx: a row for each stop, in the order of the visits."""

from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from functools import partial
from typing import Any

import numpy as np

from gentsp_tui.formats.tables.columns.own_columns import Rows, own_columns, typed_columns
from gentsp_tui.formats.text.numbers import format_number
from gentsp_tui.formats.text.tabulating import write_csv
from gentsp_tui.formats.xlsx.writing import check_fits_a_sheet, write_xlsx
from gentsp_tui.model.credits import credits_of
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.solutions.tour import edges_of
from gentsp_tui.model.solutions.wording import breaks_after, load_columns
from gentsp_tui.model.text import format_length, whole_if_possible

INDEX_COLUMN, SALESMAN_COLUMN, VEHICLE_COLUMN = "city_index", "salesman", "vehicle"
LEFT_OUT = "left out"
_FAULTS = "what the plan breaks"
TIME_COLUMNS = ("arrival", "start", "leaving")

Format = Callable[[float], object]


def write_itinerary(evaluation: Evaluation) -> str:
    problem, instance = evaluation.problem, evaluation.problem.routing
    decimal = problem.origin.decimal

    def number(value: float) -> str:
        return format_number(_rounded(value)).replace(".", decimal)

    def distance(value: float) -> str:
        return format_length(value, problem.time_unit) if problem.time_unit else number(value)

    time = instance.shown_time if instance.time_unit else number
    header, rows = _stops(evaluation, *own_columns(problem), distance, time, number)
    return write_csv(header, rows, delimiter=";" if decimal == "," else ",")


def write_itinerary_xlsx(evaluation: Evaluation) -> bytes:
    def in_unit(unit: str) -> Format:
        def cell(value: float) -> object:
            if np.isinf(value):
                return "no road"
            return (
                timedelta(**{unit: problem.routing.of_the_day(value)}) if unit else _rounded(value)
            )

        return cell

    problem = evaluation.problem
    check_fits_a_sheet(sum(map(len, evaluation.solution.routes)) + len(evaluation.left_out))
    formats = in_unit(problem.time_unit), in_unit(problem.routing.time_unit), _rounded
    header, rows = _stops(evaluation, *typed_columns(problem), *formats)
    return write_xlsx("Route", header, rows, credits_of(problem))


def itinerary_records(evaluation: Evaluation) -> list[dict[str, Any]]:
    """A heading that comes twice gets a number, so that no column hides another."""
    header, rows = _stops(
        evaluation, *typed_columns(evaluation.problem), float, float, whole_if_possible
    )
    keys = [
        f"{heading} {count + 1}" if (count := header[:place].count(heading)) else heading
        for place, heading in enumerate(header)
    ]
    return [dict(zip(keys, row, strict=True)) for row in rows]


def _rounded(value: float) -> float:
    return value if value.is_integer() else float(f"{value:.10g}")


def _stops(
    evaluation: Evaluation,
    header: Sequence[str],
    rows: Rows,
    distance: Format,
    time: Format,
    load: Format,
) -> tuple[list[str], Iterator[list[object]]]:
    """Make the header and the rows. A row has its leg to the next, and the distance after it.

    The stops that the plan leaves out come last, but for those that the user skipped.
    """
    problem, instance, paths = (
        evaluation.problem,
        evaluation.problem.routing,
        evaluation.problem.travel.paths,
    )
    unit, routed = "_km" if problem.unit == "km" else "", not problem.reduces_to_a_tour
    whose = [SALESMAN_COLUMN, VEHICLE_COLUMN][: routed + bool(evaluation.solution.vehicles)]
    first = [*whose, "stop", INDEX_COLUMN]
    last = [f"leg{unit}", "running_time" if problem.time_unit else f"running_distance{unit}"]
    if problem.roads:  # It gets the figure that is not minimised too.
        last.append("leg_km" if problem.time_unit else "leg_time")
    kept = _without_an_earlier_export(header, last)
    has_breaks = any(each.vehicle.breaks for each in evaluation.routes)
    last += [*TIME_COLUMNS * instance.has_times, *["break"] * has_breaks]
    last += [*load_columns(evaluation.routes[0]), *["via"] * (paths is not None)]
    last += [_FAULTS] * bool(evaluation.faults)

    def of_route(number: int, route: Route) -> Iterator[list[object]]:
        driven, size = route.legs, len(route.cities)
        legs = np.append(driven, np.zeros(size - len(driven)))
        columns = [map(distance, each.tolist()) for each in (legs, np.cumsum(legs))]
        if problem.roads:
            driving = route.driving
            measure, written = (
                (driving.lengths, load) if problem.time_unit else (driving.times, time)
            )
            other = np.append(route.measured(measure), legs[len(driven) :])
            columns.append(map(written, other.tolist()))
        if instance.has_times:
            columns += (map(time, getattr(route.schedule, name).tolist()) for name in TIME_COLUMNS)
        if has_breaks:
            columns.append(map(partial(breaks_after, route), range(size)))
        columns += (map(load, each.tolist()) for each in load_columns(route).values())
        ends, owner = edges_of(route.cities).tolist(), [number + 1, evaluation.name_of(number)]
        for stop, ((city, onward), *cells) in enumerate(zip(ends, *columns, strict=True), 1):
            line = [*owner[: len(whose)], stop, city, *map(rows[city].__getitem__, kept), *cells]
            if paths is not None:
                passed = paths.between(city, onward) if stop <= len(driven) else []
                line.append(" → ".join(map(problem.label, passed)))
            if evaluation.faults:
                line.append("; ".join(evaluation.faults) if not number and stop == 1 else "")
            yield line

    def lines() -> Iterator[list[object]]:
        for number, route in enumerate(evaluation.routes):
            yield from of_route(number, route)
        left_out = np.setdiff1d(evaluation.left_out, problem.constraints.skip)
        for city in left_out.tolist() if routed else ():
            own = map(rows[city].__getitem__, kept)
            yield [LEFT_OUT, *[None] * len(whose), city, *own, *[None] * len(last)]

    return [*first, *(header[place] for place in kept), *last], lines()


def _without_an_earlier_export(header: Sequence[str], ours: Sequence[str]) -> list[int]:
    """A table that was itself exported has our columns already, for another solution."""
    if INDEX_COLUMN not in header:
        return list(range(len(header)))
    stale = {"stop", INDEX_COLUMN, _FAULTS, *ours}
    after = min(
        (header.index(heading) for heading in ours if heading in header), default=len(header)
    )
    return [
        place
        for place, heading in enumerate(header)
        if heading not in stale
        and (heading, place) not in ((SALESMAN_COLUMN, 0), (VEHICLE_COLUMN, 1))
        and not (
            place > after
            and heading.partition(" ")[0] in (*TIME_COLUMNS, "break", "load", "aboard")
        )
    ]
