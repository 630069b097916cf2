"""The parts of a request to VROOM: its objects with their checked values, matrices and vehicles."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.fleet.vehicles import ALWAYS, Break, Tables, Vehicle, Window, profile_named
from gentsp_tui.model.routing.windows import united
from gentsp_tui.model.text import quoted, whole_if_possible
from gentsp_tui.model.validation.checks import as_reals

_LABELS = {"id", "description"}
_USUAL_PER_HOUR = 3600


class Part:
    """One object of the request. It notes which keys are read, so that none is lost unsaid."""

    def __init__(self, values: Any, name: str) -> None:
        if not isinstance(values, dict):
            raise InputError(f"{name} is {quoted(str(values))}, and not an object")
        self.values: dict[str, Any] = {k: v for k, v in values.items() if v is not None}
        self.name = name
        self._read: dict[str, bool] = {}
        self._children: list[Part] = []

    def take(self, key: str, noted: bool = True) -> Any:
        self._read[key] = noted
        return self.values.get(key)

    def part(self, key: str, optional: bool = False) -> "Part":
        values = self.take(key)
        if values is None and not optional:
            raise InputError(f"{quoted(self.name)} has no {key}")
        return self._child({} if values is None else values, key, self.name if optional else "")

    def parts(self, key: str, kind: str) -> Iterator["Part"]:
        return (self._child(each, kind, "", n) for n, each in enumerate(self._list(key), 1))

    def amount(self, key: str, otherwise: float, noted: bool = True) -> float:
        value = self.take(key, noted)
        return otherwise if value is None else self._number(value, key)

    def amounts(self, key: str) -> tuple[float, ...]:
        values = self.take(key)
        values = values if isinstance(values, list) else [] if values is None else [values]
        return tuple(self._number(each, key) for each in values)

    def words(self, key: str) -> tuple[str, ...]:
        return tuple(sorted(set(map(str, self._list(key)))))

    def window(self, ends: Any) -> Window:
        if not isinstance(ends, list) or len(ends) != 2:
            raise InputError(f"a time window of {quoted(self.name)} is not two numbers")
        opens, closes = (self._number(each, "time window") for each in ends)
        if opens > closes:
            raise InputError(f"a time window of {quoted(self.name)} ends before it starts")
        return opens, closes

    def windows(self, key: str) -> list[Window]:
        return united(map(self.window, self._list(key)))

    def account(self) -> tuple[list[str], list[str]]:
        """List the keys here and below that were used, and those that were not."""
        given = [key for key in self.values if key not in _LABELS]
        used = [key for key in given if self._read.get(key)]
        unused = [key for key in given if key not in self._read and self.values[key]]
        for more, others in (each.account() for each in self._children):
            used += more
            unused += others
        return list(dict.fromkeys(used)), sorted(set(unused))

    def _child(self, values: Any, kind: str, name: str, place: int | str = "") -> "Part":
        if isinstance(values, dict) and not name:
            name = str(values.get("description") or f"{kind} {values.get('id', place)}".strip())
        self._children.append(Part(values, name or f"a {kind}"))
        return self._children[-1]

    def _list(self, key: str) -> list[Any]:
        if not isinstance(values := self.take(key) or [], list):
            raise InputError(f"the {key} of {quoted(self.name)} are not a list")
        return values

    def _number(self, value: Any, key: str) -> float:
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not 0 <= number < 2**53:
            found = quoted(str(value))
            raise InputError(
                f"{quoted(self.name)} has {found} in its {key}, for a number from 0 up"
            )
        return whole_if_possible(number)


def _profile_of(vehicle: Part) -> str:
    return profile_named(str(vehicle.take("profile") or ""))


def read_tables(request: Part, vehicles: Sequence[Part]) -> dict[str, Tables]:
    """Give the matrices of each profile that a vehicle has, if the request has any at all."""
    matrices, plain = request.part("matrices", optional=True), request.take("matrix")
    parts = {}
    for name in matrices.values:
        parts[profile_named(name)] = matrices.part(name, optional=True)
        matrices.take(name, noted=False)
    if plain is not None:
        parts.setdefault("car", Part({"durations": plain}, "the request"))
    known = {name: _tables(name, each) for name, each in parts.items()}
    tables = {}
    for vehicle in vehicles if known else ():
        profile = _profile_of(vehicle)
        tables[profile] = known.get(
            profile or "car", None if profile else next(iter(known.values()))
        )
        if tables[profile] is None:
            name = quoted(str(vehicle.values["profile"]))
            raise InputError(
                f"the request has no matrix for {name}, the profile of {quoted(vehicle.name)}"
            )
    return {profile: each for profile, each in tables.items() if each}


def _tables(profile: str, part: Part) -> Tables:
    def table(key: str) -> Reals | None:
        if (rows := part.take(key)) is None:
            return None
        values, size = as_reals(rows), len(part.values["durations"])
        if values.shape != (size, size) or not ((values >= 0) & (values < 2**53)).all():
            raise InputError(
                f"the {key} of {quoted(profile)} are not {size} × {size} numbers from 0 up"
            )
        return values

    if not isinstance(part.values.get("durations"), list):
        raise InputError(f"the matrices of {quoted(profile)} have no durations")
    seconds, metres, costs = map(table, ("durations", "distances", "costs"))
    assert seconds is not None
    return Tables(seconds, None if metres is None else metres / 1000, costs)


def read_vehicles(parts: Sequence[Part], tables: Mapping[str, Tables], loads: int) -> list[Vehicle]:
    """Read all but their ends. The tasks have so many kinds of load."""
    vehicles = [_vehicle(each, tables.get(_profile_of(each))) for each in parts]
    for own, count in Counter(each.id for each in vehicles if each.id is not None).items():
        if count > 1 and len({each.anonymous for each in vehicles if each.id == own}) > 1:
            raise InputError(f"more than one vehicle has the id {own!r}")
    for each in vehicles if any(each.capacity for each in vehicles) else ():
        if len(each.capacity) < loads:
            raise InputError(
                f"{quoted(each.name)} has no capacity for load {len(each.capacity) + 1}"
            )
    names = Counter(each.name.casefold() for each in vehicles)
    # By default the cost is the time, which is then the problem's own measure of a leg.
    usual = {
        (e.fixed_cost, e.cost_per_km, e.cost_per_hour, e.cost_per_service_hour) for e in vehicles
    }
    same_pace = tables or len({each.speed_factor for each in vehicles}) == 1
    is_free = usual == {(0, 0, _USUAL_PER_HOUR, 0)} and same_pace
    return [
        replace(
            each,
            name=each.name if names[each.name.casefold()] == 1 else f"{each.name} ({number})",
            capacity=each.capacity[:loads],
            cost_per_hour=0.0 if is_free else each.cost_per_hour,
        )
        for number, each in enumerate(vehicles, 1)
    ]


def _vehicle(part: Part, tables: Tables | None) -> Vehicle:
    costs = part.part("costs", optional=True)
    shift = part.take("time_window")
    name = quoted(part.name)
    per_hour = costs.amount("per_hour", _USUAL_PER_HOUR)
    if tables and tables.costs is not None:
        if per_hour != _USUAL_PER_HOUR:
            raise InputError(f"{name} has both a cost per hour and a matrix of costs")
        per_hour = 0.0
    vehicle = Vehicle(
        name=part.name,
        id=part.values.get("id") if isinstance(part.values.get("id"), int | str) else None,
        type=str(part.take("type") or ""),
        profile=_profile_of(part),
        capacity=part.amounts("capacity"),
        skills=part.words("skills"),
        shift=ALWAYS if shift is None else part.window(shift),
        breaks=tuple(map(_break, part.parts("breaks", "break"))),
        speed_factor=part.amount("speed_factor", 1.0),
        max_stops=part.amount("max_tasks", math.inf),
        max_driving=part.amount("max_travel_time", math.inf),
        max_length=part.amount("max_distance", math.inf) / 1000,
        fixed_cost=costs.amount("fixed", 0.0),
        cost_per_hour=per_hour,
        cost_per_km=costs.amount("per_km", 0.0),
        cost_per_service_hour=costs.amount("per_task_hour", 0.0),
    )
    if vehicle.speed_factor < 1e-6:
        raise InputError(f"the speed_factor of {name} is not above 0")
    if tables and tables.km is None and (vehicle.cost_per_km or vehicle.max_length < math.inf):
        raise InputError(
            f"{name} has a cost or a limit for its distance, and no matrix of distances"
        )
    return vehicle


def _break(part: Part) -> Break:
    return Break(
        duration=part.amount("service", 0),
        windows=tuple(part.windows("time_windows")) or (ALWAYS,),
        max_load=part.amounts("max_load"),
        id=part.values.get("id") if isinstance(part.values.get("id"), int | str) else None,
        description=str(part.values.get("description", "")),
    )
