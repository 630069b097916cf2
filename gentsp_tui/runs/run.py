"""The one loop that drives every solver."""

import threading
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.instance import Instance
from gentsp_tui.model.reduction import reduce, to_instance_tour, to_problem_tour
from gentsp_tui.model.text import printable
from gentsp_tui.runs.checkpoint import Checkpoint
from gentsp_tui.runs.clock import Clock
from gentsp_tui.runs.controls import Controls
from gentsp_tui.runs.endings import BLURRED, INTERRUPTED, ONLY_TOUR, STOPPED, TIME_UP, is_resumable
from gentsp_tui.runs.keeper import Keeper
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.record import Record
from gentsp_tui.runs.result import Result, result_of
from gentsp_tui.runs.script import Script
from gentsp_tui.runs.shutdown import AT_WORK
from gentsp_tui.runs.snapshot import Best, Snapshot
from gentsp_tui.solvers.base import OPTIMAL, Allowance, Ending, Progress, Setting, Solver
from gentsp_tui.solvers.fallback import any_tour
from gentsp_tui.solvers.workers import CancelledStepError, Workers, available_threads

_READINGS = 500
"""A solver is told the time in so many parts of its limit."""


class Run:
    """A solver at work on its own thread. Every public method may be called from any thread.

    A `keeper` stores it, a `past` is what it goes on from, and a `script` makes it a replay.
    """

    def __init__(
        self,
        plan: Plan,
        controls: Controls | None = None,
        *,
        keeper: Keeper | None = None,
        past: Checkpoint | None = None,
        script: Script | None = None,
        watched: bool = False,
    ) -> None:
        self.plan, self.keeper = plan, keeper
        self.controls = controls or Controls()
        self.error: Exception | None = None
        """What the solver raised, if that is how the run ended."""
        self.source: str | None = None
        """The id of the stored run that this one shows or repeats."""
        self._past, self._script, self._watched = past, script, watched
        self._record = Record(plan.parameters, plan.limits, past and past.snapshot)
        self._wanted = self._record.parameters
        self._clock = Clock(self._record.seconds)
        self._workers = Workers(plan.threads or available_threads())
        self._solver: Solver[Any] | None = None
        """Once it has a state to save."""
        self._over = threading.Event()
        self._known_tour: tuple[Best, Cities] | None = None
        ending = past and past.snapshot.ending
        if ending and not is_resumable(ending.reason):
            self._keep()  # It was killed between writing its last checkpoint and its summary.
            self.leave_as_it_is()

    @cached_property
    def instance(self) -> Instance:
        return reduce(self.plan.problem)

    @property
    def stored_id(self) -> str | None:
        return self.keeper.stored.id if self.keeper and self.keeper.stored else self.source

    def begin(self) -> None:
        if not self._over.is_set():
            self._record.reopen()
            AT_WORK.add(self)
            # A daemon, because a compilation cannot be called off and must not hold up an exit.
            threading.Thread(target=self._execute, name="gentsp-run", daemon=True).start()

    def leave_as_it_is(self) -> None:
        """Instead of `begin`: the run is over, and only to be looked at."""
        if self._record.ending is None:
            self._record.close(INTERRUPTED, self._record.seconds)
        self._release()

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the run is over, after waiting at most `seconds` for that."""
        return self._over.wait(seconds)

    def edit(self, changes: Mapping[str, object]) -> None:
        """Change parameters from the next step on. Raises `InputError` if they cannot change."""
        if self._script is not None:
            raise InputError("a replay takes no edits")
        wanted = self._wanted.changed(changes)
        declarations = wanted.declarations()
        for name in wanted.differences(self._wanted):
            if not declarations[name].live:
                raise InputError(f"{name} cannot change during a run")
        self.plan.check_fits(wanted)
        self._wanted = wanted

    def stop(self, ending: Ending = STOPPED) -> None:
        """End once the step in progress is done."""
        self.controls.stop(ending)

    def abandon(self, ending: Ending = STOPPED) -> None:
        """End at once, and keep the last whole step."""
        self.controls.stop(ending)
        self._workers.cancel[0] = True

    def snapshot(self) -> Snapshot:
        return self._record.snapshot()

    def tour_of(self, best: Best) -> Cities:
        """As the user reads it, and the same array for as long as that tour is the best."""
        known = self._known_tour
        if known is None or known[0] is not best:
            self._known_tour = known = (best, to_problem_tour(self.plan.problem, best.nodes))
        return known[1]

    def result(self) -> Result | None:
        """The best tour so far in the user's terms, if there is one."""
        snapshot = self.snapshot()
        if snapshot.best is None:
            return None
        ending = snapshot.ending or self.controls.ending or INTERRUPTED
        return result_of(self.plan, snapshot, self.tour_of(snapshot.best), ending)

    def _execute(self) -> None:
        try:
            if self.keeper is not None:
                self.keeper.begin(self.plan)
            self._work()
        finally:
            self._release()

    def _work(self) -> None:
        self._clock.start()
        if self.plan.limits.time_limit is not None:
            threading.Thread(target=self._keep_time, name="gentsp-timer", daemon=True).start()
        stopgap = False
        try:
            ending = self._loop()
            if stopgap := self._record.best is None:
                self._offer(any_tour(self.instance))
            ending = self._checked(ending)
        except MemoryError as error:
            self.error, ending = error, Ending("error", "out of memory", failed=True)
        except Exception as error:  # A solver's bug must not take the screen or the tour with it.
            self.error, ending = error, Ending("error", f"internal error: {error!r}", failed=True)
        self._clock.stop()
        self._record.close(ending, self._clock.seconds)
        if self.error is None:  # Or else the last checkpoint stays, for another try.
            self._keep(without_tour=stopgap and is_resumable(ending.reason))

    def _release(self) -> None:
        self._workers.close()
        if self.keeper is not None:
            self.keeper.close()
        self._solver = self._past = None
        self._over.set()
        AT_WORK.discard(self)

    def _loop(self) -> Ending:
        plan, record = self.plan, self._record
        initial = None if plan.initial is None else to_instance_tour(plan.problem, plan.initial)
        if initial is not None:
            self._offer(initial)
        if self.instance.size <= 3:
            self._offer(np.arange(self.instance.size, dtype=np.int32))
            return ONLY_TOUR
        seconds = self._script.time_limit if self._script else plan.limits.time_limit
        allowance = Allowance(seconds, record.last_reading) if seconds else None
        setting = Setting(
            self.instance, plan.seed, self._workers, initial, allowance, self._watched
        )
        solver = plan.solver(setting, record.parameters)
        try:
            state = self._past and self._past.state
            ending = self._note(record.steps, solver.restore(state) if state else solver.start())
            self._solver, self._past = solver, None
            while not (ending := ending or self._wait_for_turn()):
                self._brief(solver, record.steps + 1)
                ending = self._note(record.steps + 1, solver.step())
        except CancelledStepError:
            assert self.controls.ending is not None
            return self.controls.ending
        return ending

    def _note(self, step: int, progress: Progress) -> Ending | None:
        record, seconds = self._record, self._clock.seconds
        record.add_step(step, seconds, progress, self.instance)
        length = record.best.length if record.best else None
        return progress.ending or self.plan.limits.reached(step, seconds, length)

    def _wait_for_turn(self) -> Ending | None:
        controls = self.controls
        if self.keeper and not controls.ending and (self.keeper.due or controls.about_to_rest):
            self._keep()
        if not controls.free:
            self._clock.stop()
            controls.wait_for_turn()
            self._clock.start()
        return controls.ending

    def _brief(self, solver: Solver[Any], step: int) -> None:
        """Give the solver its edits and the time, and record both."""
        script, allowance = self._script, solver.setting.allowance
        if script is not None and step in script.changes:
            self._wanted = self._wanted.changed(script.changes[step])
        wanted = self._wanted
        if wanted is not solver.parameters:
            if changes := wanted.differences(solver.parameters):
                self._record.add_edit(wanted, changes)
            solver.parameters = wanted
        if allowance is not None:
            part = allowance.seconds / _READINGS
            spent = self._clock.seconds // part * part
            allowance.spent = script.readings.get(step, allowance.spent) if script else spent
            self._record.add_reading(step, allowance.spent)

    def _keep(self, without_tour: bool = False) -> None:
        if self.keeper is None:
            return
        snapshot, state = self.snapshot(), None
        if is_resumable(snapshot.ending and snapshot.ending.reason):
            # A run that is stopped before it has restored its solver keeps the state that it had.
            state = self._solver.save() if self._solver else self._past and self._past.state
        if without_tour:
            snapshot = replace(snapshot, best=None)
        length = snapshot.best and snapshot.best.length
        if snapshot.best and snapshot.ending:
            length = self.plan.problem.length(self.tour_of(snapshot.best))
        self.keeper.keep(self.plan, Checkpoint(snapshot, state), length)

    def _keep_time(self) -> None:
        """Call off a step that would run past the time limit."""
        limit = self.plan.limits.time_limit or 0.0
        while (left := limit - self._clock.seconds) > 0:
            if self._over.wait(min(max(left, 0.002), 60.0)):
                return
        self.abandon(TIME_UP)

    def _checked(self, ending: Ending) -> Ending:
        """Fail if the problem does not allow the best tour."""
        assert self._record.best is not None
        problem, best = self.plan.problem, self._record.best
        if ending == OPTIMAL and not self.instance.is_sharp(best.length):
            ending = BLURRED
        if not self.instance.penalty or is_resumable(ending.reason):
            return ending
        if fault := problem.fault(self.tour_of(best)):
            return Ending("infeasible", printable(f"the best tour found {fault}"), failed=True)
        return ending

    def _offer(self, nodes: Cities) -> None:
        cost = measure_tour(make_costs(self.instance), nodes)
        self._record.offer(Best(nodes, cost, self.instance.length(cost)))
