"""A run as the app, the command line and Python see it."""

import threading
from collections.abc import Callable, Mapping

from gentsp_tui.cluster.remote import RemoteWorkers
from gentsp_tui.model.distances.roads import STRAIGHT_LEGS
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.reduction.instance import Instance
from gentsp_tui.model.routing.evaluation import Evaluation
from gentsp_tui.runs.controls import Controls
from gentsp_tui.runs.driver import Driver
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.recording.snapshot import Best, ReplayLog, Snapshot
from gentsp_tui.runs.result import Result, result_of
from gentsp_tui.runs.stopping.rules import INTERRUPTED, STOPPED, is_resumable
from gentsp_tui.runs.stopping.shutdown import ACTIVE_RUNS
from gentsp_tui.runs.store.checkpoint import Checkpoint
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.solvers.base import Ending


class Run:
    """A solver at work on its own thread. Every method may be called from any thread.

    A `writer` stores it, a `past` is what it goes on from, and a `replay` is what it repeats.
    """

    def __init__(
        self,
        plan: Plan,
        controls: Controls | None = None,
        *,
        writer: CheckpointWriter | None = None,
        past: Checkpoint | None = None,
        replay: ReplayLog | None = None,
        watched: bool = False,
        remote: RemoteWorkers | None = None,
    ) -> None:
        self.plan, self.writer = plan, writer
        self.controls = controls or Controls()
        self.source: str | None = None
        """The id of the stored run that this one shows or repeats."""
        self._driver = Driver(plan, self.controls, writer, past, replay, watched, remote)
        ending = past and past.snapshot.ending
        if ending and not is_resumable(ending.reason):
            self._driver.write_checkpoint()  # It may have been killed before its last summary.
            self.leave_as_it_is()

    @property
    def instance(self) -> Instance:
        """Of a solver of tours."""
        return self._driver.tour_instance

    @property
    def error(self) -> Exception | None:
        """What the solver raised, if that is how the run ended."""
        return self._driver.error

    @property
    def preparation(self) -> tuple[str, float] | None:
        """What the run does before its solver can start, if that takes long, and the share done."""
        share = self._driver.preparation
        return None if share is None else ("Finding the shortest ways between places", share)

    @property
    def cluster_warning(self) -> str | None:
        remote = self._driver.remote
        if remote is None:
            return None
        return remote.complaint if self._driver.record.ending else remote.warning

    @property
    def warnings(self) -> list[str]:
        """Of trouble that the run goes on in spite of."""
        of_the_store = self.writer.warning if self.writer else None
        return [
            each for each in (of_the_store, self.cluster_warning, self._driver.road_warning) if each
        ]

    @property
    def stored_id(self) -> str | None:
        return self.writer.stored.id if self.writer and self.writer.stored else self.source

    def begin(self, on_improvement: Callable[[], None] | None = None) -> None:
        """`on_improvement` is called on the run's thread, which waits for it."""
        if not self.wait(0):
            self._driver.on_improvement = on_improvement
            self._driver.record.reopen()
            ACTIVE_RUNS.add(self._driver)
            # A daemon, because a compilation cannot be called off and must not hold up an exit.
            threading.Thread(target=self._driver.drive, name="gentsp-run", daemon=True).start()

    def leave_as_it_is(self) -> None:
        """Instead of `begin`: the run is over, and only to be looked at."""
        record = self._driver.record
        if record.ending is None:
            record.close(INTERRUPTED, record.seconds)
        self._driver.release()

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the run is over, after waiting at most `seconds` for that."""
        return self._driver.over.wait(seconds)

    def edit(self, changes: Mapping[str, object]) -> None:
        """Change parameters from the next step on. Raises `InputError` if they cannot change."""
        if self._driver.replay is not None:
            raise InputError("a replay takes no edits")
        wanted = self._driver.wanted.changed(changes)
        declarations = wanted.declarations()
        for name in wanted.differences(self._driver.wanted):
            if not declarations[name].live:
                raise InputError(f"{name} cannot change during a run")
        self.plan.check_fits(wanted)
        self._driver.wanted = wanted

    def stop(self, ending: Ending = STOPPED) -> None:
        """End once the step in progress is done."""
        self.controls.stop(ending)

    def abandon(self, ending: Ending = STOPPED) -> None:
        """End at once, and keep the last whole step."""
        self._driver.abandon(ending)

    def snapshot(self) -> Snapshot:
        return self._driver.record.snapshot()

    def evaluated(self, best: Best) -> Evaluation:
        return self._driver.evaluated(best)

    def result(self) -> Result | None:
        """The best tour so far in the user's terms, if there is one."""
        snapshot = self.snapshot()
        if snapshot.best is None or self.preparation:
            return None
        ending = snapshot.ending or self.controls.ending or INTERRUPTED
        result = result_of(self.plan, snapshot, best := self.evaluated(snapshot.best), ending)
        of_the_roads = best.untraced and (self._driver.road_warning or STRAIGHT_LEGS)
        result.warnings.extend(each for each in (self.cluster_warning, of_the_roads) if each)
        return result
