"""The steps from a key to another problem or a starting tour. Each runs as a worker of the app."""

import contextlib
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from textual.app import App

from gentsp_tui.formats.problems.options import KEYWORDS, ReadOptions
from gentsp_tui.formats.problems.reading import inspect_file
from gentsp_tui.formats.tours.reading.starting import read_start
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.model.routing.constraints import DECLARATIONS, UNCONSTRAINED
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.text import printable
from gentsp_tui.roads.travel import as_asked, options_of, with_roads
from gentsp_tui.tui.dialogs.base import Refusal
from gentsp_tui.tui.dialogs.files import file_opener
from gentsp_tui.tui.dialogs.problem.preview import Preview
from gentsp_tui.tui.dialogs.problem.roads import RoadsDialog
from gentsp_tui.tui.panes.on_demand import Tabs
from gentsp_tui.tui.settings import RecentFile
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.workspace import Workspace

_FLAGS = [f"--{keyword.replace('_', '-')}" for keyword in KEYWORDS]


class Unsettled(NamedTuple):
    """The file of the command line has an address in doubt, which the preview can settle."""

    file: RecentFile
    asked: dict[str, Any]
    """These are the other flags, which wait for the problem."""


async def settle(app: App[None], tabs: Tabs, unsettled: Unsettled) -> None:
    if problem := await app.push_screen_wait(Preview(tabs.workspace, unsettled.file)):
        fetch = partial(as_asked, problem, **unsettled.asked)
        answer = await app.push_screen_wait(RoadsDialog("roads", fetch))
        if isinstance(answer, Problem):
            tabs.set_problem(answer)
        elif answer is not None:
            app.push_screen(Refusal("Cannot open it", str(answer)))


async def read_chosen(app: App[None], workspace: Workspace, choice: RecentFile) -> Problem | None:
    """The preview opens on a doubt, and on a refusal that one of its fields could settle."""
    found = await off_screen(app, inspect_file, choice.path, ReadOptions.parse(**choice.options))
    if found.refusal and len(found.sheets) < 2 and not any(f in found.refusal for f in _FLAGS):
        raise InputError(found.refusal)
    if found.problem and not found.doubts:
        return found.problem
    return await app.push_screen_wait(Preview(workspace, choice, found))


async def review_problem(app: App[None], workspace: Workspace) -> Problem | None:
    """Read the open problem again as the user would rather have it. Its route stays if it can."""
    old = workspace.problem
    if old.origin.path is None:
        raise InputError("this problem was not read from a file")
    file = RecentFile(path=str(old.origin.path), options=dict(old.origin.options))
    new = await app.push_screen_wait(Preview(workspace, file))
    if new is None:
        return None
    new = _with_the_fleet_of(old, new)
    same = new.has_cities_of(with_roads(old, None) if old.roads else old)
    if same and new.names == old.names and new.stop_data.same_as(old.stop_data):
        return None
    return with_route_kept(new, old)


def _with_the_fleet_of(old: Problem, new: Problem) -> Problem:
    if (fleet := options_of(old).get("fleet")) is None or new.stop_data.fleet:
        return new
    try:
        return as_asked(new, fleet=fleet)
    except InputError as error:
        return new.with_warnings(f"the fleet is dropped: {error}")


def with_route_kept(new: Problem, old: Problem) -> Problem:
    """A file that is read again keeps the route that was chosen for it, if that still fits."""
    same_file = new.origin.path is not None and new.origin.path == old.origin.path
    new = _with_the_fleet_of(old, new) if same_file else new
    if same_file and old.roads is not None:
        if np.array_equal(np.asarray(new.points), np.asarray(old.points)) and new.geographic:
            new = with_roads(new, old.roads, options_of(old)["minimise"])
        else:
            new = new.with_warnings("the places have changed, so give the roads again")
    if not same_file or old.constraints in (UNCONSTRAINED, new.constraints):
        return new
    with contextlib.suppress(InputError):
        read_otherwise = new.origin.options != old.origin.options
        # Without names, only the coordinates show that a row still means the same stop.
        same_stops = new.names == old.names if old.names else new.has_cities_of(old)
        if new.size == old.size and (same_stops or read_otherwise):
            return amended(new, **{name: old.constraints.value_of(name) for name in DECLARATIONS})
    return new.with_warnings("the cities have changed, so the route that was chosen is dropped")


async def ask_for_tour(app: App[None], problem: Problem) -> Solution | None:
    path = await app.push_screen_wait(file_opener("Load a starting tour"))
    if path is None:
        return None
    doubts: list[str] = []
    tour = await off_screen(app, read_start, path, problem, doubts.append)
    for doubt in doubts:
        app.notify(printable(doubt), severity="warning", timeout=10, markup=False)
    return tour
