"""A round of annealing, by three trials: one that gains, one refused, and one taken uphill."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.classics.annealing import anneal
from gentsp_tui.kernels.costs import Costs, measure_tour
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, uniform
from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.explaining.captions import replacing, say
from gentsp_tui.solvers.explaining.stages import Explanation, Stage, change, overview, whole

_MOST_LOOKED_AT = 2000
"""It looks for each kind of trial among so many, since a cold round may have none."""


class Walker(NamedTuple):
    tour: Cities
    stream: Stream
    trials: int = 0
    """So many trials of the round are behind it."""


class _Trial(NamedTuple):
    before: Walker
    proposed: Cities
    increase: int
    draw: float | None
    """Only a move that loses, and has some chance, gets a draw."""
    taken: bool


@dataclass(frozen=True)
class Round:
    """An `Explain` for one round."""

    costs: Costs
    near: Cities
    start: Walker
    trials: int
    temperature: float
    heat: float
    """This is the temperature as a cost."""
    cooling: float
    scale: float

    def __call__(self, *_: int) -> Explanation:
        end, taken = self._run(self.start, self.trials, self.heat)
        opening = say(
            "From a tour of length {length:length}, the round tries {trials:,} random moves at the "
            "temperature {temperature:.3g}, which as a length is T = {t:rough}.",
            trials=self.trials,
            temperature=self.temperature,
            t=self.heat / self.scale,
        )
        stages = [whole("Before", self.start.tour, opening)]
        for trial in sorted(self._examples(), key=lambda each: each.before.trials):
            stages += self._stages(trial)
        moves = replacing(
            "Taking {taken:,} of its {trials:,} moves, the round", taken=taken, trials=self.trials
        )
        cooling = say(
            "The tour now has the length {length:length}, and the temperature goes to {new:.3g}.",
            "T ← cooling × T = {cooling:g} × {old:.3g}",
            cooling=self.cooling,
            old=self.temperature,
            new=self.cooling * self.temperature,
        )
        stages += [
            change("All trials", self.start.tour, end.tour, moves),
            whole("Cooling", end.tour, cooling),
        ]
        return Explanation("Some trials of this round", stages)

    def _examples(self) -> Iterator[_Trial]:
        """Give the first trial of each kind."""
        yield from islice((each for each in self._all() if each.draw and not each.taken), 1)
        for sign in (-1, 1):
            taken = map(self._trial, islice(self._taken(self.start, self.trials), _MOST_LOOKED_AT))
            yield from islice((each for each in taken if each.increase * sign > 0), 1)

    def _all(self) -> Iterator[_Trial]:
        walker = self.start
        for _ in range(min(self.trials, _MOST_LOOKED_AT)):
            yield self._trial(walker)
            walker = self._run(walker, 1, self.heat)[0]

    def _taken(self, walker: Walker, trials: int) -> Iterator[Walker]:
        """Find the walker before each move that is taken, by halving stretches that have one."""
        if not self._run(walker, trials, self.heat)[1]:
            return
        if trials == 1:
            yield walker
            return
        half = trials // 2
        yield from self._taken(walker, half)
        yield from self._taken(self._run(walker, half, self.heat)[0], trials - half)

    def _trial(self, walker: Walker) -> _Trial:
        """Infinite heat takes any proposal, and no heat leaves the stream just before the draw."""
        after, taken = self._run(walker, 1, self.heat)
        proposed, stream = (
            self._run(walker, 1, math.inf)[0].tour,
            self._run(walker, 1, 0.0)[0].stream,
        )
        increase = measure_tour(self.costs, proposed) - measure_tour(self.costs, walker.tour)
        draw = None if np.array_equal(stream, after.stream) else uniform(stream)
        return _Trial(walker, proposed, increase, draw, bool(taken))

    def _run(self, walker: Walker, trials: int, heat: float) -> tuple[Walker, int]:
        tour, stream, never = walker.tour.copy(), walker.stream.copy(), np.zeros(1, np.bool_)
        taken = anneal(
            self.costs, self.near, heat, trials, tour, np.empty_like(tour), stream, never
        )
        return Walker(tour, stream, walker.trials + trials), taken

    def _stages(self, trial: _Trial) -> Iterator[Stage]:
        tour, number = trial.before.tour, trial.before.trials + 1
        proposal = overview(
            f"Trial {number:,}", tour, trial.proposed, replacing("The proposed move")
        )
        yield proposal
        if trial.draw is None:
            caption = say(
                "A move that gains needs no draw, and leaves a tour of length {length:length}."
            )
            yield whole(" taken", trial.proposed, caption, aside=True)
            return
        chance = math.exp(-trial.increase / self.heat)
        caption = say(
            "A move that adds Δ = {delta:length} has the chance {p:.3g} at this temperature.",
            "p = exp(−Δ / T) = exp(−{delta:length} / {t:rough}) = {p:.3g}",
            delta=trial.increase / self.scale,
            t=self.heat / self.scale,
            p=chance,
        )
        yield proposal._replace(title=" its chance", caption=caption)
        caption = say(
            "The draw {u:.3g} is below the chance {p:.3g}, so the move is taken although it "
            "lengthens the tour to {length:length}."
            if trial.taken
            else "The draw {u:.3g} is above the chance {p:.3g}, so the tour stays at "
            "{length:length}.",
            u=trial.draw,
            p=chance,
        )
        title, outcome = (" taken uphill", trial.proposed) if trial.taken else (" refused", tour)
        yield whole(title, outcome, caption, aside=True)
