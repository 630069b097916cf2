import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import linkage
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

from gentsp_tui.kernels.search.bounds.cluster_penalties import find_clusters


@given(st.integers(3, 40), st.integers(0, 999))
def test_the_clusters_are_those_of_single_linkage(count, seed):
    distances = pdist(np.random.default_rng(seed).standard_cauchy((count, 2)) * 3)
    parts, expected = [({node}, 0.0) for node in range(count)], {}
    for a, b, height, _ in linkage(distances, "single"):
        merged = parts[int(a)], parts[int(b)]
        expected |= {frozenset(nodes): height - low for nodes, low in merged if height - low > 2}
        parts.append((merged[0][0] | merged[1][0], height))

    tree = minimum_spanning_tree(squareform(distances)).tocoo()
    clusters = find_clusters(np.column_stack([tree.row, tree.col]), tree.data)
    members = [set(np.flatnonzero(clusters.smallest == each)) for each in range(len(clusters.moat))]
    for cluster, parent in enumerate(clusters.parent[:-1]):
        members[parent] |= members[cluster]
    assert members.pop() == set(range(count + 1))
    assert dict(zip(map(frozenset, members), clusters.moat, strict=False)) == expected
