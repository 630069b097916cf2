"""Reading a problem from any of the formats, which are told apart by their content.

Most readers are imported only when a file needs them, so that the program starts sooner.
"""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from gentsp_tui.formats.bundled import BUNDLED, bundled_path
from gentsp_tui.formats.errors import located
from gentsp_tui.formats.files.paths import typed_path
from gentsp_tui.formats.files.source import read_bytes
from gentsp_tui.formats.files.unpacking import check_expansion, is_workbook, unpacked
from gentsp_tui.formats.nested.ampl import is_ampl, parse_ampl
from gentsp_tui.formats.nested.literals import (
    is_edge_list,
    is_literal,
    parse_edge_list,
    parse_literal,
)
from gentsp_tui.formats.nested.objects import contents_of, name_of
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.problems.signatures import PICKLED, is_excellon, is_npy, is_pickle, is_xml
from gentsp_tui.formats.tables.columns.roles import roles_named
from gentsp_tui.formats.text.decoding import decode, without_fences
from gentsp_tui.formats.tsplib.problems import read_tsplib
from gentsp_tui.formats.tsplib.syntax import is_tsplib
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.origin import ADDRESS_HEADING
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import with_file_constraints
from gentsp_tui.model.routing.stop_data import ROLES as STOP_ROLES
from gentsp_tui.model.text import printable
from gentsp_tui.model.variants import with_metric

_NESTED = (is_literal, parse_literal), (is_edge_list, parse_edge_list), (is_ampl, parse_ampl)
_LITERAL_EXPANSION = 16
"""Nested lists take far more memory than rows of text do."""


def read_problem(
    source: object,
    *,
    metric: str | None = None,
    columns: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    no_road: str | float | None = None,
    header: bool | str | None = None,
    towns: str | None = None,
    addresses: str | os.PathLike[str] | None = None,
    meant: str | None = None,
) -> Problem:
    """Read a path, a bundled name such as "tsp51", or "-" for standard input.

    An open file, a pandas or Polars frame, a NetworkX graph or a SciPy sparse matrix is read as
    the file that it would be saved as.
    The keywords are the command line's flags of the same names. Raises `InputError`.
    """
    options = ReadOptions.parse(
        metric=metric,
        columns=columns,
        decimal=decimal,
        sheet=sheet,
        no_road=no_road,
        header=header,
        towns=towns,
        addresses=addresses,
        meant=meant,
    )
    inspection = inspect_file(source, options)
    if inspection.problem is None:
        raise InputError(inspection.refusal)
    return inspection.problem


def inspect_file(source: object, options: ReadOptions) -> Inspection:
    """Read a source. The inspection has either a problem or a refusal."""
    inspection, path = Inspection(), None
    given = isinstance(source, str | os.PathLike)
    file = os.fsdecode(source) if isinstance(source, str | os.PathLike) else name_of(source)
    piped = isinstance(source, str) and source == "-"
    try:
        path = _locate(file) if given and not piped else None
        contents = read_bytes(path) if given else contents_of(source)
        problem = parse_problem(contents, options, inspection)
    except InputError as error:
        inspection.refusal = located(
            "standard input" if piped else file, error, inspection.row_name
        )
        return inspection
    stem = "stdin" if piped else Path(Path(path or file).name.removesuffix(".gz")).stem
    name = stem if problem.name in ("", Problem.name) else problem.name
    origin = replace(problem.origin, path=path and path.absolute())
    inspection.problem = replace(problem, name=printable(name), origin=origin)
    return inspection


def parse_problem(
    data: bytes | dict[str, Any], options: ReadOptions, inspection: Inspection
) -> Problem:
    with _no_collection():
        if isinstance(data, bytes):
            problem = _by_file_type(data, options, inspection)
        else:
            problem = _read_nested(data, options, inspection)
    if options.sheet is not None and not inspection.sheets:
        raise InputError("--sheet chooses among the parts of a file, and this one has none")
    if options.towns is not None and not inspection.choices:
        raise InputError(
            "--towns chooses among towns of one name, and this file is no list of towns"
        )
    if options.no_road is not None and problem.matrix is None:
        raise InputError("--no-road applies to distances, and these cities are coordinates")
    source = problem.origin.source
    titles = sum(each.kind == "title" for each in inspection.skipped)
    source = source._replace(row_count=inspection.row_count + titles)
    if problem.matrix is not None and inspection.file_type != "TSPLIB":
        source = source._replace(how="guessed")
    warnings = (*inspection.doubts, *problem.origin.warnings)
    words = dict(options.words)
    if ADDRESS_HEADING not in problem.origin.header:  # Any extract was only for the roads.
        words.pop("addresses", None)
    origin = replace(problem.origin, warnings=warnings, options=words, source=source)
    problem = replace(problem, origin=origin)
    problem = (problem if options.metric is None else with_metric(problem, options.metric)).judged()
    problem = _with_stop_data(problem, options, inspection)
    inspection.doubts = problem.warnings
    return problem


def _with_stop_data(problem: Problem, options: ReadOptions, inspection: Inspection) -> Problem:
    """Add the stops' data. To name a column's role is to ask for its use."""
    if problem.constraints.use_file_constraints:
        return problem
    asked = set() if options.matrix else roles_named(options.columns) & {*STOP_ROLES}
    if asked and not problem.origin.header:
        raise InputError(
            f"--columns gives {min(asked)}, which needs a table with a row for each city"
        )
    data = problem.stop_data
    if problem.origin.header:
        from gentsp_tui.formats.routing.columns import read_stop_columns

        data = read_stop_columns(problem, None if options.matrix else options.columns, inspection)
    data = data.with_entries(*inspection.left_out)
    problem = replace(problem, stop_data=data) if data or data.account else problem
    return with_file_constraints(problem) if asked else problem


def _by_file_type(packed: bytes, options: ReadOptions, inspection: Inspection) -> Problem:
    data, packed_size = unpacked(packed, inspection.doubt), len(packed)
    if is_pickle(data):
        raise InputError(PICKLED)
    if is_workbook(data):
        from gentsp_tui.formats.xlsx.reading import read_workbook

        return read_workbook(data, options, inspection)
    if is_npy(data):
        from gentsp_tui.formats.problems.npy import read_npy

        return read_npy(data, options, inspection)
    text, guesses = decode(data)
    del data
    inspection.doubts += guesses
    text = without_fences(text)
    if is_xml(text):
        from gentsp_tui.formats.geo.markup import read_xml

        return read_xml(text, options, inspection)
    if (nested := _nested_in(text, packed_size, inspection)) is not None:
        return _read_nested(nested, options, inspection)
    if is_tsplib(text):
        return read_tsplib(text, options, inspection)
    if is_excellon(text):
        from gentsp_tui.formats.problems.excellon import read_excellon

        return read_excellon(text, options, inspection)
    return _read_table(text, options, inspection)


def _read_table(text: str, options: ReadOptions, inspection: Inspection) -> Problem:
    from gentsp_tui.formats.problems.other_kinds import refuse_other_kinds
    from gentsp_tui.formats.tables.choice import read_sheet
    from gentsp_tui.formats.tables.delimited import split_cells

    if not options.columns:
        refuse_other_kinds(text)
    return read_sheet(split_cells(text, inspection), options, inspection)


def _read_nested(nested: Any, options: ReadOptions, inspection: Inspection) -> Problem:
    from gentsp_tui.formats.nested.reading import read_nested

    return read_nested(nested, options, inspection)


def _nested_in(text: str, packed_size: int, inspection: Inspection) -> object:
    for starts_so, parse in _NESTED:
        if starts_so(text):
            check_expansion(len(text), packed_size, _LITERAL_EXPANSION)
            if (nested := parse(text, inspection)) is not None:
                return nested
    return None


def _locate(source: str) -> Path:
    """Find the file. One of that name comes before a bundled problem."""
    if "\0" in source or not source:
        raise InputError("this is not a file name")
    path = typed_path(source)
    if source in BUNDLED and not os.path.isfile(path):  # noqa: PTH113 - `Path` may raise.
        return bundled_path(source)
    if not os.path.lexists(path) and get_close_matches(source, BUNDLED, cutoff=0.65):
        raise InputError(f"there is no such file; the bundled problems are {', '.join(BUNDLED)}")
    return path


@contextmanager
def _no_collection() -> Iterator[None]:
    """Pause the garbage collector, which would walk a million new rows again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
