"""The one loop that drives every solver, on the run's own thread."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from gentsp_tui.cluster.remote import RemoteWorkers
from gentsp_tui.kernels.compiler.cache import Build
from gentsp_tui.kernels.compiler.errors import CompilerError
from gentsp_tui.kernels.compiler.pool import expecting
from gentsp_tui.kernels.compiler.progress import STOPWATCH
from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.cities.duplicates import with_duplicates_together
from gentsp_tui.model.cities.map_layout import own_layout
from gentsp_tui.model.reduction.instance import Instance
from gentsp_tui.model.reduction.transform import reduce, to_instance_tour, to_solution
from gentsp_tui.model.routing.evaluation import Evaluation
from gentsp_tui.model.routing.solution import Solution
from gentsp_tui.model.validation.resources import available_threads
from gentsp_tui.model.variants import toured
from gentsp_tui.roads.travel import trace
from gentsp_tui.runs.controls import Controls
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.recording.clock import HEARTBEAT_SECONDS, Clock
from gentsp_tui.runs.recording.recorder import Recorder
from gentsp_tui.runs.recording.snapshot import Best, ReplayLog
from gentsp_tui.runs.stopping.rules import (
    IMPRECISE,
    INTERRUPTED,
    NOT_REPEATED,
    ONLY_TOUR,
    TIME_UP,
    infeasible,
    is_resumable,
)
from gentsp_tui.runs.stopping.shutdown import ACTIVE_RUNS
from gentsp_tui.runs.store.checkpoint import Checkpoint
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.solvers.base import OPTIMAL, Context, Ending, Progress, Reduced, Solver, TimeLimit
from gentsp_tui.solvers.construction.any_tour import any_tour
from gentsp_tui.solvers.plugins.code import UserCodeError
from gentsp_tui.solvers.plugins.function import for_user_code
from gentsp_tui.solvers.workers import CancelledStepError, Workers

_HURRIED_SECONDS = 0.3
_READINGS = 500
"""A solver is told the time in so many parts of its limit."""


class Driver:
    def __init__(
        self,
        plan: Plan,
        controls: Controls,
        writer: CheckpointWriter | None,
        past: Checkpoint | None,
        replay: ReplayLog | None,
        watched: bool,
        remote: RemoteWorkers | None,
    ) -> None:
        self.plan, self.controls, self.writer, self.replay = plan, controls, writer, replay
        self.record = Recorder(plan, past and past.snapshot, watched)
        self.wanted = self.record.parameters
        """What the next step should run with. Any thread may replace it."""
        self.workers = Workers(plan.threads or available_threads())
        self.remote = remote
        self.over = threading.Event()
        self.error: Exception | None = None
        self.on_improvement: Callable[[], None] | None = None
        """Called on the run's thread, between steps."""
        self._announced: Best | None = None
        self._past, self._watched = past, watched
        self._of_routes = plan.solver.takes_routes
        self._stored_best = replay.best if replay else self.record.best
        self._time_limit = replay.time_limit if replay else plan.limits.time_limit
        """The one that the solver plans by."""
        self.preparation: float | None = None
        """The share of the shortest paths that are known, until all are."""
        self._clock = Clock(self.record.seconds)
        self._solver: Solver[Any] | None = None
        """Once it has a state to save."""
        self.road_warning: str | None = None
        self._interrupted = False
        self._known: tuple[Best, Evaluation] | None = None
        if past and past.ways and plan.problem.roads:
            plan.problem.roads.unpack(past.ways)

    @property
    def instance(self) -> Reduced:
        """What the solver works on."""
        return self.plan.problem.routing if self._of_routes else self.tour_instance

    @cached_property
    def tour_instance(self) -> Instance:
        """A stored run keeps the scale that its costs are in, which its best tour shows."""
        assert not self._of_routes
        instance = reduce(self.plan.problem, self.plan.solver.takes_fine_costs)
        best = self._stored_best
        if best and self.plan.problem.geographic and instance.length(best.cost) != best.length:
            return reduce(self.plan.problem, fine=False)
        return instance

    def drive(self) -> None:
        try:
            if self.writer is not None:
                self.writer.begin(self.plan)
            with expecting(self._expected_builds, self.workers.threads):
                self._work()
        finally:
            self.release()

    def abandon(self, ending: Ending) -> None:
        self._interrupted |= ending == INTERRUPTED
        self.controls.stop(ending)
        self.workers.cancel[0] = True

    def release(self) -> None:
        self.workers.close()
        if self.remote is not None:
            self.remote.close()
        if self.writer is not None:
            self.writer.close()
        self._solver = self._past = None
        self.over.set()
        ACTIVE_RUNS.discard(self)

    def _expected_builds(self) -> list[Build]:
        from gentsp_tui.solvers.compile_order import expected_builds  # Only a first run needs it.

        algorithm = "ruin" if self.plan.solver.takes_routes else self.plan.algorithm
        return expected_builds([algorithm], self.plan.problem.size)

    def _work(self) -> None:
        STOPWATCH.set(self._clock)
        improvised = False
        try:
            self._find_paths()
            self._clock.release()
            threading.Thread(target=self._keep_time, name="gentsp-timer", daemon=True).start()
            ending = self._loop()
            improvised = self.record.best is None
            too_short = self._time_limit and not (self.record.steps or is_resumable(ending.reason))
            if (improvised or too_short) and not self._of_routes:
                self._offer(any_tour(self.tour_instance))  # A solver may start in the file's order.
            self._announce_best()
            ending = self._checked(ending)
        except CancelledStepError:  # Before any leg had a length, so there is no tour to give.
            ending = self.controls.ending or INTERRUPTED
        except MemoryError as error:
            self.error, ending = error, Ending("error", "out of memory", failed=True)
        except (CompilerError, UserCodeError) as error:
            self.error, ending = error, Ending("error", str(error), failed=True)
        except Exception as error:  # A solver's bug must not take the screen or the tour with it.
            self.error, ending = error, Ending("error", f"internal error: {error!r}", failed=True)
        self._clock.hold()
        self._trace_the_ways()
        self.record.close(ending, self._clock.seconds)
        if self.error is None:  # Or else the last checkpoint stays, for another try.
            self.write_checkpoint(without_tour=improvised and is_resumable(ending.reason))

    def _find_paths(self) -> None:
        """With revisits. They are a part of the problem, so like its reading they are not timed."""

        def report(share: float) -> None:
            self.preparation = share
            if self.controls.ending is not None:
                raise CancelledStepError

        if self.plan.problem.constraints.revisit:
            self.plan.problem.travel.find_paths(report)
            _ = self.instance
            self.preparation = None

    def _loop(self) -> Ending:
        plan, record = self.plan, self.record
        problem, initial = toured(plan.problem), self._offer_the_initial()
        if self.instance.size <= 3 and not self._of_routes:
            self._offer(np.arange(self.instance.size, dtype=np.int32))
            return ONLY_TOUR
        seconds = self._time_limit
        time_limit = TimeLimit(seconds, record.last_reading) if seconds else None
        context = Context(
            self.instance,
            plan.seed,
            self.workers,
            initial,
            time_limit,
            self._watched,
            self.remote,
            (lambda: own_layout(problem).points) if problem.geographic else None,
            problem.constraints.start or 0,
            cache(lambda: for_user_code(problem)),
        )
        solver = plan.solver(context, record.parameters)
        try:
            state = self._past and self._past.state
            ending = self._record_step(
                record.steps, solver.restore(state) if state else solver.start()
            )
            self._solver, self._past = solver, None
            while not (ending := ending or self._wait_for_turn()):
                self._apply_edits_and_time(solver, record.steps + 1)
                ending = self._record_step(record.steps + 1, solver.step())
        except CancelledStepError:
            assert self.controls.ending is not None
            return self.controls.ending
        return ending

    def _record_step(self, step: int, progress: Progress) -> Ending | None:
        record, seconds = self.record, self._clock.seconds
        record.add_step(step, seconds, progress, self.instance)
        self._announce_best()
        length = record.best.length if record.best else None
        return progress.ending or self.plan.limits.reached(step, seconds, length)

    def _wait_for_turn(self) -> Ending | None:
        controls = self.controls
        if self.writer and not controls.ending and self.writer.due:
            self.write_checkpoint()
        if not controls.free:
            self._clock.hold()
            controls.wait_for_turn(before_resting=self.write_checkpoint)
            self._clock.release()
        return controls.ending

    def _apply_edits_and_time(self, solver: Solver[Any], step: int) -> None:
        """Give the solver its edits and the time, and record both."""
        replay, time_limit = self.replay, solver.context.time_limit
        if replay is not None and step in replay.changes:
            self.wanted = self.wanted.changed(replay.changes[step])
        wanted = self.wanted
        if wanted is not solver.parameters:
            if changes := wanted.differences(solver.parameters):
                self.record.add_edit(wanted, changes)
            solver.parameters = wanted
        if time_limit is not None:
            part = time_limit.seconds / _READINGS
            spent = self._clock.seconds // part * part
            time_limit.spent = replay.readings.get(step, time_limit.spent) if replay else spent
            self.record.add_reading(step, time_limit.spent)

    def write_checkpoint(self, without_tour: bool = False) -> None:
        if self.writer is None:
            return
        snapshot, state = self.record.snapshot(), None
        if is_resumable(snapshot.ending and snapshot.ending.reason):
            # A run that is stopped before it has restored its solver keeps the state that it had.
            state = self._solver.save() if self._solver else self._past and self._past.state
        if without_tour:
            snapshot = replace(snapshot, best=None)
        length = snapshot.best and snapshot.best.length
        if snapshot.best and snapshot.ending and self.preparation is None:
            length = self.evaluated(snapshot.best).length
        roads = self.plan.problem.roads
        ways = (
            roads.packed(self.evaluated(snapshot.best).edges) if snapshot.best and roads else None
        )
        self.writer.write_checkpoint(self.plan, Checkpoint(snapshot, state, ways), length)

    def _trace_the_ways(self) -> None:
        """After Ctrl-C only for a moment, for someone is waiting."""
        if self.record.best is not None and self.plan.problem.roads is not None:
            solution, began = self.evaluated(self.record.best).solution, time.monotonic()
            self.road_warning = trace(
                self.plan.problem,
                solution,
                lambda: self._interrupted and time.monotonic() - began > _HURRIED_SECONDS,
            )

    def _keep_time(self) -> None:
        """Call off a step that would run past the time limit."""
        limit = self.plan.limits.time_limit or math.inf
        while (left := limit - self._clock.seconds) > 0:
            if self.over.wait(min(max(left, 0.002), HEARTBEAT_SECONDS)):
                return
        self.abandon(TIME_UP)

    def _announce_best(self) -> None:
        if self.on_improvement is not None and self.record.best is not self._announced:
            self._announced = self.record.best
            self.on_improvement()

    def _checked(self, ending: Ending) -> Ending:
        """Fail if the problem does not allow the best tour."""
        assert self.record.best is not None
        best = self.record.best
        original = self.replay and not is_resumable(ending.reason) and self.replay.best
        if original and not np.array_equal(original.nodes, best.nodes):
            return NOT_REPEATED
        proven = ending.reason == OPTIMAL.reason
        if not self._of_routes:
            instance = self.tour_instance
            if ending == OPTIMAL and not instance.is_precise(best.length):
                ending = ending if self.evaluated(best).length == instance.least else IMPRECISE
            if not instance.penalty:
                return ending
        if is_resumable(ending.reason):
            return ending
        return infeasible(self.evaluated(best), proven) or ending

    def evaluated(self, best: Best) -> Evaluation:
        """As the user reads it, and the same object for as long as that solution is the best."""
        known, problem = self._known, self.plan.problem
        if known is None or known[0] is not best:
            solution = to_solution(problem, best.nodes)
            if self.plan.solver.keeps_duplicates_together:
                solution = Solution((with_duplicates_together(problem, solution.tour),))
            self._known = known = (best, Evaluation(problem, solution))
        return known[1]

    def _offer_the_initial(self) -> Cities | None:
        """Returns it as the solver takes it."""
        problem, initial = self.plan.problem, self.plan.initial
        if initial is None:
            return None
        if self._of_routes:
            nodes = initial.packed()
            self.record.offer(Best.of_routes(nodes, Evaluation(problem, initial).score))
        else:
            self._offer(nodes := to_instance_tour(problem, initial.tour))
        return nodes

    def _offer(self, nodes: Cities) -> None:
        cost = measure_tour(make_costs(self.tour_instance), nodes)
        self.record.offer(Best(nodes, cost, self.tour_instance.length(cost)))
