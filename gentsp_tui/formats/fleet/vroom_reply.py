"""VROOM's reply: writing a plan as one, and reading one as a plan."""

import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.cities.map_layout import degrees
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.times import MINUTES_IN
from gentsp_tui.model.solutions.earlier.matched import Matched, Stated
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.given import as_solution
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.text import whole_if_possible

_TASKS = ("job", "pickup", "delivery")
_SUMMED = ("cost", "setup", "service", "duration", "waiting_time", "priority")


def write_reply(evaluation: Evaluation) -> str:
    """Times are in whole seconds, and distances in whole metres. A reload is a step of its own."""
    instance, tasks = evaluation.problem.routing, _tasks(evaluation.problem)
    if not math.isfinite(evaluation.length):
        raise ValueError("the plan uses a leg that is not allowed")
    used = [route for route in evaluation.routes if route.is_a_stop.any()]
    routes = [_route(route, tasks, n) for n, route in enumerate(used)]
    unassigned = [tasks[city] for city in np.intersect1d(evaluation.left_out, instance.stops)]
    summary: dict[str, Any] = {key: sum(each[key] for each in routes) for key in _SUMMED}
    summary |= {"routes": len(routes), "unassigned": len(unassigned)}
    summary["violations"] = [{"cause": each} for each in evaluation.faults]
    for key in ("delivery", "pickup") if instance.has_loads else ():
        summary[key] = _amounts(
            sum((np.array(e[key]) for e in routes), np.zeros(instance.load_count))
        )
    if instance.length_unit == "km":
        summary["distance"] = sum(each.get("distance", 0) for each in routes)
    return (
        json.dumps({"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes})
        + "\n"
    )


def _tasks(problem: Problem) -> list[dict[str, Any]]:
    """Describe each city. Unless the problem was a request, its index is its id."""
    if "task" in problem.stop_data.lists and all(problem.stop_data.lists["task"]):
        return list(map(dict, problem.stop_data.lists["task"]))
    tasks: list[dict[str, Any]] = [
        {"type": "job", "id": city, "description": problem.label(city), "location_index": city}
        for city in range(problem.size)
    ]
    for source, stop in problem.routing.shipments:
        tasks[source]["type"], tasks[stop]["type"] = "pickup", "delivery"
    for task, place in zip(
        tasks, degrees(problem).tolist() if problem.geographic else (), strict=False
    ):
        task["location"] = place[::-1]
    return tasks


def _amounts(values: Reals) -> list[float]:
    return [whole_if_possible(round(each, 9)) for each in values.tolist()]


def _route(route: Route, tasks: list[dict[str, Any]], place: int) -> dict[str, Any]:
    instance, vehicle, steps = route.instance, route.vehicle, list(_steps(route, tasks))
    stops, last = route.cities[route.is_a_stop], steps[-1]
    number = route.number if instance.data.fleet else place
    figures: dict[str, Any] = {"vehicle": number + 1 if vehicle.id is None else vehicle.id}
    if (
        instance.data.fleet
        and (name := instance.vehicle_name(number)) != f"vehicle {figures['vehicle']}"
    ):
        figures["description"] = name
    figures["cost"] = round(route.cost) if instance.has_costs else last["duration"]
    figures |= {
        key: sum(each[key] for each in steps) for key in ("setup", "service", "waiting_time")
    }
    figures |= {key: last[key] for key in ("duration", "distance") if key in last}
    figures["priority"] = int((instance.weights[stops] // (instance.size + 1)).sum())
    if instance.has_loads:
        shipped = np.intersect1d(stops, [stop for _, stop in instance.shipments]).astype(int)
        collected = instance.pickups[stops].sum(axis=0) + instance.demands[shipped].sum(axis=0)
        figures |= {
            "delivery": _amounts(instance.demands[stops].sum(axis=0)),
            "pickup": _amounts(collected),
        }
    return figures | {"violations": [], "steps": steps}


def _steps(route: Route, tasks: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """A free start or end is at the first or last stop."""
    instance, visits, timing = route.instance, route.visits, route.timing
    unit = 60 * MINUTES_IN[instance.time_unit] if instance.time_unit else 1
    head, last, cities = int(not route.has_a_start), len(visits.driving) - 1, route.cities.tolist()
    driven, km = np.cumsum(visits.driving), np.zeros(last + 1)
    legs = route.measured(route.driving.lengths)
    km[head + 1 : head + 1 + len(legs)] = legs

    def step(
        visit: int, share: float, arrival: float, start: float, stay: float, setup: float
    ) -> Any:
        """The share is how much of the leg to the visit has been driven."""
        own = {"arrival": arrival, "duration": driven[visit] - (1 - share) * visits.driving[visit]}
        own |= {"setup": setup, "service": stay - setup}
        figures: dict[str, Any] = {key: round(unit * value) for key, value in own.items()}
        figures["waiting_time"] = round(unit * start) - figures["arrival"]
        if instance.length_unit == "km":
            figures["distance"] = round(1000 * (km[:visit].sum() + share * km[visit]))
        return figures | {"violations": []}

    def aboard(visit: int) -> dict[str, Any]:
        load = route.loads[min(visit + 1 - head, len(cities))]
        return {"load": _amounts(load)} if instance.has_loads else {}

    for visit in range(last + 1):
        time, before = timing.start[visit - 1] + visits.stays[visit - 1], 0.0
        for number, (rule, pause) in enumerate(
            zip(route.vehicle.breaks, timing.pauses, strict=True)
        ):
            if pause.leg == visit - 1:
                about = {"type": "break", "id": number + 1 if rule.id is None else rule.id}
                about |= {"description": rule.description} if rule.description else {}
                share = pause.driven / (visits.driving[visit] or 1)
                arrival = time + pause.driven - before
                yield (
                    about
                    | step(visit, share, arrival, pause.start, rule.duration, 0)
                    | aboard(visit - 1)
                )
                time, before = pause.end, pause.driven
        place = 0 if visit == last and route.returns else min(max(visit - head, 0), len(cities) - 1)
        about, setup = dict(tasks[cities[place]]), 0.0
        if visit in (0, last) or route.is_a_reload[place]:
            about = {key: value for key, value in about.items() if key.startswith("location")}
            about |= {"city_index": cities[place]} if 0 < visit < last else {}
            about = {"type": "reload" if 0 < visit < last else "end" if visit else "start", **about}
        else:
            setup = route.setups[place]
        times = timing.arrival[visit], timing.start[visit], visits.stays[visit]
        yield about | step(visit, 1.0, *times, setup) | aboard(visit)


def has_steps(nested: Any) -> bool:
    """Tell whether it is a reply, or a request whose vehicles have steps."""
    routes = nested.get("routes", nested.get("vehicles"))
    is_empty = routes == [] and "summary" in nested
    return is_empty or (
        isinstance(routes, list) and any(isinstance(e, dict) and "steps" in e for e in routes)
    )


def read_steps(nested: Any, problem: Problem) -> Matched:
    tasks, instance = _tasks(problem), problem.routing
    known = {(each.get("type"), each.get("id")): city for city, each in enumerate(tasks)}
    ids = [instance.vehicles[kind].id for kind in instance.kinds.tolist()]
    numbers = {number + 1 if own is None else own: number for number, own in enumerate(ids)}
    unit = 60 * MINUTES_IN[instance.time_unit] if instance.time_unit else 1

    def visit(step: Any) -> Stated:
        key, start = (step["type"], step.get("id", step.get("job"))), step.get("arrival")
        start = None if start is None else (start + step.get("waiting_time", 0)) / unit
        if step["type"] == "reload":
            return Stated(step.get("city_index", step.get("location_index")), start, "a reload")
        return Stated(known.get(key), start, "{} {}".format(*key))

    timetable, routes, vehicles = list[list[Stated]](), list[list[int]](), []
    try:
        for route in nested.get("routes", nested.get("vehicles")):
            own, steps = route.get("vehicle", route.get("id")), route.get("steps", ())
            if own not in numbers and instance.data.fleet:
                raise InputError(f"the fleet has no vehicle with the id {own!r}")
            vehicles.append(numbers.get(own, 0))
            visits = [visit(each) for each in steps if each["type"] in (*_TASKS, "reload")]
            routes.append([each.city for each in visits if each.city is not None])
            leaving = (visit(each) for each in steps if each["type"] == "start")
            timetable.append([*(each._replace(city=instance.depot) for each in leaving), *visits])
    except (TypeError, AttributeError, KeyError):
        raise InputError("its routes are not lists of steps, each with a type and an id") from None
    if problem.reduces_to_a_tour:
        vehicle = instance.vehicles[0]
        routes = [vehicle.around(each)[: -1 if vehicle.returns else None] for each in routes]
    gone = [each.name for route in timetable for each in route if each.city is None]
    return Matched(as_solution(problem, routes or [[]], vehicles=vehicles), gone, (), timetable)
