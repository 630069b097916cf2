"""The fields of the Route form, one for each constraint, and what their texts mean."""

import re
from typing import Any

from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.model.routing.constraints import DECLARATIONS, OBJECTIVES, Declaration, Kind
from gentsp_tui.model.variants import with_metric
from gentsp_tui.roads.options import OPTIONS
from gentsp_tui.tui.widgets.form import Field

_UNSAID = "auto"
_CHOICES: dict[Kind, dict[str, Any]] = {
    Kind.SWITCH: {"no": False, "yes": True},
    Kind.ANSWER: {_UNSAID: None, "yes": True, "no": False},
    Kind.OBJECTIVE: {_UNSAID: None, **{each: each for each in OBJECTIVES}},
}
_SHAPES = {"closed tour": False, "open path": True}
_HOW = {
    "start": " In the table, [ sets it.",
    "end": " In the table, ] sets it.",
    "skip": " List them with commas. In the table, x skips one.",
}
_METRIC = Field(
    "metric", "Metric", "euclidean, manhattan, great-circle, euc_2d, att, geo, …", numeric=False
)


def _choices(declared: Declaration) -> dict[str, Any]:
    return _SHAPES if declared.name == "open" else _CHOICES.get(declared.kind, {})


def _field(declared: Declaration) -> Field:
    how = " Write them as 0-5, 7-8." if declared.kind is Kind.PAIRS else _HOW.get(declared.name, "")
    numeric = declared.kind in (Kind.COUNT, Kind.AMOUNT)
    return Field(declared.name, declared.label, declared.help + how, [*_choices(declared)], numeric)


ROUTE_FIELDS = list(map(_field, DECLARATIONS.values()))
ROUTE_FIELDS.insert(list(DECLARATIONS).index("revisit"), _METRIC)
ROUTE_FIELDS += (
    Field(name, each.label, each.help, each.choices, numeric=False)
    for name, each in OPTIONS.items()
)


def route_values(problem: Problem) -> dict[str, str]:
    values = {name: _text(problem, declared) for name, declared in DECLARATIONS.items()}
    return values | {_METRIC.name: "matrix" if problem.points is None else problem.metric.value}


def _text(problem: Problem, declared: Declaration) -> str:
    value = problem.constraints.value_of(declared.name)
    if choices := _choices(declared):
        return next(text for text, meaning in choices.items() if meaning == value)
    if declared.kind is Kind.PAIRS:
        return ", ".join("-".join(map(problem.reference, pair)) for pair in value)
    if declared.kind is Kind.CITIES:
        return ", ".join(map(problem.reference, value))
    if declared.kind is Kind.CITY and value is not None:
        name = problem.label(value)
        alone = name.isprintable() and (problem.names or ()).count(name) == 1
        return name if alone else problem.reference(value)
    return "" if value is None else str(value)


def edited_route(problem: Problem, name: str, text: str) -> Problem:
    text = text.strip()
    if name == _METRIC.name:
        return with_metric(problem, Metric.named(text))
    declared = DECLARATIONS[name]
    value: Any = _choices(declared).get(text, text or None)
    if declared.kind.repeats:
        value = [part.strip() for part in re.split("[,;]", text) if part.strip()]
        value = list(map(_pair, value)) if declared.kind is Kind.PAIRS else value
    return amended(problem, **{name: value}, **({"end": None} if name == "open" else {}))


def _pair(text: str) -> list[str]:
    """Spaces around the dash allow names that hold dashes themselves."""
    pair = text.split(" - " if " - " in text else "-")
    if len(pair) != 2:
        raise InputError(f"write two cities with a dash between them, not {text!r}")
    return pair
