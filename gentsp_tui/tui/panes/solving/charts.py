"""The two charts of a solver tab."""

import time
from functools import partial
from itertools import cycle

from gentsp_tui.formats.pictures.plot import Rule
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.scenes.charts import gauge_plots, lengths_plot, lengths_title
from gentsp_tui.tui.panes.solving.run_controller import RunController
from gentsp_tui.tui.widgets.chart import Chart, ChartStack
from gentsp_tui.tui.workspace import Workspace

_EMPTY = "Press s to chart a run."
_TURN_SECONDS = 0.25


class RunCharts:
    """Charts cost the most to draw, and change the least. They take turns, to let keys through."""

    def __init__(self, workspace: Workspace, controller: RunController) -> None:
        self._workspace, self._controller = workspace, controller
        self.lengths = Chart(workspace, _EMPTY, id="chart")
        self.gauges = ChartStack(workspace, _EMPTY, id="gauges")
        self._turns = cycle([self._show_lengths, self._show_gauges])
        self._last_turn = 0.0
        self._in_both: Snapshot | None = None
        """Both charts were last drawn at once from this snapshot."""
        self._cursor: Rule | None = None

    def show(self, snapshot: Snapshot | None, settled: bool) -> None:
        """`settled` says that no later snapshot is on its way."""
        old = self._in_both
        blank = snapshot is None or old is None or not 0 < old.steps <= snapshot.steps
        if (settled or blank) and (snapshot is not old or snapshot is None):
            self._in_both = snapshot
            self._show_lengths(snapshot)
            self._show_gauges(snapshot)
        elif not settled and time.monotonic() - self._last_turn > _TURN_SECONDS:
            self._last_turn = time.monotonic()
            next(self._turns)(snapshot)

    def set_cursor(self, snapshot: Snapshot | None, cursor: Rule | None) -> None:
        if cursor != self._cursor:
            self._cursor = cursor
            self._show_lengths(snapshot)

    def _show_lengths(self, snapshot: Snapshot | None) -> None:
        run, solver = self._controller.run, self._controller.solver
        plot = partial(lengths_plot, run.plan, snapshot, self._cursor) if run and snapshot else None
        self.lengths.show(lengths_title(self._workspace.problem, solver.step_name), plot)

    def _show_gauges(self, snapshot: Snapshot | None) -> None:
        run = self._controller.run
        plots = partial(gauge_plots, run.plan, snapshot) if run and snapshot else list
        self.gauges.show_all(self._controller.solver.gauges_name or "Figures", plots)
