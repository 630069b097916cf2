"""The one measure of a solution, in the user's terms, with all that it breaks.

Whatever is printed, drawn, exported or checked comes from here, and nothing from a solver.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.constraints import Edge
from gentsp_tui.model.routing.score import Score
from gentsp_tui.model.solutions.limits import broken_limits
from gentsp_tui.model.solutions.route import Route, Schedule
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.tour import edge_keys
from gentsp_tui.model.text import counted, enumerated, whole_if_possible


@dataclass(frozen=True, eq=False)
class Evaluation:
    problem: Problem
    solution: Solution

    @cached_property
    def routes(self) -> list[Route]:
        return self.solution.on(self.problem)

    @property
    def legs(self) -> list[Reals]:
        return [route.legs for route in self.routes]

    @property
    def lengths(self) -> list[float]:
        return [route.total for route in self.routes]

    @cached_property
    def length(self) -> float:
        if self.is_idle:
            return 0
        if len(self.routes) == 1:
            return self.routes[0].total
        if all(isinstance(each, int) for each in self.lengths):
            return sum(self.lengths)
        return math.fsum(np.concatenate(self.legs).tolist())

    @property
    def is_idle(self) -> bool:
        """Whether there is a fleet, and none of it goes out. The one route then is no route."""
        return bool(self.solution.vehicles) and not self.routes[0].is_a_stop.any()

    @cached_property
    def schedules(self) -> list[Schedule]:
        """Each route has a schedule, unless there are neither times nor loads."""
        instance = self.problem.routing
        if not (instance.has_times or instance.has_loads):
            return []
        return [route.schedule for route in self.routes]

    @cached_property
    def names(self) -> list[str]:
        """Name the routes. One without stops is no route, though a tour of one city is a tour."""
        solution = self.solution
        is_driven = self.problem.reduces_to_a_tour or (len(solution.tour) > 1 and not self.is_idle)
        return list(map(self.name_of, range(len(solution.routes)))) if is_driven else []

    @property
    def has_names(self) -> bool:
        """Whether the routes go by their names, as they do unless there is one and no fleet."""
        return bool(self.solution.routes[1:] or self.solution.vehicles)

    def name_of(self, number: int) -> str:
        """Name a route: by its vehicle if there is a fleet, and otherwise by its number."""
        instance = self.problem.routing
        if instance.data.fleet:
            return instance.vehicle_name(self.routes[number].number)
        return f"route {number + 1}"

    @cached_property
    def number_serving(self) -> dict[int, int]:
        """For each stop that is served, the number of its vehicle."""
        return {
            c: each.number for each in self.routes for c in each.cities[each.is_a_stop].tolist()
        }

    @property
    def edges(self) -> list[Edge]:
        """List the two cities of each leg, route after route."""
        return [(a, b) for route in self.routes for a, b in route.edges.tolist()]

    @property
    def untraced(self) -> bool:
        """Whether it goes by road, and the way of some leg is not known."""
        return self.problem.roads is not None and not all(
            roads.ways.keys() >= set(map(tuple, route.edges.tolist()))
            for route in self.routes
            if (roads := route.driving.travel.roads)
        )

    def by_road(self, *numbers: int) -> tuple[float, float]:
        """Return the kilometres and the seconds of driving of some routes, or by default of all."""
        routes = [self.routes[n] for n in numbers] or self.routes
        return math.fsum(r.length for r in routes), math.fsum(r.driving_time for r in routes)

    @cached_property
    def cost(self) -> float | None:
        """The cost in money, if vehicles have costs or that is the objective."""
        instance = self.problem.routing
        if not (instance.has_costs or instance.minimises_cost):
            return None
        parts = [route.cost for route in self.routes]
        if instance.prizes_are_costs:
            parts += instance.prize[np.intersect1d(self.left_out, instance.stops)].tolist()
        return whole_if_possible(math.fsum(parts))

    @property
    def longest(self) -> float:
        if self.is_idle:
            return 0
        if self.problem.routing.in_time:
            return whole_if_possible(max(each.duration for each in self.schedules))
        return max(self.lengths)

    @property
    def objective(self) -> float:
        if self.problem.routing.minimises_cost:
            return self.cost or 0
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
        """These cities are on no route. A depot that no vehicle needs is not among them."""
        return self.solution.left_out(self.problem)

    @cached_property
    def unserved(self) -> Cities:
        """These stops are left out, and may not be. A group counts by its first."""
        if not len(self.left_out):
            return self.left_out
        instance, left_out = self.problem.routing, set(self.left_out.tolist())
        required = instance.required.copy()
        required[list(self.problem.constraints.skip)] = False
        for group in instance.groups.values():
            if left_out.issuperset(group) and not required[group].any():
                required[group[0]] = instance.is_required(group)
        return self.left_out[required[self.left_out]]

    @property
    def score(self) -> Score:
        instance = self.problem.routing
        return Score(
            unserved=int(instance.weights[self.unserved].sum()) if len(self.unserved) else 0,
            moved=self._moved,
            forgone=0.0 if instance.prizes_are_costs else -(self.prize or 0.0),
            objective=self.objective,
            total=self.length,
        )

    @property
    def _moved(self) -> int:
        if not self.problem.day.keep:
            return 0
        strays = self.problem.routing.strays
        return sum(int(strays(each.number)[each.cities].sum()) for each in self.routes)

    @cached_property
    def faults(self) -> list[str]:
        """Give a sentence for each constraint that is broken. `unserved` is apart from these."""
        instance, used = self.problem.routing, () if self.is_idle else self.solution.vehicles
        stayed = (instance.vehicle_name(n) for n in instance.day.begun if n not in used)
        faults = [f"{name} has no route, though it has set out" for name in stayed]
        if self.is_idle:
            return faults
        faults += [*self._of_the_whole(), *self._of_edges()]
        if not self.problem.reduces_to_a_tour:
            for number, route in enumerate(self.routes):
                faults += (
                    f"{self._called(number)} {f}" for f in broken_limits(self.problem, route)
                )
            faults += self._of_order()
            faults += self._of_groups()
        return faults

    @property
    def is_valid(self) -> bool:
        return not len(self.unserved) and not self.faults

    def _called(self, number: int) -> str:
        return self.name_of(number) if self.has_names else "the tour"

    def _of_the_whole(self) -> Iterator[str]:
        wanted, label, routes = self.problem.constraints, self.problem.label, self.solution.routes
        if len(routes) > 1 and len(routes) > (most := self.problem.routing.salesmen):
            yield f"there are {len(routes):,} routes, and {counted(most, 'salesman', 'salesmen')}"
        for number, route in enumerate(routes):
            has_the_ends = bool(self.solution.vehicles)
            if not has_the_ends and wanted.open and wanted.start not in (None, route[0]):
                yield f"{self._called(number)} starts at {label(route[0])}, not at the chosen start"
            if not has_the_ends and wanted.end not in (None, route[-1]):
                yield f"{self._called(number)} ends at {label(route[-1])}, not at the chosen end"
            for city in np.intersect1d(route, wanted.skip) if wanted.skip else ():
                yield f"{self._called(number)} visits {label(city)}, which is to be skipped"

    def _of_edges(self) -> Iterator[str]:
        problem, label = self.problem, self.problem.label
        if fixed := problem.constraints.fixed_edges:
            edges = np.concatenate([route.edges for route in self.routes])
            edges = edges if problem.asymmetric else np.vstack([edges, edges[:, ::-1]])
            driven = np.isin(edge_keys(np.array(fixed, np.int32)), edge_keys(edges))
            whole = "the tour" if problem.reduces_to_a_tour else "the plan"
            for a, b in compress(fixed, ~driven):
                if not np.isin([a, b], self.unserved).any():
                    yield f"{whole} lacks the fixed edge from {label(a)} to {label(b)}"
        for number, (route, legs) in enumerate(zip(self.solution.routes, self.legs, strict=True)):
            for leg in np.flatnonzero(np.isinf(legs)):
                a, b = route[leg], route[(leg + 1) % len(route)]
                way = f"from {label(a)} to {label(b)}"
                if problem.matrix is not None and np.isinf(problem.matrix[a, b]):
                    yield f"{self._called(number)} goes {way}, where there is no road"
                else:
                    yield f"{self._called(number)} needs the forbidden edge {way}"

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
            elif b in where and (a, b) in instance.shipments:
                yield f"the load for {label(b)} is never collected at {label(a)}"
            elif (a in where or b in where) and not instance.required[a]:
                yield f"{rule}, and only one of them is visited"

    def _of_groups(self) -> Iterator[str]:
        for group in self.problem.routing.groups.values():
            if (served := np.setdiff1d(group, self.left_out).tolist())[1:]:
                names = enumerated(served, self.problem.label)
                yield f"{names} are served, and only one of their group may be"


def first_fault(problem: Problem, tour: Cities) -> str | None:
    """Name the first constraint that a single route through all the cities breaks."""
    return next(iter(Evaluation(problem, Solution((tour,))).faults), None)
