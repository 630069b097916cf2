"""From an entry of a batch's file to its label, and from all the labels to a summary."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

from gentsp_tui.formats.batches.entry import Entry, Label
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.given import as_solution
from gentsp_tui.runs.batches.solving import Failure, Item, solve_item
from gentsp_tui.runs.python.arguments import Request
from gentsp_tui.runs.result import evaluation_of
from gentsp_tui.runs.stopping.rules import Flag

_MOST_WARNINGS = 1000


def label_entry(request: Request, entry: Entry, stop: Flag | None) -> Label:
    try:
        item = _item_of(request, entry)
    except InputError as error:
        return Label([], error=str(error))
    result = solve_item(request, item, stop)
    if isinstance(result, Failure):
        return Label([], error=result.why)
    problem, given, warnings = evaluation_of(result).problem, None, result.warnings
    try:
        given = None if entry.tour is None else _length_of(problem, entry.tour)
    except InputError as error:
        warnings = [*warnings, f"its own tour has no gap, for {error}"]
    tour = result.tour
    if not problem.reduces_to_a_tour:
        tour = [city for route in result.routes for city in route]
        tour += [] if problem.constraints.open else tour[:1]
    return Label(
        tour=tour,
        length=result.length,
        lower_bound=result.lower_bound,
        stop_reason=result.stop_reason,
        seconds=round(result.seconds, 6),
        given_length=given,
        warnings=tuple(warnings),
    )


def _item_of(request: Request, entry: Entry) -> Item:
    """A capacity on the command line comes before the file's."""
    if entry.fault:
        raise InputError(entry.fault)
    own: dict[str, Any] = {"demands": entry.demands}
    if entry.capacity is not None and request.given["capacity"] is None:
        own["capacity"] = entry.capacity
    if entry.is_matrix:
        return Item(Problem.from_matrix(entry.cities), own)
    # Among many problems in the unit square, a few would look like radians by chance.
    usual = "euclidean" if 0 <= entry.cities.min() <= entry.cities.max() <= 1 else None
    return Item(Problem.from_points(entry.cities, request.given["metric"] or usual), own)


def _length_of(problem: Problem, tour: Any) -> float:
    evaluation = Evaluation(problem, as_solution(problem, tour))
    if len(evaluation.unserved):
        raise InputError(f"it leaves out {problem.called(int(evaluation.unserved[0]))}")
    if evaluation.faults:
        raise InputError(evaluation.faults[0])
    return evaluation.length


class Summary:
    def __init__(self, labels: Iterable[Label]) -> None:
        self._counts, self._totals = Counter[str](), {"length": 0.0, "gap": 0.0}
        self._worst = -math.inf, 0
        self.warnings: dict[str, tuple[int, int]] = {}
        """Each has the first problem that it is about, and how many there are."""
        for number, label in enumerate(labels):
            self._add(number, label)

    def _add(self, number: int, label: Label) -> None:
        counts, totals, gap = self._counts, self._totals, label.gap_percent
        counts["problems"] += 1
        counts["failed"] += label.length is None
        counts["optimal"] += label.stop_reason == "optimal"
        totals["length"] += label.length or 0.0
        if gap is not None:
            counts.update(given=1, given_equal=gap == 0, given_shorter=gap < 0)
            totals["gap"] += gap
            self._worst = max(self._worst, (gap, -number))
        for text in label.warnings:
            known = text in self.warnings or len(self.warnings) < _MOST_WARNINGS
            first, count = self.warnings.get(
                key := text if known else "other warnings", (number, 0)
            )
            self.warnings[key] = first, count + 1

    def to_dict(self) -> dict[str, Any]:
        counts, totals = self._counts, self._totals
        solved, given = counts["problems"] - counts["failed"], counts["given"]
        gaps = {
            "tours": given,
            "as_short": int(counts["given_equal"]),
            "shorter": int(counts["given_shorter"]),
            "mean_gap_percent": totals["gap"] / max(given, 1),
            "worst_gap_percent": self._worst[0],
            "worst_problem": -self._worst[1],
        }
        return {name: counts[name] for name in ("problems", "optimal", "failed")} | {
            "mean_length": totals["length"] / solved if solved else None,
            "given": gaps if given else None,
        }
