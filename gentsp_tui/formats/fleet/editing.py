"""One kind of vehicle as cells that can be edited, and the problem with those cells changed."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gentsp_tui.formats.fleet.headings import BREAK_WINDOW
from gentsp_tui.formats.fleet.table import read_fleet
from gentsp_tui.formats.routing.cells import amount_in
from gentsp_tui.formats.tables.sheet import Sheet
from gentsp_tui.formats.text.numbers import format_number
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.fleet.vehicles import FREE, PROPERTIES, UNSAID, Fleet, Form, Vehicle, Window
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import amended, with_file_constraints
from gentsp_tui.model.routing.stop_data import base_of, numbered
from gentsp_tui.model.routing.times import MINUTES_IN
from gentsp_tui.model.text import format_time, quoted, whole_if_possible

_MOST_VANS = 1000


def fleet_to_edit(problem: Problem) -> Fleet:
    """Vans that the flags describe become one kind, which the flags go on filling in."""
    instance = problem.routing
    if instance.data.fleet:
        return instance.data.fleet
    return Fleet((Vehicle(name="van", count=min(instance.salesmen, _MOST_VANS)),), source="")


def cells_of(problem: Problem, vehicle: Vehicle) -> dict[str, str]:
    """Write each property that a table can have. There is a capacity for each kind of load."""
    instance, unit, stated = problem.routing, fleet_to_edit(problem).time_unit, vehicle.stated()

    def time(value: float) -> str:
        if value == math.inf or not unit:
            return "" if value == math.inf else format_number(value)
        return format_time(60 * MINUTES_IN[unit] * instance.of_the_day(value))

    def window(ends: Window) -> str:
        return "-".join(map(time, ends))

    def place(city: int) -> str:
        if city < 0:
            return {FREE: "free", UNSAID: "yes"}[city]
        return problem.label(city) if problem.names else problem.reference(city)

    writers: dict[Form, Any] = {
        Form.TEXT: str,
        Form.WORDS: "; ".join,
        Form.PLACE: place,
        Form.PLACES: lambda cities: "; ".join(map(place, cities)),
        Form.WINDOWS: window,
        Form.DURATION: time,
        Form.BREAKS: lambda breaks: "; ".join(time(each.duration) for each in breaks),
    }
    cells = {}
    for name, each in ((n, p) for n, p in PROPERTIES.items() if p.help):
        if each.form is Form.LOADS:
            for kind, most in enumerate(instance.capacity_of(vehicle).tolist()):
                cells[numbered(name, kind)] = "" if most == math.inf else format_number(most)
            continue
        value = getattr(vehicle, name)
        is_shown = name in stated or name == "count"
        cells[name] = writers.get(each.form, lambda n: format_number(float(n)))(value) * is_shown
        if each.form is Form.BREAKS:
            cells[BREAK_WINDOW] = "; ".join(window(w) for own in value for w in own.windows)
    return cells


def with_vehicle(
    problem: Problem, place: int, vehicle: Vehicle, cells: Mapping[str, str]
) -> Problem:
    """Make this the kind at `place`, with what the cells change. A count of 0 removes it.

    Only the cells that differ are read, so that nothing is lost that no cell can say.
    """
    if problem.stop_data and not problem.constraints.use_file_constraints:
        raise InputError("a fleet brings the file's constraints with it: switch them on first")
    fleet, old = fleet_to_edit(problem), cells_of(problem, vehicle)
    changed = {name for name in old if cells[name].strip() != old[name]}
    if changed & {"breaks", BREAK_WINDOW}:
        changed |= {"breaks", BREAK_WINDOW}
    names = [name for name in old if name in changed | {"name"} and base_of(name) != "capacity"]
    rows = [[name.replace("_", " ") for name in names], [cells[name].strip() for name in names]]
    timed = bool(fleet.time_unit or problem.routing.time_unit)
    new = read_fleet(problem, Sheet(rows, [0, 1], "array"), "", "row", timed)
    assert new.stop_data.fleet is not None
    read, typed = new.stop_data.fleet, new.stop_data.fleet.kinds[0]
    if fleet.time_unit == "seconds":
        typed = _in_seconds(typed, problem.routing.midnight)
    vehicle = replace(vehicle, **{n: getattr(typed, n) for n in names if n in PROPERTIES})
    if any(base_of(name) == "capacity" for name in changed):
        vehicle = replace(
            vehicle, capacity=_capacity([cells[n] for n in old if base_of(n) == "capacity"])
        )
    others = fleet.kinds[:place] + fleet.kinds[place + 1 :]
    if vehicle.name and any(each.name.casefold() == vehicle.name.casefold() for each in others):
        raise InputError(f"another vehicle is called {quoted(vehicle.name)}")
    fleet = replace(
        fleet,
        kinds=(*others[:place], *[vehicle] * bool(vehicle.count), *others[place:]),
        time_unit=fleet.time_unit or read.time_unit,
        notes=(*fleet.notes, *read.notes),
        added=fleet.added + read.added,
    )
    if not fleet.kinds:
        raise InputError("the fleet needs at least one vehicle")
    new = replace(new, stop_data=replace(new.stop_data, fleet=fleet, edited=True))
    # The fleet now says how many vehicles there are, and what is minimised stays as it was.
    objective = "longest" if problem.routing.balances else problem.constraints.objective
    return amended(with_file_constraints(new), salesmen=None, objective=objective)


def _in_seconds(vehicle: Vehicle, midnight: float) -> Vehicle:
    def dated(window: Window) -> Window:
        return midnight + window[0], midnight + window[1]

    vehicle = vehicle.with_times(lambda minutes: 60 * minutes)
    breaks = (each._replace(windows=tuple(map(dated, each.windows))) for each in vehicle.breaks)
    return replace(vehicle, shift=dated(vehicle.shift), breaks=tuple(breaks))


def _capacity(cells: list[str]) -> tuple[float, ...]:
    try:
        amounts = [
            whole_if_possible(amount_in(c, ".", "")) if c.strip() else math.inf for c in cells
        ]
    except ValueError as error:
        raise InputError(f"the capacity {error}") from None
    return tuple(amounts) if min(amounts) < math.inf else ()
