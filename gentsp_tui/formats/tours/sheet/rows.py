"""One route as its driver reads it: what to load, and a row for each thing to do."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gentsp_tui.formats.geo.links import Navigation
from gentsp_tui.formats.tours.sheet.details import DetailColumns, Details
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.instance.whole import RoutingInstance
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.text import format_amount


class Row(NamedTuple):
    time: str
    title: str
    number: int | None = None
    """A stop has the number that it has on the map. No other row has one."""
    goods: tuple[str, ...] = ()
    hours: str = ""
    details: Details = Details()
    link: str = ""


class Parcel(NamedTuple):
    number: int
    name: str
    amount: str


class Loading(NamedTuple):
    where: str
    total: str
    parcels: list[Parcel]
    """The last stop's goods come first, for they go in first."""


def loadings_of(problem: Problem, route: Route) -> Iterator[Loading]:
    """Give a list for the start, and one for each reload. Without demands, every stop is on it."""
    instance, cities = route.instance, route.cities
    has_amounts = instance.has_loads and not instance.counts_stops
    if problem.reduces_to_a_tour and not has_amounts:
        return
    is_listed = route.is_a_stop & (instance.has_goods[cities] if has_amounts else True)
    for visit in np.unique(route.loaded_at[is_listed]).tolist():
        places = np.flatnonzero(is_listed & (route.loaded_at == visit))[::-1]
        head, demands = visit - (not route.has_a_start), instance.demands[cities[places]]
        where = f" at {problem.label(cities[head])}" if head >= 0 else ""
        if visit and instance.has_times:
            where += f" at {instance.shown_time(route.schedule.start[head])}"
        parcels = [
            Parcel(place + 1, problem.label(cities[place]), _amounts(instance, own))
            for place, own in zip(places.tolist(), demands, strict=True)
        ]
        yield Loading(where, _amounts(instance, demands.sum(axis=0)), parcels)


def rows_of(
    problem: Problem, route: Route, columns: DetailColumns, navigation: Navigation | None
) -> Iterator[Row]:
    instance, cities, is_timed = route.instance, route.cities.tolist(), route.instance.has_times

    def breaks_after(place: int) -> Iterator[Row]:
        for pause in (
            (each for each in route.schedule.pauses if each.leg == place) if is_timed else ()
        ):
            yield Row(
                instance.shown_time(pause.start), f"Break until {instance.shown_time(pause.end)}"
            )

    def link(city: int) -> str:
        return navigation.link([city]) if navigation else ""

    yield from breaks_after(-1)
    for place, city in enumerate(cities):
        time, name = (
            instance.shown_time(route.schedule.start[place]) if is_timed else "",
            problem.label(city),
        )
        if route.is_a_reload[place]:
            yield Row(time, f"Reload at {name}", link=link(city))
        elif route.is_a_stop[place] or problem.reduces_to_a_tour or city not in instance.depots:
            hours = _hours(instance, city) if instance.has_hours else ""
            yield Row(
                time, name, place + 1, _goods(problem, city), hours, columns.of(city), link(city)
            )
        else:
            yield Row(time, f"{'End at' if place else 'Leave'} {name}", link=link(city))
        yield from breaks_after(place)
    if route.returns and cities[1:]:
        time = instance.shown_time(route.schedule.finish) if is_timed else ""
        yield Row(time, f"Back at {problem.label(cities[0])}", link=link(cities[0]))


def _goods(problem: Problem, city: int) -> tuple[str, ...]:
    instance = problem.routing
    if not instance.has_loads:
        return ()
    tasks = [("Drop", instance.demands[city], ""), ("Collect", instance.pickups[city], "")]
    tasks += (
        ("Collect", instance.demands[stop], f" for {problem.label(stop)}")
        for source, stop in instance.shipments
        if source == city
    )
    amounts = ((verb, _amounts(instance, loads), whose) for verb, loads, whose in tasks)
    return tuple(f"{verb} {amount}{whose}" for verb, amount, whose in amounts if amount)


def _amounts(instance: RoutingInstance, loads: Reals) -> str:
    """Where the capacity only counts stops, there is no amount."""
    if not instance.has_loads or instance.counts_stops:
        return ""
    names = [*instance.data.loads, *[""] * len(loads)]
    if not all(names[: len(loads)]) and loads[1:].size:
        return " / ".join(format_amount(each, figures=6) for each in loads) if loads.any() else ""
    own = zip(loads.tolist(), names, strict=False)
    return ", ".join(f"{format_amount(n, figures=6)} {name}".strip() for n, name in own if n)


def _hours(instance: RoutingInstance, city: int) -> str:
    def window(opens: float, closes: float) -> str:
        first, last = map(instance.shown_time, (opens, closes))
        if closes == np.inf:
            return f"from {first}" if opens else ""
        return f"{first}–{last}" if opens else f"until {last}"

    text = ", ".join(window(*each) for each in instance.windows_of(city))
    return text and f"Open {text}"
