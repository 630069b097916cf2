"""The fields of the Route form, and what their texts mean."""

import re
from dataclasses import replace

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.metrics import Metric
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.route import Edge
from gentsp_tui.tui.widgets.form import Field

_CLOSED, _OPEN = "closed tour", "open path"

ROUTE_FIELDS = (
    Field("shape", "Shape", "An open path does not return to its start.", (_CLOSED, _OPEN)),
    Field(
        "start",
        "Start",
        "A name or an index; empty for any. In the table, [ sets it.",
        numeric=False,
    ),
    Field("end", "End", "The last city of an open path. In the table, ] sets it.", numeric=False),
    Field("fixed_edges", "Fixed edges", "Edges to use, as in 0-5, 7-8.", numeric=False),
    Field("forbidden_edges", "Forbidden edges", "Edges to avoid, as in 0-5, 7-8.", numeric=False),
    Field(
        "metric", "Metric", "euclidean, manhattan, great-circle, euc_2d, att, geo, …", numeric=False
    ),
    Field("revisit", "Revisit", "On roads: pass a place again where that helps.", ("no", "yes")),
)


def route_values(problem: Problem) -> dict[str, str]:
    route = problem.route

    def end(city: int | None) -> str:
        if city is None:
            return ""
        name = problem.label(city)
        alone = name.isprintable() and (problem.names or ()).count(name) == 1
        return name if alone else problem.reference(city)

    def edges(pairs: tuple[Edge, ...]) -> str:
        return ", ".join("-".join(map(problem.reference, pair)) for pair in pairs)

    return {
        "shape": _OPEN if route.open else _CLOSED,
        "start": end(route.start),
        "end": end(route.end),
        "fixed_edges": edges(route.fixed_edges),
        "forbidden_edges": edges(route.forbidden_edges),
        "metric": "matrix" if problem.points is None else problem.metric.value,
        "revisit": "yes" if route.revisit else "no",
    }


def edited_route(problem: Problem, name: str, text: str) -> Problem:
    route, text = problem.route, text.strip()
    if name == "metric":
        return problem.with_metric(Metric.named(text))
    if name == "shape":
        route = replace(route, open=text == _OPEN, end=None)
    elif name == "revisit":
        route = replace(route, revisit=text == "yes")
    elif name == "start":
        route = replace(route, start=problem.city(text) if text else None)
    elif name == "end":
        route = replace(
            route, open=route.open or bool(text), end=problem.city(text) if text else None
        )
    elif name == "fixed_edges":
        route = replace(route, fixed_edges=_edges(problem, text))
    else:
        route = replace(route, forbidden_edges=_edges(problem, text))
    return problem.with_route(route)


def _edges(problem: Problem, text: str) -> tuple[Edge, ...]:
    """Spaces around the dash allow names that hold dashes themselves."""
    pairs = []
    for part in filter(str.strip, re.split("[,;]", text)):
        pair = part.split(" - " if " - " in part else "-")
        if len(pair) != 2:
            raise InputError(f"write an edge as two cities with a dash, not {part.strip()!r}")
        pairs.append(pair)
    return problem.edges(pairs)
