"""Editing the fleet: a menu of its kinds of vehicle, and a form for each."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from gentsp_tui.formats.fleet.editing import cells_of, fleet_to_edit, with_vehicle
from gentsp_tui.formats.fleet.headings import BREAK_WINDOW
from gentsp_tui.model.fleet.vehicles import PROPERTIES, Vehicle
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.model.routing.stop_data import base_of
from gentsp_tui.model.text import capitalised, printable
from gentsp_tui.roads.travel import on_the_same_roads, with_roads
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.dialogs.menus import Command, command_menu
from gentsp_tui.tui.dialogs.search import Search
from gentsp_tui.tui.widgets.form import Field

_HELP = {
    "count": "How many there are of this kind. 0 takes it out of the fleet.",
    BREAK_WINDOW: "When the break may begin, as in 12:00-13:00.",
}


def fleet_menu(
    problem: Problem, roads: Mapping[str, str], ask: Callable[[FormDialog[Problem]], object]
) -> Search[Command]:
    """`roads` has the options that fetch the roads again, and `ask` shows a vehicle's form."""

    def edit(place: int, vehicle: Vehicle) -> None:
        ask(_vehicle_dialog(problem, roads, place, vehicle))

    kinds, commands = fleet_to_edit(problem).kinds, []
    for place, each in enumerate(kinds):
        cells = cells_of(problem, each).items()
        about = ", ".join(f"{_label(problem, name).lower()} {text}" for name, text in cells if text)
        title = f"{each.name or f'Vehicle {place + 1}'} × {each.count:,}"
        commands.append(Command(title, partial(edit, place, each), about))
    new = replace(kinds[-1].anonymous, name=f"vehicle {sum(each.count for each in kinds) + 1}")
    about = "It begins as a copy of the last one."
    commands.append(Command("Add a kind of vehicle…", partial(edit, len(kinds), new), about))
    return command_menu("The fleet", commands)


def _label(problem: Problem, name: str) -> str:
    if base_of(name) == "capacity":
        return f"Capacity {problem.routing.load_name(int(name.partition(' ')[2] or 1) - 1)}".strip()
    return capitalised(PROPERTIES[name].heading if name in PROPERTIES else name.replace("_", " "))


def _vehicle_dialog(
    problem: Problem, roads: Mapping[str, str], place: int, vehicle: Vehicle
) -> FormDialog[Problem]:
    def finish(typed: dict[str, str]) -> Problem:
        flat = with_roads(problem, None) if problem.roads else problem
        new = with_vehicle(flat, place, vehicle, typed)
        return amended(on_the_same_roads(new, problem, roads))

    cells = cells_of(problem, vehicle)
    fields = [
        Field(
            name,
            printable(_label(problem, name)),
            _HELP.get(name) or PROPERTIES[base_of(name)].help.replace("`", ""),
            numeric=False,
        )
        for name in cells
    ]
    return FormDialog(vehicle.name or "A vehicle", fields, cells, finish)
