"""The stage of `auto` for large problems: which pass comes next, and how much of it in a step.

Kicks, fine passes and coarse passes are each tried once. After that the turn goes to whichever
gained the most for its time when it was last tried. Fine passes grow as far as the time allows.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.base import State
from gentsp_tui.solvers.search.budget import TimeEstimates
from gentsp_tui.solvers.search.lk.chained import ChainedLinKernighan
from gentsp_tui.solvers.search.lk.optimiser import LkSettings
from gentsp_tui.solvers.search.state import SearchState
from gentsp_tui.solvers.search.windows.passes import Pass, plan_pass, solve_windows

_KINDS = ("kicks", "fine", "coarse")
_FEWEST, _FIRST, _MOST = 12, 20, 160
"""These are the least size of a window's population, that of the first, and the greatest."""
_SMALLEST, _LARGEST, _NODES_FOR_A_MEMBER = 3000, 8000, 60
"""A window has so many nodes for each member of its population, within these limits."""
_KICKS_FOR_A_NODE = 0.25
"""A turn of kicks makes so many for each node. The first turn makes twice as many."""
_BATCH = 16
"""A step solves so many windows on any number of threads, or more under a time limit if they are
quick."""
_BATCH_SECONDS = 2.0
_MARGIN = 0.85
"""Plans use this share of the time left, since a batch that the time limit cuts short is lost."""


class WindowsAtWork(NamedTuple):
    """The cities of each window of the next batch, for the map."""

    windows: list[Cities]
    waiting: int


@dataclass(frozen=True)
class Schedule:
    kind: str = "kicks"
    cost_before: int = 0
    seconds: float = 0.0
    """The nominal seconds of this turn."""
    rates: dict[str, float] = field(default_factory=dict)
    """What each kind of turn last gained, for each nominal second."""
    population: int = 0
    """The size of the populations in the last fine pass."""
    windows: int = 0
    """The number of windows solved so far."""
    pace: float = 1.0
    """The budget's seconds for each nominal one."""
    batch_began: float = 0.0
    batch_seconds: float = 0.0
    """The nominal seconds of the last step, if it was a batch."""


class WindowStage:
    def __init__(
        self, search: SearchState, chained_lk: ChainedLinKernighan, saved: State | None = None
    ) -> None:
        self._search, self._chained_lk = search, chained_lk
        self.schedule = Schedule(**saved["schedule"]) if saved else Schedule("kicks", search.cost)
        self._pass = Pass(**saved["pass"]) if saved and saved["pass"] else None

    def step(self) -> None:
        """Take a step. It may be called off, so nothing is changed until the work is done."""
        search, schedule, current = self._search, self._with_pace(), self._pass
        # Planning is a step of its own, so that the map can show the windows.
        if schedule.kind != "kicks" and current is None:
            self._pass, self.schedule = self._plan(schedule)
            search.charge(0.0)
            return
        count = 0 if current is None else self._batch(current, schedule.pace)
        charged = search.budget.charged
        if current is not None and count:
            schedule, self._pass = self._solve(current, count, schedule), current.after(count)
            over = self._pass is None
        else:
            self._chained_lk.step(LkSettings())
            kicks = (schedule.seconds + search.budget.charged - charged) / search.estimates.kick
            wanted = _KICKS_FOR_A_NODE * search.graph.size * (1 if schedule.rates else 2)
            if schedule.kind != "kicks":  # No window fits the time any more.
                schedule = replace(schedule, kind="kicks", cost_before=search.cost, seconds=0.0)
            over, self._pass = kicks >= wanted, None
        schedule = replace(schedule, seconds=schedule.seconds + search.budget.charged - charged)
        self.schedule = self._next_turn(schedule) if over and schedule.seconds else schedule

    def picture(self) -> WindowsAtWork | None:
        if self._pass is None:
            return None
        windows = self._pass.first(self._batch(self._pass, self.schedule.pace))
        return WindowsAtWork(list(map(self._search.graph.outward, windows)), len(self._pass.ends))

    def save(self) -> State:
        return {"schedule": vars(self.schedule), "pass": self._pass and self._pass._asdict()}

    def _with_pace(self) -> Schedule:
        schedule, budget = self.schedule, self._search.budget
        if not (schedule.batch_seconds and budget.timed):
            return replace(schedule, batch_seconds=0.0)
        pace = max(budget.spent - schedule.batch_began, budget.shortest) / schedule.batch_seconds
        return replace(schedule, pace=pace, batch_seconds=0.0)

    def _seconds(self, size: int, population: int) -> float:
        """Estimate the nominal seconds for one window."""
        return population * TimeEstimates(self._search.graph.costs, size).individual

    def _plan(self, schedule: Schedule) -> tuple[Pass, Schedule]:
        search, population = self._search, max(schedule.population, _FIRST)
        if schedule.kind == "fine":
            population = min(max(2 * schedule.population, _FIRST), _MOST)
            size = _size_for(population)
            whole = search.graph.size / size * self._seconds(size, 1) * schedule.pace
            affordable = _MARGIN * search.budget.left / whole
            if affordable < 2 * population:  # The time then goes into one pass, or two equal ones.
                twice = affordable >= 2 * max(schedule.population, _FIRST)
                population = min(max(int(affordable / (1 + twice)), _FEWEST), _MOST)
            schedule = replace(schedule, population=population)
        coarse = schedule.kind == "coarse"
        return plan_pass(search, _size_for(population), population, coarse), schedule

    def _batch(self, current: Pass, pace: float) -> int:
        """Choose an even number of windows to solve now, or 0 if two would not end in time."""
        budget = self._search.budget
        each = self._seconds(max(int(current.ends[0]), 1), current.population) * pace
        count = max(_BATCH, int(_BATCH_SECONDS / each) if budget.timed else 0)
        fitting = budget.left / each
        count = min(count, max(int(_MARGIN * fitting), 2 * (fitting >= 2)), len(current.ends))
        return count - count % 2

    def _solve(self, current: Pass, count: int, schedule: Schedule) -> Schedule:
        search, members, began = self._search, current.first(count), self._search.budget.spent
        solve_windows(search, search.tour, members, current.population)
        size = sum(map(len, members)) // count
        seconds = count * self._seconds(size, current.population)
        search.charge(seconds)
        search.say(
            f"{counted(count, schedule.kind + ' window')} of {size:,} cities, "
            f"{current.population} tours in each",
            "step",
        )
        fine = schedule.kind == "fine"  # A coarse window is quicker than its size says.
        return replace(
            schedule,
            windows=schedule.windows + count,
            batch_began=began,
            batch_seconds=seconds if fine else 0.0,
        )

    def _next_turn(self, schedule: Schedule) -> Schedule:
        """Choose the next turn. A kind that gained nothing rests until the others fail too."""
        cost = self._search.cost
        rates = schedule.rates | {schedule.kind: (schedule.cost_before - cost) / schedule.seconds}
        if len(rates) == len(_KINDS) and not any(rates.values()):
            rates = {schedule.kind: 0.0}
        kind = max(_KINDS, key=lambda kind: rates.get(kind, float("inf")))
        return replace(schedule, kind=kind, cost_before=cost, seconds=0.0, rates=rates)


def _size_for(population: int) -> int:
    return min(max(_NODES_FOR_A_MEMBER * population, _SMALLEST), _LARGEST)
