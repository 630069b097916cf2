"""What a plan changes from the earlier one that it keeps or goes on from, and for whom."""

from collections import defaultdict
from typing import NamedTuple

from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.text import counted, enumerated

_MOST_NAMED = 8


class Change(NamedTuple):
    stop: str
    city: int | None
    """It is None for a stop that the problem no longer has."""
    before: str | None
    after: str | None
    """These are the names of its vehicles. None stands for no route."""


def changes_of(evaluation: Evaluation) -> list[Change] | None:
    """List the stops that change vehicle, come or go; or give None without an earlier plan."""
    problem, day, instance = evaluation.problem, evaluation.problem.day, evaluation.problem.routing
    if not (day.routes or day.stranded):
        return None
    before = {city: _name(evaluation, n) for city, n in day.number_serving.items()} | dict(
        day.stranded
    )
    after = {city: _name(evaluation, n) for city, n in evaluation.number_serving.items()}
    changes = [
        Change(problem.label(city), city, before.get(city), after.get(city))
        for city in sorted({*before, *after} - {*instance.ends})
        if before.get(city) != after.get(city)
    ]
    return changes + [Change(stop.strip("'\""), None, name, None) for stop, name in day.gone]


def change_lines(evaluation: Evaluation) -> list[str]:
    """Give a line that sums the changes up, and then one for each vehicle that has any."""
    if (changes := changes_of(evaluation)) is None:
        return []
    gains, losses, news = (defaultdict[str, list[str]](list) for _ in range(3))
    for stop, city, before, after in changes:
        if after is not None:
            gains[after].append(f"{stop} ({f'from {before}' if before else 'new'})")
        if before is not None:
            fate = f"to {after}" if after else "gone" if city is None else "left out"
            losses[before or "the plan"].append(f"{stop} ({fate})")
    for verb, lists in (("gains", gains), ("loses", losses)):
        for name, stops in lists.items():
            news[name].append(f"{verb} {enumerated(stops, most=_MOST_NAMED)}")
    for route in evaluation.routes:
        news[_name(evaluation, route.number)] += _other_news(evaluation, route)
    moved = sum(bool(each.before and each.after) for each in changes)
    counts = [f"{counted(moved, 'stop')} moved to another vehicle" if moved else "no stop moved"]
    for word, end in (("new", "before"), ("dropped", "after")):
        if count := sum(getattr(each, end) is None for each in changes):
            counts.append(f"{count:,} {word}")
    return [", ".join(counts), *(f"{n} {'; '.join(own)}" for n, own in sorted(news.items()) if own)]


def _name(evaluation: Evaluation, number: int) -> str:
    instance = evaluation.problem.routing
    return instance.vehicle_name(number) if instance.data.fleet else evaluation.name_of(0)


def _other_news(evaluation: Evaluation, route: Route) -> list[str]:
    instance, earlier = route.instance, route.instance.day.routes.get(route.number, ())
    common = {*earlier} & {*route.cities[route.is_a_stop].tolist()}
    old, new = ([c for c in each if c in common] for each in (earlier, route.cities.tolist()))
    news = ["serves its stops in another order"] * (old != new)
    if (now := instance.day.now) is not None:
        for place in (route.is_a_reload & (route.schedule.start >= now)).nonzero()[0].tolist():
            depot, time = int(route.cities[place]), route.schedule.start[place]
            news.append(
                f"loads at {evaluation.problem.label(depot)} at {instance.shown_time(time)}"
            )
    return news
