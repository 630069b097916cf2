"""The three solver tabs."""

from textual import on
from textual.binding import Binding

from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.run import Run
from gentsp_tui.solvers.plugins.code import short_name
from gentsp_tui.solvers.registry import DEFAULT_SOLVER, SOLVERS
from gentsp_tui.tui.panes.solving.export_keys import ExportingSolverPane
from gentsp_tui.tui.widgets.fields import Choice
from gentsp_tui.tui.widgets.form import Field
from gentsp_tui.tui.workspace import Workspace

_SOLVER = "solver"
_SCHEDULER = Field(
    "scheduler",
    "Scheduler",
    "The address of a Dask scheduler, such as host:8786, whose workers are to solve the windows. "
    "Leave it empty to use this machine.",
    numeric=False,
)


class ElasticPane(ExportingSolverPane):
    BINDINGS = [Binding("i", "preview", "Place ring", tooltip="Place the first ring")]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "elastic", id="elastic")

    def action_preview(self) -> None:
        self.control(self.controller.preview)


class GeneticPane(ExportingSolverPane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "genetic", id="genetic")


class MorePane(ExportingSolverPane):
    """Any registered solver, chosen in the first row of the form."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, DEFAULT_SOLVER, id="more")

    def footer(self) -> str:
        return super().footer().replace("s ", "s c ", 1)

    def form_fields(self) -> list[Field]:
        chooser = Field(
            _SOLVER, "Solver", "Enter lists them all; ? explains this one.", list(SOLVERS)
        )
        fields = [chooser, *super().form_fields()]
        return [*fields, _SCHEDULER] if self.controller.takes_a_cluster else fields

    def edit(self, name: str, text: str) -> None:
        if name == _SCHEDULER.name:
            if self.controller.active:
                raise InputError("stop the run before you change the scheduler")
            self.controller.scheduler = text.strip()
            self.show_parameters()
        elif name != _SOLVER:
            super().edit(name, text)
        else:
            self.choose_solver(text)

    def choose_solver(self, name: str) -> None:
        if self.controller.active:
            raise InputError("stop the run before you change the solver")
        self.controller.choose(name)
        self.form.show({_SOLVER: short_name(name)})
        self.call_later(self._rebuild)

    @on(Choice.Opened)
    async def _list_solvers(self, event: Choice.Opened) -> None:
        if event.name == _SOLVER:
            await self.app.run_action("solvers")

    def adopt(self, run: Run) -> None:
        super().adopt(run)
        self.call_later(self._rebuild)

    def show_parameters(self) -> None:
        self.form.show(
            {
                _SOLVER: short_name(self.controller.algorithm),
                _SCHEDULER.name: self.controller.scheduler,
            }
        )
        super().show_parameters()

    async def _rebuild(self) -> None:
        await self.form.replace_fields(self.form_fields()[1:])
        self.solver_changed()
