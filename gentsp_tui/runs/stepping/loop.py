"""The one loop that steps every solver. It works on the thread of whoever calls `step`."""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from contextvars import copy_context
from dataclasses import replace
from typing import Any

from gentsp_tui.cluster.remote import RemoteWorkers
from gentsp_tui.kernels.compiler.cache import Build
from gentsp_tui.kernels.compiler.pool import expecting
from gentsp_tui.kernels.compiler.progress import STOPWATCH
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.cities.map_layout import own_layout
from gentsp_tui.model.validation.resources import available_threads
from gentsp_tui.model.variants import toured
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.stepping.clock import Clock
from gentsp_tui.runs.stepping.encodings import Encoding, encoding_for
from gentsp_tui.runs.stepping.standing import Standing
from gentsp_tui.runs.stepping.watchdog import WATCHDOG
from gentsp_tui.runs.stopping.rules import (
    INTERRUPTED,
    ONLY_TOUR,
    STEPS_TAKEN,
    STOPPED,
    TIME_UP,
    Flag,
    failure,
    is_resumable,
)
from gentsp_tui.solvers.base import Context, Ending, Progress, Solver, State, TimeLimit
from gentsp_tui.solvers.plugins.running import UserFunctions
from gentsp_tui.solvers.workers import CancelledStepError, Workers

_READINGS = 500
"""A solver is told the time in so many parts of its limit."""


class Listener:
    """Something that follows a loop. The loop calls its listeners in order, on its own thread."""

    def began(self, loop: "Loop") -> None:
        """The solver is about to be made."""

    def before_step(self, loop: "Loop") -> None:
        """The solver is between two steps, and is about to take the next."""

    def stepped(self, loop: "Loop") -> None:
        """The solver has started, or has taken a step."""

    def ended(self, loop: "Loop") -> None:
        """The loop's standing has its ending."""


class Loop:
    """Call `step` until it returns False. Any thread may call `stop` and `abandon`."""

    def __init__(
        self,
        plan: Plan,
        listeners: Sequence[Listener] = (),
        *,
        watched: bool = False,
        remote: RemoteWorkers | None = None,
        encoding: Encoding | None = None,
        stop: Flag | None = None,
    ) -> None:
        self.plan, self.listeners, self.remote, self._stop = plan, listeners, remote, stop
        self.watched = watched or plan.policy is not None
        self.encoding = encoding or encoding_for(plan)
        self.standing = Standing.at_the_start(plan)
        self.clock = Clock()
        self.time_limit = TimeLimit(seconds) if (seconds := plan.limits.time_limit) else None
        """This is the limit that the solver plans by."""
        self.solver: Solver[Any] | None = None
        """It is set once the solver has a state to save."""
        self.gives_the_start = plan.limits.steps == 0 and not plan.solver.has_a_step_zero
        """Whether a whole starting plan is the result, though a solver's start may improve it."""
        self.asked_to_end: Ending | None = None
        self.interrupted = False
        self.error: Exception | None = None
        self.warnings: list[str] = []
        self.preparation: float | None = None
        """While the shortest paths are being found, this is the share that is known."""
        self.improvised = False
        """Whether the solver had no tour at the end, so that the best is only a quick guess."""
        self._workers = Workers(plan.threads or available_threads())
        self.functions: UserFunctions
        """The user's functions are loaded through this, once the loop has started."""
        self._saved: State | None = None
        self._resources = ExitStack()
        self._variables = copy_context()

    def resume(self, standing: Standing, state: State | None, time_told: float) -> None:
        """Before the first step, take up an earlier run where it stood."""
        self.standing, self._saved, self.clock = standing, state, Clock(standing.seconds)
        if self.time_limit:
            self.time_limit.spent = time_told

    def step(self) -> bool:
        """Start the solver, or have it take one step. Return whether there is more to do."""
        return self._variables.run(self._step_or_end)

    def stop(self, ending: Ending) -> None:
        """End once the step in progress is done."""
        self.asked_to_end = self.asked_to_end or ending

    def abandon(self, ending: Ending) -> None:
        """End at once, and keep the last whole step."""
        self.stop(ending)
        self.interrupted |= ending == INTERRUPTED
        self._workers.cancel[0] = True

    def close(self, ending: Ending = INTERRUPTED) -> None:
        """End the loop as it stands, if its caller leaves before it has ended by itself."""
        if self.standing.ending is None:
            self.abandon(ending)
            self._variables.run(self._end, self.asked_to_end or ending)

    def save(self) -> State | None:
        """A loop that ends before it has restored its solver keeps the state that it was given."""
        return self.solver.save() if self.solver else self._saved

    def _step_or_end(self) -> bool:
        try:
            ending = self._try_a_step()
            ending = ending and self._judged(ending)
        except Exception as error:  # A solver's bug must not take the screen or the tour with it.
            self.error, ending = error, failure(error)
        if ending:
            self._end(ending)
        return ending is None

    def _try_a_step(self) -> Ending | None:
        try:
            if self.solver is None:
                return self._start()
            if self._stop and self._stop.is_set():
                self.stop(STOPPED)
            if self.asked_to_end:
                return self.asked_to_end
            if self.time_limit:
                part = self.time_limit.seconds / _READINGS
                self.time_limit.spent = self.clock.seconds // part * part
            for listener in self.listeners:
                listener.before_step(self)
            return self._take(self.standing.steps + 1, self.solver, self.solver.step())
        except CancelledStepError:
            return self.asked_to_end or INTERRUPTED

    def _start(self) -> Ending | None:
        STOPWATCH.set(self.clock)
        self._resources.enter_context(expecting(self._expected_builds, self._workers.threads))
        self._find_paths()
        problem, threads = toured(self.plan.problem), self._workers.threads
        self.functions = UserFunctions(problem, self.plan.seed, threads, self._check_the_step)
        self._resources.callback(self.functions.close)
        self._resources.enter_context(WATCHDOG.watching(self._check_the_time))
        self._resources.enter_context(self.clock.running())
        initial = self._offer(
            self.encoding.encode(self.plan.initial) if self.plan.initial else None
        )
        only_tour = self._offer(self.encoding.only_solution())
        for listener in self.listeners:
            listener.began(self)
        if only_tour is not None:
            return ONLY_TOUR
        if self.gives_the_start and self.standing.best and not self.standing.best.score.unserved:
            return STEPS_TAKEN
        solver = self.plan.solver(self._context(initial), self.standing.parameters)
        progress = solver.restore(self._saved) if self._saved else solver.start()
        self.solver, self._saved = solver, None
        return self._take(self.standing.steps, solver, progress)

    def _take(self, steps: int, solver: Solver[Any], progress: Progress) -> Ending | None:
        """Bring the standing up to date, and return the ending if the run has met one."""
        seconds, best, bound = self.clock.seconds, self.standing.best, self.standing.lower_bound
        progress, best, bound = self.encoding.read(progress, best, bound)
        if (evaluations := self.standing.evaluations) is not None:
            evaluations += progress.evaluations
        self.standing = Standing(
            steps=steps,
            seconds=seconds,
            parameters=solver.parameters,
            progress=progress,
            best=best,
            lower_bound=bound,
            ending=None,
            evaluations=evaluations,
        )
        for listener in self.listeners:
            listener.stepped(self)
        objective = best.objective if best else None
        return progress.ending or self.plan.limits.reached(steps, seconds, evaluations, objective)

    def _judged(self, ending: Ending) -> Ending:
        """See that there is a solution to give, and fail if the problem does not allow it."""
        if self.preparation is not None:  # No leg has a length yet.
            return ending
        self.improvised = self.standing.best is None
        if self.improvised and ending == TIME_UP:
            limit = f"{self.plan.limits.time_limit:g} s"
            self.functions.blame_for_lateness(f"gave no tour within the time limit of {limit}")
        stepless = not (self.standing.steps or is_resumable(ending.reason))
        # A solver may start with the file's order, which is a poor answer to a short time limit.
        if self.improvised or (stepless and self.time_limit and not self.gives_the_start):
            self._offer(self.encoding.quick_solution())
        return self.encoding.judged(ending, self.standing.best) if self.standing.best else ending

    def _end(self, ending: Ending) -> None:
        self._resources.close()
        parameters = self.solver.parameters if self.solver else self.standing.parameters
        self.standing = replace(
            self.standing, seconds=self.clock.seconds, parameters=parameters, ending=ending
        )
        try:
            if self.remote and (complaint := self.remote.complaint):
                self.warnings.append(complaint)
            for listener in self.listeners:
                listener.ended(self)
        finally:
            self.solver = self._saved = None
            self._workers.close()
            if self.remote:
                self.remote.close()

    def _offer(self, nodes: Cities | None) -> Cities | None:
        """Keep a solution that is not the solver's if it is the best, and return it."""
        if nodes is not None:
            best = self.encoding.better_of(self.standing.best, nodes)
            self.standing = replace(self.standing, best=best)
        return nodes

    def _check_the_time(self) -> float:
        """Call off a step that is past its time, or no longer wanted. Return the seconds left."""
        if self._stop and self._stop.is_set():
            self.abandon(STOPPED)
        left = (self.plan.limits.time_limit or math.inf) - self.clock.seconds
        if left <= 0:
            self.abandon(TIME_UP)
        return left

    def _check_the_step(self) -> None:
        """Read the clock, so that no answer of a user's process counts if it comes too late."""
        self._check_the_time()
        self._workers.check()

    def _find_paths(self) -> None:
        """With revisits, the paths are part of the problem: like its reading, they are untimed."""

        def report(share: float) -> None:
            self.preparation = share
            if self.asked_to_end:
                raise CancelledStepError

        if self.plan.problem.constraints.revisit:
            self.plan.problem.travel.find_paths(report)
            _ = self.encoding.instance
            self.preparation = None

    def _context(self, initial: Cities | None) -> Context:
        problem = toured(self.plan.problem)
        return Context(
            reduced=self.encoding.instance,
            seed=self.plan.seed,
            workers=self._workers,
            initial=initial,
            time_limit=self.time_limit,
            watched=self.watched,
            remote=self.remote,
            projection=(lambda: own_layout(problem).points) if problem.geographic else None,
            first_city=problem.constraints.start or 0,
            own_functions=self.functions,
        )

    def _expected_builds(self) -> list[Build]:
        from gentsp_tui.solvers.compile_order import expected_builds  # Only a first run needs it.

        return expected_builds([self.encoding.algorithm], self.plan.problem.size)
