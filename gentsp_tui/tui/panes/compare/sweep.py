"""A sweep of one parameter of a solver's form."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from textual.content import Content

from gentsp_tui.experiments.studies.study import Configuration, Study
from gentsp_tui.experiments.studies.writing import study_on
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.parameters import Declaration, Parameters, format_value
from gentsp_tui.solvers.plugins.code import short_name
from gentsp_tui.solvers.registry import solver_named
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.dialogs.search import Entry, Search
from gentsp_tui.tui.widgets.form import Field
from gentsp_tui.tui.workspace import Workspace


class Swept(NamedTuple):
    algorithm: str
    parameters: Parameters
    declared: Declaration


def parameter_menu(forms: Iterable[tuple[str, Parameters]]) -> Search[Swept]:
    """Offer each parameter of these solvers. The others keep the values that they have here."""
    entries = []
    for algorithm, parameters in forms:
        solver = short_name(algorithm)
        for name, each in parameters.declarations().items():
            value = short_name(format_value(getattr(parameters, name)))
            line = Content.assemble(
                (f"{solver:>12}  ", "bold $text-accent"), f"{each.label} = {value}"
            )
            answer, label = Swept(algorithm, parameters, each), f"{solver} {each.label} {name}"
            entries.append(Entry(answer, line, label, each.help, solver_named(algorithm).title))
    return Search("Sweep a parameter", entries)


def sweep_dialog(swept: Swept, workspace: Workspace) -> FormDialog[Study]:
    algorithm, parameters, declared = swept
    problem = workspace.problem
    policy = parameters.functions.get("policy")

    def finish(values: dict[str, str]) -> Study:
        seeds = _number(values["seeds"], int, "the number of seeds")
        limits = Limits(
            _number(values["seconds"], float, "the time limit"),
            evaluations=_number(values.get("evaluations", ""), int, "the number of evaluations"),
        )
        configurations = {}
        for text in values["values"].replace(",", " ").split():
            changed = parameters.changed({declared.name: text})
            Plan(problem, algorithm, changed, limits=limits)
            value = short_name(format_value(getattr(changed, declared.name)))
            name = f"{short_name(algorithm)} {declared.name}={value}"
            configurations[name] = Configuration(name, algorithm, dict(changed), policy)
        if len(configurations) < 2 or not seeds or seeds < 1:
            raise InputError("a sweep needs two values or more, and a seed or more")
        return study_on(problem, list(configurations.values()), seeds, limits)

    fields = [
        Field(
            "values", "Values", f"With commas between. Each is {declared.allowed}.", numeric=False
        ),
        Field("seeds", "Seeds", "How many runs each value gets."),
        Field("seconds", "Time limit", "In seconds, for each run. Leave it empty for none."),
    ]
    if solver_named(algorithm).counts_evaluations:
        fields.append(
            Field("evaluations", "Evaluations", "A limit on the tours that each run makes.")
        )
    values = {field.name: "" for field in fields} | {"seeds": "5", "seconds": "5"}
    values["values"] = ", ".join(dict.fromkeys(_usual_values(swept)))
    title = f"Sweep {declared.label} of {short_name(algorithm)} on {problem.name}"
    return FormDialog(title, fields, values, finish, declared.help)


def _usual_values(swept: Swept) -> Iterator[str]:
    """Suggest each choice, or else the allowed values from a quarter of this one to four times."""
    declared, now = swept.declared, getattr(swept.parameters, swept.declared.name)
    values = list(declared.choices or [now])
    if not declared.choices and declared.kind is not str:
        step = now or (0.25 if declared.kind is float else 4)
        scaled = (declared.kind(float(f"{step * times:.3g}")) for times in (0.25, 0.5, 1, 2, 4))
        values = sorted({now, *scaled})
    for value in values:
        with suppress(InputError):
            swept.parameters.changed({declared.name: value})
            yield format_value(value)


def _number(text: str, kind: type, what: str) -> Any:
    try:
        return kind(text.replace(",", "") if kind is int else text) if text.strip() else None
    except ValueError:
        raise InputError(f"{what} cannot be {text!r}") from None
