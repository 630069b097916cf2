"""The three solver tabs."""

from textual.binding import Binding

from gentsp_tui.solvers.registry import DEFAULT_SOLVER
from gentsp_tui.tui.panes.solving.pane import SolverPane
from gentsp_tui.tui.workspace import Workspace


class ElasticPane(SolverPane):
    BINDINGS = [Binding("i", "preview", "Place ring", tooltip="Place the first ring")]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "elastic", id="elastic")

    def footer(self) -> str:
        keys = super().footer()
        return keys.replace("s ", "s i ", 1) if self.controller.run is None else keys

    def action_preview(self) -> None:
        self.control(self.controller.preview)


class GeneticPane(SolverPane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "genetic", id="genetic")


class SolvePane(SolverPane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, DEFAULT_SOLVER, id="solve", any_solver=True)
