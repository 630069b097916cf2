"""A solution's figures in words, for the command line, the app and exports alike."""

import math

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.text import (
    counted,
    format_amount,
    format_bound,
    format_length,
    format_road_length,
    gap_in_words,
)

NO_VALID_TOUR = "no valid tour was found"


def length_with_gap(evaluation: Evaluation) -> str:
    """Write a length as in "511 (19.95% above the known optimum of 426)"."""
    problem, gap = evaluation.problem, evaluation.gap_percent
    shown = format_length(evaluation.length, problem.unit)
    if gap is None or problem.optimum is None:
        return shown
    optimum = format_length(problem.optimum, problem.unit)
    return f"{shown} ({gap_in_words(gap)}{'' if optimum == shown else f' of {optimum}'})"


def route_facts(evaluation: Evaluation, number: int) -> list[str]:
    """List a route's figures, such as "12 stops", "31.2 km", "8:00 to 12:35" and "load 70"."""
    instance, route = evaluation.problem.routing, evaluation.solution.routes[number]
    facts = [counted(len(route) - len(instance.ends), "stop")]
    facts += _travel(evaluation, evaluation.lengths[number], number)
    if instance.has_times:
        times = evaluation.schedules[number].leaving[0], evaluation.schedules[number].finish
        facts.append(" to ".join(map(instance.shown_time, times)))
    if instance.has_loads:
        facts.append(f"load {shown_load(evaluation, number, -1)}")
    return facts


def shown_load(evaluation: Evaluation, number: int, place: int) -> str:
    return format_amount(evaluation.schedules[number].load[place], figures=4)


def total_facts(evaluation: Evaluation) -> list[str]:
    problem, routes = evaluation.problem, evaluation.solution.routes
    if len(routes) == 1:
        return route_facts(evaluation, 0)
    stops = counted(len(evaluation.solution.tour) - len(problem.routing.ends), "stop")
    return [
        f"{len(routes):,} routes",
        stops,
        *_travel(evaluation, evaluation.length),
    ]


def leg_facts(problem: Problem, origin: int, destination: int) -> list[str]:
    roads, leg = problem.roads, (origin, destination)
    if roads:
        return road_facts(roads.km[leg], roads.seconds[leg])
    return [format_length(problem.distance(*leg), problem.unit, figures=4)]


def road_facts(km: float, seconds: float) -> list[str]:
    """Write a way by road, as in "31.2 km" and "1 h 05 min"."""
    hours, minutes = divmod(round(min(seconds, 1e12) / 60), 60)
    time = f"{hours:,} h {minutes:02} min" if hours else f"{minutes} min"
    return [format_road_length(km), time] if math.isfinite(seconds) else ["no road"]


def _travel(evaluation: Evaluation, length: float, *numbers: int) -> list[str]:
    if evaluation.problem.roads:
        return road_facts(*evaluation.by_road(*numbers))
    return [format_length(length, evaluation.problem.unit, figures=4)]


def verdict_on(evaluation: Evaluation, bound: float | None, proven: bool) -> str:
    """Say how far from optimal a solution can be, or nothing if that is not known."""
    problem, verdict = evaluation.problem, format_bound(evaluation.objective, bound)
    # A bound on the longest route says nothing of the total, which breaks ties.
    if verdict and not proven and problem.routing.balances and problem.routing.salesmen > 1:
        reached = verdict == "proven optimal"
        verdict = f"the longest route {'cannot be shorter' if reached else f'is {verdict}'}"
    return verdict and with_caveat(verdict, problem)


def with_caveat(verdict: str, problem: Problem) -> str:
    """A verdict is about the user's problem, so it names what was left out or assumed."""
    return f"{verdict} ({problem.caveat})" if problem.caveat else verdict
