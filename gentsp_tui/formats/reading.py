"""Reading a problem from any of the formats, which are told apart by their content."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from gentsp_tui.formats.bundled import BUNDLED, bundled_path
from gentsp_tui.formats.errors import naming
from gentsp_tui.formats.files.source import decode, read_bytes
from gentsp_tui.formats.options import ReadOptions
from gentsp_tui.formats.tables.choice import read_sheet
from gentsp_tui.formats.tables.delimited import split_cells
from gentsp_tui.formats.tsplib.problems import read_tsplib
from gentsp_tui.formats.tsplib.syntax import is_tsplib
from gentsp_tui.formats.xlsx.reading import is_workbook, read_workbook
from gentsp_tui.model.arrays import extent
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import printable

_COARSE_SPACING = 2.0
"""Rounding distorts a problem whose cities are typically nearer than this."""


def read_problem(
    source: str | os.PathLike[str],
    *,
    metric: str | None = None,
    columns: str | None = None,
    decimal: str | None = None,
) -> Problem:
    """Read a path, a bundled name such as "tsp51", or "-" for standard input.

    The keywords are the command line's flags of the same names. Raises `InputError`.
    """
    options = ReadOptions.parse(metric, columns, decimal)
    with naming("standard input" if source == "-" else os.fspath(source)):
        path = None if source == "-" else _locate(os.fspath(source))
        problem = parse_problem(read_bytes(path), options)
    stem = "stdin" if path is None else Path(path.name.removesuffix(".gz")).stem
    named = problem.name not in ("", Problem.name)
    origin = replace(problem.origin, path=path and path.absolute(), options=options.words())
    return replace(problem, name=printable(problem.name if named else stem), origin=origin)


def parse_problem(data: bytes, options: ReadOptions) -> Problem:
    warnings: tuple[str, ...] = ()
    with _no_collection():
        if is_workbook(data):
            problem = read_sheet(read_workbook(data), options)
        else:
            text, warnings = decode(data)
            if not is_tsplib(text):
                problem = read_sheet(split_cells(text), options)
            elif options.columns or options.name_column:
                raise InputError("--columns applies to tables, and this is a TSPLIB file")
            else:
                problem = read_tsplib(text)
    if options.metric is not None:
        problem = problem.with_metric(options.metric)
    elif _rounding_distorts(problem):
        warnings += (
            "this format rounds each distance to a whole number, which is coarse for these "
            "cities; for exact distances add --metric euclidean",
        )
    return problem.with_warnings(*warnings)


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


def _rounding_distorts(problem: Problem) -> bool:
    if problem.points is None or not problem.whole or problem.geographic:
        return False
    return bool(0 < extent(problem.points)[1].max() < _COARSE_SPACING * problem.size**0.5)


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
