"""The solver `ruin`, for all that does not reduce to one tour."""

from functools import partial
from typing import TypeVar

from gentsp_tui.kernels.compiler.arguments import reusable
from gentsp_tui.model.routing.bounds import lower_bound
from gentsp_tui.model.routing.score import Score, loosened
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.solvers.base import Ending, Event, Progress, Routes, Solver, State
from gentsp_tui.solvers.parameters import Parameters
from gentsp_tui.solvers.routing.exact import solve_exactly
from gentsp_tui.solvers.routing.explanation import explain_ruin
from gentsp_tui.solvers.routing.network import make_network
from gentsp_tui.solvers.routing.nodes import MOST_LABELLED, Nodes
from gentsp_tui.solvers.routing.parameters import RuinParameters
from gentsp_tui.solvers.routing.search import Found, Search
from gentsp_tui.solvers.search.budget import Budget
from gentsp_tui.solvers.workers import Workers

OwnParameters = TypeVar("OwnParameters", bound=Parameters)

PROVEN = Ending("optimal", "the plan is proven optimal")
_COOLED = Ending("effort", "the search is finished")
_EXHAUSTIVE = Event("note", "Every way to share the stops out has been tried")
MOST_STOPS = MOST_LABELLED
_SECONDS_PER_STOP = 0.012
_USEFUL_BOUND = 0.75
"""A bound below this share of the objective tells nothing worth saying."""


class RoutingSolver(Solver[OwnParameters]):
    """Ruin and recreate, under whichever name and with whichever parameters it is offered."""

    most_cities = 200_000
    takes_routes = takes_asymmetric = starts_from_a_tour = True
    step_name = "step"
    gauges_name = "Annealing"
    logarithmic_gauges = True

    @property
    def settings(self) -> RuinParameters:
        raise NotImplementedError

    def start(self) -> Progress:
        search, nodes = self._prepare(), self._nodes
        if nodes.stops <= MOST_STOPS and not nodes.respects_a_plan:
            found = solve_exactly(nodes, search.net)
            if found is not None:
                search.best = Found(*found)
                return self._progress(proven=True)
        initial = None if self.initial is None else nodes.packed(Solution.unpacked(self.initial))
        search.construct(initial, self.settings, self._budget.total)
        return self._progress()

    def step(self) -> Progress:
        budget = self._budget
        budget.effort = self.settings.effort
        budget.charged += self._search.step(
            self.settings, budget.spent / budget.total, budget.total
        )
        return self._progress()

    def save(self) -> State:
        return {"search": self._search.save(), "charged": self._budget.charged}

    def restore(self, state: State) -> Progress:
        self._prepare().restore(state["search"])
        self._budget.charged = state["charged"]
        return self._progress()

    def _prepare(self) -> Search:
        """Preparing is not called off, so that every run has a plan to give."""
        instance, workers = self.context.routing, Workers(self.workers.threads)
        self._nodes = Nodes(
            instance, None if self.initial is None else Solution.unpacked(self.initial)
        )
        net = reusable(make_network(self._nodes, workers))
        workers.close()
        self._bound = (
            None if self._nodes.free_start or self._nodes.respects_a_plan else lower_bound(instance)
        )
        self._search = Search(self.context, self._nodes, net, self._bound)
        self._budget = Budget(net.stops + 1, self.context.time_limit, _SECONDS_PER_STOP)
        self._budget.effort = self.settings.effort
        self._known: tuple[Found, Routes] | None = None
        return self._search

    def _routes(self) -> Routes:
        """Return the same object for as long as the best plan stays."""
        best, nodes = self._search.best, self._nodes
        if self._known is None or self._known[0] is not best:
            score = best.score
            if not len(best.packed):
                score = (nodes.score_without_stops() or score)._replace(unserved=score.unserved)
            score = nodes.in_the_problem(score)
            self._known = (
                best,
                Routes(nodes.solution(best.packed).packed(), score, self._shown_bound(score)),
            )
        return self._known[1]

    def _shown_bound(self, score: Score) -> float | None:
        if self._bound is None or score.unserved or self._bound < _USEFUL_BOUND * score.objective:
            return None
        return score.objective if score.objective <= loosened(self._bound) else self._bound

    def _progress(self, proven: bool = False) -> Progress:
        search, budget, routes = self._search, self._budget, self._routes()
        score, instance = routes.score, self._nodes.instance
        proven |= routes.bound == score.objective == score.total and not instance.in_time
        if proven and not score.unserved:
            routes = routes._replace(bound=score.objective)
        last = search.last_step
        now = min(chain.score for chain in search.chains) if search.chains else None
        explains = self.context.watched and last is not None
        return Progress(
            routes=routes,
            curves={"now": now.objective} if now and not now.unserved else {},
            gauges={"temperature": last.job.settings.temperature, "worse accepted": last.worse}
            if last
            else {},
            details={"ruins": search.ruins},
            events=(_EXHAUSTIVE,) if proven and not search.steps else (),
            explain=partial(explain_ruin, self._nodes, search.net, last.job)
            if last and explains
            else None,
            completed=None if budget.timed else min(budget.spent / budget.total, 1.0),
            ending=PROVEN if proven else _COOLED if budget.used_up else None,
        )


class RuinAndRecreate(RoutingSolver[RuinParameters]):
    title = "Ruin and recreate"
    family = "Several routes, hours and loads"
    summary = (
        "Plans routes for several vehicles, within opening hours, capacities and limits, in a "
        "given order, or to a choice of stops. It takes a few strings of stops out of nearby "
        "routes, puts each stop back where it costs least, and keeps the outcome if it is better, "
        "or by chance while the temperature is high. A few stops are solved exactly."
    )
    watching_pace = None
    presets = {"default": RuinParameters()}

    @property
    def settings(self) -> RuinParameters:
        return self.parameters
