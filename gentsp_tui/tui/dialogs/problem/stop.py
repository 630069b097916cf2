"""Editing one stop's hours, service time, demand and prize."""

from dataclasses import replace

from gentsp_tui.formats.routing.figures import Cells, read_figures
from gentsp_tui.formats.tables.columns.own_columns import figure_text, with_figures
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.model.routing.stop_data import TIMES, StopData
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.widgets.form import Field

_FIELDS = [
    Field("opens", "Opens", "The earliest start of the service, as in 9:00.", numeric=False),
    Field("closes", "Closes", "The latest start of the service. Empty for any.", numeric=False),
    Field("service", "Service", "How long the stop takes, as in 0:15.", numeric=False),
    Field("demand", "Demand", "What it takes of the capacity."),
    Field("prize", "Prize", "What a visit is worth. With one, the stop may be left out."),
]


def stop_dialog(problem: Problem, city: int) -> FormDialog[Problem]:
    """Make the dialog. Accepting it puts all of the file's constraints to use."""
    data = problem.stop_data.on_the_clock() if problem.routing.time_unit else problem.stop_data
    if data.fault:
        raise InputError(data.fault)
    old = {field.name: figure_text(data, field.name, city) for field in _FIELDS}

    def finish(values: dict[str, str]) -> Problem:
        new = data
        for role in (role for role in old if values[role] != old[role]):
            new = _with_text(problem, new, role, city, values[role])
        if new is data:
            return problem
        return amended(with_figures(problem, replace(new, edited=True), city), constraints=True)

    return FormDialog(problem.label(city), _FIELDS, old, finish)


def _with_text(problem: Problem, data: StopData, role: str, city: int, text: str) -> StopData:
    """Read the text as a cell of the file, or with a unit that the other times have settled."""
    figures = read_figures({role: Cells(role, [text])}, ".")
    if figures.faults or len(figures.values) > 1:
        kind = "a time, such as 9:30, or a number" if role in TIMES else "a number from 0 up"
        raise InputError(f"{role} takes {kind}, not {text!r}")
    typed = StopData(figures.values, time_unit=figures.time_unit, plain_units=figures.plain_units)
    if role in TIMES and (typed.time_unit or data.time_unit or problem.routing.time_unit):
        data, typed = data.on_the_clock(), typed.on_the_clock()
        data = replace(data, time_unit=data.time_unit or problem.time_unit or "minutes")
    value = typed.figures[role][0]
    value *= 60 if role in TIMES and data.time_unit == "seconds" else 1
    return data.with_figure(role, city, value, problem.size)
