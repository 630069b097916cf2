"""One ruin of a step, opened up: the strings taken out, and where each stop went back."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from gentsp_tui.kernels.routing.network import Network
from gentsp_tui.kernels.routing.routes import AFTER, CHANGE, ENTRIES, STOP
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.explaining.captions import replacing, say
from gentsp_tui.solvers.explaining.stages import Explanation, Role, Stage
from gentsp_tui.solvers.routing.network import Nodes, routes_in
from gentsp_tui.solvers.routing.tasks import Job, make_workspace, perform

Legs = Counter[tuple[int, int]]


def explain_ruin(nodes: Nodes, net: Network, job: Job, _island: int, _rank: int) -> Explanation:
    """Run the step's first task again, as far as its first ruin that gains."""
    space = make_workspace(net)
    job = job._replace(settings=job.settings._replace(explains=True))
    task = perform(net, job, space, np.zeros(1, np.bool_))
    journal = space.routes.journal[: space.routes.counts[ENTRIES]].tolist()
    after: Legs = Counter()
    for stops in routes_in(task.last):
        after.update(zip([0, *stops.tolist()], [*stops.tolist(), net.end], strict=True))
    before = after.copy()
    before.subtract(_changes(journal))

    def whole(title: str, legs: Legs, opening: str) -> Stage:
        caption = say(
            opening + " the routes shown have {kept:count} and the length {length:length}."
        )
        return Stage(title, {Role.KEPT: _in_cities(nodes, legs)}, caption)

    if not journal:
        stages = [whole("The routes", after, "No ruin that was looked at gained, and")]
        return Explanation("No ruin of this step gained", stages, of_cities=True)
    stages = [
        whole("Before", before, "Before the ruin,"),
        *_stages(nodes, journal),
        whole("After", after, "Once they are recreated,"),
    ]
    return Explanation("One ruin of this step", stages, of_cities=True)


def _changes(entries: Iterable[list[int]]) -> Legs:
    legs: Legs = Counter()
    for stop, before, after, _, change in entries:
        legs.update({(before, stop): change, (stop, after): change, (before, after): -change})
    return legs


def _stages(nodes: Nodes, journal: list[list[int]]) -> Iterator[Stage]:
    """Make a stage of each insertion, and of each string of removals."""
    parts: list[list[list[int]]] = []
    for entry, previous in zip(journal, [None, *journal], strict=False):
        if previous and entry[CHANGE] == previous[CHANGE] == -1 and entry[STOP] == previous[AFTER]:
            parts[-1].append(entry)
        else:
            parts.append([entry])
    out = np.zeros(nodes.end, np.bool_)
    for entries in parts:
        legs, stops = _changes(entries), [entry[STOP] for entry in entries]
        edges = {Role.OUT: _in_cities(nodes, -legs), Role.IN: _in_cities(nodes, legs)}
        was_out, out[stops] = out[stops[0]], entries[0][CHANGE] < 0
        marked, city = nodes.cities[np.flatnonzero(out)], int(nodes.cities[stops[0]])
        if stops[1:]:
            title, what = (
                f"Take out {len(stops)} from",
                f"Taking out {len(stops)} stops in a row from {{node:city}}",
            )
        elif out[stops[0]]:
            title, what = "Take out", "Taking out {node:city}"
        elif was_out:
            title, what = "Put back", "Putting {node:city} back"
        else:
            title, what = "Add", "Adding {node:city}, which had been left out,"
        yield Stage(title, edges, replacing(what), node=city, marked=marked)


def _in_cities(nodes: Nodes, legs: Legs) -> Cities:
    """Turn legs into pairs of cities, leaving out those that nobody drives."""
    pairs = np.array(list(legs.elements()), np.int32).reshape(-1, 2)
    from_start, to_end = pairs[:, 0] == 0, pairs[:, 1] == nodes.end
    unreal = (from_start & (to_end | nodes.free_start)) | (to_end & nodes.free_end)
    return np.asarray(nodes.cities[pairs[~unreal]])
