"""Reading a solution of a known problem: whatever GenTSP writes, Concorde's, or a bare list."""

import json
import math
import os
from html import unescape
from pathlib import Path
from typing import Any

from gentsp_tui.formats.errors import LineError, naming
from gentsp_tui.formats.files.source import read_bytes
from gentsp_tui.formats.files.unpacking import check_expansion, is_workbook, unpacked
from gentsp_tui.formats.fleet.vroom_reply import has_steps, read_steps
from gentsp_tui.formats.geo.geojson import is_geojson
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.npy import load_npy
from gentsp_tui.formats.problems.signatures import is_npy, is_xml
from gentsp_tui.formats.tables.delimited import split_cells
from gentsp_tui.formats.text.decoding import decode
from gentsp_tui.formats.tours.cvrplib import is_sol, read_sol, stated_cost
from gentsp_tui.formats.tours.reading.lists import by_node_numbers, read_list
from gentsp_tui.formats.tours.reading.matching import Warn
from gentsp_tui.formats.tours.reading.places import read_geojson, read_markup
from gentsp_tui.formats.tours.reading.tables import is_table, read_table
from gentsp_tui.formats.tours.svg import STOPS_IN_SVG, TOUR_IN_SVG
from gentsp_tui.formats.tsplib.syntax import Entry, is_tsplib
from gentsp_tui.formats.tsplib.tours import read_tsplib_tour, stated_length, stated_vehicles
from gentsp_tui.formats.xlsx.reading import workbook_sheet
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.earlier.matched import Matched, Stated
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.given import EarlierPlan, as_solution
from gentsp_tui.model.text import format_amount
from gentsp_tui.model.variants import with_metric

_SCALES = (1, 10, 100, 1000, 0.01)
_METRICS = (Metric.EUCLIDEAN, Metric.EUC_2D, Metric.DIMACS)


def read_solution(
    source: str | os.PathLike[str], problem: Problem, warn: Warn = lambda _: None
) -> Matched:
    """Read a file, or standard input for "-"."""
    file = "standard input" if source == "-" else os.fspath(source)

    def warn_of_the_file(doubt: str) -> None:
        warn(f"{file}: {doubt}")

    with naming(file):
        packed = read_bytes(None if source == "-" else Path(source))
        data = unpacked(packed)
        if is_workbook(data):
            sheet, _ = workbook_sheet(data, None, Inspection())
            return read_table(sheet, problem, warn_of_the_file)
        if is_npy(data):
            return Matched(as_solution(problem, load_npy(data)))
        check_expansion(len(data), len(packed), 16)
        return parse_solution(decode(data)[0], problem, warn_of_the_file)


def parse_solution(text: str, problem: Problem, warn: Warn = lambda _: None) -> Matched:
    if text.lstrip().startswith("{"):
        return _read_json(text, problem, warn)
    if is_xml(text):
        if table := STOPS_IN_SVG.search(text):
            return read_table(split_cells(unescape(table[1]), Inspection()), problem, warn)
        if drawn := TOUR_IN_SVG.search(text):
            return Matched(as_solution(problem, [Entry(1, drawn[1]).whole_numbers().tolist()]))
        return read_markup(text, problem, warn)
    if is_sol(text):
        return _checked(Matched(read_sol(text, problem)), stated_cost(text), problem, warn, True)
    if is_tsplib(text):
        numbers = read_tsplib_tour(text, warn, not problem.reduces_to_a_tour)
        found = by_node_numbers(numbers, problem, stated_vehicles(text))
        return _checked(found, stated_length(text), problem, warn)
    if is_table(text, problem):
        return read_table(split_cells(text, Inspection()), problem, warn)
    return read_list(text, problem, warn)


def _read_json(text: str, problem: Problem, warn: Warn) -> Matched:
    try:
        nested = json.loads(text)
    except json.JSONDecodeError as error:
        raise LineError(error.lineno, f"the JSON is damaged: {error.msg}") from None
    except (ValueError, RecursionError):
        nested = {}
    if is_geojson(nested):
        return read_geojson(nested, problem, warn)
    if has_steps(nested):
        return read_steps(nested, problem)
    if "tour" not in nested and not nested.get("routes"):
        raise InputError('the JSON has no "tour"')
    routes = nested.get("routes")
    several = isinstance(routes, list) and len(routes) > 1
    # Someone who edits the result of a plain tour changes "tour", and leaves "routes".
    edited = "tour" in nested and problem.reduces_to_a_tour and not several
    names = nested.get("vehicles") if routes and not edited else None
    names = list(map(str, names)) if isinstance(names, list) and len(names) == len(routes) else []
    solution = as_solution(
        problem, nested["tour"] if edited or not routes else routes, vehicles=names
    )
    found = Matched(solution, timetable=_times_in(nested) if problem.day.now is not None else ())
    return _checked(found, nested.get("length"), problem, warn)


def _times_in(result: Any) -> list[list[Stated]]:
    """Give the start of each stop, unless the routes have been edited and the schedule has not."""
    try:
        routes = zip(result["routes"], result["schedule"], strict=True)
        return [[Stated(c, float(v["start"])) for c, v in zip(*own, strict=True)] for own in routes]
    except (LookupError, TypeError, ValueError):
        return []


def _checked(
    found: Matched, stated: object, problem: Problem, warn: Warn, is_a_cost: bool = False
) -> Matched:
    """A format that only numbers its stops cannot tell that they have moved, but its length can."""
    is_partial = found.gone or isinstance(found.solution, EarlierPlan)
    if is_partial or not (isinstance(stated, int | float) and abs(stated) < 1e300):
        return found

    def measured(own: Problem) -> float:
        evaluation = Evaluation(own, found.solution)
        return evaluation.cost if is_a_cost and evaluation.cost is not None else evaluation.length

    def scale_that_fits(own: Problem) -> float | None:
        """Benchmarks that count in whole numbers state their costs times a power of ten."""
        length, is_whole = measured(own), stated == int(stated) and not own.travel.whole
        for scale in _SCALES if is_a_cost else _SCALES[:1]:
            if math.isclose(
                length * scale, stated, rel_tol=2e-5, abs_tol=0.5 if is_whole else 0.005
            ):
                return scale
        return None

    if (scale := scale_that_fits(problem)) == 1:
        return found
    word = "cost" if is_a_cost and problem.routing.minimises_cost else "length"
    here = format_amount(measured(problem))
    said = f"it states a {word} of {format_amount(stated)}, and measures {here} here"
    is_flat = problem.matrix is None and problem.metric in _METRICS
    fitting = (each for each in _METRICS if is_flat and scale_that_fits(with_metric(problem, each)))
    if scale:
        warn(f"{said}: the same, but for a factor of {format_amount(scale)}")
    elif metric := next(fitting, None):
        warn(f"{said}; it would match with --metric {metric.value}")
    else:
        warn(
            f"{said}; it knows stops only by number, so check that the problem's rows are in the "
            "same order and its distances the same, or use a plan in CSV"
        )
    return found
