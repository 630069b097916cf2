"""Two collections of benchmarks in bare numbers: Li and Lim's shipments, and Cordeau's depots."""

from dataclasses import replace

import numpy as np

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.tables.sheet import Sheet
from gentsp_tui.formats.text.numbers import parse_number
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.fleet.vehicles import MOST_VEHICLES, Fleet, Vehicle
from gentsp_tui.model.origin import Origin, Source
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import with_file_constraints
from gentsp_tui.model.routing.constraints import Constraints
from gentsp_tui.model.routing.stop_data import StopData
from gentsp_tui.model.text import whole_if_possible

_MOST_ROWS = 100_000
_PERIODIC, _DEPOTS, _SITES, _WITH_HOURS = 1, 2, 3, 4
"""The kinds of Cordeau's problems. The last is added to any of the others."""


def read_collection(sheet: Sheet, inspection: Inspection) -> Problem | None:
    """Read a file of either form, or give None if the sheet is neither."""
    if sheet.delimiter not in (" ", "\t") or not 3 < len(sheet) <= _MOST_ROWS:
        return None
    widths = [len(sheet.text_of(row).split()) for row in range(2)]
    if widths not in ([3, 9], [4, 2]):
        return None
    rows = [[parse_number(word) for word in " ".join(row).split()] for row in sheet.rows]
    numbers = [[each for each in row if each is not None and abs(each) < 2**53] for row in rows]
    read = _li_and_lim if widths[0] == 3 else _cordeau
    if numbers != rows or (problem := read(numbers, sheet)) is None:
        return None
    whose = "Li and Lim's" if widths[0] == 3 else "Cordeau's"
    inspection.form, inspection.evidence = "points", f"its lines have the form of {whose} files"
    inspection.row_count = problem.size
    return with_file_constraints(problem)


def _problem(table: Reals, sheet: Sheet, data: StopData) -> Problem:
    """The table has the last rows of the sheet, each of which begins with an id, x and y."""
    lines = sheet.lines[len(sheet) - len(table) :]
    for row in np.flatnonzero(np.any([each < 0 for each in data.figures.values()], axis=0))[:1]:
        raise LineError(lines[row], "a time or a demand is below 0")
    origin = Origin(ids=table[:, 0].astype(np.int64), source=Source(lines=lines))
    return Problem(points=table[:, 1:3].copy(), stop_data=data, origin=origin)


def _li_and_lim(rows: list[list[float]], sheet: Sheet) -> Problem | None:
    """After the vehicles, their capacity and their speed, each row has an id, x, y, a load, a
    window, a service time, and the ids of its pickup and of its delivery.
    """
    (vehicles, capacity, speed), *stops = rows
    if {*map(len, stops)} != {9} or [row[0] for row in stops] != list(range(len(stops))):
        return None
    table, shipments = np.array(stops), []
    for stop, (*_, load, _, _, _, source, onward) in enumerate(stops[1:], 1):
        other = stops[int(source or onward)] if (source or onward) in range(1, len(stops)) else None
        if (
            not other
            or other[8 if source else 7] != stop
            or other[3] != -load
            or (load * source > 0)
        ):
            raise LineError(sheet.lines[stop + 1], "this stop and the other of its pair disagree")
        shipments += [(int(source), stop)] if source else []
    figures = dict(zip(("opens", "closes", "service"), table[:, 4:7].T.copy(), strict=True))
    flags = Constraints(
        salesmen=int(vehicles) or None,
        objective="total",
        capacity=whole_if_possible(capacity),
        speed=speed if speed > 0 and speed != 1 else None,
    )
    figures["demand"] = np.maximum(-table[:, 3], 0.0)
    return _problem(table, sheet, StopData(figures, shipments=tuple(shipments), flags=flags))


def _cordeau(rows: list[list[float]], sheet: Sheet) -> Problem | None:
    """The first line has the kind, and the numbers of vehicles, customers and depots or types.
    Each depot or type has a duration and a capacity. Each row has an id, x, y, a service time, a
    demand, two counts, the depots or types that may serve it, and any window.
    """
    kind, vehicles, customers, count = map(int, rows[0])
    limits, stops, form = rows[1 : 1 + count], rows[1 + count :], kind % _WITH_HOURS
    depots = count if form == _DEPOTS else 1
    if not (
        0 <= kind < 8 and 0 < vehicles * count <= MOST_VEHICLES and len(stops) == customers + depots
    ):
        return None
    if {*map(len, limits)} != {2} or min(map(len, stops)) < 7 or np.min(limits) < 0:
        return None
    if form == _PERIODIC:
        raise LineError(
            sheet.lines[0], "this is Cordeau's periodic problem, and a plan has no days"
        )
    table = np.array([row[:5] + row[-2:] for row in stops])
    roles = ("service", "demand", "opens", "closes")[: 4 if kind >= _WITH_HOURS else 2]
    starts = list(range(customers, len(stops))) if form == _DEPOTS else [0] * count
    word = "depot" if form == _DEPOTS else "type"
    kinds = [
        Vehicle(
            f"{word} {n + 1} van",
            vehicles,
            start,
            capacity=(capacity,),
            max_duration=duration or np.inf,
        )
        for n, (start, (duration, capacity)) in enumerate(zip(starts, limits, strict=True))
    ]
    data = StopData(
        dict(zip(roles, table[:, 3:].T.copy(), strict=False)), fleet=Fleet(tuple(kinds))
    )
    # Each choice is a number with one bit set, and the highest bit is for the first kind.
    names = {2 ** (count - 1 - n): each.name for n, each in enumerate(kinds)}
    choices = [{names.get(each, "") for each in row[7 : 7 + int(row[6])]} for row in stops]
    if form and any(0 < len(each) < count for each in choices):
        data = replace(data, lists={"vehicle": tuple(tuple(sorted(each)) for each in choices)})
    return _problem(table, sheet, data)
