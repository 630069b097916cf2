"""What a local search did to a tour."""

from collections.abc import Callable, Iterator

import numpy as np

from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.explaining.captions import replacing
from gentsp_tui.solvers.explaining.stages import Role, Stage, change, overview

_MOST_MOVES, _FEWEST_MOVES, _NODES_IN_ALL = 400, 10, 200_000
_MOST_EXCHANGES = 1000


def moves(
    title: str, method: str, before: Cities, after: Cities, search: Callable[[int], Cities]
) -> list[Stage]:
    """Make a stage of each move. `search` starts afresh, and gives the tour after so many moves."""
    stages, tour = [overview(title, before, after, replacing(f"In all, {method}"))], before
    for count in range(1, min(max(_NODES_IN_ALL // len(tour), _FEWEST_MOVES), _MOST_MOVES) + 1):
        if np.array_equal(tour, after):
            return stages
        caption = replacing(f"Move {count} of {method}")
        stages.append(change(f" move {count}", tour, tour := search(count), caption))
    rest = change(" later moves", tour, after, replacing("The rest of the search"))
    return [*stages, rest] if len(rest.edges[Role.IN]) else stages


def exchanges(title: str, method: str, before: Cities, after: Cities) -> list[Stage]:
    """Explain a search whose moves are not known, by groups of changed edges that share no node.

    One group alone need not give a tour, so they are asides to the change as a whole.
    """
    net = change(title, before, after, replacing(f"In all, {method}"))
    groups = list(_connected(net.edges[Role.OUT], net.edges[Role.IN], len(after)))
    return [net, *groups] if len(groups) > 1 else [net]


def _connected(out: Cities, added: Cities, size: int) -> Iterator[Stage]:
    from scipy.sparse import coo_array, csgraph

    a, b = np.concatenate([out, added]).T
    graph = coo_array((np.ones(len(a)), (a, b)), shape=(size, size))
    labels = csgraph.connected_components(graph.tocsr(), directed=False)[1]
    names = np.unique(labels[a])
    of_out, of_added = (np.searchsorted(names, labels[each[:, 0]]) for each in (out, added))
    for number in range(min(len(names), _MOST_EXCHANGES)):
        edges = {Role.OUT: out[of_out == number], Role.IN: added[of_added == number]}
        yield Stage(
            f" exchange {number + 1}", edges, replacing("One part of that change"), aside=True
        )
    if len(names) > _MOST_EXCHANGES:
        edges = {
            Role.OUT: out[of_out >= _MOST_EXCHANGES],
            Role.IN: added[of_added >= _MOST_EXCHANGES],
        }
        yield Stage(" the others", edges, replacing("The rest of that change"), aside=True)
