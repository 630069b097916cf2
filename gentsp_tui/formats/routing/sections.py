"""The keywords and sections that CVRPLIB, OPLib, SOP files and LKH-3 add to TSPLIB's format."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.fleet import vrplib
from gentsp_tui.formats.text.numbers import parse_number
from gentsp_tui.formats.tsplib.syntax import Document, Entry
from gentsp_tui.model.arrays import Integers, Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing import account
from gentsp_tui.model.routing.account import Concern
from gentsp_tui.model.routing.constraints import Constraints
from gentsp_tui.model.routing.precedence import circle_in, essential
from gentsp_tui.model.routing.stop_data import StopData, is_a_time
from gentsp_tui.model.text import quoted, whole_if_possible

ROUTING_TYPES = (
    *("CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW", "TSPTW", "SOP", "OP"),
    *("HFVRP", "MDVRP", "MDVRPTW", "SDVRPTW", "MTVRPTW", "MTVRPTWR", "VRPB", "VRPSPD", "GVRP"),
    *("PCVRP", "PCVRPTW"),
)
USUAL_METRICS = {
    **dict.fromkeys(("HFVRP", "MDVRPTW", "SDVRPTW"), Metric.EUCLIDEAN),
    **dict.fromkeys(("MTVRPTWR", "PCVRPTW"), Metric.DIMACS),
}
"""The files of these types say EUC_2D, and their published plans are measured so."""
SECTIONS = {
    "DEMAND_SECTION": ("demand",),
    "TIME_WINDOW_SECTION": ("opens", "closes"),
    "SERVICE_TIME_SECTION": ("service",),
    "NODE_SCORE_SECTION": ("prize",),
    "PRIZE_SECTION": ("prize",),
    "RELEASE_TIME_SECTION": ("release",),
    "BACKHAUL_SECTION": ("pickup",),
}
_KEYWORDS = {
    "CAPACITY": "capacity",
    "VEHICLES": "salesmen",
    "SALESMEN": "salesmen",
    "COST_LIMIT": "max length",
    "DISTANCE": "max length",
    "VEHICLES_MAX_DISTANCE": "max length",
    "VEHICLES_MAX_DURATION": "max duration",
    "SERVICE_TIME": "service",
}
_NEEDED = {"CVRP": ("CAPACITY", "DEMAND_SECTION"), "OP": ("COST_LIMIT", "NODE_SCORE_SECTION")}
_OF_THE_CITIES = re.compile(
    "NAME|COMMENT|TYPE|DIMENSION|EDGE_|NODE_COORD|DISPLAY|FIXED_EDGES|BEST|OPT|SCALE$"
)
"""The keys that TSPLIB's own reader uses, or that only describe the file."""


def with_sections(
    problem: Problem, document: Document, numbers: Integers, kind: str, scale: float
) -> Problem:
    """Add the stops' data. `numbers` are the nodes', and `scale` multiplies times and lengths."""
    entries = document.entries
    for key in _NEEDED.get(kind, ()):
        document.require(key)
    figures = {
        role: column * scale if is_a_time(role) else column
        for key in SECTIONS
        if key in entries and entries[key].text.strip()
        for role, column in zip(SECTIONS[key], _columns(key, entries[key], numbers), strict=True)
    }
    if "PRIZE_SECTION" in entries and "prize" in figures:  # A stop with a prize of 0 is required.
        figures["prize"][figures["prize"] == 0] = np.nan
    depots = problem.stop_data.depots
    stated = {key: amount_of(key, entries[key]) for key in _KEYWORDS if key in entries}
    roles = {key: _KEYWORDS[key] for key in stated}
    if stated.get("SERVICE_TIME"):
        figures["service"] = np.full(problem.size, float(scale * stated["SERVICE_TIME"]))
        figures["service"][list(depots or [0])] = 0.0
    if "DISTANCE" in roles and "service" in figures:  # Then the limit includes the service.
        roles["DISTANCE"] = "max duration"
    values = {roles[key]: value for key, value in stated.items() if value or key != "DISTANCE"}
    length, duration = values.get("max length"), values.get("max duration")
    flags = Constraints(
        salesmen=int(values.get("salesmen", 0)) or None,
        objective="cost" if kind.startswith("PC") else "total" if "salesmen" in values else None,
        capacity=values.get("capacity"),
        max_length=None if length is None else scale * length,
        max_duration=None if duration is None else str(scale * duration),
    )
    roles |= {key: " and ".join(SECTIONS[key]) for key in SECTIONS if key in entries}
    entries_used = tuple(_account(problem, document, roles | vrplib.ROLES))
    data = StopData(
        figures, backhauls=kind == "VRPB", flags=flags, depots=depots, account=entries_used
    )
    data = vrplib.with_vehicles(data, document, numbers)
    if kind == "SOP":
        return _sequential_ordering(problem, data)
    return replace(problem, stop_data=data) if data.account else problem


def _account(
    problem: Problem, document: Document, roles: Mapping[str, str]
) -> Iterator[account.Entry]:
    for key, entry in document.entries.items():
        if key in roles:
            yield account.Entry(key, roles[key], Concern.UNLESS_DECLINED)
        elif key == "DEPOT_SECTION" and problem.stop_data.depots:
            yield account.Entry(key, "depot")
        elif entry.text.strip() and not _OF_THE_CITIES.match(key):
            # The reader of the cities has warned of a section, which may hold more of them.
            concern = Concern.ALWAYS if key.endswith("_SECTION") else Concern.WITH_CONSTRAINTS
            yield account.Entry(key[:40], concern=concern)


def amount_of(key: str, entry: Entry) -> float:
    number = parse_number(entry.word)
    if number is None or not 0 <= number < 2**53:
        raise LineError(entry.line, f"{key} is {quoted(entry.text)}, not a number from 0 up")
    return whole_if_possible(number)


def _columns(key: str, section: Entry, numbers: Integers) -> list[Reals]:
    """Give the columns of a section, which has a row for each node, in any order."""
    values, width = section.numbers(), 1 + len(SECTIONS[key])
    if len(values) != width * len(numbers):
        raise LineError(
            section.line_of(width * len(numbers)),
            f"{key} needs {width} numbers for each of {len(numbers):,} nodes, "
            f"and has {len(values):,}",
        )
    table = values.reshape(-1, width)
    for missing in np.setdiff1d(numbers, table[:, 0])[:1]:
        raise LineError(section.line, f"{key} has no row for node {missing}")
    for row in np.flatnonzero(~(table[:, 1:] >= 0).all(axis=1))[:1]:
        raise LineError(section.line_of(row * width), f"{key} takes numbers from 0 up")
    ordered = np.empty_like(table)
    ordered[np.argsort(numbers)] = table[np.argsort(table[:, 0])]
    return [column.copy() for column in ordered.T[1:]]


def _sequential_ordering(problem: Problem, data: StopData) -> Problem:
    """Make a path from the first node to the last. A weight of -1 puts its column first."""
    if problem.matrix is None:
        raise LineError(1, "an SOP file has EDGE_WEIGHT_TYPE EXPLICIT")
    pairs = [(first, second) for second, first in np.argwhere(problem.matrix == -1).tolist()]
    before = tuple(pairs if circle_in(pairs) else essential(pairs))
    flags = replace(data.flags, open=True, start=0, end=problem.size - 1)
    matrix = np.where(problem.matrix == -1, np.inf, problem.matrix)
    return replace(problem, matrix=matrix, stop_data=replace(data, before=before, flags=flags))
