"""One call of the annealing kernel, with the arrays that it works in."""

from typing import Any, NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.arguments import reusable
from gentsp_tui.kernels.routing import annealing
from gentsp_tui.kernels.routing.annealing import Settings, Task, anneal
from gentsp_tui.kernels.routing.fleet.kernels import anneal_fleet
from gentsp_tui.kernels.routing.network import FleetNetwork, Network
from gentsp_tui.kernels.routing.routes import Routes, make_routes, padded
from gentsp_tui.kernels.routing.stretches import Sums
from gentsp_tui.model.arrays import Flags, Reals
from gentsp_tui.solvers.routing.parts import Part


class Job(NamedTuple):
    """All that a task depends on, so that it can be repeated for an explanation."""

    settings: Settings
    part: Part
    penalty: Reals


class Workspace(NamedTuple):
    routes: Routes
    sums: Sums


def make_workspace(net: Network) -> Workspace:
    return Workspace(reusable(make_routes(net)), reusable(allocated(Sums, net.end + 1, padded)))


def perform(net: Network, job: Job, space: Workspace, cancel: Flags) -> Task:
    part, room = job.part, net.end + job.part.share.slots
    task = Task(
        packed=part.packed,
        share=part.share,
        penalty=job.penalty.copy(),
        last=np.empty(room, np.int32),
        best=np.empty(room, np.int32),
        score=padded(5),
        tallies=padded(6, np.int64),
    )
    kernel: Any = anneal_fleet if isinstance(net, FleetNetwork) else anneal
    kernel(net, space.routes, space.sums, job.settings, task, cancel)
    last, best = task.tallies[[annealing.LAST_LENGTH, annealing.BEST_LENGTH]]
    return task._replace(last=task.last[:last], best=task.best[:best])
