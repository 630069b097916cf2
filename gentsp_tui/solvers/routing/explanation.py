"""One ruin of a step, opened up: the strings taken out, and where each stop went back."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from gentsp_tui.kernels.routing.network import Network
from gentsp_tui.kernels.routing.routes import AFTER, CHANGE, ENTRIES, ROUTE, SLOTS_USED, STOP
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.fleet.vehicles import FREE
from gentsp_tui.solvers.explaining.captions import replacing, say
from gentsp_tui.solvers.explaining.stages import Explanation, Role, Stage
from gentsp_tui.solvers.routing.nodes import Nodes
from gentsp_tui.solvers.routing.tasks import Job, make_workspace, perform

Legs = Counter[tuple[int, int]]


def explain_ruin(nodes: Nodes, net: Network, job: Job, _island: int, _rank: int) -> Explanation:
    """Run the step's first task again, as far as its first ruin that gains."""
    space = make_workspace(net)
    job = job._replace(settings=job.settings._replace(explains=True))
    perform(net, job, space, np.zeros(1, np.bool_))
    routes, slots = space.routes, space.routes.slots
    journal = routes.journal[: routes.counts[ENTRIES]].tolist()
    after: Legs = Counter()
    before: Legs = Counter()
    for route in range(routes.counts[SLOTS_USED]):
        stops = [0, int(slots.first[route])]
        while stops[-1] != net.end:
            stops.append(int(routes.after[stops[-1]]))
        legs, own = Counter(pairwise(stops)), [each for each in journal if each[ROUTE] == route]
        old_kind = (
            slots.kind[route] if math.isnan(slots.old_energy[route]) else slots.old_kind[route]
        )
        after += _at_its_ends(nodes, legs, slots.kind[route])
        legs.subtract(_changes(own))
        before += _at_its_ends(nodes, legs, old_kind)
        for entry in own:
            entry.append(old_kind if entry[CHANGE] < 0 else slots.kind[route])

    def whole(title: str, legs: Legs, opening: str) -> Stage:
        caption = say(
            opening + " the routes shown have {kept:count} and the length {length:length}."
        )
        return Stage(title, {Role.KEPT: _in_cities(legs)}, caption)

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
    for stop, before, after, _, change, *_ in entries:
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
        gone, new = (_at_its_ends(nodes, each, entries[0][-1]) for each in (-legs, legs))
        edges = {Role.OUT: _in_cities(gone), Role.IN: _in_cities(new)}
        was_out, out[stops] = out[stops[0]], entries[0][CHANGE] < 0
        marked = nodes.cities[np.flatnonzero(out[: nodes.stops + 1])]
        city = int(nodes.cities[stops[0]])
        if stops[1:]:
            title, what = (
                f"Take out {len(stops)} from",
                f"Taking out {len(stops)} stops in a row from {{node:city}}",
            )
        elif stops[0] > nodes.stops:
            title = "Drop a reload" if out[stops[0]] else "Add a reload"
            what = f"{'Dropping' if out[stops[0]] else 'Adding'} a reload at {{node:city}}"
        elif out[stops[0]]:
            title, what = "Take out", "Taking out {node:city}"
        elif was_out:
            title, what = "Put back", "Putting {node:city} back"
        else:
            title, what = "Add", "Adding {node:city}, which had been left out,"
        yield Stage(title, edges, replacing(what), node=city, marked=marked)


def _at_its_ends(nodes: Nodes, legs: Legs, kind: int) -> Legs:
    """Turn a route's legs into pairs of cities, leaving out those that nobody drives."""
    vehicle = nodes.vehicles[kind]
    ends = {0: FREE if nodes.free_start else vehicle.start, nodes.end: vehicle.end}
    driven = (leg for leg in legs.elements() if leg != (0, nodes.end))
    pairs = (
        (ends.get(a, int(nodes.cities[a])), ends.get(b, int(nodes.cities[b]))) for a, b in driven
    )
    return Counter(pair for pair in pairs if FREE not in pair)


def _in_cities(legs: Legs) -> Cities:
    return np.array(list(legs.elements()), np.int32).reshape(-1, 2)
