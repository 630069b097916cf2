"""The report's algorithms as a first transcription would have them, to measure against."""

import numpy as np
from numba import njit


@njit
def recombine(mother, father):
    """Edge recombination with four edges for each city, as the notes on the report advise."""
    n = len(mother)
    adjacent, degree = np.empty((n, 4), np.int64), np.zeros(n, np.int64)
    for tour in (mother, father):
        for place in range(n):
            a, b = tour[place - 1], tour[place]
            if b not in adjacent[a, : degree[a]]:
                adjacent[a, degree[a]], adjacent[b, degree[b]] = b, a
                degree[a] += 1
                degree[b] += 1
    active, taken = degree.copy(), np.zeros(n, np.bool_)
    child, city = np.empty(n, np.int64), 0
    for place in range(n):
        child[place], taken[city] = city, True
        chosen, fewest, ties = -1, 99, 0
        for other in adjacent[city, : degree[city]]:
            active[other] -= 1
            rank = active[other] if active[other] else 9
            if not taken[other] and rank <= fewest:
                ties = ties + 1 if rank == fewest else 1
                fewest = rank
                if np.random.randint(ties) == 0:
                    chosen = other
        if chosen < 0 and place < n - 1:
            free = np.flatnonzero(~taken)
            chosen = free[np.random.randint(len(free))]
        city = chosen
    return child


@njit
def first_two_opt_move(d, tour):
    n = len(tour)
    for i in range(n - 2):
        a, b = tour[i], tour[i + 1]
        for j in range(i + 2, n if i else n - 1):
            c, e = tour[j], tour[j + 1 if j + 1 < n else 0]
            if d[a, c] + d[b, e] < d[a, b] + d[c, e]:
                tour[i + 1 : j + 1] = tour[i + 1 : j + 1][::-1].copy()
                return True
    return False


@njit
def generation(d, parents):
    """Of the preset `report-large`, on one island that is sorted by length."""
    size = len(parents)
    ranks = np.cumsum(np.linspace(1.5, 0.5, size))
    pool = np.minimum(np.searchsorted(ranks, np.random.random() + np.arange(size)), size - 1)
    children, lengths = np.empty_like(parents), np.zeros(size)
    for index in range(size):
        child = parents[pool[np.random.randint(size)]].copy()
        if np.random.random() >= 0.1:
            child = recombine(child, parents[pool[np.random.randint(size)]])
        if np.random.random() < 0.5:
            for _ in range(50):
                if not first_two_opt_move(d, child):
                    break
        children[index] = child
        for place in range(len(child)):
            lengths[index] += d[child[place - 1], child[place]]
    return children[np.argsort(lengths)]


def elastic_iterations(cities, ring, ks, alpha=0.2, beta=2.0):
    """Dense NumPy, with the weights of every city on every ring point."""
    for k in ks:
        squares = (cities[:, :1] - ring[:, 0]) ** 2 + (cities[:, 1:] - ring[:, 1]) ** 2
        weights = np.exp((squares.min(axis=1, keepdims=True) - squares) / (2 * k * k))
        weights /= weights.sum(axis=1, keepdims=True)
        pull = weights.T @ cities - weights.sum(axis=0)[:, None] * ring
        tension = np.roll(ring, 1, axis=0) - 2 * ring + np.roll(ring, -1, axis=0)
        ring = ring + alpha * pull + beta * k * tension
    return ring
