"""An earlier plan as the kernels for a fleet take it."""

import numpy as np

from gentsp_tui.kernels.allocation import blank
from gentsp_tui.kernels.routing.vehicles import Past
from gentsp_tui.solvers.routing.nodes import Nodes


def make_past(nodes: Nodes, stray_cost: float) -> Past:
    if not nodes.respects_a_plan:
        return blank(Past)
    instance, cities, day = nodes.instance, nodes.cities[: nodes.end + 1], nodes.instance.day
    begun = [day.begun.get(number) for number in nodes.examples]
    visits = [each.cities if each else () for each in begun]
    loaded_at = np.full(instance.size, -1, np.int32)
    for each in day.begun.values():
        loaded_at[list(each.aboard)] = each.loaded_at
    return Past(
        stray_cost=stray_cost * day.keep,
        strays=np.array([instance.strays(number)[cities] for number in nodes.examples]),
        is_under_way=day.now is not None,
        now=float(day.now or 0),
        starts=np.cumsum([0, *map(len, visits)], dtype=np.int32),
        cities=np.array([city for own in visits for city in own], np.int32),
        is_homeward=np.array([bool(each and each.is_homeward) for each in begun]),
        last_loading=np.array([each.loaded_at if each else -1 for each in begun], np.int32),
        stands=np.isin(cities, list(day.hours)),
        loaded_at=loaded_at[cities],
        earliest_loading=np.array([instance.earliest_loading(n)[cities] for n in nodes.examples]),
    )
