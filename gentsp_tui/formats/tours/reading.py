"""Reading a solution of a known problem: whatever GenTSP writes, Concorde's, or a bare list."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from gentsp_tui.formats.errors import LineError, naming
from gentsp_tui.formats.files.source import read_bytes
from gentsp_tui.formats.files.unpacking import check_expansion, is_workbook, unpacked
from gentsp_tui.formats.geo.geojson import geojson_places, is_geojson
from gentsp_tui.formats.geo.markup import is_xml, xml_places
from gentsp_tui.formats.geo.places import Places, read_places
from gentsp_tui.formats.geo.writing import as_in_gpx
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.npy import is_npy, load_npy
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.delimited import split_cells
from gentsp_tui.formats.tables.sheet import Sheet, cell_at
from gentsp_tui.formats.text.decoding import decode
from gentsp_tui.formats.tours.cvrplib import is_sol, read_sol
from gentsp_tui.formats.tours.itinerary import INDEX_COLUMN, LEFT_OUT, SALESMAN_COLUMN
from gentsp_tui.formats.tours.svg import TOUR_IN_SVG
from gentsp_tui.formats.tsplib.problems import cities_numbered, node_numbers
from gentsp_tui.formats.tsplib.syntax import Entry, is_tsplib
from gentsp_tui.formats.tsplib.tours import first_tour, read_tsplib_tour
from gentsp_tui.formats.xlsx.reading import workbook_sheet
from gentsp_tui.model.arrays import Integers
from gentsp_tui.model.cities.map_layout import degrees
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.solution import Solution, as_solution
from gentsp_tui.model.text import quoted

Warn = Callable[[str], None]

_HEADINGS = re.compile(r"\A(?:[^\d\n]*\n){1,10}")


def read_solution(
    source: str | os.PathLike[str], problem: Problem, warn: Warn = lambda _: None
) -> Solution:
    """From a file, or from standard input for "-"."""
    file = "standard input" if source == "-" else os.fspath(source)
    with naming(file):
        packed = read_bytes(None if source == "-" else Path(source))
        data = unpacked(packed)
        if is_workbook(data):
            sheet, _ = workbook_sheet(data, None, Inspection())
            return as_solution(problem, _itinerary_routes(sheet))
        if is_npy(data):
            return as_solution(problem, load_npy(data))
        check_expansion(len(data), len(packed), 16)
        return parse_solution(decode(data)[0], problem, lambda doubt: warn(f"{file}: {doubt}"))


def parse_solution(text: str, problem: Problem, warn: Warn = lambda _: None) -> Solution:
    if text.lstrip().startswith("{"):
        return _json_solution(text, problem)
    if is_xml(text):
        return as_solution(problem, _xml_routes(text, problem, warn))
    if INDEX_COLUMN in _as_heading(text[:4096]):
        return as_solution(problem, _itinerary_routes(split_cells(text, Inspection())))
    if is_sol(text):
        return as_solution(problem, read_sol(text, problem))
    if is_tsplib(text):
        return _by_numbers(read_tsplib_tour(text, warn, not problem.reduces_to_a_tour), problem)
    if (named := _by_names(text, problem)) is not None:
        return named
    if not problem.reduces_to_a_tour:
        numbers = Entry(1, re.sub(r"->|→|[,;\[\]()]", " ", text)).whole_numbers()
        return _by_numbers(numbers[numbers != -1], problem)
    return _by_numbers(_bare_numbers(text, _visited(problem), warn), problem)


def _visited(problem: Problem) -> int:
    return problem.size - len(problem.constraints.skip)


def _xml_routes(text: str, problem: Problem, warn: Warn) -> list[Sequence[int]]:
    if drawn := TOUR_IN_SVG.search(text):
        return [Entry(1, drawn[1]).whole_numbers().tolist()]
    found = Inspection()
    parts = [xml_places(text, None, found)]
    routes = [name for name in found.sheets if name.startswith("route")]
    if routes[1:] and not problem.reduces_to_a_tour:
        parts = [xml_places(text, name, Inspection()) for name in routes]
    elif routes[1:] or not routes:  # A route's track says no more than it does.
        for doubt in found.doubts:
            warn(doubt.partition(";")[0])
    return [_by_places(parts, problem)]


def _as_heading(text: str) -> str:
    return text.strip().lower().replace(" ", "_")


def _bare_numbers(text: str, size: int, warn: Warn) -> Integers:
    """Perhaps under a heading, or as Concorde writes: after their count, or as a list of edges."""
    bare = _HEADINGS.sub(
        lambda top: "\n" * top[0].count("\n"),
        re.sub(r"(?m)^[ \t]*#.*|EOF|(?:np\.)?array|dtype=\w+|^Route for vehicle 0:", "", text),
    )
    numbers = first_tour(Entry(1, re.sub(r"->|→|[,;\[\]()\"]", " ", bare)).whole_numbers(), warn)
    numbered = numbers[len(numbers) % 2 :]  # With each stop's own number, and pandas' heading 0.
    if (
        size > 2
        and len(numbered) in (2 * size, 2 * size + 2)
        and (np.diff(numbered[::2]) == 1).all()
    ):
        return np.array(numbered[1::2])
    if len(numbers) == 2 + 3 * size and numbers[0] == numbers[1] == size:
        origins, destinations, _ = numbers[2:].reshape(-1, 3).T
        if np.array_equal(np.roll(origins, -1), destinations):
            return np.array(origins)
    counted = len(numbers) > size and numbers[0] == size
    closes = len(numbers) == size + 1 and numbers[-1] == size
    first_line, _, rest = bare.strip().partition("\n")
    count_alone = first_line.strip().isdecimal() and rest.count("\n") < size - 1
    return numbers[1:] if counted and (not closes or count_alone) else numbers


def _by_numbers(numbers: Integers, problem: Problem) -> Solution:
    """Node numbers; but a list that has a 0, where the problem has no node 0, holds indexes."""
    if len(numbers) == _visited(problem) + 1 and numbers[0] == numbers[-1]:
        numbers = numbers[:-1]
    if 0 in numbers and 0 not in node_numbers(problem):
        return as_solution(problem, numbers)
    if problem.origin.numbers is None:
        return as_solution(problem, numbers, first=1)
    return as_solution(problem, cities_numbered(problem, numbers))


def _by_names(text: str, problem: Problem) -> Solution | None:
    """One to a line, or with arrows between them as GenTSP prints them."""
    cities = {name: city for city, name in enumerate(problem.names or ())}
    if len(cities) < problem.size or all(name.isdecimal() for name in cities):
        return None
    names = [name.strip() for name in re.split("\n|→|->", text.strip(), maxsplit=3 * problem.size)]
    names = [name if name in cities else re.sub(r"^\d+[,;.\t] *", "", name) for name in names]
    if 2 * sum(name in cities for name in names) < len(names):
        return None
    names = names[names[0] not in cities :]
    for name in (name for name in names if name not in cities):
        raise InputError(f"the problem has no city {quoted(name)}")
    closed = len(names) > _visited(problem) and names[0] == names[-1] and problem.reduces_to_a_tour
    return as_solution(problem, [cities[name] for name in names[: -1 if closed else None]])


def _by_places(parts: Sequence[Places], problem: Problem) -> list[int]:
    """Each is the city at its position; of several there, the one of its name."""
    if not problem.geographic:
        raise InputError("this route is of places on the globe, and the problem's cities are not")
    routes = [read_places(places, ReadOptions(), Inspection()) for places in parts]
    waiting: defaultdict[tuple[float, ...], list[int]] = defaultdict(list)
    for city, position in enumerate(as_in_gpx(degrees(problem)).tolist()):
        waiting[tuple(position)] += [city] * (city not in problem.constraints.skip)
    shared, tour = () if problem.reduces_to_a_tour else problem.routing.ends, []
    for route in routes:
        for stop, position in enumerate(as_in_gpx(degrees(route)).tolist()):
            there = waiting[tuple(position)]
            if not there:
                raise InputError(
                    f"stop {stop + 1} is at {position[0]}, {position[1]}, where no city is left"
                )
            tour.append(next((c for c in there if problem.label(c) == route.label(stop)), there[0]))
            if tour[-1] not in shared:
                there.remove(tour[-1])
    if len(tour) == _visited(problem) - 1:  # An open path between twins was taken for a closed one.
        tour += waiting[tuple(as_in_gpx(degrees(routes[0]))[0].tolist())]
    return tour


def _json_solution(text: str, problem: Problem) -> Solution:
    try:
        nested = json.loads(text)
    except json.JSONDecodeError as error:
        raise LineError(error.lineno, f"the JSON is damaged: {error.msg}") from None
    except (ValueError, RecursionError):
        nested = {}
    if is_geojson(nested):
        places = geojson_places(nested, None, Inspection())
        rows = [n for n, facts in enumerate(places.facts) if facts.get("stop") != ""]
        visited = Places(*([column[n] for n in rows] for column in vars(places).values()))
        return as_solution(problem, _by_places([visited], problem))
    if "tour" not in nested and not nested.get("routes"):
        raise InputError('the JSON has no "tour"')
    routes = nested.get("routes")
    edited = (
        "tour" in nested
        and problem.reduces_to_a_tour
        and not (isinstance(routes, list) and routes[1:])
    )
    return as_solution(problem, nested["tour"] if edited or not routes else routes)


def _itinerary_routes(sheet: Sheet) -> list[list[int]]:
    """The rows of each salesman, in their order."""
    headers = [list(map(_as_heading, row)) for row in sheet.rows[:10]]
    top = next((place for place, row in enumerate(headers) if INDEX_COLUMN in row), None)
    if top is None:
        raise InputError(f"the table has no column {INDEX_COLUMN}")
    column, body = headers[top].index(INDEX_COLUMN), sheet.part(top + 1)
    routed = SALESMAN_COLUMN in headers[top][:column]
    routes = defaultdict(list)
    for line, row in zip(body.lines, body.rows, strict=True):
        cell = cell_at(row, column).strip().removesuffix(".0")
        if not (cell.isdecimal() and len(cell) < 19):
            raise LineError(line, f"{INDEX_COLUMN} is {quoted(cell)}, not a whole number")
        whose = cell_at(row, headers[top].index(SALESMAN_COLUMN)).strip() if routed else ""
        routes[whose].append(int(cell))
    return [route for whose, route in routes.items() if whose != LEFT_OUT]
