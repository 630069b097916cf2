import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui import Problem
from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
from gentsp_tui.kernels.geometry.neighbours import nearest_points
from gentsp_tui.solvers.workers import Workers
from tests.support import costs_of


@given(st.integers(2, 120), st.sampled_from([2, 6, 1000]), st.integers(0, 10**6))
def test_the_nearest_points_overall_and_by_quadrant(size, side, seed):
    points = np.random.default_rng(seed).integers(side, size=(size, 2)) * [3, 1]
    points[0] = [10 * side, 0]  # The wider axis is the first.
    costs, nodes = costs_of(Problem.from_points(points, "euc_2d")), np.arange(size, dtype=np.int32)
    costs = costs._replace(formula=0)
    for node, row in enumerate(nearest_points(costs, nodes, 5, 2, Workers(1))):
        dx, dy = (points - points[node]).T
        squares = dx**2 + dy**2
        regions = [
            nodes != node,
            (dx > 0) & (dy >= 0),
            (dx <= 0) & (dy > 0),
            (dx < 0) & (dy <= 0),
            (dx >= 0) & (dy < 0),
        ]
        for region, found in zip(regions, np.split(row, [5, 7, 9, 11]), strict=True):
            assert region[found[found >= 0]].all()
            assert squares[found[found >= 0]].tolist() == sorted(squares[region])[: len(found)]


def test_an_outlier_does_not_spoil_the_curve():
    points = np.random.default_rng(0).random((5000, 2))
    order = hilbert_order(np.vstack([points, [1e12, 1e12]]))
    along = points[order[order < 5000]]
    assert np.hypot(*np.diff(along, axis=0).T).sum() < 1.1 * 5000**0.5
