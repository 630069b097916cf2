"""What one does to a tour by hand. A tour here may lack cities yet, and is never changed."""

import re

import numpy as np

from gentsp_tui.kernels.classics.exchanges import GAIN, TWO_OPT
from gentsp_tui.kernels.costs import make_costs
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import reduce, to_instance_tour, to_problem_tour
from gentsp_tui.model.solutions.tour import edges_of
from gentsp_tui.solvers.classics.local_search import find_move, moved
from gentsp_tui.solvers.explaining.stages import Role, changed_legs
from gentsp_tui.solvers.workers import Workers


def joined(problem: Problem, path: Cities, city: int) -> Cities:
    if city in path:
        raise InputError(f"{problem.label(city)} is in the tour already")
    return np.append(path, np.int32(city))


def typed(problem: Problem, text: str) -> Cities:
    """Read names or indexes, with commas or else spaces between. The way home may be given."""
    text = text.strip().removeprefix("[").removesuffix("]")
    words = re.split(r"[,;→]", text) if re.search(r"[,;→]", text) else text.split()
    cities = [problem.city(word.strip()) for word in words if word.strip()]
    path = np.empty(0, np.int32)
    for city in cities[:-1] if len(cities) > 2 and cities[0] == cities[-1] else cities:
        path = joined(problem, path, city)
    return path


def with_stretch_reversed(tour: Cities, one_end: int, other_end: int) -> Cities:
    first, last = np.flatnonzero(np.isin(tour, [one_end, other_end]))[[0, -1]]
    return np.concatenate([tour[:first], tour[first : last + 1][::-1], tour[last + 1 :]])


def with_city_after(tour: Cities, city: int, other: int) -> Cities:
    rest = tour[tour != city]
    return tour if city == other else np.insert(rest, int(np.argmax(rest == other)) + 1, city)


def with_best_two_opt_move(problem: Problem, tour: Cities) -> Cities:
    if problem.asymmetric:
        raise InputError("the hint is a 2-opt move, which needs symmetric distances")
    nodes = to_instance_tour(problem, tour)
    move = find_move(make_costs(reduce(problem)), nodes, TWO_OPT, True, Workers(1))
    if not move[GAIN]:
        raise InputError("no 2-opt move gains: this is a local optimum. o shows the shortest tour")
    return to_problem_tour(problem, moved(nodes, move))


def legs_of(problem: Problem, path: Cities) -> Cities:
    closed = len(path) == problem.size and not problem.constraints.open
    return edges_of(path)[: len(path) - (not closed)]


def length_of(problem: Problem, path: Cities) -> float:
    if len(path) == problem.size:
        return problem.length(path)
    return float(problem.travel.legs(path)[: len(path) - 1].sum()) if len(path) > 1 else 0.0


def changes(problem: Problem, old: Cities, new: Cities) -> tuple[Cities, Cities, Cities]:
    """Return the legs that stay, those that go, and those that come."""
    legs = changed_legs(legs_of(problem, old), legs_of(problem, new), problem.asymmetric)
    return legs[Role.KEPT], legs[Role.OUT], legs[Role.IN]
