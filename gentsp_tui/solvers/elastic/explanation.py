"""An iteration as one city and the ring point nearest to it saw it, and the ring's energy."""

from dataclasses import dataclass

import numpy as np

from gentsp_tui.model.arrays import Reals
from gentsp_tui.solvers.elastic.ring import AnnotatedRing, Ring
from gentsp_tui.solvers.explaining.stages import Explanation, Stage

_LEAST_WEIGHT, _MOST_LINES = 0.01, 12
_LONGEST_ARROW = 0.2
"""The longest arrow is this share of the map. At true length, most would be less than a dot."""
_MOST_PAIRS, _PAIRS_AT_ONCE = 50_000_000, 1_000_000
"""The attraction's energy weighs each city against each ring point."""


@dataclass(frozen=True)
class Iteration:
    """An `Explain` whose rank is a city: by default the one that was farthest from the ring."""

    cities: Reals
    before: Ring
    after: Ring
    pull: Reals
    """This is the pull on the ring before it moved, as an `Attraction` has it."""
    k: float
    alpha: float
    beta: float

    def __call__(self, _: int, city: int) -> Explanation:
        ring, nearest = self.before.normalised, self.before.nearest
        gaps = np.hypot(*(self.cities - ring[nearest]).T)
        city = int(gaps.argmax()) if city < 0 else city % len(gaps)
        stages = [*self._reach(city), *self._forces(int(nearest[city])), *self._energy()]
        return Explanation("One city, one ring point", stages, city)

    def _reach(self, city: int) -> list[Stage]:
        ring, centre = self.before.normalised, self.cities[city]
        angles = np.linspace(0, 2 * np.pi, 65)
        circle = centre + self.k * np.column_stack([np.cos(angles), np.sin(angles)])
        reach = {"reach K": _lines(circle[:-1], circle[1:])}
        exponents = self._exponents(centre[None])[0]
        weights = np.exp(exponents - exponents.max())
        weights /= weights.sum()
        heaviest = np.argsort(-weights, kind="stable")
        heavy = heaviest[: max(int((weights >= _LEAST_WEIGHT).sum()), 1)]
        drawn = np.sort(heavy)[:: -(-len(heavy) // _MOST_LINES)]
        spread = reach | {"weights": _lines(centre, ring[drawn])}
        stages = [self._stage("Reach K of", self.k, reach)._replace(node=city)]
        stages.append(
            self._stage("Weights of 1% or more", (weights >= _LEAST_WEIGHT).sum(), spread)
        )
        for point in heaviest[:3]:
            line = reach | {"weight": _lines(centre, ring[[point]])}
            stages.append(self._stage(f" weight on point {point}", weights[point], line))
        return stages

    def _forces(self, point: int) -> list[Stage]:
        ring, moved = self.before.normalised, self.after.normalised
        here, sides = ring[point], ring[point - 1] + ring[(point + 1) % len(ring)]
        forces = {
            "pull": self.alpha * (self.pull[point, 1:] - self.pull[point, 0] * here),
            "tension": self.beta * self.k * (sides - 2 * here),
            "move": moved[point * (len(moved) // len(ring))] - here,
        }
        sizes = {name: float(np.hypot(*force)) for name, force in forces.items()}
        scale = _LONGEST_ARROW * self.before.sides.max() / (max(sizes.values()) or 1.0)
        arrows = {name: _arrow(here, scale * force) for name, force in forces.items()}
        titles = f"Pull on point {point}", f"Tension on point {point}", f"Move of point {point}"
        return [
            self._stage(title, sizes[name], dict(list(arrows.items())[:count]), scale)
            for count, (title, name) in enumerate(zip(titles, forces, strict=True), 1)
        ]

    def _energy(self) -> list[Stage]:
        """Show Durbin and Willshaw's energy. The pull and the tension are its slope, times -K."""
        ring = self.before.normalised
        stretch = self.beta / 2 * np.square(np.roll(ring, -1, axis=0) - ring).sum()
        stages = [self._stage("Energy of tension", stretch, {})]
        pairs = len(self.cities) * len(ring)
        if pairs <= _MOST_PAIRS:
            parts = np.array_split(self.cities, 1 + pairs // _PAIRS_AT_ONCE)
            total = sum(np.logaddexp.reduce(self._exponents(each), axis=1).sum() for each in parts)
            links = {"gaps": _lines(self.cities, ring[self.before.nearest])}
            stages.append(self._stage("Energy of attraction", -self.alpha * self.k * total, links))
        return stages

    def _exponents(self, cities: Reals) -> Reals:
        squares: Reals = np.square(cities[:, None] - self.before.normalised).sum(axis=2)
        return squares / (-2 * self.k**2)

    def _stage(self, title: str, value: float, lines: dict[str, Reals], scale: float = 1) -> Stage:
        lines = {
            f"{name} ×{scale:,.3g}" if scale != 1 and name == "pull" else name: each
            for name, each in lines.items()
        }
        picture = AnnotatedRing(self.before, lines)
        return Stage(title, {}, aside=True, value=float(value), picture=picture)


def _lines(starts: Reals, ends: Reals) -> Reals:
    return np.stack(np.broadcast_arrays(starts, ends), axis=1)


def _arrow(start: Reals, along: Reals) -> Reals:
    tip, across = start + along, along[::-1] * [1, -1]
    return _lines(tip, np.array([start, tip - (along + across) / 6, tip - (along - across) / 6]))
