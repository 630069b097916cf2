"""A solution's figures in words, for the command line, the app and exports alike."""

import math
from collections.abc import Iterable
from itertools import count

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.route import Route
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
    """List a route's figures: "12 stops", "31.2 km", "working 8:00 to 12:35", "load 70"."""
    instance, route = evaluation.problem.routing, evaluation.routes[number]
    facts = [counted(int(route.is_a_stop.sum()), "stop")]
    facts += _travel(evaluation, route.total, number)
    if instance.has_times:
        times = map(instance.shown_time, (route.schedule.departure, route.schedule.finish))
        facts.append("working " + " to ".join(times) + (" UTC" if instance.midnight else ""))
        facts += (f"break at {instance.shown_time(each.start)}" for each in route.schedule.pauses)
    if reloads := int(route.is_a_reload.sum()):
        facts.append(counted(reloads, "reload"))
    if instance.has_loads:
        facts.append(f"load {greatest_load(route)}")
    if instance.has_costs:
        facts.append(f"cost {format_length(route.cost, '', figures=4)}")
    return facts


def greatest_load(route: Route) -> str:
    plain = route.instance.has_plain_loads
    return _shown_loads(route, route.schedule.load[-1:] if plain else route.loads.max(axis=0))


def load_columns(route: Route) -> dict[str, Reals]:
    """Give a route's loads by their headings: what has been served so far, where that says all,
    and otherwise what is aboard of each kind on leaving each city.
    """
    instance = route.instance
    if not instance.has_loads:
        return {}
    if instance.has_plain_loads:
        return {"load": route.schedule.load}
    names = map(instance.load_name, range(instance.load_count))
    return {f"aboard {name}".strip(): route.loads[1:, kind] for kind, name in enumerate(names)}


def shown_load(evaluation: Evaluation, number: int, place: int) -> str:
    route = evaluation.routes[number]
    return _shown_loads(route, [each[place] for each in load_columns(route).values()])


def _shown_loads(route: Route, amounts: Iterable[float]) -> str:
    names = (
        name if not name.isdecimal() else "" for name in map(route.instance.load_name, count())
    )
    return " / ".join(
        f"{format_amount(amount, figures=4)} {name}".strip()
        for amount, name in zip(amounts, names, strict=False)
    )


def breaks_after(route: Route, place: int) -> str:
    """Write the breaks between a city and the next, as in "12:00-12:30". The first city also has
    any before it.
    """
    own = (each for each in route.schedule.pauses if max(each.leg, 0) == place)
    return "; ".join("-".join(map(route.instance.shown_time, each[1:3])) for each in own)


def served(evaluation: Evaluation) -> int:
    return sum(int(route.is_a_stop.sum()) for route in evaluation.routes)


def total_facts(evaluation: Evaluation) -> list[str]:
    if len(routes := evaluation.routes) == 1:
        return route_facts(evaluation, 0)
    facts = [f"{len(routes):,} routes", counted(served(evaluation), "stop")]
    facts += _travel(evaluation, evaluation.length)
    if evaluation.cost is not None:
        facts.append(f"cost {format_length(evaluation.cost, '', figures=4)}")
    return facts


def of_driving(problem: Problem) -> str:
    """Say what a length is that is written as a time, since it is not the time at work."""
    return " of driving" if problem.roads and problem.time_unit else ""


def road_facts(km: float, seconds: float) -> list[str]:
    """Write a way by road, as in "31.2 km" and "1 h 05 min of driving"."""
    hours, minutes = divmod(round(min(seconds, 1e12) / 60), 60)
    time = f"{hours:,} h {minutes:02} min" if hours else f"{minutes} min"
    return [format_road_length(km), f"{time} of driving"] if math.isfinite(seconds) else ["no road"]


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
