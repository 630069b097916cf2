"""A step of chained Lin-Kernighan, made again: its chains of exchanges, and their running gain."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.explaining.captions import GAIN, replacing, say
from gentsp_tui.solvers.explaining.stages import (
    Explanation,
    Role,
    Stage,
    as_edges,
    change,
    overview,
    whole,
)
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph
from gentsp_tui.solvers.search.lk.optimiser import LkSettings, Optimiser

_FLIPS_OF_A_KICK = 3
_BEFORE = say("The step begins with a tour of length {length:length}.")
_AFTER = say("The step ends with a tour of length {length:length}.")


def explain_first_tour(tour: Cities, greedy: bool, *_: int) -> Explanation:
    caption = say(
        "Taking the shortest edges that close no loop too soon gives a first tour, of length "
        "{length:length}."
        if greedy
        else "The search starts from the given tour, of length {length:length}."
    )
    return Explanation("The first tour", [whole("First tour", tour, caption)])


@dataclass(frozen=True)
class Repetition:
    """What the search had before a step, in the graph's numbering."""

    graph: CandidateGraph
    near: Neighbours
    settings: LkSettings
    tour: Cities
    active: Cities

    def descent(self, turns: int, *_: int) -> Explanation:
        """Follow the chain that gained the most."""
        optimiser, gains = self._optimiser(), list[int]()
        while len(gains) < turns and not optimiser.descended:
            cost = optimiser.cost
            optimiser.descend(self.settings.depth, 1)
            gains.append(cost - optimiser.cost)
        start, end, best = (
            self.graph.outward(self.tour),
            self._tour_of(optimiser),
            int(np.argmax(gains)),
        )
        if not gains[best]:
            caption = say("No chain of exchanges gains, so the tour stays at {length:length}.")
            return Explanation("A descent", [whole("No gain", end, caption)])
        optimiser = self._optimiser()
        optimiser.descend(self.settings.depth, best)
        before = self._tour_of(optimiser)
        optimiser.descend(self.settings.depth, 1)
        chain = next(_chains(optimiser.traces[1], 0))
        stages = [
            whole("Before", start, _BEFORE),
            *_others("Earlier chains", start, before, gains[:best]),
            *self._chain("Best chain", chain),
            *_others("Later chains", self._tour_of(optimiser), end, gains[best + 1 :]),
            whole("After", end, _AFTER),
        ]
        return Explanation("One chain of this descent", stages)

    def kicks(self, kicks: int, keys: Sequence[int], *_: int) -> Explanation:
        """Follow the kick of the first round that gained the most, or else its first kick."""
        optimiser = self._optimiser()
        optimiser.kick(kicks, keys[0], self.settings)
        trial = int(optimiser.gains.argmax())
        for key in keys[1:]:
            optimiser.kick(kicks, key, self.settings)
        start, end = self.graph.outward(self.tour), self._tour_of(optimiser)
        optimiser = self._optimiser()
        gain = optimiser.try_again(keys[0], self.settings, trial)
        flips, steps = optimiser.traces
        stages = [whole("Before", start, _BEFORE)]
        if flips.any():  # A tiny tour may offer no four edges to cut.
            a, b, c, d = self.graph.outward(flips[:_FLIPS_OF_A_KICK]).T
            edges = _net(np.column_stack([a, b, c, d]), np.column_stack([a, c, b, d]))
            caption = replacing("To leave a local optimum, a random double bridge")
            stages.append(Stage(f"Kick {trial + 1}", edges, caption))
            for number, chain in enumerate(_chains(steps, _FLIPS_OF_A_KICK), 1):
                stages += self._chain(f"Chain {number}", chain)
            stages.append(_verdict(stages[1:], gain))
        caption = replacing("With all its {kicks:,} kicks, the step", kicks=kicks * len(keys))
        stages.append(overview("All kicks", start, end, caption))
        return Explanation("One kick of this step", stages)

    def _optimiser(self) -> Optimiser:
        optimiser = Optimiser(self.graph.detached(), self.near)
        optimiser.load(self.tour, self.active)
        return optimiser

    def _tour_of(self, optimiser: Optimiser) -> Cities:
        return self.graph.outward(optimiser.tour())

    def _chain(self, title: str, chain: list[int]) -> Iterator[Stage]:
        """A chain breaks t1-t2, t3-t4, ..., and adds t2-t3, t4-t5, ... and an edge back to t1."""
        nodes = self.graph.outward(np.array(chain, np.int32))
        broken, added = nodes.reshape(-1, 2), np.roll(nodes, -1).reshape(-1, 2)
        caption = replacing("As a whole, this chain from {first:city}", first=int(nodes[0]))
        yield Stage(title, _net(broken, added), caption, aside=True)
        caption = say(
            "Breaking {out:edges} leaves a loose end at {end:city}, and a running gain of "
            "{out:length}.",
            "G = {out:length}",
            end=int(nodes[1]),
        )
        yield Stage(
            " break", {Role.OUT: broken[:1], Role.IN: as_edges()}, caption, marked=nodes[:2]
        )
        for link in range(1, len(broken)):
            caption = say(
                "The chain adds {in:edges} and breaks {out:edges}, which brings its running "
                "gain to {new:length}.",
                "G = {old:length} − {in:length} + {out:length} = {new:length}",
                old=(broken[:link], added[: link - 1]),
                new=(broken[: link + 1], added[:link]),
            )
            edges = {Role.OUT: broken[[link]], Role.IN: added[[link - 1]]}
            yield Stage(" add, break", edges, caption, marked=nodes[[0, 2 * link + 1]])
        caption = say(
            "Adding {in:edges} closes the tour, and leaves the chain a gain of {new:length}.",
            "G = {old:length} − {in:length} = {new:length}",
            old=(broken, added[:-1]),
            new=(broken, added),
        )
        yield Stage(" close", {Role.IN: added[-1:]}, caption)


def _chains(steps: Cities, height: int) -> Iterator[list[int]]:
    """Read the nodes t1, t2, ... of each chain that closed, from this height of the stack up."""
    chain: list[int] = []
    while height < len(steps) and steps[height].any():
        t1, t2, t3, t4, t5, t6, height, closes = steps[height].tolist()
        chain = [*(chain or [t1, t2]), t3, t4, *([] if t5 == t6 else [t5, t6])]
        if closes:
            yield chain
            chain = []


def _net(broken: Cities, added: Cities) -> dict[Role, Cities]:
    """Leave out the edges that are both broken and added."""
    balance = Counter(map(tuple, np.sort(added.reshape(-1, 2), axis=1).tolist()))
    balance.subtract(map(tuple, np.sort(broken.reshape(-1, 2), axis=1).tolist()))
    return {Role.OUT: as_edges(*-balance), Role.IN: as_edges(*+balance)}


def _verdict(stages: Sequence[Stage], gain: int) -> Stage:
    made = [stage.edges for stage in stages if not stage.aside]
    broken, added = (
        np.concatenate([each.get(role, as_edges()) for each in made])
        for role in (Role.OUT, Role.IN)
    )
    edges = _net(broken, added)
    if not len(edges[Role.IN]):
        title, sentence = (
            "Undone",
            "The chains have only undone the kick, so the tour is as it was.",
        )
    elif gain < 0:
        title, sentence = (
            "Dropped",
            "The chains end with a worse tour than before the kick, so all is undone.",
        )
    else:
        title, sentence = (
            "Kept",
            "With its chains, the kick {outcome}, so it is kept.",
        )
    return Stage(title, edges, say(sentence, GAIN if gain else ""), aside=True)


def _others(title: str, before: Cities, after: Cities, gains: list[int]) -> list[Stage]:
    chains = sum(gain > 0 for gain in gains)
    caption = replacing("By {chains}, the search", chains=counted(chains, "other chain"))
    return [change(title, before, after, caption)] if chains else []
