"""A loop on a thread of its own, which the app and the command line watch and steer."""

import threading
from collections.abc import Mapping
from dataclasses import replace

from gentsp_tui.cluster.remote import RemoteWorkers
from gentsp_tui.model.reduction.instance import Instance
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.recording.recorder import Recorder
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.result import Result, result_of
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.runs.stepping.loop import Loop
from gentsp_tui.runs.stepping.steering import LiveEdits, PlannedEdits, Replay
from gentsp_tui.runs.stopping.rules import INTERRUPTED, STOPPED, is_resumable
from gentsp_tui.runs.stopping.shutdown import ACTIVE_RUNS
from gentsp_tui.runs.store.checkpoint import Checkpoint
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.runs.store.checkpointing import Checkpointing
from gentsp_tui.runs.tracing import Tracing
from gentsp_tui.solvers.base import Ending
from gentsp_tui.solvers.parameters import Parameters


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
        replay: Replay | None = None,
        watched: bool = False,
        remote: RemoteWorkers | None = None,
        edits: PlannedEdits | None = None,
    ) -> None:
        self.plan, self.writer, self.controls = plan, writer, controls or Controls()
        self.source: str | None = None
        """This is the id of the stored run that this one shows or repeats."""
        self._over = threading.Event()
        self._recorder = Recorder(plan, past and past.snapshot)
        standing = self._recorder.standing
        self._steering = replay or LiveEdits(plan, standing.parameters, edits)
        self._checkpointing = writer and Checkpointing(writer, self._recorder)
        listeners = [self._steering, Tracing(), self._recorder, self._checkpointing]
        stored_best = replay.best if replay else standing.best
        self._loop = Loop(
            plan,
            [each for each in listeners if each],
            watched=watched,
            remote=remote,
            encoding=stored_best.encoding if stored_best else None,
        )
        if past:
            told = self._recorder.last_reading
            self._loop.resume(replace(standing, ending=None), past.state, told)
        if standing.ending and not is_resumable(standing.ending.reason):
            self._save()  # It may have been killed before its last summary.
            self.leave_as_it_is()

    @property
    def instance(self) -> Instance:
        """A solver of tours shows populations and 1-trees in the costs of this instance."""
        instance = self._loop.encoding.instance
        assert isinstance(instance, Instance)
        return instance

    @property
    def wanted(self) -> Parameters:
        """These are the parameters for the next step, as far as they are known."""
        live = self._steering if isinstance(self._steering, LiveEdits) else None
        return live.wanted if live else self._recorder.standing.parameters

    @property
    def timed(self) -> bool:
        """Whether the solver is told of a time limit, by which it may plan its steps."""
        return self._loop.time_limit is not None

    @property
    def error(self) -> Exception | None:
        """What the solver raised, if that is how the run ended."""
        return self._loop.error

    @property
    def preparation(self) -> tuple[str, float] | None:
        """What the run does before its solver can start, if that takes long, and the share done."""
        share = self._loop.preparation
        return None if share is None else ("Finding the shortest ways between places", share)

    @property
    def warnings(self) -> list[str]:
        """The trouble that the run goes on in spite of."""
        parts = self.writer, self._loop.remote
        so_far = [part.warning for part in parts if part and part.warning]
        return list(dict.fromkeys(so_far + self._loop.warnings))

    @property
    def stored_id(self) -> str | None:
        return self.writer.stored.id if self.writer and self.writer.stored else self.source

    def begin(self) -> None:
        if not self.wait(0):
            self._recorder.reopen()
            ACTIVE_RUNS.add(self)
            # A daemon, because a compilation cannot be called off and must not hold up an exit.
            threading.Thread(target=self._work, name="gentsp-run", daemon=True).start()

    def leave_as_it_is(self) -> None:
        """Call this instead of `begin` for a run that is only to be looked at."""
        if (standing := self._recorder.standing).ending is None:
            self._recorder.close(replace(standing, ending=INTERRUPTED))
        self._release()

    def wait(self, seconds: float | None = None) -> bool:
        """Return whether the run is over, after waiting at most `seconds` for that."""
        return self._over.wait(seconds)

    def edit(self, changes: Mapping[str, object]) -> None:
        """Change parameters from the next step on. Raise `InputError` if they cannot change."""
        self._steering.edit(changes)

    def stop(self, ending: Ending = STOPPED) -> None:
        """End once the step in progress is done."""
        self._loop.stop(ending)
        self.controls.stop(ending)

    def abandon(self, ending: Ending = STOPPED) -> None:
        """End at once, and keep the last whole step."""
        self._loop.abandon(ending)
        self.controls.stop(ending)

    def interrupt(self) -> None:
        """Abandon it because the program has to end, so that the app offers to resume it."""
        self.abandon(INTERRUPTED)

    def snapshot(self) -> Snapshot:
        return self._recorder.snapshot()

    def result(self) -> Result | None:
        """Return the best solution so far in the user's terms, if there is one."""
        snapshot = self.snapshot()
        return result_of(self._loop, snapshot, snapshot.history)

    def _work(self) -> None:
        loop, controls = self._loop, self.controls
        try:
            if self.writer:
                self.writer.begin(self.plan)
            while loop.step():
                if not controls.free:
                    loop.clock.hold()
                    controls.wait_for_turn(before_resting=self._save)
                    loop.clock.release()
        finally:
            try:
                loop.close()
            finally:
                self._release()

    def _save(self) -> None:
        if self._checkpointing:
            self._checkpointing.save(self._loop)

    def _release(self) -> None:
        if self.writer:
            self.writer.close()
        self._over.set()
        ACTIVE_RUNS.discard(self)
