"""The one measure of a solution, in the user's terms, with all that it breaks.

Whatever is printed, drawn, exported or checked comes from here, and nothing from a solver.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.constraints import Edge
from gentsp_tui.model.routing.instance import RoutingInstance, Score, loosened
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.text import counted, format_excess, format_limit, whole_if_possible


class Schedule(NamedTuple):
    """A figure for each city of a route. The depot's times are those of the departure."""

    arrival: Reals
    start: Reals
    leaving: Reals
    load: Reals
    """This is the demand that has been served so far."""
    finish: float
    """At this time the route is back at the depot, or done with its last stop if it is open."""

    @property
    def duration(self) -> float:
        return self.finish - float(self.leaving[0])


def schedule_of(instance: RoutingInstance, route: Cities) -> Schedule:
    """A route leaves at the earliest time that makes it last no longer than it has to."""
    visits = route if instance.constraints.open else np.append(route, route[0])
    service = instance.service[visits]
    driving = np.append(0.0, instance.travel.legs(route, instance.times))
    driving[np.isinf(driving)] = 0.0  # A missing road is a fault of its own.
    unhindered = np.cumsum(driving + np.append(0.0, service[:-1]))
    no_wait_from = np.maximum.accumulate(instance.opens[visits] - unhindered)
    on_time_until = float((instance.closes[visits] - unhindered).min())
    departure = max(no_wait_from[0], min(no_wait_from[-1], on_time_until))
    start = np.maximum(unhindered + np.maximum(no_wait_from, departure), instance.opens[visits])
    leaving = start + service
    arrival = np.minimum(np.append(departure, leaving[:-1] + driving[1:]), start)
    return Schedule(
        arrival=arrival[: len(route)],
        start=start[: len(route)],
        leaving=leaving[: len(route)],
        load=np.cumsum(instance.demand[route]),
        finish=float(leaving[-1]),
    )


@dataclass(frozen=True, eq=False)
class Evaluation:
    problem: Problem
    solution: Solution

    @cached_property
    def legs(self) -> list[Reals]:
        return list(map(self.problem.travel.legs, self.solution.routes))

    @cached_property
    def lengths(self) -> list[float]:
        return list(map(self.problem.travel.total, self.legs))

    @cached_property
    def length(self) -> float:
        if len(self.legs) == 1:
            return self.lengths[0]
        return self.problem.travel.total(np.concatenate(self.legs))

    @cached_property
    def schedules(self) -> list[Schedule]:
        """Each route has a schedule, unless there are neither times nor loads."""
        instance = self.problem.routing
        if not (instance.has_times or instance.has_loads):
            return []
        return [schedule_of(instance, route) for route in self.solution.routes]

    @property
    def edges(self) -> list[Edge]:
        """List the two cities of each leg, route after route."""
        return [(a, b) for a, b in self.solution.legs(self.problem.constraints.open).tolist()]

    @property
    def untraced(self) -> bool:
        """Whether it goes by road, and the way of some leg is not known."""
        roads = self.problem.roads
        return roads is not None and not roads.ways.keys() >= {*self.edges}

    def by_road(self, *numbers: int) -> tuple[float, float]:
        """Return the kilometres and the seconds of driving of some routes, or by default of all."""
        instance, routes = self.problem.routing, self.solution.routes
        legs = Solution(tuple(routes[n] for n in numbers) or routes).legs(instance.constraints.open)
        km, seconds = (math.fsum(of(*legs.T).tolist()) for of in (instance.lengths, instance.times))
        return km, seconds

    @property
    def longest(self) -> float:
        if self.problem.routing.in_time:
            return whole_if_possible(max(each.duration for each in self.schedules))
        return max(self.lengths)

    @property
    def objective(self) -> float:
        return self.longest if self.problem.routing.balances else self.length

    @property
    def gap_percent(self) -> float | None:
        """A solution that leaves a stop unserved has no gap to the optimum."""
        return None if len(self.unserved) else self.problem.gap_percent(self.length)

    @property
    def prize(self) -> float | None:
        instance = self.problem.routing
        if not instance.has_prizes:
            return None
        return whole_if_possible(math.fsum(instance.prize[self.solution.tour].tolist()))

    @cached_property
    def left_out(self) -> Cities:
        return self.solution.left_out(self.problem.size)

    @cached_property
    def unserved(self) -> Cities:
        """These stops are left out, and may not be."""
        if not len(self.left_out):
            return self.left_out
        required = self.problem.routing.required[self.left_out]
        return self.left_out[required & ~np.isin(self.left_out, self.problem.constraints.skip)]

    @property
    def score(self) -> Score:
        return Score(
            unserved=len(self.unserved),
            forgone=-(self.prize or 0.0),
            objective=self.objective,
            total=self.length,
        )

    @cached_property
    def faults(self) -> list[str]:
        """Give a sentence for each constraint that is broken. `unserved` is apart from these."""
        faults = [*self._of_the_whole(), *self._of_edges()]
        if not self.problem.reduces_to_a_tour:
            for number in range(len(self.solution.routes)):
                faults += (f"{self._called(number)} {fault}" for fault in self._of_limits(number))
            faults += self._of_order()
        return faults

    @property
    def is_valid(self) -> bool:
        return not len(self.unserved) and not self.faults

    def _called(self, number: int) -> str:
        return "the tour" if len(self.solution.routes) == 1 else f"route {number + 1}"

    def _of_the_whole(self) -> Iterator[str]:
        wanted, label, routes = self.problem.constraints, self.problem.label, self.solution.routes
        if len(routes) > 1 and len(routes) > (most := self.problem.routing.salesmen):
            yield f"there are {len(routes):,} routes, and {counted(most, 'salesman', 'salesmen')}"
        for number, route in enumerate(routes):
            if wanted.open and wanted.start not in (None, route[0]):
                yield f"{self._called(number)} starts at {label(route[0])}, not at the chosen start"
            if wanted.end not in (None, route[-1]):
                yield f"{self._called(number)} ends at {label(route[-1])}, not at the chosen end"
            for city in np.intersect1d(route, wanted.skip) if wanted.skip else ():
                yield f"{self._called(number)} visits {label(city)}, which is to be skipped"

    def _of_edges(self) -> Iterator[str]:
        problem, label = self.problem, self.problem.label
        if fixed := problem.constraints.fixed_edges:
            tour = self.solution.tour
            following = np.full(problem.size, -1)
            following[tour] = np.append(tour[1:], -1 if problem.constraints.open else tour[0])
            for a, b in fixed:
                if following[a] != b and (problem.asymmetric or following[b] != a):
                    yield f"the tour lacks the fixed edge from {label(a)} to {label(b)}"
        for number, (route, legs) in enumerate(zip(self.solution.routes, self.legs, strict=True)):
            for leg in np.flatnonzero(np.isinf(legs)):
                a, b = route[leg], route[(leg + 1) % len(route)]
                way = f"from {label(a)} to {label(b)}"
                if problem.matrix is not None and np.isinf(problem.matrix[a, b]):
                    yield f"{self._called(number)} goes {way}, where there is no road"
                else:
                    yield f"{self._called(number)} needs the forbidden edge {way}"

    def _of_limits(self, number: int) -> Iterator[str]:
        instance, route = self.problem.routing, self.solution.routes[number]
        length = self.by_road(number)[0] if self.problem.roads else self.lengths[number]
        if math.inf > length > loosened(instance.max_length):
            limit = instance.max_length, instance.length_unit
            found, most = format_excess(length, *limit), format_limit(*limit)
            yield f"has a length of {found}, over the limit of {most}"
        if not self.schedules:
            return
        schedule = self.schedules[number]

        def shown(time: float) -> str:
            return instance.shown_time(time, exactly=True)

        if schedule.load[-1] > loosened(instance.capacity):
            found = format_excess(schedule.load[-1], instance.capacity)
            yield f"carries {found}, over the capacity of {format_limit(instance.capacity)}"
        for place in np.flatnonzero(schedule.start > loosened(instance.closes[route])):
            city = route[place]
            yield (
                f"reaches {self.problem.label(city)} at {shown(schedule.start[place])}, "
                f"and it closes at {shown(instance.closes[city])}"
            )
        closing = instance.closes[route[0]]
        if not instance.constraints.open and schedule.finish > loosened(closing):
            yield f"is back at {shown(schedule.finish)}, and the depot closes at {shown(closing)}"
        if schedule.finish > loosened(schedule.leaving[0] + instance.max_duration):
            found, most = shown(schedule.duration), shown(instance.max_duration)
            yield f"takes {found}, over the limit of {most}"

    def _of_order(self) -> Iterator[str]:
        instance, label = self.problem.routing, self.problem.label
        where = {
            city: (number, place)
            for number, route in enumerate(self.solution.routes if instance.before else ())
            for place, city in enumerate(route.tolist())
        }
        for a, b in instance.before:
            rule = f"{label(a)} has to come before {label(b)}"
            if a in where and b in where:
                if where[a][0] != where[b][0]:
                    yield f"{rule}, and they are on different routes"
                elif where[a] > where[b]:
                    yield f"{rule}, and comes after"
            elif (a in where or b in where) and not instance.required[a]:
                yield f"{rule}, and only one of them is visited"


def first_fault(problem: Problem, tour: Cities) -> str | None:
    """Name the first constraint that a single route through all the cities breaks."""
    return next(iter(Evaluation(problem, Solution((tour,))).faults), None)
