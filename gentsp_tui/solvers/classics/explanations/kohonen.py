"""An epoch of Kohonen's ring, by one city's turn: the winner, and the points that move with it."""

from dataclasses import dataclass, replace

import numpy as np

from gentsp_tui.kernels.classics.kohonen import learn, reach_of
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.elastic.ring import AnnotatedRing, Ring, lines_between
from gentsp_tui.solvers.explaining.captions import Caption, say
from gentsp_tui.solvers.explaining.stages import Explanation, Stage, pictured

_MOST_LINES = 12


@dataclass(frozen=True)
class Epoch:
    """An `Explain` whose rank is a city: by default the first to pull."""

    cities: Reals
    unit: float
    """One normalised unit is so long on the map."""
    before: Reals
    after: Ring
    order: Cities
    rate: float
    width: float

    def __call__(self, _: int, city: int) -> Explanation:
        city = int(self.order[0]) if city < 0 else city % len(self.order)
        turn, ring = int((self.order == city).argmax()), self.before
        for earlier in self.order[:turn]:
            ring = self._pulled(ring, earlier)
        moved, centre, winner = (
            self._pulled(ring, city),
            self.cities[city],
            int(self.after.nearest[city]),
        )
        reach, gaps = reach_of(self.width, len(ring)), np.hypot(*(centre - ring).T) * self.unit

        def stage(title: str, caption: Caption, points: Reals = ring, **lines: Reals) -> Stage:
            return pictured(
                title, AnnotatedRing(replace(self.after, normalised=points), lines), caption
            )

        found = say(
            "In turn {turn:,} of {turns:,}, {node:city} finds its nearest ring point, the winner: "
            "point {winner}, {gap:span} away.",
            value="{gap:span}",
            turn=turn + 1,
            turns=len(self.order),
            winner=winner,
            gap=gaps[winner],
        )
        stages = [
            stage("Winner for city", found, gap=lines_between(centre, ring[[winner]]))._replace(
                node=city
            )
        ]
        for offset in sorted(
            {0, min(1, reach), min(round(self.width), reach), min(round(2 * self.width), reach)}
        ):
            point = (winner + offset) % len(ring)
            share = self.rate * np.exp(-(offset**2) / (2 * self.width**2))
            caption = say(
                ("Point {point}, {places} along the ring," if offset else "The winner")
                + " moves {h:.1%} of its {gap:span} to the city, which is {move:span}.",
                "h = rate × exp(−k² / 2σ²) = {rate:g} × exp(−{k}² / (2 × {width:.3g}²)) = {h:.3g}; "
                "ΔY = h (X − Y)",
                "{move:span}",
                point=point,
                places=counted(offset, "place"),
                k=offset,
                h=share,
                rate=self.rate,
                width=self.width,
                gap=gaps[point],
                move=np.hypot(*(moved[point] - ring[point])) * self.unit,
            )
            title = f" neighbour {offset} on" if offset else " the winner moves"
            stages.append(stage(title, caption, move=lines_between(ring[[point]], moved[[point]])))
        points = np.arange(winner - reach, winner + reach + 1) % len(ring)
        drawn = points[:: -(-len(points) // _MOST_LINES)]
        together = say(
            "At the width σ = {width:.3g}, the winner takes {each} on each side along, the farther "
            "ones less, which keeps the ring smooth.",
            value="{count:,}",
            width=self.width,
            each=counted(reach, "point"),
            count=len(points),
        )
        stages.append(
            stage(
                "Points that move", together, moved, moves=lines_between(ring[drawn], moved[drawn])
            )
        )
        done = say(
            "When all {turns:,} cities have had their turn, no point is more than {largest:span} "
            "from where it began the epoch.",
            value="{largest:span}",
            turns=len(self.order),
            largest=np.hypot(*(self.after.normalised - self.before).T).max() * self.unit,
        )
        stages.append(stage("The whole epoch", done, self.after.normalised))
        return Explanation("One city's turn", stages, city)

    def _pulled(self, ring: Reals, city: int) -> Reals:
        """An epoch of a single city is that city's turn, whatever the stream."""
        ring, (order, winners) = ring.copy(), np.empty((2, 1), np.int32)
        stream, never = np.ones(6, np.int64), np.zeros(1, np.bool_)
        learn(self.cities[[city]], ring, self.rate, self.width, stream, order, winners, never)
        return ring
