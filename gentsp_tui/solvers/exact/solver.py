"""The solver `exact`."""

from dataclasses import replace

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.instance import Formula
from gentsp_tui.solvers.base import Progress, Solver, State
from gentsp_tui.solvers.exact.branch_and_cut import MOST_NODES
from gentsp_tui.solvers.exact.cut_search import Family
from gentsp_tui.solvers.exact.proof import Proof
from gentsp_tui.solvers.exact.quick_proof import quick_proof
from gentsp_tui.solvers.exact.subproblem import Settings
from gentsp_tui.solvers.parameters import Parameters, parameter
from gentsp_tui.solvers.search.portfolio import Portfolio
from gentsp_tui.solvers.search.state import SearchState

_ENDLESS_EFFORT = 10**9
_USUAL = Settings()


class ExactParameters(Parameters):
    cuts: Family = parameter(
        _USUAL.family,
        "Cuts",
        "The strongest kind to look for. With weaker ones, the proof needs far more branching.",
    )
    candidates: int = parameter(
        _USUAL.candidates,
        "Branch candidates",
        "How many fractional edges to try out before branching on the best.",
        ge=1,
        le=100,
    )
    search_share: float = parameter(
        0.15,
        "Search share",
        "The share of the time for improving the tour by lk and eax. 0 leaves it to the proof.",
        ge=0,
        le=0.9,
    )


class Exact(Solver[ExactParameters]):
    title = "Branch and cut"
    family = "The shortest tours"
    summary = (
        "Proves a tour optimal: a few hundred cities in a second or two, a thousand in ten or so. "
        "Stopped sooner, it gives its best tour and a close lower bound."
        "\n\nIt starts from the tour of auto, and then solves an easier problem, a linear program "
        "(LP), in which each edge may be used in part, from 0 to 1, and each city has edges that "
        "add up to 2. No tour can be shorter than that solution, so it is a lower bound. On the "
        "map its whole edges are solid, and its fractional ones dotted."
        "\n\nA cut is a rule that every tour obeys and this solution breaks. A subtour cut says "
        "that at least two edges leave a group of cities. A comb says the like of a handle and an "
        "odd number of teeth that cross it; in a blossom each tooth is one edge. A local cut is "
        "made to measure, by comparing the solution with all the ways through a few cities. A "
        "domino cut is like a comb whose teeth may overlap. The map marks the latest cut: ◆ in the "
        "group or handle, ◇ in the rest of the teeth. Each round of cuts raises the bound."
        "\n\nWhen cuts gain little, it branches: one node of the search has a fractional edge in "
        "the tour, and the other has it out. A node whose bound reaches the best tour is closed. "
        "When no node is open, the tour is proven optimal."
    )
    takes_asymmetric = keeps_duplicates_together = takes_fine_costs = starts_from_a_tour = True
    step_name = "step"
    presets = {"default": ExactParameters()}

    @classmethod
    def refusal(cls, problem: Problem) -> str | None:
        most = MOST_NODES // (2 if problem.asymmetric else 1)
        return f"is of no use beyond {most:,} cities" if problem.size > most else None

    def start(self) -> Progress:
        usual = self.parameters.cuts == _USUAL.family and self.parameters.search_share > 0
        proven = quick_proof(self.instance) if usual else None
        return proven if proven and not self.context.watched else self._prepare(None, proven)

    def step(self) -> Progress:
        search, proof, share = self._search, self._proof, self.parameters.search_share
        searched = search.budget.charged - proof.seconds - proof.dived
        if share and proof.wants_kicks:
            self._portfolio.kick()
        elif share and proof.wants_a_dive(share):
            proof.dive()
        elif share and proof.wants_a_merge:
            proof.merge()
        elif share and (not proof.has_a_start or searched < share * proof.seconds):
            self._portfolio.step()
        else:
            search.charge(proof.step(Settings(self.parameters.cuts, self.parameters.candidates)))
        return search.progress(**proof.parts())

    def save(self) -> State:
        return {
            "search": self._search.save(),
            **self._portfolio.save(),
            "proof": self._proof.save(),
        }

    def restore(self, state: State) -> Progress:
        return self._prepare(state)

    def _prepare(self, saved: State | None, proven: Progress | None = None) -> Progress:
        # It plans by nominal time alone, so a time limit only cuts the same run short.
        context = replace(self.context, time_limit=None)
        paired = self.instance.formula is Formula.DIRECTED  # Then the ascent gives a fine start.
        self._search = SearchState(context, paired, saved and saved["search"])
        self._search.take_tour_of(proven)
        self._search.budget.effort = _ENDLESS_EFFORT
        self._portfolio = Portfolio(self._search, saved)
        self._proof = Proof(self._search, self._portfolio, saved and saved["proof"])
        return self._search.progress(**self._proof.parts())
