"""Matching the capacities in a fleet's table to the kinds of load that the stops have."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from gentsp_tui.formats.errors import listing
from gentsp_tui.formats.routing.figures import Cells, read_figures
from gentsp_tui.formats.routing.roles import kind_in
from gentsp_tui.formats.tables.sheet import cell_at
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.account import Entry
from gentsp_tui.model.routing.stop_data import LOADS, StopData, base_of, numbered
from gentsp_tui.model.text import listed, quoted


def matched_loads(
    problem: Problem, kinds: Sequence[str], note: Callable[[str], None]
) -> tuple[StopData, list[int]]:
    """Give the stops' data, and for each of its kinds of load the place of that among `kinds`.

    A column that is headed with a capacity's kind, as `pallets` is, becomes a demand.
    """
    data = problem.stop_data
    if not kinds or data.fault:
        return data, []
    data = _with_named_columns(problem, kinds)
    numbers = (int(role.partition(" ")[2] or 1) for role in data.figures if base_of(role) in LOADS)
    own = [*data.loads, *[""] * len(data.figures)][: max(numbers, default=0)]
    is_guessed = any(each.is_tentative and each.role == "demand" for each in data.account)
    if len(kinds) == 1 and (
        not own or (len(own) == 1 and (is_guessed or not own[0] or not kinds[0]))
    ):
        return data, [0]
    for number, kind in enumerate(own):
        if kind not in kinds:
            roles = (numbered(role, number) for role in LOADS)
            role = next(each for each in roles if each in data.figures)
            heading = problem.origin.header[data.columns[role]] if role in data.columns else role
            raise InputError(
                f"{problem.called(int((data.figures[role] > 0).argmax()))} has a load under "
                f"{quoted(heading)}, and the fleet has no capacity of that kind: it has "
                f"{listed([f'capacity {each}'.strip() for each in kinds])}"
            )
    for kind in (each for each in kinds if each not in own):
        note(f"no stop has a load for the fleet's {quoted(f'capacity {kind}'.strip())}")
    return data, [kinds.index(kind) for kind in own]


def _with_named_columns(problem: Problem, kinds: Sequence[str]) -> StopData:
    data, origin = problem.stop_data, problem.origin
    guesses = [each.heading for each in data.account if each.is_tentative and each.role == "demand"]
    used = {place for place in data.columns.values() if origin.header[place] not in guesses}
    places = {
        kind: place
        for place, heading in reversed(list(enumerate(origin.header)))
        for kind in kinds
        if kind and place not in used and kind in (kind_in(f"load {heading}"), kind_in(heading))
    }
    if guesses and places:  # A column that a capacity names is no guess.
        account = tuple(
            e._replace(role="", guessed=False) if e.heading in guesses else e for e in data.account
        )
        figures = {role: each for role, each in data.figures.items() if role != "demand"}
        columns = {role: place for role, place in data.columns.items() if role != "demand"}
        data = replace(data, figures=figures, columns=columns, account=account, loads=())
    for kind in (each for each in kinds if each in places and each not in data.loads):
        role, heading = numbered("demand", len(data.loads)), origin.header[places[kind]]
        cells = Cells(heading, [cell_at(row, places[kind]) for row in origin.rows])
        if (read := read_figures({role: cells}, origin.decimal)).faults:
            raise InputError(listing(read.faults, problem.called))
        data = replace(
            data,
            figures={**data.figures, **read.values},
            columns={**data.columns, role: places[kind]},
            loads=(*data.loads, kind),
            account=tuple(
                Entry(heading, "demand") if e.heading == heading else e for e in data.account
            ),
        )
    return data
