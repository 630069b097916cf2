"""From the rows of a list of roads to its places and their matrix."""

import re
from collections import Counter
from itertools import islice

import numpy as np

from gentsp_tui.formats.errors import ENOUGH_FAULTS, Fault, LineError, also_on, refusal_of
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.columns import column_names
from gentsp_tui.formats.tables.columns.roles import Roles, roles_named
from gentsp_tui.formats.tables.distances.costs import (
    CostParser,
    close_roads,
    unknown_as_no_road,
)
from gentsp_tui.formats.tables.distances.edge_lists.columns import (
    is_whole,
    one_way_roads,
    place_name,
    reverse_column,
)
from gentsp_tui.formats.tables.table import Table
from gentsp_tui.formats.text.numbers import BadNumberError
from gentsp_tui.model.arrays import Flags, Integers, Reals
from gentsp_tui.model.cities.names import plain
from gentsp_tui.model.distances.road_network import gap_in
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.constraints import Constraints
from gentsp_tui.model.text import listed, quoted
from gentsp_tui.model.validation.size_limits import check_memory, check_size

_NO_PLACE = re.compile(r"|#N/A|#[A-Z/0]+[!?]|NaN|nan|null")
_OUTCOME = re.compile(r"status|condition|status\.message", re.IGNORECASE)
_FAILED = re.compile(r"NOT?[_ ]?(?:FOUND|ROUTE)|ZERO_RESULTS|EXCEEDED|fail|error|unreach", re.I)


def read_edge_list(
    table: Table,
    roles: Roles,
    other_costs: list[int],
    options: ReadOptions,
    inspection: Inspection,
) -> Problem:
    inspection.form = "roads"
    table.report(inspection)
    table.report_roles(roles, inspection)
    cost = table.heading(roles["cost"])
    unusual = not any(kind & set(column_names.words_in(cost)) for kind in column_names.COSTS)
    if "cost" not in roles_named(options.columns) and (other_costs or (cost and unusual)):
        other = (other_costs or [roles["cost"]])[0]
        inspection.doubt(
            f"took {table.called(roles['cost'])} for the cost; "
            f"{f'for {table.called(other)}' if other_costs else 'to confirm'}, "
            f"add --columns cost={other + 1}"
        )
    *ends, cells = table.columns(roles["from"], roles["to"], roles["cost"])
    ends = [
        [cell or "0" for cell in column] if table.heading(roles[end]).endswith("Index") else column
        for end, column in zip(("from", "to"), ends, strict=True)
    ]  # Protocol buffers leave a 0 out.
    cells = _by_outcome(table, cells)
    names, origins, destinations = _places(ends, table, inspection)
    lines = list(table.body.lines)
    if (reverse := reverse_column(table)) not in (None, roles["cost"]):
        cells, lines = cells + table.columns(reverse or 0)[0], lines * 2
        origins, destinations = np.append(origins, destinations), np.append(destinations, origins)
    parser = CostParser(cells, table.body, options)
    try:
        costs = parser.parse(cells)
    except BadNumberError:
        errors = islice(parser.errors(cells), ENOUGH_FAULTS)
        faults = [Fault(place, f"the cost {error}") for place, error in errors]
        raise refusal_of(faults, lines, inspection.row_name) from None
    _doubt_the_pairs(origins, destinations, cells, lines, inspection)
    costs[origins == destinations] = 0.0
    close_roads(costs, parser.no_road, options, inspection)
    unknown_as_no_road(costs, options, inspection)
    time_unit = parser.in_own_unit(costs)
    matrix = _as_matrix(
        len(names), origins, destinations, costs, lines, one_way_roads(table), inspection
    )
    indexed = names == list(map(str, range(len(names))))
    problem = Problem(matrix=matrix, names=None if indexed else names, time_unit=time_unit)
    if np.isinf(matrix).any() and (
        gap := gap_in(matrix, Constraints(open=True), True, problem.label)
    ):
        raise InputError(gap)
    return problem


def _by_outcome(table: Table, costs: list[str]) -> list[str]:
    """Blank the cost of each pair for which a router says that it found no way."""
    for place in (p for p, heading in enumerate(table.header) if _OUTCOME.fullmatch(heading)):
        costs = [
            "-" if _FAILED.search(said) else cost or ("0" if said == "ROUTE_EXISTS" else "")
            for said, cost in zip(table.columns(place)[0], costs, strict=True)
        ]
    return costs


def _doubt_the_pairs(
    origins: Integers, destinations: Integers, cells: list[str], lines: list[int], found: Inspection
) -> None:
    starts, stops, loops = np.unique(origins), np.unique(destinations), origins == destinations
    if len(starts) != len(stops) and len(starts) * len(stops) == len(origins) and loops.any():
        found.doubt(
            f"these are the costs from {len(starts):,} places to {len(stops):,}: "
            "if the two are numbered apart, ask for all to all"
        )
    if not all(cells):
        pairs = list(zip(origins.tolist(), destinations.tolist(), strict=True))
        known = set(pairs)
        rows = zip(lines, pairs, cells, strict=True)
        if blank := [line for line, (a, b), cell in rows if not cell and (b, a) not in known]:
            found.doubt(f"line {blank[0]} has no cost{also_on(blank[1:])}: took that for no road")


def _places(
    ends: list[list[str]], table: Table, inspection: Inspection
) -> tuple[list[str], Integers, Integers]:
    """Give the places' names, as declared, as they come or by number; and each road's two ends."""
    cells = dict.fromkeys(cell for pair in zip(*ends, strict=True) for cell in pair)
    labels = {cell: place_name(cell) for cell in cells}
    declared = Counter(map(place_name, table.body.nodes))
    for name in (name for name, count in declared.items() if count > 1):
        raise InputError(f"two places are called {quoted(name)}")
    names = list(dict.fromkeys([*declared, *labels.values()]))
    if declared and (strangers := names[len(declared) :]):
        inspection.doubt(f"the roads also reach {listed(strangers)}, beyond the places declared")
    reached = set(labels.values())
    if len(names) > 1 and (cut_off := [name for name in declared if name not in reached]):
        raise InputError(
            f"this announces {len(declared):,} cities, and no road reaches {listed(cut_off)}"
        )
    words = [name for name in names if not is_whole(name)]
    if faulty := {name for name in words if _NO_PLACE.fullmatch(name)}:
        for line, *pair in zip(table.body.lines, *ends, strict=True):
            if not faulty.isdisjoint(map(labels.get, pair)):
                raise LineError(line, "this road lacks one of its two ends")
    if len(words) == 1 and len(names) > 4:
        inspection.doubt(f"took {quoted(words[0])} for a place, though all the others are numbers")
    check_size(len(names), matrix=True)
    if all(map(is_whole, names)) and not declared:
        names.sort(key=int)
    alike: dict[str, list[str]] = {}
    for name in names:
        alike.setdefault(re.sub(r"[\s.,]", "", plain(name)), []).append(name)
    for group in (group for group in alike.values() if len(group) > 1):
        inspection.doubt(
            f"took {listed(group)} for different places: if they are one, spell them alike"
        )
    index = {name: city for city, name in enumerate(names)}
    city_of = {cell: index[label] for cell, label in labels.items()}
    origins, destinations = (np.array([city_of[cell] for cell in column]) for column in ends)
    return names, origins, destinations


def _as_matrix(
    size: int,
    origins: Integers,
    destinations: Integers,
    costs: Reals,
    lines: list[int],
    one_way: Flags | None,
    inspection: Inspection,
) -> Reals:
    """Build the matrix. A pair given once holds both ways, and the cheapest of twins counts."""
    check_memory(10 * size * size, "this network")
    matrix, given = np.full((size, size), np.inf), np.zeros((size, size), np.bool_)
    np.minimum.at(matrix, (origins, destinations), costs)
    given[origins, destinations] = True
    if dearer := np.flatnonzero(costs > matrix[origins, destinations]).tolist():
        first, *others = (lines[place] for place in dearer)
        inspection.doubt(
            f"line {first} repeats a pair at a higher cost{also_on(others)}: used the least"
        )
    once = ~given[destinations, origins] if one_way is None else ~one_way
    np.minimum.at(matrix, (destinations[once], origins[once]), costs[once])
    if one_way is None and once.any() and (~once & (origins != destinations)).any():
        line = lines[int(once.argmax())]
        inspection.doubt(
            f"some roads are given both ways and others once, as on line {line}: those hold both "
            "ways too; for one way only, give the way back with no cost"
        )
    np.fill_diagonal(matrix, 0.0)
    return matrix
