"""A request to VROOM, with all that its solving mode takes. Its times stay in seconds."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from gentsp_tui.formats.fleet.vroom_parts import Part, read_tables, read_vehicles
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.text.numbers import parse_number
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.cities.map_layout import own_layout
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.fleet.vehicles import FREE, UNSAID, Fleet, Tables, Vehicle
from gentsp_tui.model.origin import Origin, Source
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.account import Entry, left_out
from gentsp_tui.model.routing.asking import with_file_constraints
from gentsp_tui.model.routing.constraints import Constraints
from gentsp_tui.model.routing.stop_data import HOURS, LOADS, StopData, base_of, numbered
from gentsp_tui.model.text import quoted

_MOST_PRIORITY = 100
_REPEATED = ("id", "description", "location", "location_index")


@dataclass(eq=False)
class _City:
    name: str
    place: Any
    """A row of the matrix, or a longitude and a latitude."""
    task: dict[str, Any]
    """What the reply repeats."""
    figures: dict[str, float] = field(default_factory=dict)
    skills: tuple[str, ...] = ()


def is_vroom(nested: Any) -> bool:
    if not isinstance(nested, dict) or not nested.keys() & {"jobs", "shipments"}:
        return False
    lists = [nested.get(key) or [] for key in ("vehicles", "jobs", "shipments")]
    if not all(isinstance(each, list) and all(isinstance(x, dict) for x in each) for each in lists):
        return False
    vehicles, jobs, shipments = lists
    placed = any(
        "location_index" in each or isinstance(each.get("location"), list) for each in jobs
    )
    return bool(vehicles and (placed or not jobs or shipments))


def read_vroom(request: dict[str, Any], inspection: Inspection) -> Problem:
    inspection.evidence = "it is a request to VROOM"
    problem = _Request(Part(request, "the request"), inspection).problem()
    inspection.form, inspection.row_count = (
        "points" if problem.geographic else "matrix",
        problem.size,
    )
    return with_file_constraints(problem)


class _Request:
    def __init__(self, request: Part, inspection: Inspection) -> None:
        self._request, self._inspection = request, inspection
        request.take("options")
        self._vehicles = list(request.parts("vehicles", "vehicle"))
        self._tables = read_tables(request, self._vehicles)
        self._index = "_index" if self._tables else ""

    def problem(self) -> Problem:
        """The first start is city 0, and the other depots follow the tasks. With a matrix, the
        cities are in the order of its rows.
        """
        tasks, pairs = self._tasks()
        depots: dict[Any, _City] = {}
        ends = [[self._depot(v, role, depots) for role in ("start", "end")] for v in self._vehicles]
        leading = [start for start, _ in ends if start][:1]
        cities = [*leading, *tasks, *(each for each in depots.values() if [each] != leading)]
        if self._tables:
            cities.sort(key=lambda each: each.place)
        number: dict[_City | None, int] = {None: FREE, **{city: n for n, city in enumerate(cities)}}
        roles = dict.fromkeys(role for each in cities for role in each.figures)
        figures = {r: np.array([each.figures.get(r, math.nan) for each in cities]) for r in roles}
        kinds = max(
            (int(r.partition(" ")[2] or 1) for r in roles if base_of(r) in LOADS), default=0
        )
        vehicles = [
            replace(each, start=number[start], end=number[end])
            for each, (start, end) in zip(
                read_vehicles(self._vehicles, self._tables, kinds), ends, strict=True
            )
        ]
        flags, vehicles = _common_ends(vehicles)
        problem, tables = self._cities(cities)
        lists: dict[str, Any] = {"task": tuple(tuple(each.task.items()) for each in cities)}
        if any(each.skills for each in cities):
            lists["skills"] = tuple(each.skills for each in cities)
        used, unused = self._request.account()
        data = StopData(
            figures=figures,
            lists=lists,
            shipments=tuple((number[a], number[b]) for a, b in pairs),
            time_unit="seconds",
            flags=flags,
            fleet=Fleet(tuple(vehicles), "seconds", tables=tables),
            account=(*(Entry(key, key) for key in used), *left_out(unused)),
        )
        # One vehicle keeps its ends even if the constraints are declined.
        own = flags if len(vehicles) == 1 else problem.constraints
        return replace(problem, stop_data=data, constraints=own)

    def _tasks(self) -> tuple[list[_City], list[tuple[_City, _City]]]:
        tasks, pairs = [], []
        for job in self._request.parts("jobs", "job"):
            tasks.append(city := self._task("job", job, job))
            city.figures |= _loads("demand", job.amounts("delivery") or job.amounts("amount"))
            city.figures |= _loads("pickup", job.amounts("pickup"))
        for shipment in self._request.parts("shipments", "shipment"):
            first, second = (
                self._task(k, shipment.part(k), shipment) for k in ("pickup", "delivery")
            )
            second.figures |= _loads("demand", shipment.amounts("amount"))
            tasks += first, second
            pairs.append((first, second))
        ids = Counter((each.task["type"], each.task["id"]) for each in tasks if "id" in each.task)
        for (kind, own), _ in (each for each in ids.items() if each[1] > 1):
            raise InputError(f"more than one {kind} has the id {own!r}")
        return tasks, pairs

    def _task(self, kind: str, step: Part, whole: Part) -> _City:
        """`whole` is the job itself, or the shipment that the step belongs to."""
        place = self._place(step, "location")
        if place is None:
            raise InputError(f"{quoted(step.name)} has no location{self._index}")
        task = {"type": kind} | {
            k: _hashable(step.values[k]) for k in _REPEATED if k in step.values
        }
        city = _City(step.name, place, task, skills=whole.words("skills"))
        for number, window in enumerate(step.windows("time_windows")):
            city.figures |= {
                numbered(role, number): end for role, end in zip(HOURS, window, strict=True)
            }
        for role in ("service", "setup"):
            if role in step.values:
                city.figures[role] = step.amount(role, 0)
            own = step.part(f"{role}_per_type", optional=True)
            city.figures |= {
                f"{role} {name}": own.amount(name, 0, noted=False) for name in own.values
            }
        if priority := whole.amount("priority", 0):
            if priority > _MOST_PRIORITY or priority % 1:
                raise InputError(f"the priority of {quoted(whole.name)} is not from 0 to 100")
            city.figures["priority"] = priority
        return city

    def _place(self, part: Part, key: str) -> Any:
        location, row = part.take(key), part.take(f"{key}_index")
        if (place := row if self._tables else location) is None:
            if location is not None or row is not None:
                raise InputError(f"{quoted(part.name)} has no {key}{self._index}")
            return None
        if not self._tables:
            numbers = [parse_number(str(each)) for each in place] if isinstance(place, list) else []
            if len(numbers) != 2 or None in numbers:
                whose = quoted(part.name)
                raise InputError(f"the {key} of {whose} is not a longitude and a latitude")
            return tuple(numbers)
        place = int(place) if isinstance(place, str) and place.isdecimal() else place
        rows = min(len(each.seconds) for each in self._tables.values())
        if isinstance(place, bool | list | dict) or place not in range(rows):
            raise InputError(f"the matrix has no row {place!r}, where {quoted(part.name)} is")
        return int(place)

    def _depot(self, vehicle: Part, role: str, depots: dict[Any, _City]) -> _City | None:
        if (place := self._place(vehicle, role)) is None:
            if role == "end" and self._place(vehicle, "start") is None:
                raise InputError(f"{quoted(vehicle.name)} has neither a start nor an end")
            return None
        word = "depot" if role == "start" else "end"
        count = 1 + sum(each.name.startswith(word) for each in depots.values())
        keys = {"location": role, "location_index": f"{role}_index"}
        task = {
            k: _hashable(vehicle.values[own]) for k, own in keys.items() if own in vehicle.values
        }
        return depots.setdefault(
            place, _City(word if count == 1 else f"{word} {count}", place, task)
        )

    def _cities(self, cities: Sequence[_City]) -> tuple[Problem, dict[str, Tables]]:
        names, places = [each.name for each in cities], [each.place for each in cities]
        origin = Origin(source=Source("stated"))
        if not self._tables:
            return Problem(
                points=_points(places), metric=Metric.GREAT_CIRCLE, names=names, origin=origin
            ), {}

        def own(table: Reals | None) -> Any:
            return (
                None if table is None else table[np.ix_(places, places)] * (1 - np.eye(len(places)))
            )

        if unused := len(next(iter(self._tables.values())).seconds) - len(set(places)):
            self._inspection.doubt(
                f"left out {unused:,} of the matrix's places, which no job is at"
            )
        with suppress(InputError, TypeError, ValueError):  # They are only for the map.
            points = _points([each.task.get("location") for each in cities])
            origin = replace(
                origin,
                display=own_layout(Problem(points=points, metric=Metric.GREAT_CIRCLE)).points,
            )
        tables = {profile: Tables(*map(own, each)) for profile, each in self._tables.items()}
        return Problem(
            matrix=next(iter(tables.values())).seconds, names=names, origin=origin
        ), tables


def _common_ends(vehicles: list[Vehicle]) -> tuple[Constraints, list[Vehicle]]:
    """Ends that all vehicles share are the problem's own, which --start and --end can change."""
    (start, end), *others = {(each.start, each.end) for each in vehicles}
    if others:
        return Constraints(), vehicles
    flags = Constraints(
        open=start != end,
        start=None if start == FREE else start,
        end=None if end in (FREE, start) else end,
    )
    start = FREE if start == FREE else UNSAID
    return flags, [replace(each, start=start, end=UNSAID) for each in vehicles]


def _loads(role: str, amounts: Sequence[float]) -> Iterator[tuple[str, float]]:
    return ((numbered(role, kind), amount) for kind, amount in enumerate(amounts))


def _points(places: Sequence[Any]) -> Reals:
    return np.array(places, np.float64).reshape(len(places), 2)[:, ::-1].copy()


def _hashable(value: Any) -> Any:
    if isinstance(value, list) and all(isinstance(each, int | float) for each in value):
        return tuple(value)
    return str(value) if isinstance(value, list | dict) else value
