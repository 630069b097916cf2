"""What the work by hand on a plan needs besides its moves: pins, words and the solver."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.day import NO_DAY, Day
from gentsp_tui.model.solutions import moving
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.given import without_stops
from gentsp_tui.model.solutions.moving import Placing
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.runs.headless import Headless
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.result import SolverError, evaluation_of


def with_names(problem: Problem, solution: Solution | None) -> Evaluation:
    """Give a plan in which each route has its vehicle, even if the vans are all alike."""
    problem = replace(problem, day=Day()) if problem.day is NO_DAY else problem
    solution = solution or without_stops(problem)
    numbers = solution.vehicles or tuple(range(len(solution.routes)))
    return Evaluation(problem, Solution(solution.routes, numbers))


def as_it_was_asked(plan: Evaluation, problem: Problem) -> tuple[Problem, Solution]:
    """Undo `with_names`, unless there are pins to keep."""
    if plan.problem.day.pins or problem.day is not NO_DAY:
        return plan.problem, plan.solution
    return problem, plan.solution if problem.routing.data.fleet else Solution(plan.solution.routes)


def with_pin_switched(plan: Evaluation, city: int) -> Evaluation:
    if (number := plan.number_serving.get(city)) is None:
        raise InputError("only a stop that is on a route can be pinned")
    pins, instance = plan.problem.day.pins, plan.problem.routing
    if city not in pins and not instance.may_serve(number)[city]:
        name = instance.vehicle_name(number)
        raise InputError(f"{name} may not serve {plan.problem.label(city)}: move it first")
    return _unpinned(plan, city) if city in pins else _with_pins(plan, {**pins, city: number})


def places_for(plan: Evaluation, city: int) -> list[Placing]:
    found = moving.placings(_unpinned(plan, city), city)
    return [each._replace(plan=_pinned_as(plan, each.plan)) for each in found]


def moved_after(plan: Evaluation, city: int, number: int, other: int) -> Evaluation:
    return _pinned_as(plan, moving.with_stop_after(plan, city, number, other))


def _with_pins(plan: Evaluation, pins: Mapping[int, int]) -> Evaluation:
    if pins == plan.problem.day.pins:
        return plan
    return Evaluation(
        replace(plan.problem, day=replace(plan.problem.day, pins=pins)), plan.solution
    )


def _unpinned(plan: Evaluation, city: int) -> Evaluation:
    return _with_pins(plan, {c: n for c, n in plan.problem.day.pins.items() if c != city})


def _pinned_as(old: Evaluation, new: Evaluation) -> Evaluation:
    """A pin goes along with a stop that is moved by hand, if its new vehicle may serve it."""
    may_serve = cache(_with_pins(new, {}).problem.routing.may_serve)
    numbers = ((city, new.number_serving.get(city)) for city in old.problem.day.pins)
    return _with_pins(new, {c: n for c, n in numbers if n is not None and may_serve(n)[c]})


def best_other(plan: Evaluation, city: int, found: Sequence[Placing]) -> int:
    """Find the best of the places on another vehicle than the stop's own."""
    own = plan.number_serving.get(city)
    ranks = [(e.number == own, len(e.plan.faults), e.plan.objective, e.plan.length) for e in found]
    return ranks.index(min(ranks))


def row_for(plan: Evaluation, placing: Placing) -> list[str]:
    name, label = plan.problem.routing.vehicle_name(placing.number), plan.problem.label
    faults = [
        each.removeprefix(f"{name} ") for each in placing.plan.faults if each not in plan.faults
    ]
    after = "its start" if placing.after is None else label(placing.after)
    return [name, after, difference(plan, placing.plan), "; ".join(faults) or "nothing"]


def difference(old: Evaluation, new: Evaluation) -> str:
    """Write what a change adds to the objective, with its sign."""
    if not math.isfinite(added := new.objective - old.objective):
        return "no road"
    return "+−"[added < -1e-9] + new.problem.routing.shown_objective(
        abs(round(added, 9)), figures=3
    )


def moved_between(old: Evaluation, new: Evaluation) -> int:
    before = old.number_serving
    return sum(before.get(city, number) != number for city, number in new.number_serving.items())


def solved(plan: Evaluation, keep: bool) -> Evaluation:
    """Solve from the plan, within its pins. If some stop fits nowhere, give the best there is."""
    used = (each for each in plan.routes if each.is_a_stop.any())
    routes = {each.number: tuple(each.cities.tolist()) for each in used}
    problem = replace(plan.problem, day=replace(plan.problem.day, routes=routes, keep=keep))
    try:
        result = Headless(Plan(problem, "ruin", choose_parameters("ruin"))).run_to_end()
    except SolverError as error:
        if error.result is None:
            raise
        result = error.result
    return Evaluation(plan.problem, evaluation_of(result).solution)
