"""Editing what is asked at one stop."""

from dataclasses import replace

from gentsp_tui.formats.routing.cells import words_of
from gentsp_tui.formats.routing.figures import Cells, read_figures
from gentsp_tui.formats.tables.columns.own_columns import figure_text, with_figures
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.fleet.vehicles import Form
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.model.routing.stop_data import (
    FIGURES,
    PROPERTIES,
    WORDS,
    StopData,
    base_of,
    is_a_time,
)
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.widgets.form import Field

_USUAL = ("opens", "closes", "service", "demand", "prize")


def _fields(data: StopData) -> list[Field]:
    """Show what few problems have only where it is in use, or there is a fleet."""
    more = (*FIGURES, *WORDS) if data.fleet else (role for role in WORDS if role in data.lists)
    fields = []
    for role in dict.fromkeys([*_USUAL, *data.figures, *more]):
        own = PROPERTIES[base_of(role)]
        is_an_amount = own.form in (Form.AMOUNT, Form.LOADS)
        fields.append(Field(role, role.capitalize(), own.help, numeric=is_an_amount))
    return fields


def stop_dialog(problem: Problem, city: int) -> FormDialog[Problem]:
    """Make the dialog. Accepting it puts all of the file's constraints to use."""
    data = problem.stop_data.on_the_clock() if problem.routing.time_unit else problem.stop_data
    if data.fault:
        raise InputError(data.fault)
    fields = _fields(data)
    old = {field.name: figure_text(data, field.name, city) for field in fields}

    def finish(values: dict[str, str]) -> Problem:
        new = data
        for role in (role for role in old if values[role] != old[role]):
            new = _with_text(problem, new, role, city, values[role])
        if new is data:
            return problem
        return amended(with_figures(problem, replace(new, edited=True), city), constraints=True)

    return FormDialog(problem.label(city), fields, old, finish)


def _with_text(problem: Problem, data: StopData, role: str, city: int, text: str) -> StopData:
    """Read the text as a cell of the file, or with a unit that the other times have settled."""
    if role in WORDS:
        return data.with_words(role, city, words_of(text), problem.size)
    timed, form = is_a_time(role), PROPERTIES[base_of(role)].form
    like = {Form.MOMENT: "opens", Form.DURATION: "service"}.get(form, "demand")
    like = "closes" if base_of(role) == "closes" else like
    figures = read_figures({like: Cells(like, [text])}, ".")
    if figures.faults or len(figures.values) > 1:
        kind = "a time, such as 9:30, or a number" if timed else "a number from 0 up"
        raise InputError(f"{role} takes {kind}, not {text!r}")
    typed = StopData(figures.values, time_unit=figures.time_unit, plain_units=figures.plain_units)
    if timed and (typed.time_unit or data.time_unit or problem.routing.time_unit):
        data, typed = data.on_the_clock(), typed.on_the_clock()
        data = replace(data, time_unit=data.time_unit or problem.time_unit or "minutes")
    value = typed.figures[like][0]
    value *= 60 if timed and data.time_unit == "seconds" else 1
    return data.with_figure(role, city, value, problem.size)
