"""A table with a row for each city: which of its columns are the coordinates."""

import re
from dataclasses import replace
from functools import partial

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.problems.inspection import Inspection, Skipped
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.routing.figures import AS_THE_COSTS
from gentsp_tui.formats.routing.looks import are_windows
from gentsp_tui.formats.routing.roles import concerns_the_stops
from gentsp_tui.formats.tables.columns import column_names
from gentsp_tui.formats.tables.columns.roles import (
    PAIRS,
    Roles,
    columns_flag,
    roles_asked_for,
    settles_the_form,
)
from gentsp_tui.formats.tables.evidence import Evidence, Offer, refusal
from gentsp_tui.formats.tables.header import title_warning
from gentsp_tui.formats.tables.points.coordinates import Choice, read_points
from gentsp_tui.formats.tables.sheet import HEAD_ROWS, Sheet
from gentsp_tui.formats.tables.table import Table
from gentsp_tui.formats.text.angles import axis_of, is_angle
from gentsp_tui.formats.text.cells import count_values, is_value, is_wkt, pair_in
from gentsp_tui.formats.text.numbers import parse_number
from gentsp_tui.formats.text.quantities import seconds_in
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.account import Concern, Entry
from gentsp_tui.model.routing.constraints import Constraints
from gentsp_tui.model.routing.stop_data import StopData
from gentsp_tui.model.text import listed

_WORDS = {"lat": "latitude", "lon": "longitude", "x": "x", "y": "y"}
_WIDE_ROW = 10
_SOLOMON = ["id", "x", "y", "demand", "ready", "due", "service"]


def point_offers(table: Table, options: ReadOptions, metric: Metric | None) -> list[Offer]:
    """Offer the readings as points. `metric` is one that the file implies."""
    offer = partial(_offer, table, options)
    if settles_the_form(options.columns):
        roles = roles_asked_for(options.columns, table.header, table.width)
        return [offer(Evidence.CLEAR, "--columns says so", Choice(roles, "stated", metric))]
    if found := column_names.coordinate_columns(table.header):
        if max(map(len, found.values())) > 1:
            return [refusal(Evidence.LIKELY, _several(table, found))]
        choice = _by_headings(table, {axis: found[axis][0] for axis in found}, metric)
        filled = any(
            is_value(cell) for place in choice.roles.values() for cell in table.sample[place]
        )
        evidence = Evidence.CLEAR if filled or len(table.body) < 3 else Evidence.POSSIBLE
        return [offer(evidence, "the header names the coordinates", choice)]
    if pairs := table.mostly(pair_in):
        if len(pairs) > 1:
            cause = "several columns hold two coordinates: keep one, or choose with --columns"
            return [refusal(Evidence.LIKELY, LineError(table.body.lines[0], cause))]
        choice = _by_pairs(table, pairs[0], options)
        return [offer(Evidence.LIKELY, "each cell of a column holds two coordinates", choice)]
    if column_names.names_ends(table.header):
        return [refusal(Evidence.NONE, _no_coordinates(table, [], []))]
    return _by_content(table, options, metric)


def solomon_offer(sheet: Sheet, options: ReadOptions) -> Offer | None:
    """Offer an instance of Solomon's (1987), whose headings have spaces in them."""
    texts = [sheet.text_of(place).upper() for place in range(min(len(sheet) - 1, HEAD_ROWS))]
    top = next((p for p, t in enumerate(texts) if t.startswith("CUST NO") and "XCOORD" in t), None)
    if top is None or sheet.delimiter != " ":
        return None
    kinds = ["title"] * top + ["header"]
    above = [Skipped(sheet.lines[p], kind, texts[p]) for p, kind in enumerate(kinds)]
    titles = [title_warning(sheet, p) for p in range(top) if count_values(sheet.rows[p]) > 2]
    table = Table(sheet.part(top + 1), _SOLOMON, above, titles)
    choice = Choice({"x": 1, "y": 2}, "stated")
    offer = _offer(table, options, Evidence.CLEAR, "the header names the coordinates", choice)
    offer = point_offers(table, options, None)[0] if settles_the_form(options.columns) else offer
    numbers = (n for text in texts[:top] if (n := re.fullmatch(r"(\d{1,9}) (\d{1,15})", text)))
    data = StopData(marks_depot=True)
    if fleet := next(numbers, None):
        vehicles = Constraints(salesmen=int(fleet[1]) or None, capacity=int(fleet[2]))
        entry = Entry("VEHICLE", "salesmen and capacity", Concern.UNLESS_DECLINED)
        data = replace(data, flags=vehicles, account=(entry,))

    def read(inspection: Inspection) -> Problem:
        inspection.times_in = AS_THE_COSTS
        return replace(offer.read(inspection), stop_data=data)

    return offer._replace(read=read)


def _offer(
    table: Table,
    options: ReadOptions,
    evidence: Evidence,
    reason: str,
    choice: Choice,
    meaning: str = "points",
) -> Offer:
    read = partial(read_points, table, choice, options)
    return Offer(evidence, meaning, reason, columns_flag(choice.roles, table.width), read)


def _several(table: Table, found: dict[str, list[int]]) -> InputError:
    axis = max(found, key=lambda each: len(found[each]))
    rivals = listed([table.header[place] for place in found[axis]])
    pattern = ",".join(f"{each}=COLUMN" for each in found)
    return InputError(f"{rivals} could each be {axis}: say which with --columns {pattern}")


def _by_headings(table: Table, roles: Roles, metric: Metric | None) -> Choice:
    others = {
        axis: column_names.columns_headed(table.header, column_names.AXES[axis]) for axis in "xyz"
    }
    flag = columns_flag({axis: places[0] for axis, places in others.items() if places})
    doubts = []
    if "lat" in roles and others["x"] and others["y"]:
        doubts.append(f"used latitude and longitude; for x and y, add {flag}")
    elif "x" in roles and others["z"]:
        doubts.append(f"left the z column out; for three dimensions, add {flag}")
    sizes = "lat" in roles and column_names.may_be_a_size(table.heading(roles["lat"]))
    if sizes and not any(is_angle(c) or "." in c or "," in c for c in table.sample[roles["lat"]]):
        called = " and ".join(map(table.called, roles.values()))
        doubts.append(f"took {called} for degrees, not sizes; --columns changes that")
    return Choice(roles, "headed", metric, tuple(doubts))


def _by_pairs(table: Table, place: int, options: ReadOptions) -> Choice:
    """Choose the order of a pair. Web maps put the latitude first, and WKT the longitude."""
    cell = next(filter(pair_in, table.sample[place]))
    pairs = list(filter(None, map(pair_in, table.sample[place])))
    flat = options.metric is not None and not options.metric.geographic
    if axis := axis_of(pairs[0][0]):
        return Choice({"latlon" if axis == "lat" else "lonlat": place}, "headed")
    if is_wkt(cell):
        values = [[abs(parse_number(text) or 0.0) for text in pair] for pair in pairs]
        fits = all(x <= 180 and y <= 90 for x, y in values) and "SRID" not in cell.upper()
        degrees = "SRID=4326;" in cell.upper() or (fits and any("." in x for x, _ in pairs))
        if degrees and not flat:
            return Choice({"lonlat": place}, "headed")
        if options.metric is not None:
            return Choice({"xy" if flat else "lonlat": place}, "stated")
        doubt = (
            f"read the points as flat x and y; for degrees, add {columns_flag({'lonlat': place})}"
        )
        return Choice({"xy": place}, "stated", doubts=(doubt,) if fits else ())
    named = column_names.first_axis_in(table.heading(place))
    role, other = ("xy", "yx") if flat or named in ("x", "y") else ("latlon", "lonlat")
    if named in ("lon", "y"):
        role, other = other, role
    first, second = (_WORDS[axis] for axis in PAIRS[role])
    doubt = (
        f"read {table.called(place)} as {first}, then {second}; if that is wrong, "
        f"give each coordinate a column, or add {columns_flag({other: place})}"
    )
    return Choice({role: place}, "stated", doubts=(doubt,))


def _by_content(table: Table, options: ReadOptions, metric: Metric | None) -> list[Offer]:
    offer = partial(_offer, table, options)
    if len(angles := table.mostly(is_angle)) == 2:
        return [offer(Evidence.LIKELY, "two columns hold degrees", _by_angles(table, angles))]
    numeric = [0, 1] if table.width == 2 else table.mostly()
    if len(numeric) < 2:
        numeric = table.mostly(lambda cell: is_value(cell) and seconds_in(cell) is None)
    meant = _with_other_meanings(table, numeric)
    free = [place for place in numeric if place not in meant]
    numbered = len(free) > 1 and table.is_numbering(free[0])
    if numbered and free[0] == 0 and table.width == 3 and len(table.body) > 1 and not meant:
        free = [0, 1, 2] if any(map(is_value, table.sample[2])) else free
    if len(free) == 2 + (numbered and len(free) == 3):
        roles = dict(zip(("id", "x", "y")[-len(free) :], free, strict=True))
        from_pandas = not table.header and any(each.kind == "header" for each in table.above)
        if free == [0, 1, 2] and table.body.delimiter in (" ", "\t") and not from_pandas:
            metric = Metric.EUC_2D  # This is the report's format.
        guess = (
            f"no column is headed as a coordinate: took {table.called(roles['x'])} as x and "
            f"{table.called(roles['y'])} as y; --columns changes that"
        )
        choice = Choice(roles, "guessed", metric, (guess,) if table.header else ())
        if len(free) == 2:
            return [offer(Evidence.LIKELY, "two columns hold numbers", choice)]
        return [offer(Evidence.LIKELY, "a column counts the rows", choice, "numbered cities")]
    if len(free) != 3:
        return [refusal(Evidence.NONE, _no_coordinates(table, free, meant))]
    readings = {"points in space": "x y z", "points with a third figure": "x y -"}
    if table.distinct_numbers(free[0]) is not None:
        readings = {"numbered cities": "id x y", **readings}
    offers = []
    for meaning, words in readings.items():
        roles = {role: p for role, p in zip(words.split(), free, strict=True) if role != "-"}
        offers.append(offer(Evidence.POSSIBLE, "", Choice(roles, "guessed", metric), meaning))
    return offers


def _with_other_meanings(table: Table, numeric: list[int]) -> list[int]:
    """Find the columns of numbers that are no coordinates, by their headings or as windows."""
    of_stops = [p for p in numeric if concerns_the_stops(table.heading(p), ())]
    meant = [
        p for p in numeric if p in of_stops or column_names.means_something_else(table.heading(p))
    ]
    rest = [table.sample[place] for place in numeric if place not in meant]
    whole = all(cell.strip().isdecimal() for cells in rest for cell in cells)
    if (
        of_stops
        and len(rest) == 2
        and len(table.body) > 3
        and whole
        and are_windows(rest[0], rest[1], ".")
    ):
        return numeric
    return meant


def _by_angles(table: Table, places: list[int]) -> Choice:
    axes = [next(filter(None, map(axis_of, table.sample[place])), None) for place in places]
    if axes[0] == "lon" or axes[1] == "lat":
        return Choice({"lat": places[1], "lon": places[0]}, "headed")
    swapped = columns_flag({"lon": places[0], "lat": places[1]}, table.width)
    doubt = f"took the latitude to be first; if it is second, add {swapped}"
    return Choice(
        {"lat": places[0], "lon": places[1]}, "headed", None, () if any(axes) else (doubt,)
    )


def _no_coordinates(table: Table, free: list[int], meant: list[int]) -> LineError:
    """Make the refusal, which suggests no column, since any guess could give a wrong answer."""
    how = "--columns x=COLUMN,y=COLUMN or --columns lat=COLUMN,lon=COLUMN"
    if "city_index" in table.header:
        cause = (
            "this is a route without coordinates: it can be a tour of its problem, not a problem"
        )
    elif meant and len(free) < 2:
        called = listed([table.heading(place) for place in meant])
        cause = f"no column is headed as a coordinate, and the numbers are {called}"
        cause += f": add coordinates, or name them with {how}"
    elif len(table.body) in (2, 3) and len(free) > 3:
        cause = (
            f"these are {len(table.body)} rows of {len(free):,} numbers: if each row is a "
            "coordinate, transpose the table so that each city has a row"
        )
    elif len(free) >= _WIDE_ROW and not table.header:
        cause = (
            f"each row has {len(free):,} numbers, so this seems to hold a whole problem on each "
            "line: use `gentsp batch`, or give one problem, with a row for each city, or choose "
            f"two columns with {how}"
        )
    elif len(free) < 2:
        cause = "expected two columns of coordinates, or from, to and cost"
        cause += f": found {len(free)} of numbers, so say what the table holds with --columns"
    else:
        cause = f"the table has {len(free):,} unnamed columns of numbers: choose two with {how}"
    return LineError(table.body.lines[0], cause)
