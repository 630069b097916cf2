"""The stages of a step, as sets of the instance's edges."""

from collections.abc import Callable, Mapping
from enum import Enum
from typing import NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.solutions.tour import edge_keys, edges_of, has_edges
from gentsp_tui.solvers.explaining.captions import Caption


class Role(Enum):
    KEPT = "kept"
    SHARED = "from both"
    FROM_A = "from A"
    FROM_B = "from B"
    NEITHER = "neither"
    OUT = "out"
    IN = "in"


class Stage(NamedTuple):
    """One stage of a step. If it has `KEPT` edges it stands alone, and otherwise it changes the
    last.
    """

    title: str
    edges: Mapping[Role, Cities]
    """The edges in each role, as rows of two nodes."""
    caption: Caption
    aside: bool = False
    """Whether it is only shown, and the next stage goes on from the one before."""
    node: int | None = None
    """The node that the stage is about."""
    marked: Cities | None = None
    """Other nodes to point out."""
    picture: object = None
    """The map shows this in place of the edges."""


class Explanation(NamedTuple):
    title: str
    stages: list[Stage]
    rank: int | None = None
    """The rank of the individual that the explanation is about, or the node that it follows."""
    of_cities: bool = False
    """Whether its edges join the user's cities already, and not the instance's nodes."""


Explain: TypeAlias = Callable[[int, int], Explanation]
"""A function that explains the individual of a given island and rank. A solver without populations
ignores both, and the rank -1 asks for a telling example. Any thread may call it at any time, since
it shares nothing with the solver that can change."""


def whole(title: str, tour: Cities, caption: Caption, *, aside: bool = False) -> Stage:
    return Stage(title, {Role.KEPT: edges_of(tour)}, caption, aside)


def pictured(title: str, picture: object, caption: Caption, node: int | None = None) -> Stage:
    return Stage(title, {}, caption, aside=True, node=node, picture=picture)


def change(title: str, before: Cities, after: Cities, caption: Caption) -> Stage:
    """Make the stage from one tour to another, either of which may lack some of the nodes."""
    old, new = edges_of(before), edges_of(after)
    edges = {Role.OUT: old[~has_edges(after, old)], Role.IN: new[~has_edges(before, new)]}
    return Stage(title, edges, caption)


def overview(title: str, before: Cities, after: Cities, caption: Caption) -> Stage:
    """Show a whole change as an aside, before the stages that go through it."""
    new = edges_of(after)
    kept = new[has_edges(before, new)]
    return Stage(
        title, {Role.KEPT: kept, **change(title, before, after, caption).edges}, caption, aside=True
    )


def changed_legs(old: Cities, new: Cities, directed: bool) -> dict[Role, Cities]:
    """Sort legs into kept, removed and added. The two sets need not be tours."""
    before, after = (edge_keys(legs if directed else np.sort(legs, axis=1)) for legs in (old, new))
    stays = np.isin(after, before)
    return {Role.KEPT: new[stays], Role.OUT: old[~np.isin(before, after)], Role.IN: new[~stays]}


def as_edges(*pairs: tuple[int, int]) -> Cities:
    return np.array(pairs, np.int32).reshape(-1, 2)
