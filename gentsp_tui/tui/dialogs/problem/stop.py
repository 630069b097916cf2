"""Editing one stop's hours, service time, demand and prize."""

from dataclasses import replace

from gentsp_tui.formats.routing.cells import is_empty, read_amounts
from gentsp_tui.formats.tables.own_columns import figure_text, with_figures
from gentsp_tui.formats.text.numbers import BadNumberError
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.model.routing.stop_data import TIMES, StopData
from gentsp_tui.model.routing.times import parse_time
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
    """Accepting it puts all of the file's constraints to use."""
    data = problem.stop_data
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
    if role not in TIMES or is_empty(text):
        try:
            return data.with_figure(role, city, read_amounts([text], ".")[0], problem.size)
        except BadNumberError as error:
            raise InputError(f"the {role} {error}") from None
    if (time := parse_time(text)) is None:
        raise InputError(f"{role} takes a time, such as 9:30, or a number, not {text!r}")
    value, in_minutes = time
    unit = data.time_unit or problem.time_unit or "minutes" * (in_minutes or problem.geographic)
    if unit and not in_minutes:
        value *= 60 if role != "service" and value <= 24 else 1
    value = value * 60 if unit == "seconds" else value
    return replace(data, time_unit=unit).with_figure(role, city, value, problem.size)
