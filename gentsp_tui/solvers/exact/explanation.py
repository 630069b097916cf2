"""A step of branch and cut, at its first node: each round's violated cut, and the bound it won."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gentsp_tui.kernels.exact.cuts.inequalities import (
    BLOSSOM,
    COMB,
    DOMINO,
    LEAST,
    LOCAL,
    SUBTOUR,
    Cut,
    kind_of,
    measured,
    packed,
)
from gentsp_tui.kernels.exact.cuts.support_graph import EPSILON, graph_of
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.exact.lp.dual_bound import dual_bound
from gentsp_tui.solvers.exact.lp.formulation import Formulation
from gentsp_tui.solvers.exact.lp.relaxation import Relaxation
from gentsp_tui.solvers.exact.subproblem import Outcome, Round, Subproblem
from gentsp_tui.solvers.explaining.captions import say
from gentsp_tui.solvers.explaining.stages import Explanation, Stage, pictured
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph
from gentsp_tui.solvers.workers import Workers

_COMB = (
    "Every tour crosses the borders of this handle ◆ and its {teeth} teeth at least {least} "
    "times in all, but the LP's edges across them add up to only {has:.3g}.",
    "x(δ(H)) + Σ x(δ(T)) = {has:.3g} < 3 × {teeth} + 1",
)
_CUTS = {
    SUBTOUR: (
        "subtour cut",
        "Every tour enters and leaves the group ◆, but the LP's edges across its border add up to "
        "{has:.3g} instead of 2 or more.",
        "x(δ(S)) = {has:.3g} < 2",
    ),
    BLOSSOM: ("blossom", *_COMB),
    COMB: ("comb", *_COMB),
    DOMINO: (
        "domino cut",
        "Each of {teeth} dominoes at the cities ◆ splits the map in three, so a tour has 3 edges "
        "between its parts, and parity asks for one more: {least}. The LP has only {has:.4g}.",
        "Σ a(e) x(e) = {has:.4g} < 3 × {teeth} + 1",
    ),
    LOCAL: (
        "local cut",
        "A weighted count of the edges at the cities ◆ is at least {least} for every tour, but "
        "only {has:.4g} for the LP's solution.",
        "Σ a(e) x(e) = {has:.4g} < {least}",
    ),
}


@dataclass(frozen=True)
class Node:
    """An `Explain` for the work on one subproblem."""

    graph: CandidateGraph
    formulation: Formulation
    picture: Callable[[tuple[Cities, Reals], Cut | None], object]
    before: Subproblem
    outcome: Outcome
    bound: int | None
    cost: int
    open_nodes: int
    """These three are those of the whole search, after the step."""

    def __call__(self, *_: int) -> Explanation:
        rounds, stages = self.outcome.rounds, []
        for previous, each in zip([None, *rounds], rounds, strict=False):
            stages.append(self._solution("LP's bound", each, previous))
            if each.cuts:
                stages.append(self._cut(each))
        picture = self.picture(rounds[-1].support, None) if rounds else None
        if len(self.outcome.open) != 1:
            stages.append(self._ending(picture))
        elif rounds and rounds[-1].cuts and (coming := self._next_round(self.outcome.open[0])):
            stages.append(self._solution("Next step's bound", coming, rounds[-1]))
        caption = say(
            "This step leaves {nodes}: no tour is below {bound:length}, and the best has the "
            "length {best:length}.",
            value="{bound:length}",
            nodes=counted(self.open_nodes, "open node"),
            best=self.graph.instance.length(self.cost),
            bound=self.graph.instance.least
            if self.bound is None
            else self.graph.instance.floor(self.bound),
        )
        stages.append(pictured("Overall bound", picture, caption))
        depth = len(self.before.fixed)
        return Explanation(f"A node at depth {depth}" if depth else "The root node", stages)

    def _next_round(self, left: Subproblem) -> Round | None:
        """Solve the LP as the next step will, for only that shows what the last cuts have won."""
        lp, workers = Relaxation(self.formulation, left.model, left.fixed), Workers(1)
        solution = lp.solve(workers)
        if solution.status != "optimal":
            return None
        used, priced = solution.x > EPSILON, dual_bound(self.formulation, lp, solution, workers)
        return Round((lp.columns[used], solution.x[used]), max(left.bound, priced.total), [])

    def _length(self, total: float) -> float:
        if not math.isfinite(total):
            return max(total, self.graph.instance.least)
        return self.graph.instance.floor(self.formulation.cost_of(int(total)))

    def _solution(self, title: str, solved: Round, previous: Round | None) -> Stage:
        opening, formula, old = "The LP", "", self._length((previous or solved).bound)
        if previous and previous.cuts:
            opening = f"With the {counted(len(previous.cuts), 'cut')} of that round, the LP"
            formula = "won = {bound:length} − {old:length} = {won:length}"
        bound, parts = self._length(solved.bound), int((solved.support[1] < 1 - EPSILON).sum())
        caption = say(
            opening + " uses {parts}, and proves that no tour{where} is below {bound:length}.",
            formula,
            "{bound:length}",
            bound=bound,
            old=old,
            won=bound - old,
            parts=counted(parts, "fractional edge") if parts else "only whole edges",
            where=" of this node" if len(self.before.fixed) else "",
        )
        return pictured(title, self.picture(solved.support, None), caption)

    def _cut(self, solved: Round) -> Stage:
        """Show the cut that the round ranked first."""
        cut, graph = solved.cuts[0], graph_of(self.formulation.size, *solved.support)
        cuts = packed([cut])
        least, (name, sentence, formula) = int(cuts.words[LEAST]), _CUTS[kind_of(cut)]
        has = round(least + measured(graph, cuts).slacks[0], 6) + 0.0
        caption = say(
            sentence, formula, "{has:.3g} < {least}", has=has, least=least, teeth=least // 3
        )
        return pictured(f" {name}", self.picture(solved.support, cut), caption)

    def _ending(self, picture: object) -> Stage:
        if not self.outcome.open:
            caption = say(
                "This node holds no tour below the best, of length {best:length}, so it is closed.",
                value="{best:length}",
                best=self.graph.instance.length(self.cost),
            )
            return pictured("Close the node", picture, caption)
        *ends, kind = self.outcome.open[0].fixed[-1].tolist()
        if kind > 1:
            way = "crosses the border of a group" if kind == 2 else "goes between two groups"
            caption = say(
                f"Cuts gain little now, so the node splits in two, by how often a tour {way} of "
                "cities."
            )
            return pictured("Branch on a group", picture, caption)
        edge = self.graph.outward(self.formulation.order[np.array([ends])])
        caption = say(
            "Cuts gain little now, so the node splits in two: one with the edge {edge:edges} "
            "in the "
            "tour, and one without.",
            edge=edge,
        )
        return pictured("Branch on an edge", picture, caption)._replace(marked=edge[0])
