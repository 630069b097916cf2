"""What the tabs share."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import Seed
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.tui.editing.versions import Versions
from gentsp_tui.tui.settings import Settings

if TYPE_CHECKING:
    from gentsp_tui.runs.run import Run


@dataclass
class Workspace:
    problem: Problem
    seed: Seed = 0
    initial: Solution | None = None
    """New runs start from this solution."""
    by_hand: Versions[Cities] | None = None
    """The user is trying this tour on the problem."""
    policy: str | None = None
    """The runs of the solvers' tabs follow this function of the user's."""
    store_runs: bool = True
    settings: Settings = field(default_factory=Settings)
    live_runs: "list[Run]" = field(default_factory=list)
