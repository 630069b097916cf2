"""A request to VROOM that asks for more than one plain tour. What no route can hold is named."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.origin import Origin, Source
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.account import Entry, left_out
from gentsp_tui.model.routing.asking import with_file_constraints
from gentsp_tui.model.routing.constraints import Constraints
from gentsp_tui.model.routing.stop_data import FIGURES, StopData
from gentsp_tui.model.text import quoted, whole_if_possible
from gentsp_tui.model.validation.checks import as_reals

_LIMITS = {
    "capacity",
    "time_window",
    "time_windows",
    "max_travel_time",
    "max_distance",
    "max_tasks",
    "breaks",
    "skills",
}
_OF_A_STOP = {"id", "description", "location", "location_index", "service", "time_windows"}
_OF_A_VEHICLE = ("start", "start_index", "end", "end_index", "capacity", "time_window")
_ROLES = {
    "durations": "costs",
    "location": "place",
    "location_index": "place",
    "service": "service",
    "time_windows": "hours",
    "time_window": "the depot's hours",
    "capacity": "capacity",
    "max_travel_time": "max length",
    "pickup": "a shipment's first stop",
    "delivery": "its second",
}
_LATER_WINDOWS = "any time window but a stop's first"
_LABELS = {"id", "description", "profile"}
_TABLES = {"vehicles", "jobs", "shipments", "matrix", "matrices", "options"}


class _Stop(NamedTuple):
    name: str
    place: Any
    """A row of the matrix, or a longitude and a latitude."""
    figures: dict[str, float]


def asks_for_routes(nested: Any) -> bool:
    if not isinstance(nested, dict) or not nested.keys() & {"jobs", "shipments"}:
        return False
    lists = [nested.get(key) or [] for key in ("vehicles", "jobs", "shipments")]
    if not all(isinstance(each, list) and all(isinstance(x, dict) for x in each) for each in lists):
        return False
    vehicles, jobs, shipments = lists
    limited = any(_LIMITS & each.keys() for each in (*vehicles, *jobs))
    return bool(vehicles and (vehicles[1:] or shipments or limited))


def read_vroom(request: dict[str, Any], inspection: Inspection) -> Problem:
    inspection.evidence = "it is a request to VROOM"
    try:
        problem = _Request(request, inspection).problem()
    except (TypeError, AttributeError, KeyError, IndexError, StopIteration) as error:
        raise InputError(f"this request to VROOM has a part of another shape: {error!r}") from None
    inspection.form, inspection.row_count = (
        "points" if problem.geographic else "matrix",
        problem.size,
    )
    return with_file_constraints(problem)


class _Request:
    def __init__(self, request: dict[str, Any], inspection: Inspection) -> None:
        self._request, self._inspection = request, inspection
        self._vehicle = request["vehicles"][0]
        self._unheld = dict.fromkeys(request.keys() - _TABLES)
        self._used = {"vehicles": "salesmen"}
        """The role of each key that is used."""
        self._matrix = self._chosen_matrix()
        self._index = "" if self._matrix is None else "_index"

    def problem(self) -> Problem:
        stops, pairs = list(map(self._job, self._request.get("jobs") or [])), []
        for shipment in self._request.get("shipments") or []:
            pairs.append((len(stops), len(stops) + 1))
            stops += (self._stop(kind, shipment[kind]) for kind in ("pickup", "delivery"))
            self._leave_out(shipment, {"pickup", "delivery"}, "a shipment's ")
        stops += (ends := self._ends())
        order = [len(stops) - len(ends), *range(len(stops) - len(ends)), len(stops) - 1][
            : len(stops)
        ]
        if self._matrix is not None:  # A city's index is then its row, wherever that can be.
            order.sort(key=lambda stop: stops[stop].place)
        city = np.argsort(order).tolist()
        fleet = self._fleet(*city[-len(ends) :])
        stops = [stops[each] for each in order]
        figures = {
            role: np.array([stop.figures.get(role, math.nan) for stop in stops])
            for role in FIGURES
            if any(role in stop.figures for stop in stops)
        }
        if fleet.capacity is not None and "demand" not in figures:  # It would count the stops.
            fleet, self._used["capacity"] = replace(fleet, capacity=None), ""
        account = [Entry(key, role) for key, role in self._used.items()]
        data = StopData(
            figures=figures,
            before=tuple((city[a], city[b]) for a, b in pairs),
            time_unit="seconds",
            fleet=fleet,
            narrowed=_LATER_WINDOWS in self._unheld,
            account=(*account, *left_out(sorted(self._unheld))),
        )
        return replace(self._cities(stops), stop_data=data)

    def _chosen_matrix(self) -> Reals | None:
        matrices: Any = self._request.get("matrices") or {}
        profile = self._vehicle.get("profile", "car")
        if matrices and "profile" in self._vehicle and profile not in matrices:
            raise InputError(f"the request has no matrix for its profile, {quoted(str(profile))}")
        if not matrices and "matrix" not in self._request and profile != "car":
            self._unheld[f"profile {profile}"] = None
        own: Any = matrices.get(profile) or next(iter(matrices.values()), {})
        self._leave_out(own, {"durations"}, "the matrix of ")
        rows = own.get("durations", self._request.get("matrix"))
        return None if rows is None else as_reals(rows)

    def _cities(self, stops: list[_Stop]) -> Problem:
        names, places = [stop.name for stop in stops], [stop.place for stop in stops]
        origin = Origin(source=Source("stated"))
        if self._matrix is None:
            points = as_reals(places)[..., ::-1].copy()
            return Problem(points=points, metric=Metric.GREAT_CIRCLE, names=names, origin=origin)
        for stop in (each for each in stops if each.place not in range(len(self._matrix))):
            raise InputError(f"the matrix has no row {stop.place!r}, where {quoted(stop.name)} is")
        if unused := len(self._matrix) - len(set(places)):
            self._inspection.doubt(
                f"left out {unused:,} of the matrix's places, which no job is at"
            )
        matrix = self._matrix[np.ix_(places, places)]
        np.fill_diagonal(matrix, 0.0)
        return Problem(matrix=matrix, names=names, origin=origin)

    def _job(self, job: dict[str, Any]) -> _Stop:
        """Make a job's stop. Its pickup is a demand only if no job has a delivery."""
        jobs = self._request["jobs"]
        key = next((k for k in ("delivery", "amount") if any(k in each for each in jobs)), "pickup")
        stop = self._stop("job", {name: value for name, value in job.items() if name != key})
        if job.get(key):
            self._used[key] = "demand"
            stop.figures["demand"] = self._first_amount(job[key], stop.name)
        return stop

    def _stop(self, kind: str, step: dict[str, Any]) -> _Stop:
        name = str(step.get("description") or f"{kind} {step.get('id', '')}".strip())
        self._leave_out(step, _OF_A_STOP)
        if (place := step.get(f"location{self._index}")) is None:
            raise InputError(f"{quoted(name)} has no location{self._index}")
        windows = step.get("time_windows") or [None]
        if not isinstance(windows, list):
            raise InputError(f"the time windows of {quoted(name)} are not a list")
        if windows[1:]:
            self._unheld[_LATER_WINDOWS] = None
        figures = dict(_window(windows[0], name))
        if "service" in step:
            figures["service"] = _amount(step["service"], name)
        return _Stop(name, place, figures)

    def _ends(self) -> list[_Stop]:
        start, end = (self._vehicle.get(role + self._index) for role in ("start", "end"))
        if start is None:
            raise InputError(f"routes begin at a depot, and the vehicle has no start{self._index}")
        hours = dict(_window(self._vehicle.get("time_window"), "the vehicle"))
        if end is None and "closes" in hours:
            self._unheld["the end of the shift of a vehicle with no end"] = None
        depot = _Stop("depot", start, hours)
        return [depot] if end in (None, start) else [depot, _Stop("end", end, hours)]

    def _fleet(self, start: int, end: int | None = None) -> Constraints:
        vehicles, first = self._request["vehicles"], self._vehicle
        travel = first.get("max_travel_time") if self._matrix is not None else None
        held = {*_OF_A_VEHICLE, *_LABELS, *(["max_travel_time"] if travel else [])}
        for vehicle in vehicles:
            self._leave_out(vehicle, held)
            for key in (*_OF_A_VEHICLE, "max_travel_time", "profile"):
                if vehicle.get(key) != first.get(key):
                    raise InputError(
                        f"the vehicles differ in their {key}, and GenTSP plans only for like "
                        "vehicles from one depot: VROOM and PyVRP take unlike ones"
                    )
        capacity = first.get("capacity")
        return Constraints(
            open=end is not None or first.get("end" + self._index) is None,
            start=start,
            end=end,
            salesmen=len(vehicles),
            objective="total",
            capacity=self._first_amount(capacity, "the vehicle") if capacity else None,
            max_length=_amount(travel, "the vehicle") if travel else None,
        )

    def _first_amount(self, amounts: Any, name: str) -> float:
        first, *rest = amounts if isinstance(amounts, list) else [amounts]
        if rest:
            self._unheld["any kind of load but the first"] = None
        return _amount(first, name)

    def _leave_out(self, part: dict[str, Any], held: set[str], whose: str = "") -> None:
        self._used |= {key: _ROLES[key] for key in part if key in held & _ROLES.keys()}
        self._unheld |= {whose + key: None for key in part if key not in held and part[key]}


def _window(window: Any, name: str) -> Iterator[tuple[str, float]]:
    if window is not None and (not isinstance(window, list) or len(window) != 2):
        raise InputError(f"a time window of {quoted(name)} is not two numbers")
    return zip(("opens", "closes"), (_amount(each, name) for each in window or ()), strict=False)


def _amount(value: Any, name: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 <= number < 2**53:
        raise InputError(f"{quoted(name)} has {quoted(str(value))} for a number from 0 up")
    return whole_if_possible(number)
