"""A tour with the room that Lin-Kernighan needs to work on it, in one lane for each thread."""

import numpy as np

from gentsp_tui.kernels.costs import measure_tour
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.lk.double_bridge import keep_trials, make_trials, try_kicks
from gentsp_tui.kernels.lk.flip_stack import make_draft
from gentsp_tui.kernels.lk.search import (
    descend,
    is_idle,
    make_search,
    open_tour,
    queued,
    read_tour,
    set_queue,
)
from gentsp_tui.kernels.lk.two_level_tour import make_places
from gentsp_tui.kernels.random_numbers.splitmix import make_dice
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.search.candidate_graph import Terrain

_TURNS = 4096


class Chain:
    def __init__(self, terrain: Terrain, near: Neighbours, lanes: int = 1) -> None:
        self.near = near
        self.cost = 0
        self._terrain = terrain
        self._costs = terrain.costs
        self._places = make_places(terrain.size)
        self._drafts = [make_draft(terrain.size) for _ in range(lanes)]
        self._searches = [make_search(terrain.size) for _ in range(lanes)]
        self._dice = [make_dice() for _ in range(lanes)]
        self._trials = make_trials(0)
        self._touched = np.empty(0, np.int32)
        self._shared = False

    def load(self, tour: Cities, awake: Cities) -> None:
        open_tour(self._costs, self._places, self._drafts[0], tour)
        set_queue(self._searches[0], awake)
        self.cost, self._shared = measure_tour(self._costs, tour), False

    def tour(self) -> Cities:
        tour = np.empty(self._terrain.size, np.int32)
        read_tour(self._places, tour)
        return tour

    def awake(self) -> Cities:
        return queued(self._searches[0])

    @property
    def descended(self) -> bool:
        return is_idle(self._searches[0])

    def descend(self, depth: int, turns: int) -> None:
        room = self._places, self._drafts[0], self._searches[0]
        self.cost -= descend(self._costs, self.near, *room, depth, turns)
        self._shared = False

    def optimised(self, tour: Cities, depth: int) -> Cities:
        """A whole descent from `tour`, which can be called off."""
        self.load(tour, tour)
        while not self.descended:
            self._terrain.workers.check()
            self.descend(depth, _TURNS)
        return self.tour()

    def kick(
        self, kicks: int, key: int, depth: int, walk: int, interruptible: bool = False
    ) -> None:
        """One round. If it is called off, it changes nothing."""
        if len(self._trials.gains) != kicks:
            self._trials = make_trials(kicks)
            self._touched = np.empty(self._trials.flips.size, np.int32)
        if not self._shared:
            self._share(slice(None))
        trials = self._trials
        trials.tickets[0], workers = 0, self._terrain.workers
        cancel = workers.cancel if interruptible else np.zeros(1, np.bool_)

        def work(lane: int) -> None:
            room = self._places, self._drafts[lane], self._searches[lane], self._dice[lane]
            try_kicks(self._costs, self.near, *room, trials, key, depth, walk, cancel)

        workers.complete(work, range(len(self._drafts)))
        if interruptible:
            workers.check()
        count = keep_trials(self._costs, self._places, self._drafts[0], trials, self._touched)
        self._share(self._touched[:count])
        self.cost -= int(trials.gains.sum())

    def _share(self, nodes: Cities | slice) -> None:
        first, *others = self._drafts
        for draft in others:
            draft.links[nodes], draft.legs[nodes] = first.links[nodes], first.legs[nodes]
        self._shared = True
