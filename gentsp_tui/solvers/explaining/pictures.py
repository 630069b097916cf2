"""What the map shows of a solver in place of its best tour."""

from typing import NamedTuple

from gentsp_tui.model.arrays import Cities, Reals


class WeightedEdges(NamedTuple):
    title: str
    edges: Cities
    weights: Reals
    """Each edge's weight, from 0 to 1. The heavier an edge, the more solid its line."""
