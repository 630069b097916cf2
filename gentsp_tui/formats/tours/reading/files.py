"""Reading a solution of a known problem: whatever GenTSP writes, Concorde's, or a bare list."""

import json
import math
import os
from html import unescape
from pathlib import Path

from gentsp_tui.formats.errors import LineError, naming
from gentsp_tui.formats.files.source import read_bytes
from gentsp_tui.formats.files.unpacking import check_expansion, is_workbook, unpacked
from gentsp_tui.formats.geo.geojson import is_geojson
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.npy import load_npy
from gentsp_tui.formats.problems.signatures import is_npy, is_xml
from gentsp_tui.formats.tables.delimited import split_cells
from gentsp_tui.formats.text.decoding import decode
from gentsp_tui.formats.tours.cvrplib import is_sol, read_sol, stated_cost
from gentsp_tui.formats.tours.reading.lists import by_node_numbers, read_list
from gentsp_tui.formats.tours.reading.matching import Matched, Warn
from gentsp_tui.formats.tours.reading.places import read_geojson, read_markup
from gentsp_tui.formats.tours.reading.tables import is_table, read_table
from gentsp_tui.formats.tours.svg import STOPS_IN_SVG, TOUR_IN_SVG
from gentsp_tui.formats.tsplib.syntax import Entry, is_tsplib
from gentsp_tui.formats.tsplib.tours import read_tsplib_tour, stated_length
from gentsp_tui.formats.xlsx.reading import workbook_sheet
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution, as_solution
from gentsp_tui.model.solutions.starting import brought_up_to_date
from gentsp_tui.model.text import format_amount


def read_start(source: str | os.PathLike[str], problem: Problem, warn: Warn) -> Solution:
    """Read a plan to start from. It may lack stops, or have stops that are gone."""
    return brought_up_to_date(problem, *read_solution(source, problem, warn), warn)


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
        found = Matched(as_solution(problem, read_sol(text, problem)))
        return _checked(found, stated_cost(text), problem, warn)
    if is_tsplib(text):
        numbers = read_tsplib_tour(text, warn, not problem.reduces_to_a_tour)
        return _checked(by_node_numbers(numbers, problem), stated_length(text), problem, warn)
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
    if "tour" not in nested and not nested.get("routes"):
        raise InputError('the JSON has no "tour"')
    routes = nested.get("routes")
    several = isinstance(routes, list) and len(routes) > 1
    # Someone who edits the result of a plain tour changes "tour", and leaves "routes".
    edited = "tour" in nested and problem.reduces_to_a_tour and not several
    solution = as_solution(problem, nested["tour"] if edited or not routes else routes)
    return _checked(Matched(solution), nested.get("length"), problem, warn)


def _checked(found: Matched, stated: object, problem: Problem, warn: Warn) -> Matched:
    """A format that only numbers its stops cannot tell that they have moved, but its length can."""
    if found.gone or not (isinstance(stated, int | float) and abs(stated) < 1e300):
        return found
    length = Evaluation(problem, found.solution).length
    rounding = 0.5 if stated == int(stated) and not problem.travel.whole else 0.0
    if not math.isclose(length, stated, rel_tol=1e-4, abs_tol=rounding):
        warn(
            f"it states a length of {format_amount(stated)}, and measures {format_amount(length)} "
            "here; it knows stops only by number, so check that the problem's rows are in the same "
            "order and its distances the same, or use a plan in CSV"
        )
    return found
