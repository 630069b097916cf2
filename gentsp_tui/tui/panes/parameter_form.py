"""A solver's parameters as the fields of a form."""

from typing import Any

from gentsp_tui.solvers.base import Solver
from gentsp_tui.solvers.parameters import Parameters, format_value
from gentsp_tui.tui.widgets.form import Field

PRESET = "preset"


def parameter_fields(solver: type[Solver[Any]]) -> list[Field]:
    fields = [Field(PRESET, "Preset", "Sets every field below.", list(solver.presets))]
    for each in next(iter(solver.presets.values())).declarations().values():
        label = f"{each.label} {each.symbol}".strip()
        fields.append(Field(each.name, label, each.help, list(map(format_value, each.choices))))
    return fields


def parameter_values(solver: type[Solver[Any]], parameters: Parameters) -> dict[str, str]:
    preset = next((name for name, each in solver.presets.items() if each == parameters), "custom")
    return {PRESET: preset} | {name: format_value(value) for name, value in parameters}


def notes_during_a_run(solver: type[Solver[Any]], parameters: Parameters) -> dict[str, str]:
    live = f"Applies next {solver.step_name}."
    return {
        name: live if each.live else "Cannot change during a run."
        for name, each in parameters.declarations().items()
    }


def solver_help(solver: type[Solver[Any]]) -> str:
    """The solver and its parameters, in Markdown."""
    lines = [solver.summary, ""]
    for each in next(iter(solver.presets.values())).declarations().values():
        symbol = f" ({each.symbol})" if each.symbol else ""
        fixed = "" if each.live else " Fixed during a run."
        lines.append(f"- **{each.label}**{symbol}: {each.help}{fixed}")
    return "\n".join(lines)
