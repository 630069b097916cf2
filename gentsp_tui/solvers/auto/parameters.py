"""The parameters of `auto`, which are the same for a tour and for routes."""

from gentsp_tui.solvers.parameters import Parameters, parameter
from gentsp_tui.solvers.search.portfolio import Use
from gentsp_tui.solvers.search.state import bound_parameter, effort_parameter

TITLE = "Automatic"


class AutomaticParameters(Parameters):
    effort: float = effort_parameter()
    bound: bool = bound_parameter()
    windows: Use = parameter(
        "auto",
        "Windows",
        "Whether to breed tours in windows of the map, which a cluster can share. With auto, only "
        "if a population of whole tours would not fit the time. It needs coordinates.",
        live=False,
    )


PRESETS = {"default": AutomaticParameters()}
