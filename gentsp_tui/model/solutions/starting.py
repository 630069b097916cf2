"""A solution to start from, which may have been made when the problem had other stops."""

from collections.abc import Callable, Sequence

import numpy as np

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.given import as_solution
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.tour import edge_keys, edges_of, rotated
from gentsp_tui.model.text import enumerated, printable

_MOST_TRIALS = 20_000_000
"""Up to so many places are tried for all the new stops of a tour. The rest of them go last."""


def brought_up_to_date(
    problem: Problem, solution: Solution, gone: Sequence[str], warn: Callable[[str], None]
) -> Solution:
    """Say which stops a starting plan loses and gains. A solver of routes adds the new ones."""
    skipped = np.intersect1d(solution.tour, problem.constraints.skip).astype(int).tolist()
    if gone:
        warn(f"dropped from the starting plan what the problem does not have: {enumerated(gone)}")
    if skipped:
        names = enumerated(skipped, problem.called)
        warn(f"dropped from the starting plan what is to be skipped: {names}")
        routes = [route[~np.isin(route, skipped)] for route in solution.routes]
        kept = [route for route in routes if len(route) > 1] or routes[:1]
        if solution.vehicles:
            solution = as_solution(problem, routes, vehicles=solution.vehicles)
        else:
            solution = Solution(tuple(kept))
    if not len(solution.tour):
        raise InputError("the starting plan has none of the stops that are to be visited")
    if new := Evaluation(problem, solution).unserved.tolist():
        warn(f"added to the starting plan what it lacked: {enumerated(new, problem.called)}")
    if not new or not problem.reduces_to_a_tour or len(solution.routes) > 1:
        return solution
    tour, most = solution.tour, _MOST_TRIALS // problem.size
    new.sort(key=lambda city: city not in (problem.constraints.start, problem.constraints.end))
    for city in new[:most]:
        tour = np.insert(tour, _cheapest_place(problem, tour, city), city)
    return Solution((np.insert(tour, len(tour) - 1, new[most:]),))


def fault_of_a_start(problem: Problem, initial: Solution) -> str | None:
    """Say what is wrong with a plan that has been brought up to date, if anything is."""
    for fault in Evaluation(problem, initial).faults:
        own = fault.replace("the tour", "the starting tour", 1)
        return printable(own if own != fault else f"in the starting routes, {fault}")
    return None


def detours(route: Route, city: int) -> Reals:
    """Return the length that the city would add after each city of a route."""
    between, legs, cities = route.driving.between, route.legs, route.cities
    stop = np.array([city], np.int32)
    added = between(cities, stop)
    added[: len(legs)] += between(stop, rotated(cities))[: len(legs)]
    added[: len(legs)] -= np.where(np.isfinite(legs), legs, 0.0)
    if cities[-1] == route.vehicle.end and not route.returns:
        added[-1] = np.inf
    return added


def _cheapest_place(problem: Problem, tour: Cities, city: int) -> int:
    """Find where the city adds least to a tour, without parting the ends of a fixed edge."""
    wanted = problem.constraints
    if wanted.open and city in (wanted.start, wanted.end):
        return 0 if city == wanted.start else len(tour)
    added = detours(Route(problem.routing, tour), city)
    if wanted.fixed_edges:
        fixed = np.array(wanted.fixed_edges, np.int32)
        keys = edge_keys(np.vstack([fixed, fixed[:, ::-1]]))
        added[np.isin(edge_keys(edges_of(tour)), keys)] = np.inf
        for partner in fixed[:, ::-1][fixed == city]:
            beside = (edges_of(tour) == partner).any(axis=1)
            added[~beside if beside.any() else beside] = np.inf
    return int(added.argmin()) + 1
