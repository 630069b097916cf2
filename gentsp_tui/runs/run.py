"""The one loop that drives every solver."""

import threading
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.instance import Instance
from gentsp_tui.model.reduction import reduce, to_instance_tour, to_problem_tour
from gentsp_tui.model.text import printable
from gentsp_tui.runs.clock import Clock
from gentsp_tui.runs.controls import Controls
from gentsp_tui.runs.limits import TIME_UP
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.record import Record
from gentsp_tui.runs.result import Result
from gentsp_tui.runs.snapshot import Best, Snapshot
from gentsp_tui.solvers.base import Ending, Progress, Setting, Solver
from gentsp_tui.solvers.fallback import any_tour
from gentsp_tui.solvers.workers import CancelledStepError, Workers, available_threads

STOPPED = Ending("stopped", "stopped on request")
INTERRUPTED = Ending("interrupted", "interrupted")
_ONLY_TOUR = Ending("optimal", "there is only one tour")


class Run:
    """A solver at work on its own thread. Every public method may be called from any thread."""

    def __init__(self, plan: Plan, controls: Controls | None = None) -> None:
        self.plan = plan
        self.controls = controls or Controls()
        self.error: Exception | None = None
        """What the solver raised, if that is how the run ended."""
        self._wanted = plan.parameters
        self._record = Record(plan.parameters, plan.limits)
        self._clock = Clock()
        self._workers = Workers(plan.threads or available_threads())
        self._over = threading.Event()
        self._known_tour: tuple[Best, Cities] | None = None

    @cached_property
    def instance(self) -> Instance:
        return reduce(self.plan.problem)

    def begin(self) -> None:
        # A daemon, because a first compilation cannot be called off and must not hold up an exit.
        threading.Thread(target=self._execute, name="gentsp-run", daemon=True).start()

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the run is over, after waiting at most `seconds` for that."""
        return self._over.wait(seconds)

    def edit(self, changes: Mapping[str, object]) -> None:
        """Change parameters from the next step on. Raises `InputError` if they cannot change."""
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
        snapshot, problem = self.snapshot(), self.plan.problem
        if snapshot.best is None:
            return None
        tour = self.tour_of(snapshot.best)
        length = problem.length(tour)
        return Result(
            problem=problem.name,
            algorithm=self.plan.algorithm,
            parameters=snapshot.parameters.model_dump(),
            seed=self.plan.seed,
            length=length,
            tour=tour.tolist(),
            optimum=problem.optimum,
            gap_percent=problem.gap_percent(length),
            steps=snapshot.steps,
            seconds=snapshot.seconds,
            stop_reason=(snapshot.ending or self.controls.ending or INTERRUPTED).reason,
            details=dict(snapshot.progress.details),
            warnings=list(problem.origin.warnings),
        )

    def _execute(self) -> None:
        self._clock.start()
        if self.plan.limits.time_limit is not None:
            threading.Thread(target=self._keep_time, name="gentsp-timer", daemon=True).start()
        try:
            ending = self._checked(self._loop())
        except MemoryError as error:
            self.error, ending = error, Ending("error", "out of memory", failed=True)
        except Exception as error:  # A solver's bug must not take the screen or the tour with it.
            self.error, ending = error, Ending("error", f"internal error: {error!r}", failed=True)
        self._clock.stop()
        self._workers.close()
        self._record.close(ending, self._clock.seconds)
        self._over.set()

    def _loop(self) -> Ending:
        plan, record = self.plan, self._record
        initial = None if plan.initial is None else to_instance_tour(plan.problem, plan.initial)
        if initial is not None:
            self._offer(initial)
        if self.instance.size <= 3:
            self._offer(np.arange(self.instance.size, dtype=np.int32))
            return _ONLY_TOUR
        setting = Setting(self.instance, plan.seed, self._workers, initial)
        solver = plan.solver(setting, plan.parameters)
        try:
            ending = self._note(0, solver.start())
            while not (ending := ending or self._wait_for_turn()):
                self._apply_edits(solver)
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
        if not self.controls.free:
            self._clock.stop()
            self.controls.wait_for_turn()
            self._clock.start()
        return self.controls.ending

    def _apply_edits(self, solver: Solver[Any]) -> None:
        wanted = self._wanted
        if wanted is not solver.parameters:
            if changes := wanted.differences(solver.parameters):
                self._record.add_edit(wanted, changes)
            solver.parameters = wanted

    def _keep_time(self) -> None:
        """Call off a step that would run past the time limit."""
        limit = self.plan.limits.time_limit or 0.0
        while (left := limit - self._clock.seconds) > 0:
            if self._over.wait(min(max(left, 0.002), 60.0)):
                return
        self.abandon(TIME_UP)

    def _checked(self, ending: Ending) -> Ending:
        """See that the run has a tour, and fail if the problem does not allow that tour."""
        if self._record.best is None:
            self._offer(any_tour(self.instance))
        assert self._record.best is not None
        problem = self.plan.problem
        if not self.instance.penalty or ending in (STOPPED, INTERRUPTED):
            return ending
        if fault := problem.fault(self.tour_of(self._record.best)):
            return Ending("infeasible", printable(f"the best tour found {fault}"), failed=True)
        return ending

    def _offer(self, nodes: Cities) -> None:
        cost = measure_tour(make_costs(self.instance), nodes)
        self._record.offer(Best(nodes, cost, self.instance.length(cost)))
