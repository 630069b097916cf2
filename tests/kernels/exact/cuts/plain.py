"""Solutions to separate, and cuts read without the kernels' help."""

from functools import cache

import numpy as np

from gentsp_tui.kernels.exact.cuts import separation
from gentsp_tui.kernels.exact.cuts.inequalities import DOMINO, LOCAL, packed
from gentsp_tui.kernels.exact.cuts.shrinking import ALWAYS, Shrinking
from gentsp_tui.kernels.exact.cuts.support_graph import graph_of
from gentsp_tui.solvers.exact.attempts import Attempt, Separator
from gentsp_tui.solvers.workers import Workers

METHODS = {
    separation.SUBTOURS: Shrinking(ALWAYS),
    separation.BLOSSOMS: Shrinking(safely=False),
}


def degree_two(size, random):
    """Each node has edges that add up to 2: a mean of sets of loops that share many edges."""
    x, shares, order = np.zeros((size, size)), random.dirichlet(np.ones(3) * 3), np.arange(size)
    for share in shares:
        for _ in range(1 + size // 8):
            a, b = np.sort(random.integers(size, size=2))
            order[a:b] = order[a:b][::-1].copy()
        for loop in np.split(order, [random.integers(3, size - 2)] * (random.random() < 0.6)):
            x[loop, np.roll(loop, 1)] += share
    return x + x.T


def half_whole(size, random):
    """Odd loops of halves, and a matching of whole edges."""
    x, size = np.zeros((size, size)), size - size % 2
    order = random.permutation(size)
    for loop in np.split(order, [3 + 2 * random.integers((size - 4) // 2)]):
        x[loop, np.roll(loop, 1)] += 0.5
    x[tuple(random.permutation(size).reshape(2, -1))] += 1.0
    return np.minimum(x + x.T, 1.0)


def support_of(x):
    edges = np.argwhere(np.triu(x) > 0).astype(np.int32)
    return graph_of(len(x), edges, x[tuple(edges.T)])


def separator_of(x):
    return Separator(support_of(x), lambda: np.arange(len(x)) % 9.0, Workers(1))


def found(x, method=None, shrinking=None, near=(), chunk=0, slack=0.0):
    attempt = Attempt(method, [shrinking or METHODS.get(method, Shrinking())], chunk, slack)
    return separator_of(x).make(attempt, 7, packed(near))


def dominoes_of(cut):
    """Each atom's part in each domino, and its parity."""
    _, count, least = np.frombuffer(cut, np.int16)[:3].tolist()
    labels = np.frombuffer(cut, "<i8", count, offset=6)
    return labels[:, None] >> 2 * np.arange(least // 3) & 3, labels >> 62


def parts_of(cut, size):
    """Each node's atom, the atoms' table, and the right side."""
    kind, count, least, *words = np.frombuffer(cut, np.int16).tolist()
    atoms, numbers = np.zeros(size, int), np.arange(count)
    if kind == DOMINO:
        (parts, parity), words = dominoes_of(cut), words[4 * count :]
        table = (parts[:, None] != parts).sum(axis=2)
        table += (table + parity[:, None] + parity) % 2
    elif kind >= LOCAL:
        table, words = np.reshape(words[: count**2], (count, count)), words[count**2 :]
    else:
        sets = [numbers % 2 == 1, *(numbers // 2 == tooth for tooth in range(1, count // 2))]
        table = sum((each[:, None] != each).astype(int) for each in sets)
    for atom, first, stop in np.reshape(words, (-1, 3)).astype(int):
        atoms[first:stop] = atom
    return atoms, table, least


def coefficients(cut, size):
    """Of all the edges, with the right side."""
    atoms, table, least = parts_of(cut, size)
    return table[np.ix_(atoms, atoms)], least


def slack(x, cut):
    table, least = coefficients(cut, len(x))
    return (table * x).sum() / 2 - least


def shortest_tour(table):
    """By dynamic programming over all the tours."""
    size = len(table) - 1
    paths = np.full((1 << size, size), 10**6)
    paths[1 << np.arange(size), np.arange(size)] = table[size, :size]
    sets = np.arange(1 << size)
    counts = sum(sets >> node & 1 for node in range(size))
    for count in range(2, size + 1):
        for last in range(size):
            own = sets[(counts == count) & (sets >> last & 1 == 1)]
            paths[own, last] = (paths[own ^ 1 << last] + table[:size, last]).min(axis=1)
    return (paths[-1] + table[:size, size]).min()


@cache
def cuts_of_each_kind(size):
    """Ten subtour cuts, ten combs, ten local cuts and ten domino-parity cuts."""
    random, kinds = np.random.default_rng(0), [{}, {}, {}, {}]
    while min(map(len, kinds)) < 10:
        x = degree_two(size, random)
        cuts = found(x, separation.SUBTOURS), found(x, separation.COMBS), found(x, chunk=12)
        cuts = *cuts, found(x, slack=0.6)
        for known, new in zip(kinds, cuts, strict=True):
            known |= dict.fromkeys(new[:2])
    return tuple(cut for known in kinds for cut in list(known)[:10])
