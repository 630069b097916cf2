"""The planar dual against NetworkX, and dominoes and their cuts against all that there are."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui.kernels.exact.cuts import separation
from gentsp_tui.kernels.exact.cuts.dominoes.faces import ONE
from gentsp_tui.kernels.exact.cuts.dominoes.flows import DOMINOES, SLACK, find_dominoes, make_flows
from gentsp_tui.kernels.exact.cuts.dominoes.separation import draw_dual, make_domino_scratch
from gentsp_tui.kernels.exact.cuts.shrinking import Shrinking
from tests.kernels.exact.cuts.plain import found, slack, support_of
from tests.support import NOT_CANCELLED

WHOLE = Shrinking(safely=False)


def dual_of(x):
    graph = support_of(x)
    sizes = len(x), len(graph.heads)
    scratch, own = separation.make_scratch(*sizes), make_domino_scratch(*sizes)
    separation.shrink_support(graph, WHOLE, np.zeros(len(x), bool), 0, scratch)
    draw_dual(scratch, own, NOT_CANCELLED)
    return graph, own.faces


@given(st.integers(3, 40), st.floats(0.9, 3), st.integers(0, 10**6))
def test_the_edges_kept_are_drawn_without_crossings_and_no_other_would_fit(size, density, seed):
    x = np.triu(nx.to_numpy_array(nx.gnm_random_graph(size, int(density * size), seed)))
    graph, faces = dual_of(x * np.random.default_rng(seed).uniform(0.1, 1, x.shape))
    arcs = np.column_stack([np.arange(size).repeat(np.diff(graph.starts)), graph.heads])
    is_kept = faces.across[: len(arcs)] >= 0
    kept = nx.Graph(arcs[is_kept].tolist())
    eulers = len(kept) - kept.number_of_edges() + faces.size[0]
    assert eulers == 2 * nx.number_connected_components(kept)
    for edge in arcs[~is_kept].tolist():
        assert not nx.is_planar(nx.Graph([*kept.edges, edge]))


def prism(teeth, seed):
    """Two rings with spokes between them: a mean of the halves round the rings and of two tours."""
    ring, x = np.arange(teeth), np.zeros((2 * teeth, 2 * teeth))
    halves, *shares = np.random.default_rng(seed).dirichlet([8 * teeth, 1, 1])
    for each in (ring, ring + teeth):
        x[each, np.roll(each, 1)] += halves / 2
    x[ring, ring + teeth] += halves
    for turn, share in enumerate(shares):
        tour = np.append(np.roll(ring, turn), np.roll(ring, turn)[::-1] + teeth)
        x[tour, np.roll(tour, 1)] += share
    return x + x.T


@pytest.mark.parametrize("seed", range(5))
def test_the_dominoes_are_the_lightest_flows_of_three_between_two_faces(seed):
    graph, faces = dual_of(prism(7, seed))
    flows, dual = make_flows(len(graph.heads)), nx.MultiDiGraph()
    find_dominoes(faces, 0, 1, 0.9, flows, NOT_CANCELLED)
    for face in range(faces.size[0]):
        for arc in range(faces.starts[face], faces.starts[face + 1]):
            dual.add_edge(face, int(faces.heads[arc]), weight=int(faces.weights[arc]), capacity=1)
    expected = {}
    for sink, source in itertools.combinations(range(faces.size[0]), 2):
        nx.set_node_attributes(dual, {**dict.fromkeys(dual, 0), source: -3, sink: 3}, "demand")
        expected[source, sink] = nx.min_cost_flow_cost(dual) / ONE - 3
    rows = flows.found.rows[: flows.tally[DOMINOES]].tolist()
    light = {pair: weight for pair, weight in expected.items() if weight < 0.9}
    assert {(row[0], row[1]): row[SLACK] / ONE for row in rows} == pytest.approx(light, abs=1e-4)
    assert len(light) >= 7


@pytest.mark.parametrize("teeth", [3, 5, 9, 17, 31])
def test_the_blossom_of_an_odd_prism_is_matched(teeth):
    x = prism(teeth, teeth)
    of_the_blossom = x[:teeth, teeth:].sum() + (4 - 2 * x.diagonal(teeth)).sum() - (3 * teeth + 1)
    slacks = [slack(x, cut) for cut in found(x, shrinking=WHOLE, slack=0.9)]
    assert min(slacks) - 1e-6 <= of_the_blossom < -0.1
