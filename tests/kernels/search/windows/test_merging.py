import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.costs import measure_tour
from gentsp_tui.kernels.search.windows.partition_crossover import difference, recombine
from gentsp_tui.kernels.search.windows.patching import merged
from tests.support import edges, graph_of, is_tour, random_problem


def reversed_between(tour, *ranges):
    tour = tour.copy()
    for first, stop in ranges:
        tour[first:stop] = tour[first:stop][::-1]
    return tour


@given(st.integers(5, 60), st.integers(0, 9999), st.integers(0, 8))
def test_the_child_is_of_its_parents_edges_and_no_longer_than_either(size, seed, moves):
    random, costs = np.random.default_rng(seed), graph_of(random_problem(size, seed)).costs
    one = random.permutation(size).astype(np.int32)
    other = reversed_between(one, *np.sort(random.integers(size + 1, size=(moves, 2))))
    child, gains = recombine(costs, one, [difference(one, other)])
    lengths = [measure_tour(costs, tour) for tour in (child, one, other)]
    assert is_tour(child, size)
    assert edges(child) <= edges(one) | edges(other)
    assert lengths[0] == lengths[1] - gains.sum() == min(lengths)


@given(st.integers(0, 9999))
def test_each_separate_difference_takes_its_better_side(seed):
    costs, one = graph_of(random_problem(40, seed)).costs, np.arange(40, dtype=np.int32)
    one = np.random.default_rng(seed).permutation(one)
    moves = [(2, 8), (12, 19), (25, 33)]
    child, _ = recombine(costs, one, [difference(one, reversed_between(one, *moves))])
    gains = [
        measure_tour(costs, one) - measure_tour(costs, reversed_between(one, m)) for m in moves
    ]
    assert measure_tour(costs, child) == measure_tour(costs, one) - sum(max(g, 0) for g in gains)


def test_exchanges_that_together_leave_subtours_are_patched():
    """Of two reversals that overlap, each leaves a tour, but their edges together do not."""
    patched = 0
    for seed in range(200):
        graph = graph_of(random_problem(40, seed))
        tour = np.random.default_rng(seed).permutation(40).astype(np.int32)
        others = [reversed_between(tour, move) for move in ((3, 20), (10, 30))]
        differences = [difference(tour, other) for other in others]
        child, gain = merged(graph.costs, graph.proposed, tour, differences)
        length, *alone = (measure_tour(graph.costs, each) for each in (tour, *others))
        assert is_tour(child, 40)
        assert measure_tour(graph.costs, child) == length - gain <= min(length, *alone)
        patched += not edges(child) <= edges(tour).union(*map(edges, others))
    assert patched > 10
