"""What a run gives back, under the same names in Python and in JSON."""

import math
from collections.abc import Callable, Sequence
from dataclasses import InitVar, dataclass, field, fields
from typing import Any, TypeAlias

import numpy as np

from gentsp_tui.model.distances.roads import STRAIGHT_LEGS
from gentsp_tui.model.randomness.seeds import Seed
from gentsp_tui.model.solutions.earlier.changes import changes_of
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.obstacles import obstacles
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.solutions.wording import load_columns
from gentsp_tui.model.text import whole_if_possible
from gentsp_tui.runs.recording.history import Row, history_records
from gentsp_tui.runs.stepping.loop import Loop
from gentsp_tui.runs.stepping.standing import Standing
from gentsp_tui.runs.stopping.rules import INTERRUPTED

_Evaluating: TypeAlias = Callable[[list[list[int]]], Evaluation]

_GIVEN = "given"
_OF_A_CHANGE = ("stop", "city", "from", "to")
_MOST_DRAWN = 100_000
"""A larger map would add many megabytes to a notebook."""


@dataclass(frozen=True, kw_only=True)
class Result:
    problem: str
    algorithm: str
    parameters: dict[str, Any]
    seed: Seed
    length: float
    """The length is in the problem's units, and is an `int` where its distances are whole."""
    tour: list[int] = field(repr=False)
    """The cities are indexes from 0, in the order of the file."""
    optimum: float | None
    gap_percent: float | None
    lower_bound: float | None
    """No tour is shorter than this. It bounds `longest` if that is what is minimised."""
    steps: int
    seconds: float
    stop_reason: str
    details: dict[str, float]
    """These figures are the solver's own, such as `two_opt_moves`."""
    warnings: list[str]
    """These tell of guesses in reading the files, and of trouble with a cluster or the roads."""
    unit: str | None = None
    """The lengths are in "km", "minutes" or "seconds", where that is known."""
    walk: list[int] | None = field(default=None, repr=False)
    """With revisits, this is the tour with the cities that it passes between its stops."""
    routes: list[list[int]] = field(default_factory=list, repr=False)
    """Each vehicle that is used has a route from its start. `tour` is these in a row."""
    longest: float | None = None
    """This is the longest route's working time if that is the objective, or else its length."""
    skipped: list[int] = field(default_factory=list, repr=False)
    """These cities are on no route."""
    prize: float | None = None
    schedule: list[list[dict[str, Any]]] | None = field(default=None, repr=False)
    """Each city of each route has its arrival, start, leaving and load."""
    vehicles: list[str] = field(default_factory=list, repr=False)
    """This has a name for each route: that of its vehicle, if there is a fleet."""
    cost: float | None = None
    """This is the cost in money, if the vehicles have costs or that is the objective."""
    changes: list[dict[str, Any]] | None = field(default=None, repr=False)
    """With `keep` or `now`, this has each stop that changes vehicle, is new or is dropped."""
    _solved: InitVar[Evaluation | None] = None
    _rows: InitVar[Sequence[Row]] = ()
    """These two are not fields, for the fields are the keys of the JSON."""

    def __post_init__(self, _solved: Evaluation | None, _rows: Sequence[Row]) -> None:
        object.__setattr__(self, "_rows", _rows)
        object.__setattr__(self, "_solved", _solved)

    @property
    def _evaluation(self) -> Evaluation | None:
        """A result that a program has made or copied itself has no evaluation."""
        solved: Evaluation | _Evaluating | None = getattr(self, "_solved", None)
        return solved(self.routes or [self.tour]) if callable(solved) else solved

    def stops(self) -> list[dict[str, Any]]:
        """Return the stops in order, as records for a data frame: the rows of an exported table."""
        from gentsp_tui.formats.tours.itinerary import itinerary_records

        if (plan := self._evaluation) is None:
            return [{"stop": n, "city_index": city} for n, city in enumerate(self.tour, 1)]
        return itinerary_records(plan)

    def history(self) -> list[dict[str, float | None]]:
        """Return the run step by step, as records for a data frame: the rows of `.history.csv`."""
        return history_records(getattr(self, "_rows", ()))

    def _repr_svg_(self) -> str | None:
        """The map, which a notebook shows."""
        from gentsp_tui.formats.tours.svg import write_svg

        plan = self._evaluation
        if plan is None or plan.problem.size > _MOST_DRAWN:
            return None
        return write_svg(plan).replace("<svg ", '<svg style="max-width: 100%; height: auto" ', 1)

    def to_dict(self) -> dict[str, Any]:
        """Return what `gentsp solve --json` prints. An infinite length is None there."""
        return {each.name: _for_json(getattr(self, each.name)) for each in fields(self)}


def result_of(loop: Loop, standing: Standing, history: Sequence[Row] = ()) -> Result | None:
    """Return the best solution of that standing in the user's terms, if there is one."""
    if standing.best is None or loop.preparation is not None:
        return None
    plan, ending = loop.plan, standing.ending or loop.asked_to_end or INTERRUPTED
    return _result(
        standing.best.evaluation,
        dict(standing.progress.details),
        loop.warnings,
        algorithm=plan.algorithm,
        parameters=standing.parameters.model_dump(),
        seed=plan.seed,
        lower_bound=standing.shown_bound,
        steps=standing.steps,
        seconds=standing.seconds,
        stop_reason=ending.reason,
        _rows=history,
    )


def result_as_given(plan: Evaluation, warnings: Sequence[str] = ()) -> Result:
    """Give the result of a plan that no solver has touched. Its warnings say what it breaks."""
    no_run = {"parameters": {}, "seed": 0, "lower_bound": None, "steps": 0, "seconds": 0.0}
    faults = [*plan.faults, *warnings]
    return _result(plan, {}, faults, algorithm=_GIVEN, stop_reason=_GIVEN, **no_run)


def _result(
    best: Evaluation, details: dict[str, float], more_warnings: Sequence[str], **of_the_run: Any
) -> Result:
    problem, tour, routes = best.problem, best.solution.tour.tolist(), best.solution.routes
    used, changes = len(best.names), changes_of(best)
    if problem.roads:
        details["road_km"], details["road_seconds"] = best.by_road()
    walks = (each.driving.travel.walk(each.cities, each.returns) for each in best.routes)
    warnings = [*problem.warnings, *(each.text for each in obstacles(best)), *more_warnings]
    if best.untraced and not any(each.startswith(STRAIGHT_LEGS) for each in warnings):
        warnings.append(STRAIGHT_LEGS)
    return Result(
        **of_the_run,
        problem=problem.name,
        length=best.length,
        tour=tour,
        optimum=problem.optimum,
        gap_percent=best.gap_percent,
        details=details,
        warnings=warnings,
        unit=problem.unit or None,
        walk=np.concatenate(list(walks)).tolist() if problem.constraints.revisit else None,
        routes=[tour]
        if used == 1 and not best.solution.vehicles
        else [route.tolist() for route in routes[:used]],
        longest=best.longest,
        skipped=best.left_out.tolist(),
        prize=best.prize,
        schedule=list(map(_visits, best.routes[:used])) if best.schedules else None,
        vehicles=list(best.names),
        cost=best.cost,
        changes=None
        if changes is None
        else [dict(zip(_OF_A_CHANGE, c, strict=True)) for c in changes],
        _solved=best,
    )


def evaluate_later(result: Result, evaluate: _Evaluating) -> None:
    """Drop a result's evaluation, which is large and slow to send, for a way to make it again."""
    object.__setattr__(result, "_solved", evaluate)


def evaluation_of(result: Result) -> Evaluation:
    """Return the evaluation behind a result that a run gave."""
    evaluation = result._evaluation
    assert evaluation is not None
    return evaluation


def _visits(route: Route) -> list[dict[str, Any]]:
    schedule, names = route.schedule, ("arrival", "start", "leaving", "load")
    columns = {name: getattr(schedule, name) for name in names} | load_columns(route)
    rows = zip(*(map(whole_if_possible, each.tolist()) for each in columns.values()), strict=True)
    visits: list[dict[str, Any]] = [dict(zip(columns, row, strict=True)) for row in rows]
    for leg, start, end, _ in schedule.pauses:
        times = {"start": whole_if_possible(start), "end": whole_if_possible(end)}
        visits[max(leg, 0)].setdefault("breaks", []).append(times)
    for place in np.flatnonzero(route.is_a_reload).tolist():
        visits[place]["reload"] = True
    return visits


class SolverError(RuntimeError):
    """The solver failed. `result` holds the best that it had found, or None if it had no tour."""

    def __init__(self, message: str, result: Result | None) -> None:
        super().__init__(message, result)
        self.result = result

    def __str__(self) -> str:
        return str(self.args[0])


def _for_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _for_json(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return list(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
