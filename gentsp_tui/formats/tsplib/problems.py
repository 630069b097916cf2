"""TSPLIB95 problems."""

from dataclasses import replace

import numpy as np

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.fleet import vrplib
from gentsp_tui.formats.problems.inspection import Column, Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.routing.sections import (
    ROUTING_TYPES,
    SECTIONS,
    USUAL_METRICS,
    amount_of,
    with_sections,
)
from gentsp_tui.formats.tables.distances.costs import close_roads
from gentsp_tui.formats.text.numbers import format_number, parse_number
from gentsp_tui.formats.tsplib.syntax import Document, Entry, first_not_whole, parse
from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.origin import Origin, Source
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.account import Concern, left_out
from gentsp_tui.model.routing.asking import constrained, with_file_constraints
from gentsp_tui.model.routing.stop_data import StopData
from gentsp_tui.model.text import printable, quoted
from gentsp_tui.model.validation.checks import find_bad_point
from gentsp_tui.model.validation.size_limits import MAX_CITIES, check_size

_METRICS = {each.name: each for each in Metric if each.rounds} | {"EXACT_2D": Metric.EUCLIDEAN}
_TRIANGLES = {
    # A triangle by columns is the other triangle by rows: (upper, with the diagonal).
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}


def read_tsplib(text: str, options: ReadOptions, inspection: Inspection) -> Problem:
    inspection.file_type, inspection.evidence = "TSPLIB", "its keywords say so"
    options.refuse_columns("a TSPLIB file")
    document = parse(text)
    kind = _kind(document)
    problem = _problem(document, kind)
    if kind in USUAL_METRICS and problem.metric is Metric.EUC_2D and options.metric is None:
        problem = replace(problem, metric=USUAL_METRICS[kind])
        inspection.doubt(
            f"measured the legs with --metric {problem.metric.value}, as is usual for {kind}; "
            "the file's own EUC_2D, which rounds them, is --metric euc_2d"
        )
    _report(document, problem, inspection)
    problem, scale = _scaled(problem, document.entries.get("SCALE"), inspection)
    try:
        problem = with_sections(problem, document, node_numbers(problem), kind, scale)
    except LineError as error:
        if kind in ROUTING_TYPES:
            raise
        inspection.doubt(f"left out the demands and limits, for on line {error.line} {error}")
        inspection.left_out += left_out(["the demands and limits"], Concern.ALWAYS)
    if problem.matrix is not None and options.no_road is not None:
        close_roads(problem.matrix, parse_number(options.no_road), options, inspection)
        np.fill_diagonal(problem.matrix, 0.0)
    elif problem.matrix is not None and set(problem.matrix[problem.matrix < 0].tolist()) == {-1}:
        inspection.doubt("took -1 for a cost; if it means no road, add --no-road=-1")
    problem = replace(problem, origin=replace(problem.origin, ids=node_numbers(problem)))
    problem = replace(problem, stop_data=problem.stop_data.with_entries(*inspection.left_out))
    inspection.left_out = []
    return with_file_constraints(problem) if kind in ROUTING_TYPES else problem


def _scaled(problem: Problem, entry: Entry | None, inspection: Inspection) -> tuple[Problem, float]:
    """Apply LKH-3's SCALE, which multiplies every length and time before it is cut to a whole."""
    scale = 1 if entry is None else amount_of("SCALE", entry) or 1
    if scale == 1 or (not problem.metric.rounds and problem.matrix is None):
        return problem, 1
    if problem.points is None or problem.metric is not Metric.FLOOR_2D:
        inspection.left_out += left_out(["SCALE"], Concern.WITH_CONSTRAINTS)
        return problem, 1
    inspection.doubt(f"multiplied the coordinates, times and limits by the file's SCALE, {scale:g}")
    return replace(problem, points=problem.points * scale), scale


def _report(document: Document, problem: Problem, inspection: Inspection) -> None:
    """Fill in the inspection, so that no data is passed over in silence."""
    inspection.form = "points" if problem.matrix is None else "matrix"
    main = "NODE_COORD_SECTION" if problem.matrix is None else "EDGE_WEIGHT_SECTION"
    used = {
        main,
        "NODE_COORD_SECTION",
        "DISPLAY_DATA_SECTION",
        "FIXED_EDGES_SECTION",
        *SECTIONS,
        *vrplib.ROLES,
    }
    used |= {"DEPOT_SECTION"} if problem.stop_data.depots else set()
    for key, entry in document.entries.items():
        if not key.endswith("_SECTION"):
            inspection.skip(entry.line, "keyword", f"{key}: {entry.text}")
        elif key not in used and entry.text.strip():
            inspection.skip(entry.line, "section", key)
            inspection.doubt(f"left out the {key[:40]} on line {entry.line}, which is not used")
    for line, key in document.strays:
        inspection.skip(line, "section", f"numbers below {key}")
        inspection.doubt(f"left out the numbers from line {line} on, which stand below {key[:40]}")
    section = document.entries[main]
    top = enumerate(section.text[:20_000].split("\n"), section.line)
    first = [(line, row.split()) for line, row in top if row.strip()]
    inspection.show_rows([row for _, row in first], [line for line, _ in first])
    inspection.row_count = problem.size
    if problem.points is not None:
        axes = ("lat", "lon") if problem.geographic else "xyz"[: problem.points.shape[1]]
        inspection.columns = [Column("", role) for role in ("id", *axes)]


def _kind(document: Document) -> str:
    kind, known = document.entries.get("TYPE"), ("TSP", "ATSP", *ROUTING_TYPES)
    if kind is not None and kind.word not in known:
        cause = "this is a tour, not a problem" if kind.word == "TOUR" else None
        raise LineError(
            kind.line,
            cause or f"TYPE {quoted(kind.word)} is not {', '.join(known[:-1])} or {known[-1]}",
        )
    return "TSP" if kind is None else kind.word


def _problem(document: Document, kind: str) -> Problem:
    entries = document.entries
    weights = document.require("EDGE_WEIGHT_TYPE")
    size = document.dimension()
    if size is not None:
        check_size(size, matrix=weights.word == "EXPLICIT")
    name = (
        entries["NAME"].text.removesuffix(".tsp").removesuffix(".sop") if "NAME" in entries else ""
    )
    if weights.word == "EXPLICIT":
        problem = _explicit_problem(document, name, kind == "SOP")
    else:
        if (metric := _METRICS.get(weights.word)) is None:
            raise LineError(
                weights.line, f"EDGE_WEIGHT_TYPE {quoted(weights.word)} is not supported"
            )
        section = document.require("NODE_COORD_SECTION")
        numbers, points, lines = _nodes(section, size, metric)
        display = _display(entries.get("DISPLAY_DATA_SECTION"), numbers)
        plain = np.array_equal(numbers, np.arange(1, len(numbers) + 1))
        origin = Origin(
            numbers=None if plain else numbers, display=display, source=Source(lines=lines)
        )
        problem = Problem(name=name, points=points, metric=metric, origin=origin)
    if "EDGE_DATA_SECTION" in entries:
        raise LineError(entries["EDGE_DATA_SECTION"].line, "EDGE_DATA_SECTION is not supported")
    if "DEPOT_SECTION" in entries:
        depots = before_terminator(entries["DEPOT_SECTION"].numbers().astype(np.int64))
        if np.isin(depots, node_numbers(problem)).all() and (
            len(depots) == 1 or kind in ROUTING_TYPES
        ):
            cities = tuple(cities_numbered(problem, depots).tolist())
            problem = replace(problem, stop_data=StopData(depots=cities))
            problem = constrained(problem, start=cities[0]) if len(cities) == 1 else problem
    fixed = entries.get("FIXED_EDGES_SECTION")
    return problem if fixed is None else _with_fixed_edges(problem, fixed)


def _nodes(section: Entry, size: int | None, metric: Metric) -> tuple[Integers, Reals, list[int]]:
    """Give the node numbers, the coordinates and their lines, in the order of the file."""
    width = 1 + metric.dimensions[0]
    lines = []
    if section.text.count("\n") > 3 * MAX_CITIES:
        check_size(section.text.count("\n"), matrix=False)
    for line, row in enumerate(section.text.split("\n"), section.line):
        if count := len(row.split(None, width)):
            lines.append(line)
            if count != width:
                raise LineError(
                    line, f"expected a node number and {width - 1} coordinates: {quoted(row)}"
                )
    if size not in (None, len(lines)):
        line = lines[min(size or 0, len(lines) - 1)] if lines else section.line
        raise LineError(line, f"DIMENSION is {size}, and the section has {len(lines)} nodes")
    check_size(len(lines), matrix=False)
    table = section.numbers().reshape(-1, width)
    numbers, points = table[:, 0], np.ascontiguousarray(table[:, 1:])
    if (place := first_not_whole(numbers)) is not None:
        raise LineError(lines[place], f"{numbers[place]:g} is not a node number")
    order = np.argsort(numbers, kind="stable")
    for row_index in np.sort(order[1:][np.diff(numbers[order]) == 0])[:1]:
        raise LineError(lines[row_index], f"node {numbers[row_index]:.0f} is repeated")
    if fault := find_bad_point(points, metric):
        raise LineError(lines[fault[0]], fault[1])
    return numbers.astype(np.int64), points, lines


def _display(section: Entry | None, numbers: Integers) -> Reals | None:
    if section is None:
        return None
    in_space = len(section.text.lstrip().partition("\n")[0].split(None, 4)) == 4
    own_numbers, points, _ = _nodes(
        section, len(numbers), Metric.EUC_3D if in_space else Metric.EUC_2D
    )
    display = np.empty((len(points), 2))
    display[np.argsort(numbers)] = points[np.argsort(own_numbers), :2]
    return display


def _explicit_problem(document: Document, name: str, repeats_size: bool) -> Problem:
    document.require("DIMENSION")
    size, entries = document.dimension() or 0, document.entries
    layout = document.require("EDGE_WEIGHT_FORMAT")
    section = document.require("EDGE_WEIGHT_SECTION")
    if layout.word != "FULL_MATRIX" and layout.word not in _TRIANGLES:
        raise LineError(layout.line, f"EDGE_WEIGHT_FORMAT {quoted(layout.word)} is not supported")
    upper, diagonal = _TRIANGLES.get(layout.word, (True, True))
    needed = size * size if layout.word == "FULL_MATRIX" else size * (size - 1 + 2 * diagonal) // 2
    weights = section.numbers()
    weights = weights[int(repeats_size and len(weights) == needed + 1 and weights[0] == size) :]
    if len(weights) != needed:
        raise LineError(
            section.line_of(needed),
            f"DIMENSION {size} as {layout.word} needs {needed:,} weights, "
            f"and there are {len(weights):,}",
        )
    for place in np.flatnonzero(np.isnan(weights))[:1]:
        raise LineError(section.line_of(place), "a weight is NaN")
    if layout.word == "FULL_MATRIX":
        matrix = weights.reshape(size, size)
    else:
        matrix, used = np.zeros((size, size)), 0
        for row in range(size):
            first, last = (row + 1 - diagonal, size) if upper else (0, row + diagonal)
            matrix[row, first:last] = matrix[first:last, row] = weights[used : used + last - first]
            used += last - first
    np.fill_diagonal(matrix, 0.0)
    drawn = entries.get("DISPLAY_DATA_SECTION") or entries.get("NODE_COORD_SECTION")
    return Problem(
        name=name, matrix=matrix, origin=Origin(display=_display(drawn, np.arange(size)))
    )


def _with_fixed_edges(problem: Problem, section: Entry) -> Problem:
    numbers = before_terminator(section.whole_numbers())
    if (section.numbers()[len(numbers) :] != -1).any():
        problem = problem.with_warnings(
            f"left out the edges after the -1 below line {section.line}"
        )
    if len(numbers) % 2:
        raise LineError(section.line_of(len(numbers)), "a fixed edge lacks its second node")
    try:
        return constrained(
            problem, fixed_edges=cities_numbered(problem, numbers).reshape(-1, 2).tolist()
        )
    except InputError as error:
        raise LineError(section.line, str(error)) from None


def before_terminator(numbers: Integers) -> Integers:
    return numbers[: min(np.flatnonzero(numbers == -1), default=len(numbers))]


def node_numbers(problem: Problem) -> Integers:
    numbers = problem.origin.numbers
    return np.arange(1, problem.size + 1) if numbers is None else numbers


def cities_numbered(problem: Problem, numbers: Integers) -> Cities:
    """Find the cities that have these node numbers."""
    known = node_numbers(problem)
    order = np.argsort(known)
    cities = order[np.minimum(np.searchsorted(known, numbers, sorter=order), len(known) - 1)]
    for number in numbers[known[cities] != numbers][:1]:
        raise InputError(f"the problem has no node {number}")
    return cities.astype(np.int32)


def write_tsplib(problem: Problem) -> str:
    """Write a matrix, or points under one of TSPLIB's metrics."""
    lines = [
        f"NAME : {printable(problem.name)}",
        f"TYPE : {'ATSP' if problem.asymmetric else 'TSP'}",
        f"DIMENSION : {problem.size}",
    ]
    if problem.matrix is not None:
        lines += ["EDGE_WEIGHT_TYPE : EXPLICIT", "EDGE_WEIGHT_FORMAT : FULL_MATRIX"]
        lines += ["EDGE_WEIGHT_SECTION"]
        lines += (" ".join(map(format_number, row)) for row in problem.matrix.tolist())
    else:
        assert problem.points is not None and problem.metric.rounds
        lines += [f"EDGE_WEIGHT_TYPE : {problem.metric.name}", "NODE_COORD_SECTION"]
        for number, point in enumerate(problem.points.tolist(), 1):
            lines.append(f"{number} {' '.join(map(format_number, point))}")
    if edges := problem.constraints.fixed_edges:
        lines += ["FIXED_EDGES_SECTION", *(f"{a + 1} {b + 1}" for a, b in edges), "-1"]
    return "\n".join([*lines, "EOF", ""])
