"""One tab's solver, its parameters and its run: all of a solver tab that is not on the screen."""

import contextlib
from collections.abc import Mapping
from typing import Any

from gentsp_tui.cluster.remote import RemoteWorkers
from gentsp_tui.formats.stored.parameters import ParameterFile
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.solvers.base import Solver
from gentsp_tui.solvers.parameters import Parameters
from gentsp_tui.solvers.registry import solver_named
from gentsp_tui.tui.workspace import Workspace

_SLOWEST, _FASTEST = -4, 6
"""The pace is the solver's watching pace times 2 to a power in this range."""
_MOST_CITIES_IN_MOVES = 3000
"""With more cities a move is too small to see, and all the moves take seconds to work out."""


class RunController:
    def __init__(self, workspace: Workspace, algorithm: str) -> None:
        self._workspace = workspace
        self.run: Run | None = None
        self.previewing = False
        """A preview only shows the run's first state, for nobody has asked for a step yet."""
        self.scheduler = ""
        """New runs use the cluster at this address, if there is one."""
        self.choose(algorithm)

    @property
    def solver(self) -> type[Solver[Any]]:
        return solver_named(self.algorithm)

    @property
    def active(self) -> bool:
        """Say whether a run is under way, even if it is paused."""
        return self.run is not None and not self.previewing and not self.run.wait(0)

    @property
    def shown_parameters(self) -> Parameters:
        """A policy's edits show while its run lasts. The next run starts without them."""
        return self.run.wanted if self.run and self.active else self.parameters

    @property
    def preset(self) -> str | None:
        """Name the preset that the shown parameters are, if they are one."""
        presets, shown = self.solver.presets.items(), self.shown_parameters
        return next((name for name, each in presets if not shown.differences(each)), None)

    @property
    def plays_moves(self) -> bool:
        watchable = self.pace is not None and self._workspace.problem.size <= _MOST_CITIES_IN_MOVES
        return self.solver.shows_moves and watchable

    @property
    def takes_a_cluster(self) -> bool:
        return "windows" in self.parameters.declarations()

    @property
    def pace(self) -> float | None:
        """Give the steps a second, or None for full speed."""
        watching = self.solver.watching_pace or Solver.watching_pace
        return None if self._full_speed or not watching else watching * 2.0**self._pace_power

    def choose(self, algorithm: str, parameters: Parameters | None = None) -> None:
        """Take up a solver, by default with the parameters that it last had."""
        self.drop_run()
        self.algorithm, workspace = algorithm, self._workspace
        policy = workspace.policy_for(algorithm)
        self.parameters = parameters or choose_parameters(algorithm, policy=policy)
        if parameters is None and workspace.remembers:
            with contextlib.suppress(InputError):
                remembered = workspace.settings.parameters.get(algorithm, {})
                self.parameters = self.parameters.changed(remembered)
        self._full_speed, self._pace_power = self.solver.watching_pace is None, 0

    def edit(self, changes: Mapping[str, object]) -> None:
        """Apply the changes. If they are refused, raise `InputError` and change nothing."""
        parameters = self.parameters.changed(changes)
        if self.run is not None and self.active:
            self.run.edit(changes)
        self.parameters = parameters
        if self._workspace.remembers:
            own = parameters.with_functions(policy=None).stated()
            self._workspace.settings.remember_parameters(self.algorithm, own)
        if self.previewing:
            self.start(preview=True)

    def use_preset(self, name: str) -> None:
        self.load(ParameterFile(preset=name))

    def load(self, file: ParameterFile) -> None:
        if file.algorithm not in (None, self.algorithm):
            raise InputError(f"these parameters are for {file.algorithm}, not {self.algorithm}")
        policy = self.parameters.functions.get("policy")
        if file.policy not in (None, policy):
            raise InputError("this file names a policy, so give it with --params as the app starts")
        self.edit(dict(choose_parameters(self.algorithm, file.preset, file.values, policy)))

    def start(
        self, *, paused: bool = False, preview: bool = False, limits: Limits | None = None
    ) -> Run:
        """The user's files are read again, for their keywords may have changed."""
        workspace = self._workspace
        policy = workspace.policy_for(self.algorithm)
        self.parameters = self.parameters.with_functions(policy=policy)
        plan = Plan(
            workspace.problem,
            self.algorithm,
            self.parameters,
            workspace.seed,
            limits=limits or Limits(),
            initial=workspace.initial,
            policy=policy,
        )
        writer = CheckpointWriter() if workspace.store_runs and not preview else None
        remote = RemoteWorkers(self.scheduler) if self.scheduler and self.takes_a_cluster else None
        controls = Controls(paused=paused or preview)
        run = Run(plan, controls, writer=writer, watched=True, remote=remote)
        self.adopt(run)
        self.previewing = preview
        return run

    def preview(self) -> None:
        if self.active:
            raise InputError("stop the run first")
        self.start(preview=True)

    def adopt(self, run: Run, watchable: bool | None = None) -> None:
        """Begin a run that was planned elsewhere."""
        if run.plan.algorithm != self.algorithm:
            self.choose(run.plan.algorithm)
        self.drop_run()
        self.run, self.parameters = run, run.snapshot().parameters
        self.watch(not self._full_speed if watchable is None else watchable)
        run.begin()

    def start_or_stop(self) -> None:
        if self.run is None or not self.active:
            self.start()
        elif self.run.controls.ending is None:
            self.run.stop()
        else:
            self.run.abandon()

    def pause(self) -> None:
        if self.run is not None and self.active:
            self.run.controls.pause(not self.run.controls.paused)
        elif self.previewing:
            self.start()

    def single_step(self, count: int = 1) -> None:
        run = self.run if self.run is not None and self.active else self.start(paused=True)
        for _ in range(count):
            run.controls.single_step()

    def watch(self, watchable: bool) -> None:
        """Go at a pace that one can watch, or else at full speed."""
        self._full_speed = not watchable
        self._apply_pace()

    def change_pace(self, direction: int) -> None:
        if not self._full_speed:
            self._pace_power = min(max(self._pace_power + direction, _SLOWEST), _FASTEST)
        self._full_speed = self._full_speed and direction > 0
        self._apply_pace()

    def drop_run(self) -> None:
        if self.run is not None:
            self.run.abandon()
        self.run, self.previewing = None, False

    def _apply_pace(self) -> None:
        if self.run is not None:
            self.run.controls.set_pace(self.pace)
