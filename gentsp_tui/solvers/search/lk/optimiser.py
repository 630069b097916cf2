"""A tour under Lin-Kernighan, with a flip stack for each thread."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.costs import measure_tour
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.random_numbers.splitmix import make_rng
from gentsp_tui.kernels.search.lk.double_bridge import Trials, keep_trials, make_trials, try_kicks
from gentsp_tui.kernels.search.lk.flip_stack import make_flip_stack
from gentsp_tui.kernels.search.lk.search import (
    descend,
    is_idle,
    make_search,
    open_tour,
    queued,
    read_tour,
    set_queue,
)
from gentsp_tui.kernels.search.lk.two_level_tour import make_two_level_tour
from gentsp_tui.model.arrays import Cities, Flags, Integers
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph

_TURNS = 4096


class LkSettings(NamedTuple):
    candidates: int = 6
    depth: int = 12
    walk: int = 30
    draws: int = 3
    """A kick begins at the longest edge of so many nodes."""


class Optimiser:
    def __init__(self, graph: CandidateGraph, near: Neighbours, threads: int = 1) -> None:
        self.near = near
        self.cost = 0
        self._graph = graph
        self._costs = graph.costs
        self._places = make_two_level_tour(graph.size)
        self._stacks = [make_flip_stack(graph.size) for _ in range(threads)]
        self._searches = [make_search(graph.size) for _ in range(threads)]
        self._rngs = [make_rng() for _ in range(threads)]
        self._trials = make_trials(0)
        self._touched = np.empty(0, np.int32)
        self._shared = False

    def load(self, tour: Cities, active: Cities) -> None:
        open_tour(self._costs, self._places, self._stacks[0], tour)
        set_queue(self._searches[0], active)
        self.cost, self._shared = measure_tour(self._costs, tour), False

    def tour(self) -> Cities:
        tour = np.empty(self._graph.size, np.int32)
        read_tour(self._places, tour)
        return tour

    def active(self) -> Cities:
        return queued(self._searches[0])

    @property
    def descended(self) -> bool:
        return is_idle(self._searches[0])

    @property
    def traces(self) -> tuple[Cities, Cities]:
        """The flips and the steps that the first thread made last, by their height on its stack."""
        return self._stacks[0].flips, self._searches[0].steps

    @property
    def gains(self) -> Integers:
        """What each trial of the last round has added to the tour's gain."""
        return self._trials.gains

    def descend(self, depth: int, turns: int) -> None:
        scratch = self._places, self._stacks[0], self._searches[0]
        self.cost -= descend(self._costs, self.near, *scratch, depth, turns)
        self._shared = False

    def try_again(self, key: int, settings: LkSettings, trial: int) -> int:
        """Make one trial of a round again, for `traces`, and return its gain."""
        trials = make_trials(trial + 1)
        trials.task_counter[0] = trial
        self._stacks[0].flips[:] = self._searches[0].steps[:] = 0
        self._try_kicks(0, trials, key, settings, np.zeros(1, np.bool_))
        return int(trials.gains[trial])

    def optimised(self, tour: Cities, depth: int) -> Cities:
        """Descend from `tour` to a local optimum. This can be called off."""
        self.load(tour, tour)
        while not self.descended:
            self._graph.workers.check()
            self.descend(depth, _TURNS)
        return self.tour()

    def kick(self, kicks: int, key: int, settings: LkSettings, interruptible: bool = False) -> None:
        """Make one round of kicks. If it is called off, it changes nothing."""
        if len(self._trials.gains) != kicks:
            self._trials = make_trials(kicks)
            self._touched = np.empty(self._trials.flips.size, np.int32)
        if not self._shared:
            self._share(slice(None))
        trials = self._trials
        trials.task_counter[0], workers = 0, self._graph.workers
        cancel = workers.cancel if interruptible else np.zeros(1, np.bool_)

        workers.complete(
            lambda thread: self._try_kicks(thread, trials, key, settings, cancel),
            range(len(self._stacks)),
        )
        if interruptible:
            workers.check()
        count = keep_trials(self._costs, self._places, self._stacks[0], trials, self._touched)
        self._share(self._touched[:count])
        self.cost -= int(trials.gains.sum())

    def _try_kicks(
        self, thread: int, trials: Trials, key: int, settings: LkSettings, cancel: Flags
    ) -> None:
        scratch = self._places, self._stacks[thread], self._searches[thread], self._rngs[thread]
        how = settings.depth, settings.walk, settings.draws
        try_kicks(self._costs, self.near, *scratch, trials, key, *how, cancel)

    def _share(self, nodes: Cities | slice) -> None:
        first, *others = self._stacks
        for stack in others:
            stack.links[nodes], stack.legs[nodes] = first.links[nodes], first.legs[nodes]
        self._shared = True
