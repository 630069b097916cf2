"""The one place that chooses what a sheet holds: points, a matrix, or a list of roads.

Each reader offers readings with their evidence. The strongest is used, and its faults are
refusals: no weaker reading gets a turn. A close rival makes a warning, and an equal one a refusal.
"""

import re
from dataclasses import replace

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.fleet.collections import read_collection
from gentsp_tui.formats.problems.inspection import Column, Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.routing.time_windows import has_time_windows, read_time_windows
from gentsp_tui.formats.tables.columns.addresses import HOW_TO_LOOK_UP
from gentsp_tui.formats.tables.columns.column_names import names_coordinates
from gentsp_tui.formats.tables.columns.roles import roles_named, settles_the_form
from gentsp_tui.formats.tables.distances.edge_lists.offers import (
    counted_edge_list,
    edge_list_offers,
    graph_file,
)
from gentsp_tui.formats.tables.distances.matrices import matrix_offers
from gentsp_tui.formats.tables.evidence import Evidence, Offer, refusal
from gentsp_tui.formats.tables.footer import without_notes
from gentsp_tui.formats.tables.header import find_table, labels_a_matrix
from gentsp_tui.formats.tables.points.offers import point_offers, solomon_offer
from gentsp_tui.formats.tables.sheet import Sheet, filled
from gentsp_tui.formats.text.numbers import decimal_mark, looks_numeric, parse_number
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.validation.size_limits import MAX_MAGNITUDE

_FACTOR = re.compile(r"1\.0e[-+]\d+ \*")
_COUNT = re.compile(r"\s*[1-9][0-9]{0,17}\s*")


def read_sheet(sheet: Sheet, options: ReadOptions, inspection: Inspection) -> Problem:
    inspection.show_rows(sheet.rows, sheet.lines)
    inspection.columns = [Column("", "")] * max(
        (filled(r.cells) for r in inspection.rows), default=0
    )
    sheet, optimum = _without_optimum(sheet, inspection)
    if len(sheet) and sheet.text_of(-1) == "EOF":
        inspection.skip(sheet.lines[-1], "end", "EOF")
        sheet = sheet.part(0, -1)
    if not len(sheet):
        raise InputError("there are no cities")
    for place in range(min(len(sheet), 4)):
        if _FACTOR.fullmatch(sheet.text_of(place)):
            raise LineError(sheet.lines[place], "MATLAB has rounded these numbers: use writematrix")
    if not options.columns and (problem := read_collection(sheet, inspection)):
        return problem
    sheet = without_notes(sheet, inspection)
    count, count_line = _count(sheet), sheet.lines[0]
    if count is not None:
        inspection.skip(count_line, "count", str(count))
        sheet = sheet.part(1)
        if not options.columns and has_time_windows(sheet, count):
            return read_time_windows(sheet, count, inspection)
    metric = None if optimum is None else Metric.EUC_2D
    if options.addresses:
        from gentsp_tui.formats.geo.addresses.reading import with_addresses_found

        sheet = with_addresses_found(sheet, options, inspection)
    offer = choose(offers_for(sheet, options, count, metric), sheet.lines[0], inspection)
    unclaimed = not offer.flag and offer.evidence == Evidence.NONE
    try:
        problem = (unclaimed and _as_towns(sheet, options, inspection)) or offer.read(inspection)
    except LineError as error:
        raise _with_a_hint_of_addresses(error, sheet, options) from None
    if count is not None and count not in (problem.size, inspection.form == "roads" and len(sheet)):
        raise LineError(count_line, f"this announces {count} cities, but {problem.size} follow")
    return problem if optimum is None else replace(problem, optimum=optimum)


def _with_a_hint_of_addresses(error: LineError, sheet: Sheet, options: ReadOptions) -> LineError:
    from gentsp_tui.formats.geo.addresses.reading import lacking_coordinates

    lacking = None if HOW_TO_LOOK_UP in str(error) else lacking_coordinates(sheet, options)
    if lacking and error.line in (sheet.lines[place] for place in lacking.addresses):
        return LineError(error.line, f"{error}; {HOW_TO_LOOK_UP}")
    return error


def _as_towns(sheet: Sheet, options: ReadOptions, inspection: Inspection) -> Problem | None:
    from gentsp_tui.formats.geo.towns.reading import read_towns  # Few files need it.

    return read_towns(sheet, options, inspection)


def offers_for(
    sheet: Sheet, options: ReadOptions, count: int | None = None, metric: Metric | None = None
) -> list[Offer]:
    """Collect the readings. `count` and `metric` are what the lines around the table have said."""
    if options.matrix:
        return matrix_offers(sheet, options, count)
    asked = roles_named(options.columns)
    if (
        special := solomon_offer(sheet, options)
        or graph_file(sheet, options)
        or counted_edge_list(sheet, options)
    ):
        return [special]
    offers = [] if settles_the_form(options.columns) else matrix_offers(sheet, options, count)
    try:
        table = find_table(sheet, options)
        if not len(table.body):
            raise InputError("there are no cities")
        clear = len(sheet) > 3 and any(o.flag and o.evidence == Evidence.CLEAR for o in offers)
        if (clear and not names_coordinates(table.header)) or (
            offers and labels_a_matrix([table.header, *table.body.rows[:3]])
        ):
            return offers
        if asked.isdisjoint({"from", "cost"}):
            offers += point_offers(table, options, metric)
        if "from" in asked or not settles_the_form(options.columns):
            offers += edge_list_offers(table, options)
    except InputError as error:
        offers.append(refusal(Evidence.NONE, error))
    return offers


def choose(offers: list[Offer], line: int, inspection: Inspection) -> Offer:
    best = max(offers, key=lambda offer: (offer.evidence, not offer.flag))
    if not best.flag:
        return best
    rivals = [each for each in offers if each.flag and each is not best]
    if equals := [each for each in rivals if each.evidence == best.evidence]:
        either = ", or ".join(f"{each.meaning} with {each.flag}" for each in (best, *equals))
        raise LineError(line, f"this table can be read in several ways: as {either}")
    inspection.evidence = best.reason
    if close := [each for each in rivals if each.evidence == best.evidence - 1]:
        others = ", or ".join(f"for {each.meaning} add {each.flag}" for each in close)
        inspection.doubt(f"read as {best.meaning}, since {best.reason}; {others}")
    elif best.evidence == Evidence.POSSIBLE:
        inspection.doubt(
            f"read as {best.meaning}, though {best.reason}; to confirm, add {best.flag}"
        )
    return best


def _count(sheet: Sheet) -> int | None:
    """Find a count of cities alone on the first line. A triangle of distances starts so too."""
    if len(sheet) < 2 or sheet.source == "array":
        return None
    first, *below = sheet.rows[:3]
    if filled(first) != 1 or not _COUNT.fullmatch(first[0]):
        return None
    triangle = list(map(filled, below)) == [2, 3] and looks_numeric(below[0][0])
    counts_rows = int(first[0]) == len(sheet) - 1 and below[0][0].strip() in ("0", "1")
    return None if triangle and not counts_rows else int(first[0])


def _without_optimum(sheet: Sheet, inspection: Inspection) -> tuple[Sheet, float | None]:
    """Take out the report's `totalDistOpt` line, which stands above or below the cities."""
    for place in {*range(len(sheet))[:5], *range(len(sheet))[-2:]}:
        words, line = sheet.text_of(place).split(), sheet.lines[place]
        if words and words[0].rstrip(":=").lower() == "totaldistopt":
            text = "".join(words[1:]).lstrip(":=")
            optimum = parse_number(text, decimal_mark([text], "."))
            if optimum is None or not 0 <= optimum <= MAX_MAGNITUDE:
                raise LineError(line, f"totalDistOpt cannot be {text or 'empty'}")
            inspection.skip(line, "optimum", sheet.text_of(place))
            return sheet.without(place), int(optimum) if optimum.is_integer() else optimum
    return sheet, None
