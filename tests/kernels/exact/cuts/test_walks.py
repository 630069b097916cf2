"""The diagram of a chunk's walks, against all tours under shortest paths."""

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from gentsp_tui.kernels.exact.cuts.local.chunk import make_chunk
from gentsp_tui.kernels.exact.cuts.local.walks import make_diagram
from tests.kernels.compiled import cheapest_through
from tests.kernels.exact.cuts.plain import degree_two, shortest_tour, support_of


@given(st.integers(3, 11), st.integers(0, 10**6))
def test_the_cheapest_walk_is_the_shortest_tour_by_shortest_paths(count, seed):
    random = np.random.default_rng(seed)
    x, chunk, walk = degree_two(16, random), make_chunk(16), np.zeros(96)
    nodes, costs = (
        random.permutation(16)[:count].astype(np.int32),
        random.integers(9, size=96) * 1.0,
    )
    edges = cheapest_through(support_of(x), nodes, chunk, make_diagram(10**5, 96), costs, walk)
    assume(edges)  # A chunk that is too large has none.
    lengths, (a, b) = np.full((count + 1, count + 1), np.inf), chunk.ends[:edges].T
    lengths[a, b] = lengths[b, a] = costs[:edges]
    table = shortest_path(csgraph_from_dense(lengths, null_value=np.inf))
    inner = x[np.ix_(nodes, nodes)]
    assert edges == np.count_nonzero(inner) // 2 + np.count_nonzero(inner.sum(axis=1) < 1.9999)
    assert costs @ walk == shortest_tour(table.astype(int))
    assert not (np.bincount([*a, *b], np.tile(walk[:edges], 2)) % 2).any()
