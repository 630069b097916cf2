"""Telling a list of roads by its header, by its columns, or by the counts above it."""

from dataclasses import replace
from functools import partial

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.problems.inspection import Skipped
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.columns import column_names
from gentsp_tui.formats.tables.columns.roles import columns_flag, roles_asked_for, roles_named
from gentsp_tui.formats.tables.distances.edge_lists.columns import (
    as_a_network,
    cost_columns,
    cost_rank,
    is_whole,
    place_name,
    possible_ends,
)
from gentsp_tui.formats.tables.distances.edge_lists.reading import read_edge_list
from gentsp_tui.formats.tables.evidence import Evidence, Offer, refusal
from gentsp_tui.formats.tables.sheet import HEAD_ROWS, Sheet, filled
from gentsp_tui.formats.tables.table import Table
from gentsp_tui.formats.text.cells import is_value, pair_in
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import quoted
from gentsp_tui.model.validation.size_limits import check_size

_MEANING = "a list of roads"


def edge_list_offers(table: Table, options: ReadOptions) -> list[Offer]:
    asked = roles_asked_for(options.columns, table.header, table.width)
    points = [*column_names.coordinate_columns(table.header).values()]
    has_points = bool(points) and max(map(len, points)) == 1
    if "from" in asked:
        ends, evidence, reason = (asked["from"], asked["to"]), Evidence.CLEAR, "--columns says so"
    elif headed := column_names.end_columns(table.header):
        ends, evidence, reason = headed, Evidence.CLEAR, "the header names the two ends"
        if has_points:  # Opening hours are headed from and to as well.
            evidence = min(as_a_network(table, ends), Evidence.LIKELY)
    elif has_points:  # Joining a table to itself heads the two ends `id_x` and `id_y`.
        ends, reason = (points[0][0], points[1][0]), "two columns hold the same places"
        costly = any(
            cost_rank(table, place) < len(column_names.COSTS) for place in range(table.width)
        )
        evidence = min(as_a_network(table, ends), Evidence.LIKELY) if costly else Evidence.NONE
        if evidence == Evidence.LIKELY and len(column_names.words_in(table.heading(ends[0]))) > 1:
            evidence = Evidence.CLEAR
    else:
        found = {pair: as_a_network(table, pair) for pair in possible_ends(table)}
        ends = max(found, key=found.__getitem__, default=(0, 1))
        evidence, reason = found.get(ends, Evidence.NONE), "two columns hold the same places"
        reason = "no heading says so" if evidence == Evidence.POSSIBLE else reason
    if evidence == Evidence.NONE:
        unread = InputError("--columns gives a cost, and no two columns are from and to")
        return [refusal(evidence, unread)] if "cost" in asked else []
    costs = [asked["cost"]] if "cost" in asked else cost_columns(table, ends)
    if not costs:
        cause = (
            "these roads have no column of costs: add one, or name it with --columns cost=COLUMN"
        )
        stated = (
            evidence == Evidence.CLEAR and bool(table.header or asked) and not table.mostly(pair_in)
        )
        return [refusal(evidence, LineError(table.body.lines[0], cause))] if stated else []
    roles = {"from": ends[0], "to": ends[1], "cost": costs[0]}
    read = partial(read_edge_list, table, roles, costs[1:], options)
    return [Offer(evidence, _MEANING, reason, columns_flag(roles, table.width), read)]


def counted_edge_list(sheet: Sheet, options: ReadOptions) -> Offer | None:
    """Offer Concorde's form: the numbers of cities and of roads, and then the roads."""
    top = sheet.rows[0]
    if len(sheet) < 2 or filled(top) != 2 or roles_named(options.columns) - {"from", "to", "cost"}:
        return None
    if not all(cell.strip().isdecimal() and len(cell) < 12 for cell in top[:2]):
        return None
    cities, roads = map(int, top[:2])
    table = Table(sheet.part(1), above=[Skipped(sheet.lines[0], "count", sheet.text_of(0))])
    if table.width != 3 or not all(map(is_whole, table.sample[0] + table.sample[1])):
        return None
    if max(int(float(cell)) for cell in table.sample[0] + table.sample[1]) > cities:
        return None
    if roads != len(table.body):
        cause = f"this announces {roads:,} roads, but {len(table.body):,} follow"
        networked = as_a_network(table, (0, 1)) >= Evidence.LIKELY
        return refusal(Evidence.CLEAR, LineError(sheet.lines[0], cause)) if networked else None
    read = partial(
        read_edge_list, _declaring(table, cities, 0), {"from": 0, "to": 1, "cost": 2}, [], options
    )
    reason = "the first line counts the cities and the roads"
    return Offer(Evidence.CLEAR, _MEANING, reason, "--columns from,to,cost", read)


def graph_file(sheet: Sheet, options: ReadOptions) -> Offer | None:
    """Offer DIMACS's `a 1 2 12` under `p sp 6 30`, or MatrixMarket's entries under their counts."""
    head = list(sheet.rows[: HEAD_ROWS if sheet.delimiter == " " else 0])
    dimacs = [
        p
        for p, row in enumerate(head)
        if row[:1] == ["p"] and len(row) == 4 and not is_value(row[1])
    ]
    market = head and head[0][:3] == ["%%MatrixMarket", "matrix", "coordinate"]
    top = (
        next((p for p, row in enumerate(head) if row[0][0] != "%"), None)
        if market
        else next(iter(dimacs), None)
    )
    if top is None or top + 1 == len(sheet):
        return None
    above = [Skipped(sheet.lines[p], "header", sheet.text_of(p)) for p in range(top + 1)]
    while sheet.rows[len(above)][0] == "c" and len(above) + 1 < len(sheet):
        above.append(Skipped(sheet.lines[len(above)], "comment", sheet.text_of(len(above))))
    table, first = Table(sheet.part(len(above)), above=above), int(not market)
    if table.width != first + 3:
        return refusal(Evidence.CLEAR, InputError("this graph's edges have no single cost"))
    roles = {role: first + place for place, role in enumerate(("from", "to", "cost"))}
    *cities, roads = head[top][2 * first :]
    if not all(map(is_whole, (*cities, roads))) or len(set(cities)) != 1:
        return refusal(Evidence.CLEAR, LineError(sheet.lines[top], "this is no square of costs"))
    if int(float(roads)) != len(table.body):
        table.doubts.append(
            f"line {sheet.lines[top]} announces {roads} roads, but {len(table.body):,} follow"
        )
    if "general" in head[0] if market else head[top][1] == "sp":  # A triangle holds both ways.
        pairs = zip(*table.columns(first, first + 1), strict=True)
        sides = {(len(a), a) < (len(b), b) for a, b in pairs if a != b}
        table.body = replace(table.body, directed=len(sides) > 1)
    for line, kind in zip(table.body.lines, table.columns(0)[0] if first else (), strict=False):
        if kind not in ("a", "e"):
            raise LineError(line, f"a line of the kind {quoted(kind)} is no road, and is not read")
    read = partial(
        read_edge_list, _declaring(table, int(float(cities[0])), first), roles, [], options
    )
    return Offer(
        Evidence.CLEAR, _MEANING, "its first lines say so", columns_flag(roles, table.width), read
    )


def _declaring(table: Table, cities: int, first: int) -> Table:
    """Declare so many cities, which are numbered from 1 unless a road has an end 0."""
    check_size(cities, matrix=True)
    ends = {place_name(cell) for cells in table.columns(first, first + 1) for cell in set(cells)}
    lowest = int("0" not in ends)
    table.body = replace(table.body, nodes=list(map(str, range(lowest, lowest + cities))))
    return table
