"""Branch and cut (Padberg and Rinaldi, 1991): the open subproblems, and the pool of cuts."""

import math
from collections import Counter
from copy import copy
from itertools import islice
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.costs import measure_tour
from gentsp_tui.kernels.exact.cuts.inequalities import (
    BLOSSOM,
    COMB,
    DOMINO,
    LOCAL,
    SUBTOUR,
    Cut,
    atoms_of,
    kind_of,
    packed,
)
from gentsp_tui.kernels.random_numbers.splitmix import make_key
from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.model.reduction.instance import Formula
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.base import State
from gentsp_tui.solvers.exact.cut_search import Pool
from gentsp_tui.solvers.exact.explanation import Node
from gentsp_tui.solvers.exact.lp.formulation import Formulation
from gentsp_tui.solvers.exact.lp.relaxation import Model
from gentsp_tui.solvers.exact.lp.stored_models import load_models, save_models
from gentsp_tui.solvers.exact.rounding import Rounding
from gentsp_tui.solvers.exact.subproblem import CuttingPlanes, Outcome, Settings, Subproblem
from gentsp_tui.solvers.search.state import SearchState

MOST_NODES = 10_000
"""With more nodes than this, pricing and the first LP alone take minutes."""

_AT_ONCE = 4
"""A step works on so many subproblems, whatever the number of threads."""
_MOST_OPEN_NODES = 1_000_000
"""Once the open subproblems times their nodes exceed this, the deepest go first to shrink the
tree."""
_POOL_FOR_A_NODE = 4
_FIRST_NEIGHBOURS = 8
_ROUNDED_FROM = 130
"""With fewer nodes, the proof finds any better tour sooner than rounding would."""
_CLUSTERED_FROM = 260
"""With more nodes, the first LP has the subtour cuts of the clusters, which saves many rounds."""
_KINDS = {
    SUBTOUR: "subtour_cuts",
    BLOSSOM: "blossoms",
    COMB: "combs",
    LOCAL: "local_cuts",
    DOMINO: "domino_cuts",
}


class LpSolution(NamedTuple):
    """The LP's solution in cities, for the map. A path's depot is the city beyond the last."""

    edges: Cities
    values: Reals
    cut: tuple[Cities, ...]
    """The sets of the latest cut: its subtour or handle, then its teeth. Any other cut has one
    set."""


class BranchAndCut:
    """The search tree. It tells the `SearchState` of each better tour and each higher bound."""

    def __init__(self, search: SearchState, saved: State | None = None) -> None:
        self._search = search
        self._formulation = Formulation(search.graph, saved["order"] if saved else search.tour)
        self.open: list[Subproblem] = []
        self._pool: dict[Cut, None] = {}
        """The cuts that have been of use, with the most recently useful last."""
        self.counts: Counter[str] = Counter(saved["counts"] if saved else {})
        self._support: tuple[Cities, Reals] | None = None
        self._latest: Cut | None = None
        if saved:
            self._restore(saved)
        elif not self._formulation.contradictory:
            columns = self._formulation.first_columns(search.neighbours(_FIRST_NEIGHBOURS, 4))
            cuts = (
                tuple(self._formulation.clusters.isolated[0])
                if search.graph.size > _CLUSTERED_FROM
                else ()
            )
            model = Model(columns, cuts, np.zeros(len(cuts), np.int8))
            self.open.append(Subproblem(-math.inf, np.empty((0, 3), np.int32), model))

    def step(self, settings: Settings, seconds: float) -> float:
        """Work on a few subproblems, each for about `seconds`. Return the nominal time spent."""
        search, formulation, workers = self._search, self._formulation, self._search.graph.workers
        cutoff, key = formulation.cutoff(search.cost), search.key
        formulation.favour(search.tour)
        waiting = [each for each in self.open if each.bound < cutoff]
        crowded = len(waiting) * formulation.size > _MOST_OPEN_NODES
        waiting.sort(
            key=lambda each: (-len(each.fixed) if crowded else 0, each.bound, -len(each.fixed))
        )
        pool = Pool(cuts := list(self._pool), packed(cuts))

        def work(index: int) -> Outcome:
            planes = CuttingPlanes(formulation, waiting[index], cutoff, pool, settings, workers)
            return planes.work(make_key((key,), index), seconds)

        outcomes = workers.map(work, range(min(_AT_ONCE, len(waiting))))
        rounding = self._round(outcomes) if seconds and formulation.size > _ROUNDED_FROM else 0.0
        self.open = waiting[_AT_ONCE:]
        self._absorb(outcomes)
        if search.context.watched and outcomes:
            search.explain = Node(
                search.graph,
                copy(formulation),
                self._picture_of,
                waiting[0],
                outcomes[0],
                bound=search.bound,
                cost=search.cost,
                open_nodes=len(self.open),
            )
        spent = [outcome.seconds for outcome in outcomes]
        return max([sum(spent) / 2, *spent]) + rounding

    def picture(self) -> LpSolution | None:
        return self._picture_of(self._support, self._latest) if self._support else None

    def _picture_of(self, support: tuple[Cities, Reals], cut: Cut | None) -> LpSolution:
        graph, (edges, values) = self._search.graph, support
        cities = graph.outward(self._formulation.order)
        if graph.instance.formula is Formula.DIRECTED:
            cities = cities % (graph.size // 2)
        sets = _sets_of(cut, graph.size) if cut else []
        return LpSolution(cities[edges], values, tuple(np.unique(cities[each]) for each in sets))

    def _round(self, outcomes: list[Outcome]) -> float:
        """Make tours of the latest solutions, and return the nominal seconds."""
        search, rounding = self._search, Rounding(self._search, self._formulation.order)
        supports = [each.support for outcome in outcomes for each in outcome.rounds[-2:]][:_AT_ONCE]
        rounded = search.graph.workers.map(lambda each: rounding.tour(*each, search.key), supports)
        for tour, _ in rounded:
            rounding.offer(tour)
        return sum(seconds for _, seconds in rounded) / 2

    def _absorb(self, outcomes: list[Outcome]) -> None:
        search, formulation = self._search, self._formulation
        kinds = Counter(_KINDS[kind_of(cut)] for outcome in outcomes for cut in outcome.added)
        for outcome in reversed(outcomes):
            self.open += outcome.open
            self.counts["nodes"] += len(outcome.open) != 1
            self._support = outcome.rounds[-1].support if outcome.rounds else self._support
            self._latest = outcome.added[0] if outcome.added else self._latest
            for cut in dict.fromkeys(outcome.useful):
                self._pool[cut] = self._pool.pop(cut, None)
            if outcome.tour is not None:
                tour = formulation.order[outcome.tour]
                search.offer(tour, measure_tour(search.graph.costs, tour))
        excess = len(self._pool) - _POOL_FOR_A_NODE * formulation.size
        for cut in list(islice(self._pool, max(excess, 0))):
            del self._pool[cut]
        cutoff = formulation.cutoff(search.cost)
        self.open = [each for each in self.open if each.bound < cutoff]
        lowest = min((each.bound for each in self.open), default=math.inf)
        if lowest > -math.inf:
            search.raise_bound(formulation.cost_of(int(lowest)) if self.open else search.cost)
        self.counts += kinds
        news = ", ".join(
            counted(count, kind[:-1].replace("_", " ")) for kind, count in sorted(kinds.items())
        )
        search.say(f"{news or 'No cut'} · {counted(len(self.open), 'open node')}", "step")

    def save(self) -> State:
        return {
            "order": self._formulation.order,
            "counts": dict(self.counts),
            "support": self._support and dict(zip(("edges", "values"), self._support, strict=True)),
            "pooled": len(self._pool),
            "bounds": [_finite_or_none(each.bound) for each in self.open],
            "recent": [each.recent for each in self.open],
            "branch_gains": [_finite_or_none(each.branch_gain) for each in self.open],
            **save_models([(each.model, each.fixed) for each in self.open], self._pool),
        }

    def _restore(self, saved: State) -> None:
        if support := saved["support"]:
            self._support = support["edges"], support["values"]
        models, cuts = load_models(saved, self._formulation.size)
        self._pool = dict.fromkeys(cuts[: saved["pooled"]])
        gains = saved.get("branch_gains", [None] * len(models))  # Formats 1 to 6 have none.
        for (model, fixed), bound, recent, gain in zip(
            models, saved["bounds"], saved["recent"], gains, strict=True
        ):
            known = -math.inf if bound is None else bound
            self.open.append(Subproblem(known, fixed, model, tuple(recent), gain or math.inf))


def _finite_or_none(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _sets_of(cut: Cut, size: int) -> list[Integers]:
    atoms = atoms_of(cut, size)
    if kind_of(cut) > COMB:
        return [np.flatnonzero(atoms)]
    teeth = (np.flatnonzero(atoms >> 1 == tooth) for tooth in range(1, atoms.max() // 2 + 1))
    return [np.flatnonzero(atoms & 1), *teeth]
