"""From what a user asks for, by flag, keyword or form, to a problem's constraints."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sized
from dataclasses import replace
from itertools import islice
from numbers import Integral, Real
from typing import Any

import numpy as np

from gentsp_tui.model.cities.names import index_warning
from gentsp_tui.model.errors import InputError, unknown
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.account import Entry
from gentsp_tui.model.routing.checks import check_features
from gentsp_tui.model.routing.constraints import (
    DECLARATIONS,
    OBJECTIVES,
    UNCONSTRAINED,
    Constraints,
    Declaration,
    Edge,
    Kind,
    is_default,
)
from gentsp_tui.model.routing.times import parse_time
from gentsp_tui.model.text import whole_if_possible
from gentsp_tui.model.validation.checks import as_reals
from gentsp_tui.model.validation.size_limits import MAX_MAGNITUDE
from gentsp_tui.model.variants import with_constraints

_MOST_DOUBTS = 4


def constrained(problem: Problem, **asked: Any) -> Problem:
    """Add these constraints to the problem's own. An end makes the route open."""
    named: list[object] = []
    values = _values(problem, asked, named)
    values = {name: value for name, value in values.items() if not is_default(name, value)}
    if not values and problem.constraints == UNCONSTRAINED:
        check_features(problem)
        return problem
    wanted = _switched(problem, values)
    for name in values:
        if DECLARATIONS[name].kind.repeats:
            values[name] = _distinct(problem, name, getattr(wanted, name) + values[name])
    problem = _finished(problem, wanted.with_values(values))
    doubts = (index_warning(each, problem.city(each), problem.origin) for each in named)  # type: ignore[arg-type]
    return problem.with_warnings(*islice(dict.fromkeys(filter(None, doubts)), _MOST_DOUBTS))


def amended(problem: Problem, **asked: Any) -> Problem:
    """Put these constraints in place of the problem's own."""
    values = _values(problem, asked, [])
    return _finished(problem, _switched(problem, values).with_values(values))


def with_file_constraints(problem: Problem) -> Problem:
    """Bring in the file's constraints. They are checked later, as a flag may mend them."""
    return with_constraints(problem, _switched(problem, {"constraints": True}))


def with_demands(problem: Problem, demands: Any) -> Problem:
    """Give the cities these loads, in place of any from a file, and bring them into use."""
    loads = as_reals(demands)
    if loads.shape != (problem.size,):
        raise InputError(
            f"demands has a number for each of the {problem.size:,} cities, with 0 for the depot, "
            f"and not the shape {loads.shape}"
        )
    for city in np.flatnonzero(~((loads >= 0) & (loads <= MAX_MAGNITUDE)))[:1].tolist():
        raise InputError(
            f"{problem.called(city)} has a demand of {loads[city]:g}, which is no load"
        )
    data = problem.stop_data
    others = (each._replace(role="") if each.role == "demand" else each for each in data.account)
    data = replace(
        data,
        figures={**data.figures, "demand": loads},
        columns={role: place for role, place in data.columns.items() if role != "demand"},
        account=(*others, Entry("demands", "demand")),
    )
    return with_file_constraints(replace(problem, stop_data=data))


def as_typed(problem: Problem) -> dict[str, Any]:
    """Give the keywords that ask for the problem's constraints, with the cities as text."""
    values, text = problem.constraints.stated(), problem.reference
    for name, value in values.items():
        kind = DECLARATIONS[name].kind
        if kind is Kind.CITY:
            values[name] = text(value)
        elif kind.repeats:
            values[name] = [list(map(text, x)) if kind is Kind.PAIRS else text(x) for x in value]
    return values


def _switched(problem: Problem, values: Mapping[str, Any]) -> Constraints:
    """Give the problem's constraints, with the file's brought in or taken out as `values` say."""
    wanted, flags = problem.constraints, problem.stop_data.flags.stated()
    routing = any(DECLARATIONS[n].routing and not is_default(n, v) for n, v in values.items())
    use = values.get("constraints", wanted.use_file_constraints)
    if use is None and routing and problem.stop_data:
        use = True
    if use and not wanted.use_file_constraints:
        wanted = wanted.with_values(flags | wanted.stated())
    elif wanted.use_file_constraints and not use:
        brought = (name for name in flags if getattr(wanted, name) == flags[name])
        wanted = replace(wanted, **{name: DECLARATIONS[name].kind.default for name in brought})
    return replace(wanted, use_file_constraints=use)


def _finished(problem: Problem, wanted: Constraints) -> Problem:
    problem = with_constraints(problem, replace(wanted, open=wanted.open or wanted.end is not None))
    wanted = problem.constraints
    free_ends = wanted.open and wanted.start is None and not problem.routing.data.fleet
    if (
        free_ends
        and (wanted.salesmen or not problem.reduces_to_a_tour)
        and 0 not in (*wanted.skip, wanted.end)
    ):
        problem = with_constraints(problem, replace(wanted, start=0))
    check_features(problem)
    return problem


def _values(problem: Problem, asked: Mapping[str, Any], named: list[object]) -> dict[str, Any]:
    """Check and convert what was asked. `named` gets each city as it was given."""

    def city(given: Any) -> int:
        named.append(given)
        return problem.city(given)

    values: dict[str, Any] = {}
    for name, given in asked.items():
        declared = DECLARATIONS[name]
        if given is None:
            values[name] = declared.kind.default
        elif declared.kind is Kind.CITY:
            values[name] = city(given)
        elif declared.kind is Kind.CITIES:
            several = isinstance(given, Iterable) and not isinstance(given, str)
            values[name] = tuple(dict.fromkeys(map(city, given if several else [given])))
        elif declared.kind is Kind.PAIRS:
            pairs = tuple((city(a), city(b)) for a, b in _pairs(name, given))
            values[name] = _distinct(problem, name, pairs)
        else:
            values[name] = _plain_value(declared, given)
    return values


def _pairs(name: str, given: Any) -> Iterator[Any]:
    if not isinstance(given, Iterable):
        raise InputError(f"{name} must be a list of pairs, not {given!r}")
    for pair in given:
        if isinstance(pair, str) or not isinstance(pair, Sized) or len(pair) != 2:
            what = "a precedence" if name == "before" else "an edge"
            raise InputError(f"{what} is a pair of cities, not {pair!r}")
        yield pair


def _distinct(problem: Problem, name: str, items: tuple[Any, ...]) -> tuple[Any, ...]:
    """Drop repeats. An edge without a direction is the same both ways round."""
    if not name.endswith("_edges") or problem.asymmetric:
        return tuple(dict.fromkeys(items))
    edges: dict[frozenset[int], Edge] = {}
    for edge in items:
        edges.setdefault(frozenset(edge), edge)
    return tuple(edges.values())


def _plain_value(declared: Declaration, given: Any) -> Any:
    kind, name = declared.kind, declared.name
    if kind in (Kind.SWITCH, Kind.ANSWER):
        return bool(given)
    if kind is Kind.OBJECTIVE:
        if not isinstance(given, str) or given not in OBJECTIVES:
            raise unknown("objective", str(given), OBJECTIVES)
        return given
    if kind in (Kind.DURATION, Kind.MOMENT):
        time = parse_time(text := str(given).strip())
        if time is None or time.is_dated:
            raise InputError(f"{name} must be a time, such as 8:30, or a number, not {given!r}")
        return text
    number = _number(given)
    if kind is Kind.COUNT and not (isinstance(number, Integral) and number >= 1):
        raise InputError(f"{name} must be a whole number from 1 up, not {given!r}")
    if not 0 <= number < math.inf or (name == "speed" and number < 1e-9):
        raise InputError(f"{name} must be a number above 0, not {given!r}")
    return number


def _number(given: object) -> float:
    """Convert to a number, or give NaN for what is none."""
    try:
        usable = isinstance(given, str | Real) and not isinstance(given, bool)
        return whole_if_possible(float(given)) if usable else math.nan  # type: ignore[arg-type]
    except (ValueError, OverflowError):
        return math.nan
