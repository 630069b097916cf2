"""The two forms in which solvers hold a solution: a tour of the instance, or packed routes.

Nothing else in a run asks which it has. It reads a `Candidate`, whose `Solution` is decoded when
someone wants it.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.cities.duplicates import with_duplicates_together
from gentsp_tui.model.reduction.instance import TOLERANCE, Instance
from gentsp_tui.model.reduction.transform import reduce, to_instance_tour, to_problem_tour
from gentsp_tui.model.routing.instance.whole import RoutingInstance
from gentsp_tui.model.routing.score import Score
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.stopping.rules import IMPRECISE, verdict
from gentsp_tui.solvers.base import OPTIMAL, Ending, Progress, Reduced
from gentsp_tui.solvers.construction.any_tour import any_tour
from gentsp_tui.solvers.explaining.captions import say
from gentsp_tui.solvers.explaining.moves import exchanges
from gentsp_tui.solvers.explaining.stages import Stage, whole


@dataclass(frozen=True, eq=False)
class Candidate:
    """A solution as a run carries it."""

    encoding: "Encoding"
    nodes: Cities
    score: Score
    """This is the solver's own count, for the stop rules, the history and the log."""
    cost: int = 0
    """Tours are compared by this, which is exact."""

    @cached_property
    def evaluation(self) -> Evaluation:
        return Evaluation(self.encoding.problem, self.encoding.decode(self.nodes))

    @property
    def solution(self) -> Solution:
        return self.evaluation.solution

    @cached_property
    def objective(self) -> float:
        """It is infinite while the problem does not allow the solution."""
        return math.inf if self.score.unserved else self.score.objective


Reading: TypeAlias = tuple[Progress, Candidate | None, float | None]
"""A step's progress, with the best solution and the lower bound after it."""


class Encoding(ABC):
    def __init__(self, plan: Plan) -> None:
        self.problem, self.algorithm, self._solver = plan.problem, plan.algorithm, plan.solver

    @property
    @abstractmethod
    def instance(self) -> Reduced:
        """What the solver works on."""

    @abstractmethod
    def encode(self, solution: Solution) -> Cities: ...

    @abstractmethod
    def decode(self, nodes: Cities) -> Solution: ...

    @abstractmethod
    def better_of(self, best: Candidate | None, nodes: Cities) -> Candidate:
        """Measure an encoded solution, and return it unless `best` is as good."""

    @abstractmethod
    def read(self, progress: Progress, best: Candidate | None, bound: float | None) -> Reading:
        """Take what a step has found into the best solution and the lower bound."""

    @abstractmethod
    def current(self, progress: Progress) -> Candidate | None:
        """Return the solution that a step gave, which may be worse than the best."""

    @abstractmethod
    def stored(self, candidate: Candidate) -> dict[str, Any]: ...

    @abstractmethod
    def restored(self, values: Mapping[str, Any]) -> Candidate: ...

    def only_solution(self) -> Cities | None:
        """Return the one solution of a problem that is too small for a solver."""
        return None

    def quick_solution(self) -> Cities | None:
        """Return any solution, for a run that ends before its solver has one."""
        return None

    def stages_between(self, before: Candidate, after: Candidate) -> list[Stage]:
        """Show how one solution became another, for a solver that does not explain its steps."""
        return []

    def judged(self, ending: Ending, best: Candidate) -> Ending:
        """Return the ending as it holds for the user's problem."""
        return verdict(ending, self.problem, best.evaluation)


class TourEncoding(Encoding):
    _stored_best: Candidate | None = None

    @cached_property
    def instance(self) -> Instance:
        """A stored run keeps the scale that its costs are in, which its best tour shows."""
        instance, best = reduce(self.problem, self._solver.takes_fine_costs), self._stored_best
        if best and self.problem.geographic and instance.length(best.cost) != best.score.total:
            return reduce(self.problem, fine=False)
        return instance

    def encode(self, solution: Solution) -> Cities:
        return to_instance_tour(self.problem, solution.tour)

    def decode(self, nodes: Cities) -> Solution:
        tour = to_problem_tour(self.problem, nodes)
        if self._solver.keeps_duplicates_together:
            tour = with_duplicates_together(self.problem, tour)
        return Solution((tour,))

    def better_of(self, best: Candidate | None, nodes: Cities) -> Candidate:
        cost = measure_tour(make_costs(self.instance), nodes)
        if best and best.cost <= cost:
            return best
        return self._candidate(nodes, cost, self.instance.length(cost))

    def read(self, progress: Progress, best: Candidate | None, bound: float | None) -> Reading:
        if best is None or progress.cost < best.cost:
            best = self.current(progress) or best
        if progress.bound is None or best is None:
            return progress, best, bound
        if progress.bound < best.cost or not self.instance.is_precise(best.score.total):
            return progress, best, self._objective(self.instance.floor(progress.bound))
        if (tolerance := self.instance.tolerance(best.score.total)) > TOLERANCE:
            progress = replace(progress, details={**progress.details, "tolerance": tolerance})
        return progress, best, best.objective

    def current(self, progress: Progress) -> Candidate | None:
        if progress.tour is None:
            return None
        return self._candidate(progress.tour, progress.cost, self.instance.length(progress.cost))

    def stored(self, candidate: Candidate) -> dict[str, Any]:
        return {"nodes": candidate.nodes, "cost": candidate.cost, "length": candidate.score.total}

    def restored(self, values: Mapping[str, Any]) -> Candidate:
        self._stored_best = self._candidate(values["nodes"], values["cost"], values["length"])
        return self._stored_best

    def only_solution(self) -> Cities | None:
        return np.arange(self.instance.size, dtype=np.int32) if self.instance.size <= 3 else None

    def quick_solution(self) -> Cities | None:
        return any_tour(self.instance)

    def stages_between(self, before: Candidate, after: Candidate) -> list[Stage]:
        changes = exchanges("Change", "the search", before.nodes, after.nodes)
        return [
            whole("Before", before.nodes, say("The best tour had the length {length:length}.")),
            *changes,
            whole("After", after.nodes, say("The new best tour has the length {length:length}.")),
        ]

    def judged(self, ending: Ending, best: Candidate) -> Ending:
        instance = self.instance
        if ending == OPTIMAL and not instance.is_precise(best.score.total):
            ending = ending if best.evaluation.length == instance.least else IMPRECISE
        # Without a penalty every tour is allowed, and a long one need not be measured here.
        return verdict(ending, self.problem, best.evaluation if instance.penalty else None)

    def _candidate(self, nodes: Cities, cost: int, length: float) -> Candidate:
        score = Score(0, 0, 0.0, objective=self._objective(length), total=length)
        return Candidate(self, nodes, score, cost)

    def _objective(self, length: float) -> float:
        """A plain tour never waits, so its working time follows from its length."""
        if not (routing := self.problem.routing).in_time:
            return length
        service = np.delete(routing.service, self.problem.constraints.skip).sum()
        return routing.pace * length + float(service)


class RoutesEncoding(Encoding):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.algorithm = "ruin"  # It does the work under any other name too.

    @property
    def instance(self) -> RoutingInstance:
        return self.problem.routing

    def encode(self, solution: Solution) -> Cities:
        return solution.packed()

    def decode(self, nodes: Cities) -> Solution:
        return Solution.unpacked(nodes)

    def better_of(self, best: Candidate | None, nodes: Cities) -> Candidate:
        score = Evaluation(self.problem, self.decode(nodes)).score
        return best if best and not score.beats(best.score) else Candidate(self, nodes, score)

    def read(self, progress: Progress, best: Candidate | None, bound: float | None) -> Reading:
        if (found := progress.routes) is None:
            return progress, best, bound
        improved = best is None or found.score.beats(best.score)
        return progress, self.current(progress) if improved else best, found.bound

    def current(self, progress: Progress) -> Candidate | None:
        found = progress.routes
        return None if found is None else Candidate(self, found.packed, found.score)

    def stored(self, candidate: Candidate) -> dict[str, Any]:
        values = {"nodes": candidate.nodes, "cost": 0, "length": candidate.objective}
        return values | {"score": candidate.score}

    def restored(self, values: Mapping[str, Any]) -> Candidate:
        return Candidate(self, values["nodes"], Score.stored(values["score"]))


def encoding_for(plan: Plan) -> Encoding:
    return (RoutesEncoding if plan.solver.takes_routes else TourEncoding)(plan)
