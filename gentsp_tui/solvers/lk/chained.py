"""The steps of chained Lin-Kernighan: a greedy tour, a descent, then slices of kicks."""

from typing import NamedTuple

from gentsp_tui.kernels.construction.greedy import greedy_tour
from gentsp_tui.kernels.random_numbers.splitmix import make_key
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.base import State
from gentsp_tui.solvers.lk.optimiser import Chain
from gentsp_tui.solvers.search.state import Campaign

_MOST_LANES = 16
_TURNS = 10_000
"""In one step of the descent. Steps are short, for they cannot be called off."""


class Tuning(NamedTuple):
    candidates: int = 6
    depth: int = 12
    walk: int = 30


class Improver:
    def __init__(self, campaign: Campaign) -> None:
        self.kicks = 0
        self._campaign = campaign
        self._chain: Chain | None = None
        self._listed: tuple[int, int | None] | None = None

    @property
    def descended(self) -> bool:
        return self._chain is not None and self._chain.descended

    def step(self, tuning: Tuning) -> None:
        campaign = self._campaign
        chain = self._with_candidates(tuning.candidates)
        if self._chain is None:
            self._begin(chain)
        elif not chain.descended:
            chain.descend(tuning.depth, _TURNS)
            campaign.charge(min(_TURNS, 2 * len(campaign.tour)) * campaign.prices.descent_turn)
        elif campaign.cost < chain.cost:
            chain.load(campaign.tour, campaign.tour)
            campaign.charge(0.0)
        else:
            self._kick(chain, tuning)
        if chain.cost < campaign.cost:
            campaign.offer(chain.tour(), chain.cost)

    def _with_candidates(self, width: int) -> Chain:
        campaign, wanted = self._campaign, (width, self._campaign.bound)
        if self._chain is not None and wanted == self._listed:
            return self._chain
        # Two places are left for the quadrants, which alpha-nearness neglects between clusters.
        near, self._listed = campaign.neighbours(width, by_alpha=width - 2), wanted
        lanes = min(campaign.terrain.workers.threads, _MOST_LANES)
        chain = self._chain or Chain(campaign.terrain, near, lanes)
        chain.near = near
        return chain

    def _begin(self, chain: Chain) -> None:
        campaign, terrain = self._campaign, self._campaign.terrain
        tour: Cities = campaign.tour
        if campaign.setting.initial is None:
            tour = greedy_tour(terrain.costs, chain.near, terrain.workers)
        chain.load(tour, tour)
        self._chain = chain
        origin = "Greedy tour" if campaign.setting.initial is None else "Starting tour"
        campaign.say(f"{origin} {campaign.length(chain.cost)}")
        campaign.charge(campaign.prices.greedy_tour)

    def _kick(self, chain: Chain, tuning: Tuning) -> None:
        """A round is small beside the tour, so that its kicks seldom spoil one another."""
        campaign, size = self._campaign, self._campaign.terrain.size
        kicks, rounds = min(max(size // 8, 32), 256), min(size // 30_000 + 1, 6)
        for number in range(rounds):
            key = make_key((campaign.key,), number)
            chain.kick(kicks, key, tuning.depth, tuning.walk, interruptible=number == 0)
        self.kicks += kicks * rounds
        campaign.charge(kicks * rounds * campaign.prices.kick)

    def save(self) -> State:
        chain = self._chain
        return {
            "kicks": self.kicks,
            **({"tour": chain.tour(), "awake": chain.awake()} if chain else {}),
        }

    def restore(self, state: State, tuning: Tuning) -> None:
        self.kicks = state["kicks"]
        if "tour" in state:
            self._chain = self._with_candidates(tuning.candidates)
            self._chain.load(state["tour"], state["awake"])
