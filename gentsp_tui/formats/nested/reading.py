"""A problem from nested records: one part becomes a sheet, for the table reader to decide on."""

import math
import operator
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from gentsp_tui.formats.fleet.vroom_request import is_vroom, read_vroom
from gentsp_tui.formats.geo.geojson import OWN_MEMBERS, is_geojson, read_geojson
from gentsp_tui.formats.nested.document import Document
from gentsp_tui.formats.nested.ends import Ends
from gentsp_tui.formats.nested.limits import with_limits
from gentsp_tui.formats.nested.parts import (
    TABLES,
    Part,
    columns_in,
    is_nested,
    places_in,
    unwrapped,
)
from gentsp_tui.formats.nested.roads import id_of, roads_in
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.choice import read_sheet
from gentsp_tui.formats.tables.columns.column_names import end_columns, name_column
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.formats.tables.columns.roles import without_stop_roles
from gentsp_tui.formats.tables.records import as_rows, cell_text, flattened, records_sheet
from gentsp_tui.formats.tables.sheet import MAX_COLUMNS, MAX_ROWS, LazyRows, Sheet, cell_at
from gentsp_tui.model.cities.map_layout import own_layout
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import listed, quoted


def read_nested(nested: Any, options: ReadOptions, inspection: Inspection) -> Problem:
    if is_vroom(nested) and not options.columns and options.sheet is None:
        return read_vroom(nested, inspection)
    if _is_list_of_names(nested):
        inspection.row_name = "row"
        return read_sheet(records_sheet([{"name": name} for name in nested]), options, inspection)
    try:
        if is_geojson(nested):
            problem = read_geojson(nested, options, inspection)
            members = nested.items() if isinstance(nested, dict) else ()
            foreign = {key: None if key in OWN_MEMBERS else value for key, value in members}
            document = Document(foreign, inspection)
        else:
            problem = _read(document := Document(unwrapped(nested), inspection), options)
    except RecursionError:
        raise InputError("this JSON is nested too deeply") from None
    document.name_the_rest(problem.size, options.sheet is not None)
    return problem


def _is_list_of_names(nested: Any) -> bool:
    return (
        isinstance(nested, list)
        and len(nested) > 1
        and all(isinstance(item, str) and not any(map(str.isdecimal, item)) for item in nested)
    )


def _read(document: Document, options: ReadOptions) -> Problem:
    inspection, ends = document.inspection, Ends(document)
    inspection.row_name = "row"
    main = _chosen_table(document, options.sheet)
    if main.kind == "costs":
        columns = without_stop_roles(options.columns)
        problem = _read_costs(document, main, replace(options, columns=columns))
    else:
        problem = read_sheet(_sheet(document, main, ends), options, inspection)
    if inspection.form == "roads" and places_in(main.value):
        inspection.doubt(f"left out the places that stand within {quoted(main.name)}")
    document.take(lambda part: part.value == main.value, places=None)
    if problem.matrix is not None:
        _gather_places(document, problem.size)
    for part in list(document.parts):
        if described := _described(problem, part, document):
            problem = described
            document.take(partial(operator.is_, part))
    return ends.constrained(
        with_limits(problem, document), named_by_keys=isinstance(main.value, dict)
    )


def _gather_places(document: Document, size: int) -> None:
    """Make one list of the records that stand beside a matrix, if there is one for each row."""

    def is_a_record(part: Part) -> bool:
        return part.kind == "place" and len(part.path) == 1 and isinstance(part.value, dict)

    if sum(map(is_a_record, document.parts)) == size:
        records = [{"name": part.name, **part.value} for part in document.take(is_a_record)]
        document.parts.append(Part(("places",), records, "places"))


def _chosen_table(document: Document, wanted: str | None) -> Part:
    top, inspection = document.top, document.inspection
    tables = [part for part in document.parts if part.kind in TABLES]
    profiles = {str(value) for value in document.settings("profile")[:1]}
    tables.sort(
        key=lambda part: (not part.words & {"durations", *words_for("roads")}, len(part.path))
    )
    tables.sort(key=lambda part: (TABLES.index(part.kind), profiles.isdisjoint(part.path)))
    error = top.get("message") or top.get("error_message") or top.get("error")
    if "tour" in top and "algorithm" in top:
        raise InputError("this JSON is a result: it can be a tour of its problem, not a problem")
    if error and (not tables or top.get("code", "Ok") != "Ok"):
        raise InputError(f"this JSON is a router's error: {quoted(str(error))}")
    if not tables:
        what = "JSON" if inspection.file_type == "JSON" else "list"
        held = f"its keys are {listed(list(top))}" if top else "it has no row for each city"
        raise InputError(f"this {what} holds no points, matrix or roads that are known: {held}")
    names, main = [part.name for part in tables], tables[0]
    if tables[1:] or main.path:
        main = tables[names.index(inspection.choose_sheet(names, wanted or names[0], names[0]))]
    return document.take(lambda part: part is main, places=None)[0]


def _read_costs(document: Document, main: Part, options: ReadOptions) -> Problem:
    lists = [
        part for part in document.parts if isinstance(part.value, list) and part.kind != "place"
    ]
    sources, targets = (
        next((list(map(_place_of, part.value)) for part in lists if part.words & side), None)
        for side in map(words_for, ("sources", "targets"))
    )
    if sources and targets and sources != targets:
        raise InputError("the table's sources are not its destinations: ask for all to all")
    value = main.value
    if isinstance(value, list) and not is_nested(value[0]):  # One list holds all rows.
        size = math.isqrt(len(value))
        main = main._replace(value=(value := [value[n * size :][:size] for n in range(size)]))
    nodes = next(
        (list(map(id_of, part.value)) for part in lists if part.words & words_for("nodes")), []
    )
    roads = roads_in(value, nodes)
    sheet = _sheet(document, main) if roads is None else records_sheet(roads)
    if headed := end_columns(sheet.rows[0]):
        reached = {cell_at(row, place) for row in sheet.rows[1:] for place in headed}
        named = (
            list(map(id_of, part.value))
            for part in lists
            if part.words & words_for("nodes", "names")
        )
        nodes = next((ids for ids in named if all(ids) and not reached.isdisjoint(ids)), [])
        if not nodes and isinstance(value, dict) and not reached.isdisjoint(value):
            nodes = list(value) if not reached.issuperset(value) else []  # Some place has no road.
        said = (*document.settings("directed"), *document.settings("type"))
        directed = any(str(each).lower() in ("true", "directed") for each in said)
        sheet = replace(sheet, nodes=nodes, directed=directed)
    elif isinstance(value, list) and not options.columns and sheet.lines[0]:
        if all(isinstance(row, list) and len(row) == len(value) for row in value):
            options = replace(options, columns="matrix")
        elif sources or "code" in document.top:
            raise InputError("the table is not square: ask the router for all places to all")
    return read_sheet(sheet, options, document.inspection)


def _place_of(item: Any) -> Any:
    """Give a waypoint's place alone, for a router does not say the same of it at both ends."""
    return item.get("location", item) if isinstance(item, dict) else item


def _described(problem: Problem, part: Part, document: Document) -> Problem | None:
    """Describe the cities by a list with an item for each: its name, or its place and facts."""
    items, origin, of_a_router = (
        part.value,
        problem.origin,
        part.words & words_for("sources", "targets"),
    )
    if not isinstance(items, list) or len(items) != problem.size or part.kind == "costs":
        return None
    ids = list(map(id_of, items))
    if not (of_a_router or part.words & words_for("nodes", "names") or part.kind == "places"):
        return None
    if problem.names not in (None, ids) and origin.display is None:
        return None
    if not is_nested(items[0]) and part.kind != "places":
        return problem if _counts(ids) or problem.names else replace(problem, names=ids)
    if problem.matrix is None:
        return None
    if origin.display is None and (part.kind == "places" or places_in(items)):
        origin = replace(origin, display=_display(part, document, "lon" * bool(of_a_router)))
    if of_a_router or not all(isinstance(item, dict) for item in items):
        return replace(problem, origin=origin)
    header, rows = as_rows([flattened(item) for item in items])
    column = name_column(
        [(key.partition(" ")[0] if "location" not in key else "") for key in header]
    )
    names = problem.names if column is None else [row[column] for row in rows]
    return replace(problem, names=names, origin=replace(origin, header=header, rows=rows))


def _display(part: Part, document: Document, first_axis: str) -> Any:
    try:
        places = read_sheet(_sheet(document, part, None, first_axis), ReadOptions(), Inspection())
        if places.points is None or places.size != len(part.value):
            raise InputError("not every item has them")
    except InputError as error:
        document.inspection.doubt(f"left out the coordinates in {quoted(part.name)}: {error}")
        return None
    return own_layout(places).points


def _sheet(document: Document, part: Part, ends: Ends | None = None, first_axis: str = "") -> Sheet:
    """Make a part's sheet, with a row for each of the `ends` that is a place of its own."""
    items = part.value
    if isinstance(items, dict) and (columns := columns_in(items)):
        if len(set(map(len, columns.values()))) > 1:
            raise InputError("its columns are not of one length")
        items = [dict(zip(columns, r, strict=True)) for r in zip(*columns.values(), strict=True)]
    elif isinstance(items, dict):
        items = [{"name": k, **v} if isinstance(v, dict) else [k, *v] for k, v in items.items()]
    if len(items) > MAX_ROWS:
        raise InputError(f"the list has more rows than the limit of {MAX_ROWS - 1000:,}")
    if all(isinstance(each, dict) for each in items):
        records = [flattened(each, first_axis or document.first_axis) for each in items]
        return records_sheet(ends.around_records(records) if ends else records)
    rows = items if any(map(is_nested, items)) else [[each] for each in items]
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list):
            raise InputError(f"row {number} is {quoted(str(row))}, and not like the others")
        if len(row) > MAX_COLUMNS or not any(cell.strip() for cell in _cells(row)):
            raise InputError(f"row {number} is {'too long' if row[MAX_COLUMNS:] else 'empty'}")
    rows, width = ends.around_rows(rows) if ends else rows, len(rows[0])
    given = document.take(
        lambda p: p.kind == "list" and p.words & words_for("header") and len(p.value) == width
    )
    usual = (
        [["from", "to", "cost"][:width]] if part.words & words_for("roads") and width < 4 else []
    )
    above = [part.value for part in given[:1] if not _counts(part.value)] or usual
    for index in document.take(lambda p: given and p.path[-1:] == ("index",) and p.kind == "list"):
        # pandas writes such an index.
        if above and len(index.value) == len(rows) and not _counts(index.value):
            above, rows = (
                [["", *above[0]]],
                [[a, *b] for a, b in zip(index.value, rows, strict=True)],
            )
    lines = range(1 - len(above), len(rows) + 1)
    return Sheet(LazyRows(above + rows, partial(map, _row)), lines, "array")


def _counts(items: list[Any]) -> bool:
    return list(map(str, items)) == list(map(str, range(len(items))))


def _row(items: Sequence[Any]) -> list[str]:
    return list(_cells(items))


def _cells(items: Sequence[Any], depth: int = 2) -> Iterator[str]:
    for item in items:
        if isinstance(item, list) and depth:
            yield from _cells(item, depth - 1)
        else:
            yield "null" if item is None else cell_text(item)
