"""Ruin and recreate over a whole run: a few chains of annealing, and how they cool.

Each step gives every chain, or every part of a large one, the same work. Their number depends on
the problem and the parameters alone, so that the threads change no result.
"""

import math
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gentsp_tui.kernels.random_numbers.splitmix import make_key, shuffled
from gentsp_tui.kernels.routing import annealing
from gentsp_tui.kernels.routing.annealing import Settings, Task
from gentsp_tui.kernels.routing.insertion import Scan
from gentsp_tui.kernels.routing.network import Network, leg_cost
from gentsp_tui.kernels.routing.routes import BY_COST, Objective, Share
from gentsp_tui.kernels.routing.ruin import Removal
from gentsp_tui.model.arrays import Cities, Flags, Reals
from gentsp_tui.model.randomness.seeds import seed_numbers
from gentsp_tui.model.routing.score import Score, loosened
from gentsp_tui.solvers.base import Context, State
from gentsp_tui.solvers.routing.nodes import Nodes, pack_routes
from gentsp_tui.solvers.routing.parameters import RuinParameters
from gentsp_tui.solvers.routing.parts import Part, cut_up, part_count, whole
from gentsp_tui.solvers.routing.tasks import Job, Workspace, make_workspace, perform

_SECONDS_FOR_WORK, _SECONDS_FOR_A_RUIN = 4.5e-9, 5e-6
"""These are nominal times on one core."""
_STEP_SECONDS, _FEWEST_STEPS = 0.02, 100
_LONGER_IN_PARTS = 2.5
"""Only one thread cuts a solution into parts, so such steps are longer."""
_RUINS_FOR_A_STOP, _MOST_CHAINS = 4000, 8
"""Once each chain has had so many ruins for each stop, more chains gain more than longer ones."""
_EXPLORING_CHAINS, _EXPLORING_SHARE, _REHEATING = 12, 0.3, 0.25
"""With prizes, so many chains first cool in this share of the time. The best of them are then
reheated, to the temperature that they had at the share `_REHEATING` of their cooling."""
_POLISHING_SHARE = 0.04
_SELECTIONS, _FIRST_SELECTION = 10, 0.3
"""The best chain replaces the worst so many times in a run, from this share of the cooling on."""
_SHORT_ROUTE, _SHORT_ROUTE_WITH_HOURS = 30, 250
_NEIGHBOURS, _NEIGHBOURS_WITH_HOURS = 10, 24
_THOROUGH_STOPS = 3000
"""With up to so many stops, the construction tries every position."""
_FEW_ROUTES, _SPARE_ROUTES = 4, 8
_STOPS_FOR_EXCHANGES, _ASYMMETRIC_EXCHANGES = 40, 5.0
"""Routes of so many stops get the usual share of exchanges, and longer ones more. One-way costs
get so many times as much, for putting single stops back seldom rebuilds a one-way stretch."""
_TIE_BREAK = 0.02
_TRIP_SHARE, _HOT_SHARE = 0.15, 0.2
"""Which routes go to which region is settled at a higher temperature than the legs within one.
So at first the unit of temperature is this share of a trip to one stop, and it falls to a typical
leg in this share of the cooling."""
_SWAPS, _SWAPS_WITH_HOURS = 2.0, 1.2
"""Where stretches are swapped between routes, exchanges get so many times the usual share."""
_FIRST_OVERLOAD, _MOST_OVERLOAD = 100.0, 1e6
"""An excess of one mean demand costs so many typical legs at first, and at most so many times
as much later."""
_OVERFULL_SHARE, _OVERLOAD_GROWTH = 0.12, 2.5
_TIGHT_SHARE = 0.95
"""Alike vans may be overloaded only if the demand fills this share of them all."""
_LEAST_PENALTY, _PENALTY_DECAY = 4.0, 0.7
_WORTH_GROWTH, _STOPS_FOR_ONE_OF_SLACK = 1.02, 200


class Phase(IntEnum):
    EXPLORING = 0
    COOLING = 1
    POLISHING = 2
    """The chains restart from the best solution, keep its objective, and improve what breaks
    ties."""


class Found(NamedTuple):
    packed: Cities
    score: Score


class Chain(NamedTuple):
    packed: Cities
    penalty: Reals
    worth: float
    score: Score
    """The best score of the chain's last step."""
    best: Found
    overload: float = math.inf


class Step(NamedTuple):
    job: Job
    """The step's first job."""
    worse: float
    """The share of the step's ruins that were accepted though they made things worse."""


class Search:
    def __init__(self, context: Context, nodes: Nodes, net: Network, bound: float | None) -> None:
        self._context, self._nodes, self.net, self._bound = context, nodes, net, bound
        self._spaces: list[Workspace] = []
        self.chains: list[Chain] = []
        self.best = Found(
            pack_routes([]),
            Score(unserved=int(net.weight.sum()), moved=0, forgone=0, objective=0, total=0),
        )
        self.steps = self.ruins = self._selections = 0
        self._explores = net.has_prizes and not net.prizes_are_costs
        self._phase = Phase.EXPLORING if self._explores else Phase.COOLING
        self.last_step: Step | None = None

    def construct(self, initial: Cities | None, parameters: RuinParameters, seconds: float) -> None:
        """Build the first routes. Each chain places the stops in an order of its own."""
        net, stops = self.net, self.net.stops
        prizes = net.prize[net.optional & (net.prize > 0)]
        worth = self._scale / float(prizes.mean()) if len(prizes) else 0.0
        worth = 1.0 if net.prizes_are_costs else worth
        blank = Chain(
            packed=self.best.packed,
            penalty=self._least_penalty,
            worth=worth,
            score=self.best.score,
            best=self.best,
            overload=self._first_overload,
        )
        count = max(
            self._chain_count(parameters, seconds), _EXPLORING_CHAINS if self._explores else 0
        )
        thorough, salesmen, jobs = stops <= _THOROUGH_STOPS, self._nodes.instance.salesmen, []
        for number in range(count if thorough else 1):
            key = make_key(seed_numbers(self._context.seed), -1 - number)
            members = np.arange(1, stops + 1, dtype=np.int32)
            members = members[shuffled(stops, key)] if thorough else members
            goal = BY_COST._replace(
                squarings=2 if self._balances else 0, reference=self._scale * stops, worth=worth
            )
            short = stops if thorough else _SHORT_ROUTE
            settings = Settings(
                goal=goal,
                removal=Removal(mean=1, longest_string=1),
                scan=Scan(slots=salesmen, blink=0.0, short_route=short, neighbours=2 * _NEIGHBOURS),
                temperature=0.0,
                work=0,
                exchange_share=0.0,
                constructs=True,
                explains=False,
                key=key,
                number=0,
            )
            part = Part(
                blank.packed if initial is None else initial,
                Share(members, self._nodes.counts, salesmen),
            )
            jobs.append(Job(settings, part, blank.penalty))
        tasks = self._performed(jobs, np.zeros(1, np.bool_))
        if not net.prizes_are_costs:  # Otherwise all the stops may cost more than none, at first.
            tasks = [task._replace(last=task.best) for task in tasks]
        chains = [self._after(blank, [task]) for task in tasks]
        self._keep(chains * (count // len(chains)))

    def step(self, parameters: RuinParameters, done: float, seconds: float) -> float:
        """Take a step, when the share `done` of the run's `seconds` has gone. Return its nominal
        time.
        """
        net, phase = self.net, self._phase_at(done)
        cooled = _cooled(done, self._explores, phase)
        parts = part_count(self.best.packed, self._sums_routes) if self._can_be_cut else 1
        count = parameters.chains or max(self._chain_count(parameters, seconds) // parts, 1)
        chains = self._selected(phase, cooled, count, int(done * _SELECTIONS) > self._selections)
        key = make_key(seed_numbers(self._context.seed), self.steps)
        parts = parts if len(chains) <= count else 1
        wholes = (whole(self._nodes, chain.packed, _SPARE_ROUTES * parts) for chain in chains)
        shares = [cut_up(self._nodes, self._together, each, parts, key) for each in wholes]
        length = max(_LONGER_IN_PARTS if parts > 1 and self._sums_routes else 1, net.end / 1000)
        nominal = min(_STEP_SECONDS * length, seconds / _FEWEST_STEPS)
        work = int(2 * nominal / _SECONDS_FOR_WORK / sum(map(len, shares))) + 1
        common, jobs = self._settings(parameters, cooled, work, key), list[Job]()
        for chain, own in zip(chains, shares, strict=True):
            goal, penalty = self._goal(chain, cooled, phase), self._penalty(chain, phase)
            for part in own:
                scan = common.scan._replace(slots=part.share.slots)
                jobs.append(
                    Job(common._replace(goal=goal, scan=scan, number=len(jobs)), part, penalty)
                )
        tasks = self._performed(jobs, self._context.workers.cancel)
        self._context.workers.check()

        left = iter(tasks)
        self._keep(
            [self._after(c, [next(left) for _ in s]) for c, s in zip(chains, shares, strict=True)]
        )
        tallies = np.sum([task.tallies for task in tasks], axis=0).tolist()
        self.steps, self.ruins = self.steps + 1, self.ruins + tallies[annealing.TRIED]
        self._phase, self._selections = phase, int(done * _SELECTIONS)
        self.last_step = Step(jobs[0], tallies[annealing.WORSE] / max(tallies[annealing.TRIED], 1))
        return nominal

    def save(self) -> State:
        counts = self.steps, self.ruins, self._selections, int(self._phase)
        return {"chains": self.chains, "best": self.best, "counts": counts}

    def restore(self, state: State) -> None:
        """Restore what `save` gave. The store has turned each named tuple into a list."""

        def routes(packed: Cities) -> Cities:
            return np.where(packed, packed, np.int32(-1))  # Up to format 7, a 0 ends each route.

        def found(packed: Cities, score: Any) -> Found:
            return Found(routes(packed), Score.stored(score))

        self.chains = [
            Chain(routes(packed), penalty, worth, Score.stored(score), found(*best), *overload)
            for packed, penalty, worth, score, best, *overload in state["chains"]
        ]
        self.steps, self.ruins, self._selections, phase = state["counts"]
        self.best, self._phase = found(*state["best"]), Phase(phase)

    @cached_property
    def _scale(self) -> float:
        """A typical leg: how much more a stop's sixth cheapest leg costs than its cheapest."""
        net = self.net
        stops = range(1, net.stops + 1, max((net.stops + 1) // 500, 1))
        costs = np.array([[leg_cost(net, a, b) for b in net.onward[a, :6].tolist()] for a in stops])
        costs[2 * costs >= net.legs.no_road] = np.nan
        most, least = (each.reduce(costs, axis=1, initial=np.nan) for each in (np.fmax, np.fmin))
        spreads = np.nan_to_num(most - least)
        return float(spreads.mean()) or net.legs.no_road / net.weight.max() / net.end / 1000

    @cached_property
    def _first_overload(self) -> float:
        """What a unit of excess load costs at first. It is infinite if no route may have any."""
        net, instance = self.net, self._nodes.instance
        is_limited = any(each.capacity for each in self._nodes.vehicles) and net.demand.any()
        is_tight = net.demand.sum() > _TIGHT_SHARE * instance.salesmen * net.capacity
        if not (is_tight or self._nodes.need_a_fleet) or self._nodes.respects_a_plan:
            return math.inf
        if not is_limited or net.balances or self._explores or instance.shipments:
            return math.inf
        return _FIRST_OVERLOAD * self._scale / float(net.demand[1 : net.stops + 1].mean() or 1.0)

    @cached_property
    def _together(self) -> Cities:
        """For each node, a number that it shares with those that have to be in its part, or -1."""
        leader = self.net.leader
        has_choices = np.bincount(leader, minlength=len(leader))[leader] > 1
        return np.where(has_choices, leader, -1) if has_choices.any() else self.net.order.group

    @property
    def _can_be_cut(self) -> bool:
        """Parts would each use all the reloads, and cannot keep both choices and ties together."""
        return len(self._nodes.reloads) == 1 and not (
            self.net.has_order and self._nodes.instance.groups
        )

    @cached_property
    def _least_penalty(self) -> Reals:
        """Each stop's least penalty for being unserved, which exceeds the cost of a route of its
        own.
        """
        least = _LEAST_PENALTY * self._scale + self._trips + 2 * self.net.fleet.past.stray_cost
        return np.where(self.net.weight > 1, self.net.most_penalty, least)

    @cached_property
    def _trips(self) -> Reals:
        """What a route to each stop alone costs, with the dearest vehicle."""
        legs, kinds = self.net.legs, self.net.fleet.kinds
        trips = np.clip(legs.from_start + legs.to_end, 0, legs.no_road / 8)
        return np.asarray(trips * kinds.rate.max(initial=1.0) + kinds.fixed_cost.max(initial=0.0))

    @cached_property
    def _first_heat(self) -> float:
        """How many times hotter than the usual temperature the search begins."""
        trips = self._trips[1 : self.net.stops + 1]
        trips = trips[trips < self.net.legs.no_road / 8]
        if not self._sums_routes or not len(trips):
            return 1.0
        return max(_TRIP_SHARE * float(np.median(trips)) / self._scale, 1.0)

    @property
    def _sums_routes(self) -> bool:
        """Whether there may be several routes, and it is their sum that counts."""
        return self._nodes.instance.salesmen > 1 and not (self.net.balances or self._explores)

    @property
    def _balances(self) -> bool:
        return self.net.balances and (self._nodes.instance.salesmen > 1 or self.net.in_time)

    @property
    def _has_every_prize(self) -> bool:
        return self._explores and bool(loosened(-self.best.score.forgone) >= self.net.prize.sum())

    def _chain_count(self, parameters: RuinParameters, seconds: float) -> int:
        pairs = int(seconds / _SECONDS_FOR_A_RUIN / self.net.end / _RUINS_FOR_A_STOP)
        return parameters.chains or min(2 * max(pairs, 1), _MOST_CHAINS)

    def _phase_at(self, done: float) -> Phase:
        score = self.best.score
        at_the_bound = self._bound is not None and score.objective <= loosened(self._bound)
        if done > 1 - _POLISHING_SHARE or (at_the_bound and not score.unserved):
            return Phase.POLISHING
        explores = self._explores and done < _EXPLORING_SHARE and not self._has_every_prize
        return max(self._phase, Phase.EXPLORING if explores else Phase.COOLING)

    def _selected(self, phase: Phase, cooled: float, count: int, due: bool) -> list[Chain]:
        if phase is Phase.EXPLORING:
            return self.chains
        if phase is not self._phase or len(self.chains) > count:
            ranked = sorted(self.chains, key=lambda chain: chain.best.score)[:count]
            best = self.best if phase is Phase.POLISHING else None
            return [chain._replace(packed=(best or chain.best).packed) for chain in ranked]
        if due and cooled > _FIRST_SELECTION and self.chains[1:]:
            ranked = sorted(self.chains, key=lambda chain: chain.score)
            return [*ranked[:-1], ranked[0]]
        return self.chains + self.chains[:1] * (count - len(self.chains))

    def _settings(self, parameters: RuinParameters, cooled: float, work: int, key: int) -> Settings:
        net = self.net
        routes = max(int((self.best.packed < 0).sum()), 1)
        weight = np.clip(len(self.best.packed) / routes / _STOPS_FOR_EXCHANGES, 0.3, 2.5)
        weight = 1.0 if net.has_hours else weight if net.legs.symmetric else _ASYMMETRIC_EXCHANGES
        scan = Scan(
            slots=0, blink=parameters.blink, short_route=_SHORT_ROUTE, neighbours=_NEIGHBOURS
        )
        if self._sums_routes and routes > 1 and not net.has_order:
            weight = _SWAPS_WITH_HOURS if net.has_hours else max(weight, _SWAPS)
        if net.has_hours and routes > _FEW_ROUTES and self._sums_routes:
            scan = scan._replace(neighbours=_NEIGHBOURS_WITH_HOURS)
        elif net.has_hours:
            scan = scan._replace(short_route=_SHORT_ROUTE_WITH_HOURS)
        return Settings(
            goal=BY_COST,
            removal=Removal(mean=parameters.removed, longest_string=parameters.string),
            scan=scan,
            temperature=self._temperature(parameters, cooled),
            work=work,
            exchange_share=parameters.exchanges * float(weight),
            constructs=False,
            explains=False,
            key=key,
            number=0,
        )

    def _temperature(self, parameters: RuinParameters, cooled: float) -> float:
        first = parameters.temperature
        usual = self._scale * first * (parameters.last_temperature / first) ** cooled
        return float(usual * self._first_heat ** max(1 - cooled / _HOT_SHARE, 0.0))

    def _goal(self, chain: Chain, cooled: float, phase: Phase) -> Objective:
        worth, polishes = chain.worth, phase is Phase.POLISHING
        if self._explores and (polishes or self._has_every_prize):
            worth *= 1e6 if self._has_every_prize else 3
        if not self._balances:
            return BY_COST._replace(worth=worth, overload=math.inf if polishes else chain.overload)
        if polishes and not self.best.score.unserved:
            longest = float(loosened(self.best.score.objective, 0.05))
            return BY_COST._replace(max_span=longest, worth=worth)
        reference = max(chain.score.objective, self._scale * 1e-3)
        squarings = min(int(3 + 6 * cooled), 8)
        return Objective(squarings, reference, tie_break=_TIE_BREAK, max_span=math.inf, worth=worth)

    def _penalty(self, chain: Chain, phase: Phase) -> Reals:
        if phase is Phase.POLISHING:
            return self.net.most_penalty
        return np.maximum(chain.penalty * _PENALTY_DECAY, self._least_penalty)

    def _performed(self, jobs: list[Job], cancel: Flags) -> list[Task]:
        spaces = self._spaces
        spaces += (make_workspace(self.net) for _ in range(len(spaces), len(jobs)))
        return self._context.workers.complete(
            lambda number: perform(self.net, jobs[number], spaces[number], cancel), range(len(jobs))
        )

    def _after(self, chain: Chain, tasks: list[Task]) -> Chain:
        """Merge the outcomes of a chain's tasks into its next state."""
        unserved, moved, forgone, objective, total = np.sum(
            [task.score for task in tasks], axis=0
        ).tolist()
        if self.net.balances:
            objective = max(
                (t.score[annealing.OBJECTIVE] for t in tasks if len(t.best)), default=0.0
            )
        score, best = chain.score, chain.best
        if unserved < math.inf:  # Otherwise some route was overloaded throughout.
            score = Score(int(unserved), int(moved), forgone, float(objective), total)
            if score.beats(best.score):
                best = Found(np.concatenate([task.best for task in tasks]), score)
        penalty = tasks[0].penalty
        for task in tasks[1:]:
            penalty[task.share.members] = task.penalty[task.share.members]
        packed = np.concatenate([task.last for task in tasks])
        # Prizes gain in worth while there is room for more stops, and lose while there is none.
        slack = sum(int(task.tallies[annealing.FILLED]) for task in tasks)
        slack -= len(packed) // _STOPS_FOR_ONE_OF_SLACK
        worth = chain.worth * _WORTH_GROWTH ** (min(slack, 5) if slack > 0 else -1)
        worth = worth if self._explores and not self._has_every_prize else chain.worth
        return Chain(packed, penalty, worth, score, best, self._next_overload(chain, tasks))

    def _next_overload(self, chain: Chain, tasks: list[Task]) -> float:
        """Excess load gets dearer while routes have it for more than their share of the time."""
        tried, overfull = np.sum([task.tallies for task in tasks], axis=0)[
            [annealing.TRIED, annealing.OVERFULL]
        ]
        if not tried or chain.overload == math.inf:
            return chain.overload
        growth = _OVERLOAD_GROWTH ** ((overfull / tried - _OVERFULL_SHARE) / (1 - _OVERFULL_SHARE))
        first = self._first_overload
        return float(np.clip(chain.overload * growth, first / 1000, first * _MOST_OVERLOAD))

    def _keep(self, chains: list[Chain]) -> None:
        self.chains = chains
        for chain in chains:
            if chain.best.score.beats(self.best.score):
                self.best = chain.best


def _cooled(done: float, explores: bool, phase: Phase) -> float:
    """Say how far the cooling has got, from 0 at the first temperature to 1 at the last."""
    if phase is Phase.EXPLORING:
        return done / _EXPLORING_SHARE
    if not explores:
        return min(done, 1.0)
    since = min(max(done - _EXPLORING_SHARE, 0.0) / (1 - _EXPLORING_SHARE), 1.0)
    return _REHEATING + (1 - _REHEATING) * since
