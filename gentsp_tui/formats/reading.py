"""Reading a problem from any of the formats, which are told apart by their content."""

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from gentsp_tui.formats.arrays.literals import is_literal, parse_literal
from gentsp_tui.formats.arrays.npy import is_npy, read_npy
from gentsp_tui.formats.bundled import BUNDLED, bundled_path
from gentsp_tui.formats.errors import located
from gentsp_tui.formats.excellon import is_excellon, read_excellon
from gentsp_tui.formats.files.source import read_bytes
from gentsp_tui.formats.files.unpacking import check_expansion, is_workbook, unpacked
from gentsp_tui.formats.geo.markup import is_xml, read_xml
from gentsp_tui.formats.inspection import Inspection
from gentsp_tui.formats.options import ReadOptions
from gentsp_tui.formats.tables.choice import read_sheet
from gentsp_tui.formats.tables.delimited import split_cells
from gentsp_tui.formats.text.decoding import decode
from gentsp_tui.formats.tsplib.problems import read_tsplib
from gentsp_tui.formats.tsplib.syntax import is_tsplib
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import printable

_LITERAL_EXPANSION = 16
"""Nested lists take far more memory than rows of text do."""


def read_problem(
    source: str | os.PathLike[str],
    *,
    metric: str | None = None,
    columns: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    no_road: str | float | None = None,
    header: bool | str | None = None,
) -> Problem:
    """Read a path, a bundled name such as "tsp51", or "-" for standard input.

    The keywords are the command line's flags of the same names. Raises `InputError`.
    """
    options = ReadOptions.parse(
        metric=metric, columns=columns, decimal=decimal, sheet=sheet, no_road=no_road, header=header
    )
    inspection = inspect_file(source, options)
    if inspection.problem is None:
        raise InputError(inspection.refusal)
    return inspection.problem


def inspect_file(source: str | os.PathLike[str], options: ReadOptions) -> Inspection:
    """It has either a problem or a refusal."""
    inspection = Inspection()
    try:
        path = None if source == "-" else _locate(os.fspath(source))
        problem = parse_problem(read_bytes(path), options, inspection)
    except InputError as error:
        file = "standard input" if source == "-" else os.fspath(source)
        inspection.refusal = located(file, error, inspection.row_name)
        return inspection
    stem = "stdin" if path is None else Path(path.name.removesuffix(".gz")).stem
    name = stem if problem.name in ("", Problem.name) else problem.name
    origin = replace(problem.origin, path=path and path.absolute(), options=options.words)
    inspection.problem = replace(problem, name=printable(name), origin=origin)
    return inspection


def parse_problem(data: bytes, options: ReadOptions, inspection: Inspection) -> Problem:
    with _no_collection():
        problem = _by_file_type(data, options, inspection)
    if options.sheet is not None and not inspection.sheets:
        raise InputError("--sheet chooses among the parts of a file, and this one has none")
    if options.no_road is not None and problem.matrix is None:
        raise InputError("--no-road applies to distances, and these cities are coordinates")
    if options.metric is not None:
        problem = problem.with_metric(options.metric)
    problem = problem.warned_of_rounding()
    inspection.doubts += problem.origin.warnings
    return replace(problem, origin=replace(problem.origin, warnings=tuple(inspection.doubts)))


def _by_file_type(packed: bytes, options: ReadOptions, inspection: Inspection) -> Problem:
    data, packed_size = unpacked(packed), len(packed)
    if is_workbook(data):
        from gentsp_tui.formats.xlsx.reading import read_workbook

        return read_workbook(data, options, inspection)
    if is_npy(data):
        return read_npy(data, options, inspection)
    text, guesses = decode(data)
    del data
    inspection.doubts += guesses
    if text.startswith("```"):  # As pasted from Markdown. The lines keep their numbers.
        text = re.sub(r"(?m)^```.*", "", text)
    if is_xml(text):
        return read_xml(text, options, inspection)
    if is_literal(text):
        check_expansion(len(text), packed_size, _LITERAL_EXPANSION)
        if (nested := parse_literal(text, inspection)) is not None:
            from gentsp_tui.formats.arrays.nested import read_nested

            return read_nested(nested, options, inspection)
    if is_tsplib(text):
        return read_tsplib(text, options, inspection)
    if is_excellon(text):
        return read_excellon(text, options, inspection)
    return read_sheet(split_cells(text, inspection), options, inspection)


def _locate(source: str) -> Path:
    """A file of that name comes before a bundled problem."""
    if "\0" in source or not source:
        raise InputError("this is not a file name")
    path = Path(os.path.expanduser(source))  # noqa: PTH111 - `Path` raises on an unknown ~user.
    if source in BUNDLED and not os.path.isfile(path):  # noqa: PTH113 - nor may this raise.
        return bundled_path(source)
    if not os.path.lexists(path) and get_close_matches(source, BUNDLED, cutoff=0.65):
        raise InputError(f"there is no such file; the bundled problems are {', '.join(BUNDLED)}")
    return path


@contextmanager
def _no_collection() -> Iterator[None]:
    """The garbage collector would walk a million new rows again and again, to free none."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
