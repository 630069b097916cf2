"""Cities that are added to a problem, for vehicles that start or end where no stop is."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from gentsp_tui.formats.tables.sheet import cell_at
from gentsp_tui.formats.text.numbers import format_number, parse_number
from gentsp_tui.model.arrays import Integers
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.constraints import renumbered

Point = tuple[float, ...]


def with_cities_added(problem: Problem, places: Mapping[Point, str]) -> Problem:
    """Add a city with its name at each point. They come last, so the others keep their indexes."""
    if not places:
        return problem
    assert problem.points is not None
    origin, count, lines = problem.origin, len(places), problem.origin.source.lines

    def further(numbers: Integers | None) -> Integers | None:
        return None if numbers is None else np.append(numbers, numbers.max() + 1 + np.arange(count))

    rows = [_row(problem, name, point) for point, name in places.items() if origin.header]
    origin = replace(
        origin,
        rows=[*origin.rows, *rows],
        ids=further(origin.ids),
        numbers=further(origin.numbers),
        display=None,
        source=origin.source._replace(lines=[*lines, *[-1] * count] if len(lines) else ()),
        optimum=None,
    )
    return replace(
        problem,
        points=np.vstack([problem.points, list(places)]),
        names=problem.names and [*problem.names, *places.values()],
        stop_data=problem.stop_data.with_cities_added(count),
        origin=origin,
        optimum=None,
    )


def without_added_cities(problem: Problem, count: int) -> Problem:
    if not count:
        return problem
    assert problem.points is not None
    origin, size = problem.origin, problem.size - count
    origin = replace(
        origin,
        rows=origin.rows[:size],
        ids=None if origin.ids is None else origin.ids[:size],
        numbers=None if origin.numbers is None else origin.numbers[:size],
        source=origin.source._replace(lines=origin.source.lines[:size]),
    )
    return replace(
        problem,
        points=problem.points[:size],
        names=problem.names and problem.names[:size],
        constraints=renumbered(problem.constraints, {city: city for city in range(size)}),
        stop_data=problem.stop_data.of_cities(np.arange(size, dtype=np.int32)),
        origin=origin,
    )


def _row(problem: Problem, name: str, point: Point) -> Sequence[str]:
    """Write the name and the coordinates in the columns in which the other rows have theirs."""
    assert problem.points is not None
    origin, row = problem.origin, [""] * len(problem.origin.header)
    texts = [format_number(value).replace(".", origin.decimal) for value in point]
    for place in (each for each in origin.source.used if each < len(row)):
        cells = [cell_at(each, place).strip() for each in origin.rows]
        values = [parse_number(cell, origin.decimal) for cell in cells]
        axes = [text for text, own in zip(texts, problem.points.T, strict=True) if values == [*own]]
        is_the_name = cells == list(problem.names or ())
        row[place] = (
            name if is_the_name else axes[0] if axes else ", ".join(map(format_number, point))
        )
    return row
