"""Giving a problem the fleet that `--fleet` names: a file, a sheet, a frame or records."""

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gentsp_tui.formats.errors import LineError, located
from gentsp_tui.formats.files.paths import typed_path
from gentsp_tui.formats.files.source import read_bytes
from gentsp_tui.formats.files.unpacking import is_workbook, unpacked
from gentsp_tui.formats.fleet.headings import meaning_of
from gentsp_tui.formats.fleet.places import without_added_cities
from gentsp_tui.formats.fleet.table import read_fleet
from gentsp_tui.formats.nested.objects import contents_of, kind_of
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.tables.delimited import split_cells
from gentsp_tui.formats.tables.records import records_sheet
from gentsp_tui.formats.tables.sheet import Sheet
from gentsp_tui.formats.text.decoding import decode, without_fences
from gentsp_tui.formats.xlsx.reading import sheet_names, workbook_sheet
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import with_file_constraints
from gentsp_tui.model.text import listed


def with_fleet(problem: Problem, source: object, on_a_clock: bool = False) -> Problem:
    """Replace any fleet that was given before. `on_a_clock` says that a flag has a time of day."""
    problem, name, row_name = without_fleet(problem), "", "line"
    if problem.stop_data.fleet:
        raise InputError("the problem's file has vehicles of its own, so it takes no --fleet")
    shown = os.fsdecode(source) if isinstance(source, str | os.PathLike) else "the fleet"
    try:
        if isinstance(source, str | os.PathLike):
            name, sheet = _named(problem, shown)
        elif kind_of(source):
            sheet = _sheet_in(contents_of(source))
        else:
            sheet = _of_records(source)
        row_name = "row" if sheet.source == "array" else "line"
        problem = read_fleet(problem, sheet, name, row_name, on_a_clock)
    except InputError as error:
        raise InputError(located(shown, error, row_name)) from None
    return with_file_constraints(problem)


def without_fleet(problem: Problem) -> Problem:
    """Take away a fleet that `--fleet` gave, with the cities that were added for it."""
    fleet = problem.stop_data.fleet
    if fleet is None or fleet.source is None:
        return problem
    problem = replace(problem, stop_data=replace(problem.stop_data, fleet=None))
    return without_added_cities(problem, fleet.added)


def _named(problem: Problem, name: str) -> tuple[str, Sheet]:
    """A sheet of the problem's own workbook comes before a file. Return which it was too."""
    sheets: list[str] = []
    if (path := problem.origin.path) is not None and path.is_file():
        with suppress(InputError):
            sheets = sheet_names(book) if is_workbook(book := unpacked(read_bytes(path))) else []
    for sheet in (each for each in sheets if each.casefold() == name.casefold()):
        return sheet, _cells_of(book, sheet)
    if sheets and not os.path.lexists(typed_path(name)):
        raise InputError(f"there is no such file or sheet: the workbook has {listed(sheets)}")
    return str(typed_path(name).absolute()), _sheet_in(read_bytes(typed_path(name)))


def _cells_of(book: bytes, name: str | None) -> Sheet:
    sheet, flaws = workbook_sheet(book, name, Inspection())
    for (line, column), flaw in sorted(flaws.items()):
        if column >= 0:
            raise LineError(line, flaw)
    return sheet


def _sheet_in(packed: bytes) -> Sheet:
    if is_workbook(data := unpacked(packed)):
        likely = (each for each in sheet_names(data) if each.lower() in ("fleet", "vehicles"))
        return _cells_of(data, next(likely, None))
    text = without_fences(decode(data)[0])
    if not text.lstrip().startswith(("[", "{")):
        return split_cells(text, Inspection(), meaning_of)
    try:
        nested = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the JSON is damaged: {error}") from None
    return _of_records(nested.get("vehicles", nested) if isinstance(nested, dict) else nested)


def _of_records(records: Any) -> Sheet:
    records = [records] if isinstance(records, Mapping) else records
    if not isinstance(records, Sequence) or not all(isinstance(e, Mapping) for e in records):
        raise InputError(
            "a fleet is a file, the name of a sheet, a frame or a list of dictionaries"
        )
    if not any(records):
        raise InputError("it has no vehicle")
    return records_sheet([{str(key): _cell(value) for key, value in e.items()} for e in records])


def _cell(value: object) -> str:
    if isinstance(value, list | tuple | set | frozenset):
        return ", ".join(map(_cell, value))
    return "" if value is None else str(value)
