"""A solver's parameters as the fields of a form."""

from typing import Any

from gentsp_tui.solvers.base import Solver
from gentsp_tui.solvers.parameters import Parameters, format_value
from gentsp_tui.solvers.plugins.code import short_name
from gentsp_tui.tui.widgets.form import Field

PRESET = "preset"


def parameter_fields(solver: type[Solver[Any]]) -> list[Field]:
    fields = [Field(PRESET, "Preset", "Sets every field below; ? says how.", list(solver.presets))]
    for each in next(iter(solver.presets.values())).declarations().values():
        choices = list(map(format_value, each.choices))
        text = f"{each.help} Enter: your own." if each.takes_code else each.help
        fields.append(Field(each.name, each.label, text, choices, symbol=each.symbol))
    return fields


def parameter_values(solver: type[Solver[Any]], parameters: Parameters) -> dict[str, str]:
    preset = next((name for name, each in solver.presets.items() if each == parameters), "custom")
    return {PRESET: preset} | {name: short_name(format_value(value)) for name, value in parameters}


def notes_during_a_run(solver: type[Solver[Any]], parameters: Parameters) -> dict[str, str]:
    live = f"Applies next {solver.step_name}."
    return {
        name: live if each.live else "Cannot change during a run."
        for name, each in parameters.declarations().items()
    }


def solver_help(solver: type[Solver[Any]]) -> str:
    """Describe the solver, its parameters and its presets, as a page of the help."""
    (first, usual), *others = solver.presets.items()
    declarations = usual.declarations()
    lines = [solver.summary, ""]
    for each in declarations.values():
        symbol = f" ({each.symbol})" if each.symbol else ""
        fixed = "" if each.live else " Fixed during a run."
        lines.append(f"• **{each.label}**{symbol}: {each.help}{fixed}")
    for name, preset in others:
        changes = preset.differences(usual).items()
        words = "; ".join(f"{declarations[n].label} {format_value(value)}" for n, value in changes)
        lines += ["", f"The preset **{name}** is **{first}** with: {words}."]
    return "\n".join(lines)
