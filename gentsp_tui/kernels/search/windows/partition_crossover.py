"""Partition crossover (Whitley, Hains and Howe, 2009): taking the better side of each difference.

The edges in which two tours differ fall into components. Each is an exchange of some
edges for others, and is made if it gains and leaves one tour. The same serves to merge into one
tour the exchanges that several windows have found, each without knowing of the others.

The old edges cut the tour into segments. Cut c has the port 2c on its left and 2c + 1 on its right.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, kernel
from gentsp_tui.kernels.costs import Costs, edge_costs
from gentsp_tui.kernels.tours import after, before
from gentsp_tui.model.arrays import Cities, Flags, Integers, Integers2D
from gentsp_tui.model.solutions.tour import edges_of, positions

_MOST_PAIRS = 200


class Difference(NamedTuple):
    """The edges to remove from a tour, and as many to add."""

    removed: Cities
    added: Cities


class Exchanges(NamedTuple):
    """The components, by difference and then from the greatest gain down."""

    firsts: Integers
    """The first component of each difference, and one beyond the last."""
    gains: Integers
    starts: Integers
    joins: Integers2D
    """The new edges of each component, as pairs of ports."""
    made: Flags
    mates: Integers
    """The port that each port is joined to."""


def difference(old: Cities, new: Cities) -> Difference:
    def missing(tour: Cities, other: Cities) -> Cities:
        edges = edges_of(tour)
        places = positions(other)[edges]
        apart = np.abs(places[:, 0] - places[:, 1])
        return edges.compress((apart != 1) & (apart != len(tour) - 1), axis=0)

    return Difference(missing(old, new), missing(new, old))


def recombine(costs: Costs, tour: Cities, differences: list[Difference]) -> tuple[Cities, Integers]:
    """Give the new tour, and what each difference gained. No two differences may share a node."""
    removed, added = (np.concatenate(edges) for edges in zip(*differences, strict=True))
    if not len(removed):
        return tour, np.zeros(len(differences), np.int64)
    places = positions(tour)[removed]
    low, high = places.min(axis=1), places.max(axis=1)
    cuts = np.where(high - low == 1, low, high)
    order = np.argsort(cuts)
    cuts, removed = cuts[order], removed[order]
    nodes = tour[np.column_stack([cuts, (cuts + 1) % len(tour)]).ravel()]
    ports = np.empty(len(nodes), np.int64)
    ports[np.argsort(added.ravel(), kind="stable")] = np.argsort(nodes, kind="stable")
    joins, labels = ports.reshape(-1, 2), np.arange(len(cuts))
    label_components(joins, labels)

    owners = np.arange(len(differences)).repeat([len(each.added) for each in differences])
    names, component = np.unique(labels[joins[:, 0] >> 1], return_inverse=True)
    gains, owner = np.zeros((2, len(names)), np.int64)
    np.add.at(gains, np.searchsorted(names, labels), edge_costs(costs, removed))
    np.subtract.at(gains, component, edge_costs(costs, added))
    owner[component] = owners
    ranked = np.lexsort((-gains, owner))
    rank = np.argsort(ranked)[component]
    by_rank = np.argsort(rank, kind="stable")
    exchanges = Exchanges(
        firsts=np.searchsorted(owner[ranked], np.arange(len(differences) + 1)),
        gains=gains[ranked],
        starts=np.searchsorted(rank[by_rank], np.arange(len(names) + 1)),
        joins=joins[by_rank],
        made=np.zeros(len(names), np.bool_),
        mates=np.arange(len(nodes)) ^ 1,
    )
    child, gained = np.empty_like(tour), np.zeros(len(differences), np.int64)
    make_exchanges(exchanges, tour, cuts, child)
    np.add.at(gained, owner[ranked], exchanges.gains * exchanges.made)
    return child, gained


@kernel
def label_components(joins: Integers2D, labels: Integers) -> None:
    """Give cuts that new edges link the same label. So each component is an AB-cycle."""
    for join in joins:
        a, b = join[0] >> 1, join[1] >> 1
        while labels[a] != a:
            a = labels[a]
        while labels[b] != b:
            b = labels[b]
        labels[max(a, b)] = min(a, b)
    for cut in range(len(labels)):
        labels[cut] = labels[labels[cut]]


@kernel
def make_exchanges(exchanges: Exchanges, tour: Cities, cuts: Cities, child: Cities) -> None:
    """Apply each difference whole if that loses nothing, then switch any components that gain."""
    gains = exchanges.gains
    for each in range(len(exchanges.firsts) - 1):
        first, stop, total = exchanges.firsts[each], exchanges.firsts[each + 1], 0
        for component in range(first, stop):
            total += gains[component]
            _switch(exchanges, component)
        if total < 0 or not _is_one_tour(exchanges.mates):
            for component in range(first, stop):
                _switch(exchanges, component)
        for _ in range(2):
            for component in range(first, stop):
                _try(exchanges, component, component)
        tried = 0
        for component in range(first, stop):
            for other in range(first, stop):  # One may split the tour, and another mend it.
                if tried < _MOST_PAIRS and other != component:
                    tried += _try(exchanges, component, other)
    _write_tour(exchanges.mates, tour, cuts, child)


@helper
def _try(exchanges: Exchanges, one: int, other: int) -> int:
    """Switch two components if the first gains, the pair gains, and one tour is left.

    Return 1 if the gains made it worth trying, and otherwise 0.
    """
    gains, made = exchanges.gains, exchanges.made
    own = -gains[one] if made[one] else gains[one]
    if own <= 0 or own + (other != one) * (-gains[other] if made[other] else gains[other]) <= 0:
        return 0
    for _ in range(2):
        _switch(exchanges, one)
        if other != one:
            _switch(exchanges, other)
        if _is_one_tour(exchanges.mates):
            break
    return 1


@helper
def _switch(exchanges: Exchanges, component: int) -> None:
    made = exchanges.made[component] = not exchanges.made[component]
    for join in exchanges.joins[exchanges.starts[component] : exchanges.starts[component + 1]]:
        a, b = join[0], join[1]
        exchanges.mates[a], exchanges.mates[b] = (b, a) if made else (a ^ 1, b ^ 1)


@helper
def _is_one_tour(mates: Integers) -> bool:
    port, segments, last = mates[0], 1, len(mates) - 1
    while port != last:
        port = mates[port + 1 if port & 1 else port - 1]
        segments += 1
    return 2 * segments == len(mates)


@helper
def _write_tour(mates: Integers, tour: Cities, cuts: Cities, child: Cities) -> None:
    """Write the child, starting from the segment that goes round the end of the array."""
    size, port, written = len(tour), len(mates) - 1, 0
    while written < size:
        far = (port + 1 if port & 1 else port - 1) % len(mates)
        place, end = (cuts[port >> 1] + (port & 1)) % size, (cuts[far >> 1] + (far & 1)) % size
        while True:
            child[written] = tour[place]
            written += 1
            if place == end:
                break
            place = after(place, size) if port & 1 else before(place, size)
        port = mates[far]
