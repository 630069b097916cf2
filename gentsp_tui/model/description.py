"""What was understood of a problem, in one line."""

from collections.abc import Iterator

from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.statement import Statement
from gentsp_tui.model.text import counted, format_limit


def describe(problem: Statement) -> str:
    count = counted(problem.size, "city", "cities")
    return ", ".join([count, *_distances(problem), *_shape(problem), *_limits(problem)])


def _distances(problem: Statement) -> list[str]:
    metric = problem.metric
    if problem.points is None:
        shape = "asymmetric matrix" if problem.asymmetric else "symmetric matrix"
        return [shape, f"times in {problem.time_unit}"] if problem.time_unit else [shape]
    if problem.roads is not None:
        by = {"foot": "on foot"}.get(problem.roads.profile, f"by {problem.roads.profile}")
        return ["latitude/longitude", f"{'time' if problem.time_unit else 'km'} {by}"]
    if problem.geographic:
        return ["latitude/longitude", "km (TSPLIB GEO)" if metric.rounds else "km"]
    axes = "/".join("xyz"[: problem.points.shape[1]])
    if metric is Metric.DIMACS:
        return [axes, "cut to one decimal"]
    return [axes, f"rounded ({metric.upper()})" if metric.rounds else f"exact {metric.title()}"]


def _shape(problem: Statement) -> Iterator[str]:
    wanted = problem.constraints
    if wanted.open:
        yield "open path"
    if wanted.revisit:
        yield "with revisits"
    start = wanted.start if problem.reduces_to_a_tour else problem.routing.depot
    start = start if problem.routing.uses_the_depot else None
    for word, city in (("from", start), ("to", wanted.end)):
        if city is not None:
            yield f"{word} {problem.label(city)}"
    for kind, edges in (("fixed", wanted.fixed_edges), ("forbidden", wanted.forbidden_edges)):
        if edges:
            yield counted(len(edges), f"{kind} edge")
    if wanted.skip:
        yield f"{len(wanted.skip):,} skipped"


def _limits(problem: Statement) -> Iterator[str]:
    instance, wanted = problem.routing, problem.constraints
    if "a fleet" in instance.features:
        kinds = len({each.anonymous for each in instance.vehicles})
        yield counted(len(instance.kinds), "vehicle") + (f" of {kinds:,} kinds" * (kinds > 1))
        yield from ["breaks"] * any(each.breaks for each in instance.vehicles)
        yield from ["reloads"] * any(each.reload for each in instance.vehicles)
    if wanted.salesmen is not None:
        yield counted(wanted.salesmen, "salesman", "salesmen")
    if wanted.capacity is not None:
        yield f"capacity {format_limit(wanted.capacity)}"
    if wanted.max_length is not None:
        yield f"length at most {format_limit(wanted.max_length, instance.length_unit)}"
    if wanted.max_duration is not None:
        yield f"duration at most {instance.shown_time(instance.by_the_flags.max_duration, True)}"
    if instance.has_hours:
        yield "opening hours"
    if "service" in instance.roles:
        yield "service times"
    if wanted.depart is not None:
        earliest = max(instance.opens[instance.depot], instance.by_the_flags.shift[0])
        yield f"leaving from {instance.shown_time(earliest, True)}"
    if precedences := len(instance.before) - len(instance.shipments):
        yield counted(precedences, "precedence")
    if instance.shipments:
        yield counted(len(instance.shipments), "shipment")
    if instance.groups:
        yield counted(len(instance.groups), "group")
    if instance.load_count > 1:
        yield f"{instance.load_count} kinds of load"
    words = {"pickup": "pickups", "skills": "skills", "release": "release times"}
    yield from (word for role, word in words.items() if role in instance.roles)
    if instance.has_prizes:
        yield "prizes" if "prize" in instance.roles else "optional stops"
    if (now := problem.day.now) is not None:
        yield f"going on from {instance.shown_time(now)}"
    if problem.day.keep:
        yield "keeping an earlier plan"
    if problem.day.pins:
        yield f"{len(problem.day.pins):,} pinned"
    if instance.minimises_cost:
        yield "minimising the cost"
    elif instance.balances and instance.salesmen > 1:
        yield "minimising the longest route"
    elif instance.in_time:
        yield "minimising the working time"
