"""The two kernels for a fleet: the search, and the measuring of every route of a few stops."""

import math

from gentsp_tui.kernels.compiler.jit import kernel, widened
from gentsp_tui.kernels.routing.annealing import Settings, Task, run_task
from gentsp_tui.kernels.routing.fleet.assigning import settle_the_vehicles
from gentsp_tui.kernels.routing.fleet.measuring import energy_if, first_gap
from gentsp_tui.kernels.routing.fleet.recreate import put_back_with_its_ties
from gentsp_tui.kernels.routing.labelling import Labels
from gentsp_tui.kernels.routing.network import FleetNetwork
from gentsp_tui.kernels.routing.routes import Objective, Routes
from gentsp_tui.kernels.routing.stretches import Sums
from gentsp_tui.kernels.routing.vehicles import SPAN, TOTAL
from gentsp_tui.model.arrays import Flags

VARIANTS = settle_the_vehicles, put_back_with_its_ties
"""Their modules put the helpers for a fleet in place of the usual ones."""


@kernel
def anneal_fleet(
    net: FleetNetwork, routes: Routes, sums: Sums, settings: Settings, task: Task, cancel: Flags
) -> None:
    run_task(net, routes, sums, settings, task, cancel)


@kernel
def measure_paths(
    net: FleetNetwork, routes: Routes, goal: Objective, kind: int, labels: Labels, closed: Flags
) -> None:
    """Give each label the span and the total of its path, as a route of this kind of vehicle.

    `closed` tells for each set of stops whether it has all that are tied to them.
    """
    sequence, figures = routes.scratch.sequence, routes.scratch.figures
    for label in range(len(labels.stop)):
        labels.total[label] = labels.span[label] = math.inf
        if not label or not closed[labels.visited[label]]:
            continue
        size, other = 1, label
        while other:
            size, other = size + 1, widened(labels.parent[other])
        sequence[0], other = first_gap(net, 0), label
        for place in range(size - 1, 0, -1):
            sequence[place], other = labels.stop[other], widened(labels.parent[other])
        if energy_if(net, routes, goal, kind, size) < math.inf:
            labels.total[label], labels.span[label] = figures[TOTAL], figures[SPAN]
