"""A solver's parameters as a form, and as a page of the help."""

from functools import partial
from typing import Any

from gentsp_tui.model.errors import InputError
from gentsp_tui.solvers.base import Solver
from gentsp_tui.solvers.parameters import Parameters, format_value
from gentsp_tui.solvers.plugins.code import short_name
from gentsp_tui.solvers.plugins.keywords import ARGUMENTS
from gentsp_tui.solvers.registry import SOLVERS
from gentsp_tui.tui.dialogs.code import code_dialog
from gentsp_tui.tui.panes.base import Pane
from gentsp_tui.tui.panes.solving.run_controller import RunController
from gentsp_tui.tui.widgets.fields import Choice
from gentsp_tui.tui.widgets.form import Field, Form

_HINT = "Tab enters the form. ? explains the solver and its parameters."
_PRESET = "preset"
_SOLVER = Field("solver", "Solver", "Enter lists them all; ? explains this one.")
_SCHEDULER = Field(
    "scheduler",
    "Scheduler",
    "The address of a Dask scheduler, such as host:8786, whose workers are to solve the windows. "
    "Leave it empty to use this machine.",
    numeric=False,
)


class ParameterForm(Form):
    """With `any_solver`, its first row chooses the solver."""

    def __init__(self, controller: RunController, pane: Pane, any_solver: bool) -> None:
        self._controller, self._pane, self.any_solver = controller, pane, any_solver
        self._followed: tuple[object, ...] = ()
        super().__init__(
            "Parameters", self._wanted_fields(), self._edit, id="parameters", idle_hint=_HINT
        )

    def follow(self) -> None:
        """Show the values in force. A user's function brings fields for its keywords."""
        controller = self._controller
        solver, parameters = controller.solver, controller.shown_parameters
        if (
            subject := (solver, id(parameters), parameters, controller.active, controller.scheduler)
        ) == self._followed:
            return
        self._followed = subject
        self.set_fields(self._wanted_fields())
        values = {name: short_name(format_value(value)) for name, value in parameters}
        others = {
            _SOLVER.name: short_name(controller.algorithm),
            _SCHEDULER.name: controller.scheduler,
        }
        self.show(values | others | {_PRESET: controller.preset or "custom"})
        live, declarations = f"Applies next {solver.step_name}.", parameters.declarations()
        declarations = declarations if controller.active else {}
        notes = {
            n: live if each.live else "Cannot change during a run."
            for n, each in declarations.items()
        }
        self.annotate(notes, [name for name, each in declarations.items() if not each.live])

    async def on_choice_opened(self, event: Choice.Opened) -> None:
        def use(code: str | None) -> None:
            if code:
                self._pane.attempt(partial(self._edit, name, code))

        declared = self._controller.parameters.declarations().get(name := event.name)
        if name == _SOLVER.name:
            await self.app.run_action("solvers")
        elif declared and declared.takes_code:
            gives = "indexes of parents" if name == "selection" else "a tour"
            form = f"def {name}({', '.join(ARGUMENTS[name])}) returns {gives}."
            self.app.push_screen(code_dialog(f"Your own {name}", form), use)

    def _edit(self, name: str, text: str) -> None:
        controller = self._controller
        if name == _SOLVER.name:
            self._pane.choose_solver(text)
        elif name == _PRESET:
            controller.use_preset(text)
        elif name != _SCHEDULER.name:
            controller.edit({name: text})
        elif controller.active:
            raise InputError("stop the run before you change the scheduler")
        else:
            controller.scheduler = text.strip()
        self._followed = ()
        self.follow()
        self._pane.post_message(self._pane.RunChanged())

    def _wanted_fields(self) -> list[Field]:
        controller, fields = (
            self._controller,
            [_SOLVER._replace(choices=list(SOLVERS))] if self.any_solver else [],
        )
        fields.append(
            Field(
                _PRESET,
                "Preset",
                "Sets every field below; ? says how.",
                list(controller.solver.presets),
            )
        )
        for each in controller.shown_parameters.declarations().values():
            choices = list(map(format_value, each.choices))
            text = f"{each.help} Enter: your own." if each.takes_code else each.help
            fields.append(
                Field(each.name, each.label, text, choices, each.kind is not str, each.symbol)
            )
        return [*fields, _SCHEDULER] if controller.takes_a_cluster else fields


def solver_help(solver: type[Solver[Any]], parameters: Parameters) -> str:
    """Describe the solver, its parameters and its presets, as a page of the help."""
    (first, usual), *others = solver.presets.items()
    declarations = parameters.declarations()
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
