"""What `auto` is for a problem that does not reduce to one tour."""

from gentsp_tui.solvers.auto.parameters import PRESETS, TITLE, AutomaticParameters
from gentsp_tui.solvers.routing.parameters import RuinParameters
from gentsp_tui.solvers.routing.solver import RoutingSolver


class AutomaticRoutes(RoutingSolver[AutomaticParameters]):
    title = TITLE
    presets = PRESETS

    @property
    def settings(self) -> RuinParameters:
        return RuinParameters(effort=self.parameters.effort)
