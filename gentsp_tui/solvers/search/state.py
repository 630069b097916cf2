"""What `lk`, `eax`, `auto` and `exact` share: candidates, a budget, a best tour and a bound."""

from functools import partial
from typing import Any

import numpy as np

from gentsp_tui.kernels.costs import measure_tour
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.random_numbers.splitmix import make_key
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.randomness.seeds import seed_numbers
from gentsp_tui.model.text import format_length
from gentsp_tui.solvers.base import (
    OPTIMAL,
    Context,
    Ending,
    Event,
    EventKind,
    OneTree,
    Progress,
    State,
)
from gentsp_tui.solvers.explaining.stages import Explain
from gentsp_tui.solvers.parameters import parameter
from gentsp_tui.solvers.search.bounds.assignment import relax
from gentsp_tui.solvers.search.bounds.explanation import explain_bound
from gentsp_tui.solvers.search.bounds.held_karp import HeldKarp
from gentsp_tui.solvers.search.budget import Budget, TimeEstimates
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph

FINISHED = Ending("effort", "finished")

_USUAL_SHARE, _MOST_SHARE = 0.05, 0.13
"""The bound usually gets the first share of the budget, and never more than the second."""
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 100, 1000
_LARGE, _FEWEST_IF_LARGE = 10_000, 16
"""Beyond so many points, a rough bound is better than none. Its π then rank no candidates."""


def effort_parameter() -> Any:
    return parameter(
        1.0,
        "Effort",
        "How long to go on if there is no time limit. 1 is seconds for a small problem and under "
        "a minute for a large one; 10 is ten times that.",
        ge=0.001,
        le=10**6,
    )


def bound_parameter() -> Any:
    return parameter(
        True,
        "Lower bound",
        "Work out a length that no tour can beat, or a proof, if there is time to spare.",
        live=False,
    )


class SearchState:
    """The shared state. Its tours are in the graph's numbering. Each step calls `charge` once."""

    def __init__(self, context: Context, wants_bound: bool, saved: State | None = None) -> None:
        self.context = context
        self.graph = graph = CandidateGraph(
            context.instance, context.workers, saved["order"] if saved else None
        )
        self.budget = Budget(graph.size, context.time_limit)
        self.estimates = TimeEstimates(graph.costs)
        self.bound: int | None = None
        self._ranked: Cities | None = None
        self._one_tree: OneTree | None = None
        self._turn, self._ascended = 0, False
        if saved:
            self.tour: Cities = saved["tour"]
            self.bound, self._ranked = saved["bound"], saved["ranked"]
            self._turn, self.budget.charged = saved["turn"], saved["charged"]
            # Formats 1 to 3 do not store this.
            self._ascended = saved.get("ascended", self.bound is not None)
        elif context.initial is None:
            self.tour = with_forced_edges(graph.costs, np.arange(graph.size, dtype=np.int32))
        else:
            self.tour = graph.inward(context.initial)
        self.cost: int = measure_tour(graph.costs, self.tour)
        self._wants_bound = wants_bound
        self._seed = seed_numbers(context.seed)
        self._shown: Cities | None = None
        self._events: list[Event] = []
        self.explain: Explain | None = None
        """In a watched run, a part that can explain its step leaves this for `progress`."""

    @property
    def key(self) -> int:
        """The key for the random numbers of this step."""
        return make_key(self._seed, self._turn)

    def charge(self, seconds: float) -> None:
        self.budget.charged += seconds
        self._turn += 1

    def offer(self, tour: Cities, cost: int) -> None:
        if cost < self.cost:
            self.tour, self.cost = tour.copy(), cost

    def take_tour_of(self, proven: Progress | None) -> None:
        """A watched run keeps a quick proof's tour, but not its bound, so as to show the LP."""
        if proven and proven.tour is not None:
            self.offer(self.graph.inward(proven.tour), proven.cost)

    def raise_bound(self, bound: int) -> None:
        self.bound = min(bound if self.bound is None else max(bound, self.bound), self.cost)

    def say(self, text: str, kind: EventKind = "note") -> None:
        self._events.append(Event(kind, text))

    def length(self, cost: float) -> str:
        instance = self.graph.instance
        return format_length(instance.length(cost), instance.unit)

    @property
    def is_ranked(self) -> bool:
        """Whether alpha-nearness has ranked the candidates yet."""
        return self._ranked is not None

    def neighbours(self, width: int, by_alpha: int) -> Neighbours:
        """List the candidates. Once the bound is known, the first `by_alpha` are alpha-nearest."""
        favoured = None if self._ranked is None else self._ranked[:, :by_alpha]
        return self.graph.neighbours(width, favoured)

    @property
    def bound_is_due(self) -> bool:
        least = self._fewest_iterations * self.estimates.ascent_iteration + self.estimates.proof
        affordable = least <= min(_MOST_SHARE * self.budget.total, self.budget.left / 2)
        return self._wants_bound and not self._ascended and affordable

    @property
    def _fewest_iterations(self) -> int:
        return _FEWEST_IF_LARGE if len(self.graph.costs.points) > _LARGE else _FEWEST_ITERATIONS

    def compute_bound(self) -> None:
        """Take a step that computes the bound.

        With time to spare it ascends twice, since the exact 1-tree finds edges that were missed.
        """
        estimates, held_karp = self.estimates, HeldKarp(self.graph, self.tour)
        trees, patched = [], self.tour
        matrix, workers = self.graph.instance.matrix, self.graph.workers
        scans = int(min(_USUAL_SHARE * self.budget.total / estimates.row_scan, len(matrix) ** 2))
        if self.graph.paired and (relaxation := relax(matrix, scans, workers)):
            patched, pi, edges = relaxation
            held_karp.start_from(pi, edges)
            trees.append(held_karp.exact_bound())
        spare = (
            _USUAL_SHARE * self.budget.total - 2 * estimates.proof
        ) / estimates.ascent_iteration
        iterations = int(min(max(spare, self._fewest_iterations), _MOST_ITERATIONS))
        first_steps = [min(iterations / 50, 1.0)]
        if iterations >= 2 * _FEWEST_ITERATIONS:
            first_steps.append(0.2)
        for first_step in first_steps:
            held_karp.ascend(iterations // len(first_steps), first_step)
            trees.append(held_karp.exact_bound())
        ranked = held_karp.ranked_edges() if iterations >= _FEWEST_ITERATIONS else None
        edges, bound = max(trees, key=lambda tree: tree.bound)
        self._ranked, self._ascended = ranked, True
        self.bound = bound if self.bound is None else max(bound, self.bound)
        if self.context.watched:
            self._one_tree = OneTree(self.graph.outward(edges), bound)
            self.explain = partial(explain_bound, self.graph.instance, self._one_tree)
        self.offer(patched, measure_tour(self.graph.costs, patched))
        instance = self.graph.instance
        self.say(f"No tour is below {format_length(instance.floor(self.bound), instance.unit)}")
        self.charge(iterations * estimates.ascent_iteration + len(trees) * estimates.proof)

    def progress(self, ending: Ending | None = None, **parts: Any) -> Progress:
        tour = None if self.tour is self._shown else self.graph.outward(self.tour)
        events, self._events, self._shown = tuple(self._events), [], self.tour
        explain, self.explain = self.explain, None
        if self.bound is not None and self.cost <= self.bound:
            ending = OPTIMAL
        return Progress(
            tour,
            self.cost,
            self.bound,
            events=events,
            explain=explain,
            one_tree=self._one_tree,
            ending=ending,
            **parts,
        )

    def budgeted_progress(self, **parts: Any) -> Progress:
        """Report the progress of a solver that goes on until its budget is spent."""
        ending = FINISHED if self.budget.used_up else None
        return self.progress(ending, completed=self.budget.spent / self.budget.total, **parts)

    def save(self) -> State:
        """Save the state. `exact` stores it under "search", and the others under "campaign"."""
        return {
            "order": self.graph.order,
            "tour": self.tour,
            "bound": self.bound,
            "ranked": self._ranked,
            "ascended": self._ascended,
            "turn": self._turn,
            "charged": self.budget.charged,
        }
