"""Reading a tour of a known problem: TSPLIB's, a bare list, or an exported CSV or JSON."""

import json
import os
from pathlib import Path

import numpy as np

from gentsp_tui.formats.errors import LineError, naming, quoted
from gentsp_tui.formats.files.source import decode, read_bytes
from gentsp_tui.formats.tables.delimited import split_cells
from gentsp_tui.formats.tables.sheet import cell_at
from gentsp_tui.formats.tours.itinerary import INDEX_COLUMN
from gentsp_tui.formats.tsplib.problems import cities_numbered, node_numbers, read_tour_numbers
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.tour import as_tour


def read_tour(source: str | os.PathLike[str], problem: Problem) -> Cities:
    """The tour in a file, or in standard input for "-", as indexes from 0."""
    with naming("standard input" if source == "-" else os.fspath(source)):
        text, _ = decode(read_bytes(None if source == "-" else Path(source)))
        return parse_tour(text, problem)


def parse_tour(text: str, problem: Problem) -> Cities:
    if text.lstrip().startswith("{"):
        return as_tour(_json_tour(text), problem.size)
    if INDEX_COLUMN in _as_heading(text[:4096]):
        return as_tour(_itinerary_indexes(text), problem.size)
    return _by_numbers(read_tour_numbers(text), problem)


def _as_heading(text: str) -> str:
    return text.strip().lower().replace(" ", "_")


def _by_numbers(numbers: Integers, problem: Problem) -> Cities:
    """Node numbers; but a list that has a 0, where the problem has no node 0, holds indexes."""
    if len(numbers) == problem.size + 1 and numbers[0] == numbers[-1]:
        numbers = numbers[:-1]
    known = node_numbers(problem)
    if 0 in numbers and 0 not in known:
        return as_tour(numbers, problem.size)
    if problem.origin.numbers is None:
        return as_tour(numbers, problem.size, first=1)
    return as_tour(cities_numbered(problem, numbers), problem.size)


def _json_tour(text: str) -> list[int]:
    try:
        tour: list[int] = json.loads(text)["tour"]
    except json.JSONDecodeError as error:
        raise LineError(error.lineno, f"the JSON is damaged: {error.msg}") from None
    except (KeyError, ValueError, RecursionError):
        raise InputError('the JSON has no "tour"') from None
    return tour


def _itinerary_indexes(text: str) -> Integers:
    sheet = split_cells(text)
    headers = [list(map(_as_heading, row)) for row in sheet.rows[:10]]
    top = next((place for place, row in enumerate(headers) if INDEX_COLUMN in row), None)
    if top is None:
        raise InputError(f"the table has no column {INDEX_COLUMN}")
    column, body, indexes = headers[top].index(INDEX_COLUMN), sheet.part(top + 1), []
    for line, row in zip(body.lines, body.rows, strict=True):
        cell = cell_at(row, column).strip().removesuffix(".0")
        if not (cell.isdecimal() and len(cell) < 19):
            raise LineError(line, f"{INDEX_COLUMN} is {quoted(cell)}, not a whole number")
        indexes.append(int(cell))
    return np.array(indexes, np.int64)
