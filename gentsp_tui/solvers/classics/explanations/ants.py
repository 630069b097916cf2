"""An iteration of the ants: one choice of the best ant, then evaporation and deposit."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gentsp_tui.kernels.classics.ants import walk
from gentsp_tui.kernels.costs import Costs
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, uniform
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.solutions.tour import edges_of, has_edges, positions
from gentsp_tui.solvers.construction.explanation import fitting
from gentsp_tui.solvers.explaining.captions import replacing, say
from gentsp_tui.solvers.explaining.pictures import WeightedEdges
from gentsp_tui.solvers.explaining.stages import (
    Explanation,
    Role,
    Stage,
    as_edges,
    change,
    pictured,
    whole,
)

_MOST_OPTIONS = 3


@dataclass(frozen=True, kw_only=True)
class Iteration:
    """An `Explain` whose rank is the node at which the ant chooses."""

    costs: Costs
    edges: Cities
    """The edges from each node to its nearest. The four tables have a row for each node."""
    nearness: Reals
    before: Reals
    appeal: Reals
    after: Reals
    typical: float
    """An edge of this length has the nearness 1."""
    alpha: float
    beta: float
    evaporation: float
    least: float
    ant: int
    stream: Stream
    leader: Cities
    """This is the ant's tour after any local search."""
    laying: Cities

    def __call__(self, _: int, node: int) -> Explanation:
        tour, scratch = np.empty((2, self.costs.size), np.int32)
        walk(self.costs, self._near, self.appeal, self.stream.copy(), tour, scratch)
        legs, cities = edges_of(tour), len(tour) - (self.costs.depot >= 0)
        node = self._telling(legs[legs[:, 0] < cities]) if node < 0 else node % cities
        place = int(positions(tour)[node])
        arrival = say(
            "Ant {ant}, which will be this iteration's best, set out from {first:city} and stands "
            "at {node:city} after {kept:count}.",
            ant=self.ant + 1,
            first=int(tour[0]),
        )
        stages = [Stage("Ant at", {Role.KEPT: legs[:place]}, arrival, node=node)]
        stages += self._choice(tour, place)
        walked = say("Choosing so at every city, the ant walks a tour of length {length:length}.")
        stages.append(whole("Its tour", tour, walked))
        if not np.array_equal(fitted := with_forced_edges(self.costs, tour), tour):
            stages.append(fitting(tour, fitted))
        if not np.array_equal(fitted, self.leader):
            stages.append(change("2-opt", fitted, self.leader, replacing("Then 2-opt")))
        rank = int((self._near[node] == legs[place, 1]).argmax())
        return Explanation("One ant, one choice", [*stages, *self._update(node, rank)], node)

    @property
    def _near(self) -> Cities:
        return self.edges[:, 1].reshape(self.appeal.shape).copy()

    def _telling(self, legs: Cities) -> int:
        """Choose a node some way along, if possible one whose leg gets a deposit."""
        later = legs[len(legs) // 3 :]
        return int(later[has_edges(self.laying, later).argmax(), 0])

    def _choice(self, tour: Cities, place: int) -> Iterator[Stage]:
        node, onward = int(tour[place]), int(tour[(place + 1) % len(tour)])
        near = self._near[node]
        appeals = self.appeal[node] * np.isin(near, tour[place + 1 :])
        if not appeals.any():
            caption = say(
                "No city is left, so the ant returns to {to:city}, which is {in:length} away."
                if place == len(tour) - 1
                else "None of the {count} nearest cities is on offer, so the ant takes the nearest "
                "that is left: {to:city}, {in:length} away.",
                to=onward,
                count=len(near),
            )
            yield Stage("Its choice", {Role.IN: as_edges((node, onward))}, caption)
            return
        chosen, chances = int((near == onward).argmax()), appeals / appeals.sum()
        likeliest = np.argsort(-chances, kind="stable")[
            : min(_MOST_OPTIONS, np.count_nonzero(chances))
        ]
        for rank in dict.fromkeys([*likeliest.tolist(), chosen]):
            yield self._option(node, rank, appeals.sum())
        stream = self.stream.copy()
        *_, draw = (uniform(stream) for _ in range(place + 2))  # The first draw chose the start.
        caption = say(
            "The chances of the {count} near cities that are left share the line from 0 to 1, and "
            "the draw {u:.3f} falls to {to:city}, which has {low:.3f} to {high:.3f}.",
            count=np.count_nonzero(chances),
            u=draw,
            to=onward,
            low=chances[:chosen].sum(),
            high=chances[: chosen + 1].sum(),
        )
        yield Stage(
            "Its choice", {Role.IN: as_edges((node, onward))}, caption, marked=near[chances > 0]
        )

    def _option(self, node: int, rank: int, total: float) -> Stage:
        to, eta = int(self._near[node, rank]), self.nearness[node, rank]
        chance = self.appeal[node, rank] / total
        caption = say(
            "The way from {here:label} to {to:label} has the pheromone τ = {tau:.3g} and the "
            "length {in:length}, "
            "which give it a chance of {p:.1%}.",
            "η = {typical:rough} / length, at most 100; "
            "p = τ^α η^β / Σ = {tau:.3g}^{alpha:g} × {eta:.3g}^{beta:g} / {total:.3g} = {p:.3g}",
            here=node,
            to=to,
            tau=self.before[node, rank],
            eta=eta,
            typical=self.typical,
            alpha=self.alpha,
            beta=self.beta,
            total=total,
            p=chance,
        )
        return Stage(f" option, {chance:.0%}", {Role.IN: as_edges((node, to))}, caption, aside=True)

    def _update(self, node: int, rank: int) -> Iterator[Stage]:
        """Follow the pheromone of one edge at the node."""
        edge, left = as_edges((node, self._near[node, rank])), (1 - self.evaporation) * self.before
        terms = {
            "edge": edge,
            "rho": self.evaporation,
            "old": self.before[node, rank],
            "left": left[node, rank],
            "new": self.after[node, rank],
            "least": self.least,
            "laid": self.evaporation * has_edges(self.laying, edge)[0],
            "which": "ant's tour" if self.laying is self.leader else "best tour of the run",
        }
        evaporation = say(
            "Every edge loses {rho:.1%} of its pheromone, so {edge:edges} falls from {old:.3g} to "
            "{left:.3g}.",
            "τ ← (1 − ρ) τ = (1 − {rho:g}) × {old:.3g}",
        )
        deposit = say(
            "Each edge of the {which}, of length {length:length}, gets ρ = {rho:g} more, which "
            "leaves {edge:edges} with {new:.3g}.",
            "τ ← max(τ + deposit, τmin) = max({left:.3g} + {laid:g}, {least:.3g})",
        )
        picture = WeightedEdges("", self.edges[self.edges[:, 0] == node], left[node])
        yield pictured("Evaporation at", picture, evaporation._replace(terms=terms), node)
        yield whole("Deposit", self.laying, deposit._replace(terms=terms), aside=True)
