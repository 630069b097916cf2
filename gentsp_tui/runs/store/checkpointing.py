"""When a run is saved, and what goes into its checkpoint."""

from dataclasses import replace

from gentsp_tui.runs.recording.recorder import Recorder
from gentsp_tui.runs.stepping.loop import Listener, Loop
from gentsp_tui.runs.stopping.rules import is_resumable
from gentsp_tui.runs.store.checkpoint import Checkpoint
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter


class Checkpointing(Listener):
    def __init__(self, writer: CheckpointWriter, recorder: Recorder) -> None:
        self._writer, self._recorder = writer, recorder

    def before_step(self, loop: Loop) -> None:
        if self._writer.due:
            self.save(loop)

    def ended(self, loop: Loop) -> None:
        if loop.error is None:  # After an error the last checkpoint stays, for another try.
            self.save(loop)

    def save(self, loop: Loop) -> None:
        snapshot, roads = self._recorder.snapshot(), loop.plan.problem.roads
        resumable = is_resumable(snapshot.ending and snapshot.ending.reason)
        if resumable and loop.improvised:  # A resumed run has to end as one left alone would.
            snapshot = replace(snapshot, best=None)
        best = snapshot.best
        # Measuring a large tour takes long, so only the last checkpoint does it.
        measured = snapshot.ending and loop.preparation is None
        length = (best.evaluation.length if measured else best.score.total) if best else None
        ways = roads.packed(best.evaluation.edges) if best and roads else None
        checkpoint = Checkpoint(snapshot, loop.save() if resumable else None, ways)
        self._writer.write_checkpoint(loop.plan, checkpoint, length)
