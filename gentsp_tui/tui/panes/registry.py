"""The tabs. Paths rather than classes, so that the first shows before the rest are imported."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from gentsp_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from gentsp_tui.tui.panes.base import Pane


class TabEntry(NamedTuple):
    title: str
    short_title: str
    path: str

    def imported(self) -> "Callable[[Workspace], Pane]":
        module, _, name = self.path.partition(":")
        kind: Callable[[Workspace], Pane] = getattr(import_module(f"{__package__}.{module}"), name)
        return kind


TABS = {
    "problem": TabEntry("Problem", "Problem", "problem:ProblemPane"),
    "elastic": TabEntry("Elastic network", "Elastic", "solving.tabs:ElasticPane"),
    "genetic": TabEntry("Genetic algorithm", "Genetic", "solving.tabs:GeneticPane"),
    "seed": TabEntry("Random seed", "Seed", "seed:SeedPane"),
    "more": TabEntry("More solvers", "More", "solving.tabs:MorePane"),
    "runs": TabEntry("Runs", "Runs", "runs:RunsPane"),
}
"""By the id of each one's pane."""
