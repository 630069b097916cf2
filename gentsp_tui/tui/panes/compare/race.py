"""Two to four solvers on one problem: all of the Compare tab that is not on the screen."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gentsp_tui.experiments.studies.study import Configuration, Study
from gentsp_tui.experiments.studies.writing import study_on
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import percent_above
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.text import format_amount, format_gap, format_seconds
from gentsp_tui.model.validation.resources import available_threads
from gentsp_tui.runs.plan import Plan, choose_parameters, from_nearest_preset
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.solvers.parameters import Parameters
from gentsp_tui.solvers.plugins.code import short_name
from gentsp_tui.solvers.registry import solver_named
from gentsp_tui.tui.drawing.comparison import LETTERS
from gentsp_tui.tui.workspace import Workspace

SEEDS = 10


class Entrant(NamedTuple):
    algorithm: str
    parameters: Parameters
    name: str = ""

    @classmethod
    def usual(cls, algorithm: str) -> "Entrant":
        return cls(algorithm, choose_parameters(algorithm))

    def __str__(self) -> str:
        preset, changes = from_nearest_preset(self.algorithm, self.parameters)
        usual = preset == next(iter(solver_named(self.algorithm).presets))
        words = changes if usual else [preset, *changes]
        return self.name or " ".join([short_name(self.algorithm), *words])


@dataclass
class Race:
    entrants: list[Entrant]
    limits: Limits = field(default_factory=lambda: Limits(time_limit=5.0))
    runs: list[Run] = field(default_factory=list)
    watchable: bool = False

    @property
    def going(self) -> list[Run]:
        return [run for run in self.runs if not run.wait(0)]

    @property
    def threads(self) -> int:
        """Give the number of threads for each entrant."""
        return max(available_threads() // len(self.entrants), 1)

    @property
    def names(self) -> list[str]:
        return [f"{letter} {each}" for letter, each in zip(LETTERS, self.entrants, strict=False)]

    def plans(self, workspace: Workspace) -> list[Plan]:
        """Plan a run for each entrant, or raise `InputError` if any of them cannot run."""
        if len(self.entrants) < 2:
            raise InputError("a race needs two solvers: c adds one")
        problem, seed = workspace.problem, workspace.seed
        return [Plan(problem, *each[:2], seed, self.threads, self.limits) for each in self.entrants]

    def start(self, plans: Sequence[Plan], stored: bool) -> None:
        self.runs = [
            Run(plan, Controls(), writer=CheckpointWriter() if stored else None, watched=True)
            for plan in plans
        ]
        self.set_pace(self.watchable)
        for run in self.runs:
            run.begin()

    def set_pace(self, watchable: bool) -> None:
        """A run's clock stands still while it waits, so the pace changes no time."""
        self.watchable = watchable
        for run in self.runs:
            run.controls.set_pace(run.plan.solver.watching_pace if watchable else None)

    def drop_runs(self) -> None:
        for run in self.runs:
            run.abandon()
        self.runs = []

    def standings(self) -> list[list[str]]:
        """Return a row for each entrant: its name, its figure, its gap and its time."""
        if not self.runs:
            return [[name, "", "", ""] for name in self.names]
        snapshots = [run.snapshot() for run in self.runs]
        bests = [
            snapshot.best.evaluation if snapshot.best and not run.preparation else None
            for run, snapshot in zip(self.runs, snapshots, strict=True)
        ]
        least = min((best.objective for best in bests if best and best.is_valid), default=0)
        rows = []
        for name, run, snapshot, best in zip(self.names, self.runs, snapshots, bests, strict=True):
            failed = snapshot.ending and snapshot.ending.failed
            figures = ("failed", "") if failed else _figure_and_gap(best, least)
            time = format_seconds(snapshot.seconds, 2).replace("under ", "<") + (
                "" if run.wait(0) else "…"
            )
            rows.append([name, *figures, time])
        return rows

    def as_study(self, workspace: Workspace) -> Study:
        """Repeat the race over many seeds."""
        self.plans(workspace)
        entrants = zip(self.names, self.entrants, strict=True)
        configurations = [Configuration(name, each[0], dict(each[1])) for name, each in entrants]
        return study_on(workspace.problem, configurations, SEEDS, self.limits)


def _figure_and_gap(best: Evaluation | None, least: float) -> tuple[str, str]:
    """The gap is to the optimum if that is known, and otherwise to the least objective here."""
    if best is None:
        return "", ""
    if not best.is_valid:
        return f"{len(best.unserved):,} unserved" if len(best.unserved) else "not valid", ""
    if best.prize is not None:
        return format_amount(best.prize), ""
    gap = best.gap_percent
    if gap is None and least:
        gap = percent_above(best.objective, least)
    return best.problem.routing.shown_objective(best.objective), format_gap(gap)
