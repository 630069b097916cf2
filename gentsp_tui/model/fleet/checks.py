"""Refusing a fleet that contradicts itself or the stops. Each sentence names the row at fault."""

import numpy as np

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.fleet.vehicles import Vehicle
from gentsp_tui.model.statement import Statement
from gentsp_tui.model.text import listed, quoted


def called(vehicle: Vehicle) -> str:
    name = quoted(vehicle.name) if vehicle.name else "the vehicle"
    return f"{name} ({vehicle.row})" if vehicle.row else name


def check_fleet(problem: Statement) -> None:
    instance = problem.routing
    if not len(instance.kinds):
        raise InputError("the fleet has no vehicle")
    for vehicle in instance.vehicles if instance.data.fleet else ():
        _check_vehicle(problem, vehicle)
    for city in instance.stops.tolist() if "vehicle" in instance.roles else ():
        known = {*instance.vehicle_numbers, *(each.name.casefold() for each in instance.vehicles)}
        for name in (n for n in instance.words("vehicle")[city] if n.casefold() not in known):
            names = listed([each.name for each in instance.vehicles if each.name])
            raise InputError(
                f"{problem.called(city)} is for the vehicle {quoted(name)}, which the fleet does "
                f"not have{f': it has {names}' if names else ''}; "
                "if that column is only a note, add --columns vehicle=none"
            )
    limited = max(len(each.capacity) for each in instance.vehicles)
    loaded = (instance.demands + instance.pickups)[:, limited:] if limited else np.zeros((0, 0))
    for city, kind in np.argwhere(loaded > 0)[:1].tolist():
        name = quoted(instance.load_name(limited + kind))
        raise InputError(
            f"{problem.called(city)} has a load of the kind {name}, and no vehicle has a capacity "
            "of that kind: give a column for each kind in a table of vehicles, with --fleet"
        )


def _check_vehicle(problem: Statement, vehicle: Vehicle) -> None:
    shown, (opens, closes) = problem.routing.shown_time, vehicle.shift
    for city in set(vehicle.depots) & set(problem.constraints.skip):
        raise InputError(f"{called(vehicle)} needs {problem.called(city)}, which is skipped")
    if opens > closes:
        raise InputError(
            f"the shift of {called(vehicle)} ends at {shown(closes)}, before it starts at "
            f"{shown(opens)}; write 5 pm as 17:00, and 1 am of the next day as 25:00"
        )
    ready = opens
    for each in vehicle.breaks:
        starts = (max(ready, first) for first, last in each.windows if max(ready, first) <= last)
        ready = next(starts, np.inf) + each.duration
        if ready > closes or ready == np.inf:
            hours = " or ".join(f"from {shown(a)} to {shown(b)}" for a, b in each.windows)
            raise InputError(
                f"{called(vehicle)} has a break of {shown(each.duration)} that begins {hours}, "
                f"which does not fit its shift from {shown(opens)} to {shown(closes)}"
                + (" after its earlier breaks" if each is not vehicle.breaks[0] else "")
            )
