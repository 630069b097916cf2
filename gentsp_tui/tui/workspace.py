"""What the tabs share."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import Seed
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.roads.travel import options_of
from gentsp_tui.tui.editing.versions import Versions
from gentsp_tui.tui.settings import Settings

if TYPE_CHECKING:
    from gentsp_tui.runs.run import Run
    from gentsp_tui.solvers.parameters import Parameters


class SolverForm(Protocol):
    algorithm: str
    parameters: "Parameters"

    def choose(self, algorithm: str) -> None: ...


@dataclass
class Workspace:
    problem: Problem
    seed: Seed = 0
    initial: Solution | None = None
    """New runs start from this solution."""
    by_hand: Versions[Any] | None = None
    """The user is trying this tour, or this plan, on the problem."""
    last_plan: Evaluation | None = None
    """This is the last solution that a tab has shown, even of an earlier problem."""
    earlier_plan: Evaluation | None = None
    """This was the last one before the problem was edited."""
    typed_roads: dict[str, str] = field(default_factory=dict)
    """This maps each URL that is shown to the URL as it was typed, which is never stored."""
    policy: str | None = None
    """The runs of the solvers' tabs follow this function of the user's."""
    policy_solver: str | None = None
    """If the user named a solver with the policy, no other follows it."""
    store_runs: bool = True
    remembers: bool = True
    """Whether solvers take up the parameters that they last had. In a lesson they do not."""
    lesson_file: str = "lesson.toml"
    """The last scene was added to this file."""
    settings: Settings = field(default_factory=Settings)
    live_runs: "list[Run]" = field(default_factory=list)
    controllers: dict[str, SolverForm] = field(default_factory=dict)
    """Each solver's tab that has been built has its solver here, under its id."""

    @property
    def solution(self) -> Solution | None:
        """Give the last solution of this very problem, or else the one that runs start from."""
        last = self.last_plan
        return last.solution if last and last.problem is self.problem else self.initial

    def road_options(self) -> dict[str, str]:
        """Give the options that fetch the problem's fleet and roads again, with any password."""
        options = options_of(self.problem)
        return options | {"roads": self.typed_roads.get(url := options.get("roads", ""), url)}

    def policy_for(self, algorithm: str) -> str | None:
        return self.policy if self.policy_solver in (None, algorithm) else None
