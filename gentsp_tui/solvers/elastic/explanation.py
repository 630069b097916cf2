"""An iteration as one city and the ring point nearest to it saw it, and the ring's energy."""

from dataclasses import dataclass

import numpy as np

from gentsp_tui.model.arrays import Reals
from gentsp_tui.solvers.elastic.ring import AnnotatedRing, Ring, lines_between
from gentsp_tui.solvers.explaining.captions import Caption, say
from gentsp_tui.solvers.explaining.stages import Explanation, Stage, pictured

_LEAST_WEIGHT, _MOST_LINES = 0.01, 12
_LONGEST_ARROW = 0.2
"""The longest arrow is this share of the map. At true length, most would be less than a dot."""
_MOST_PAIRS, _PAIRS_AT_ONCE = 50_000_000, 1_000_000
"""The attraction's energy weighs each city against each ring point."""

_PULL = (
    "Pull on point",
    "All the cities together, each by its weight, pull point {point} by {size:span}, with "
    "α = {alpha:.3g}.",
    "pull = α Σ w(i,j) (X(i) − Y(j))",
)
_TENSION = (
    "Tension on point",
    "Its two neighbours draw point {point} by {size:span} towards the middle between them, with "
    "β = {beta:.3g} and K = {k:.3g}.",
    "tension = βK (Y(j+1) + Y(j−1) − 2Y(j))",
)
_EXPLICIT_MOVE = (
    "Move of point",
    "The pull and the tension add up, and move point {point} by {size:span}.",
    "ΔY(j) = pull + tension",
)
_IMPLICIT_MOVE = (
    "Move of point",
    "The ring goes straight to where pull and tension cancel, which moves point {point} by "
    "{size:span}.",
    "pull + tension = 0 at Y + ΔY; ΔY(j)",
)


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
    next_k: float
    unit: float
    """One normalised unit is so long on the map."""
    implicit: bool

    def __call__(self, _: int, city: int) -> Explanation:
        ring, nearest = self.before.normalised, self.before.nearest
        gaps = np.hypot(*(self.cities - ring[nearest]).T)
        city = int(gaps.argmax()) if city < 0 else city % len(gaps)
        stages = [*self._reach(city), *self._forces(int(nearest[city])), *self._energy()]
        stages.append(self._outcome())
        return Explanation("One city, one ring point", stages, city)

    def _reach(self, city: int) -> list[Stage]:
        ring, centre = self.before.normalised, self.cities[city]
        angles = np.linspace(0, 2 * np.pi, 65)
        circle = centre + self.k * np.column_stack([np.cos(angles), np.sin(angles)])
        reach = {"reach K": lines_between(circle[:-1], circle[1:])}
        exponents = self._exponents(centre[None])[0]
        weights = np.exp(exponents - exponents.max())
        weights /= weights.sum()
        heaviest = np.argsort(-weights, kind="stable")
        heavy = heaviest[: max(int((weights >= _LEAST_WEIGHT).sum()), 1)]
        drawn = np.sort(heavy)[:: -(-len(heavy) // _MOST_LINES)]
        spread = reach | {"weights": lines_between(centre, ring[drawn])}
        span = self.k * self.unit
        of_reach = say(
            "The pull of {node:city} fades with the distance d, and is down to 61% at the circle "
            "of radius K = {k:.3g}, which is {span:span} on the map.",
            "φ(d, K) = exp(−d² / 2K²)",
            "{span:span}",
            k=self.k,
            span=span,
        )
        of_weights = say(
            "The city shares one unit of pull among the {points:,} ring points, and {count:,} of "
            "them get 1% or more.",
            "w(i,j) = φ(d(i,j), K) / Σ φ(d(i,ℓ), K)",
            "{count:,}",
            points=len(ring),
            count=int((weights >= _LEAST_WEIGHT).sum()),
        )
        stages = [
            self._stage("Reach of city", of_reach, reach)._replace(node=city),
            self._stage("Weights of 1% or more", of_weights, spread),
        ]
        total = np.logaddexp.reduce(exponents)
        for point in heaviest[:3].tolist():
            caption = say(
                "Ring point {point} is {d:span} from {city:city}, and so gets {w:.1%} of its pull.",
                "φ = exp(−({d:span} / {span:span})² / 2); w = φ / Σφ = {phi:.3g} / "
                "{total:.3g} = {w:.3g}",
                "{w:.1%}",
                point=point,
                city=city,
                span=span,
                w=weights[point],
                d=np.hypot(*(centre - ring[point])) * self.unit,
                phi=np.exp(exponents[point]),
                total=np.exp(total),
            )
            line = reach | {"weight": lines_between(centre, ring[[point]])}
            stages.append(self._stage(f" weight on point {point}", caption, line))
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
        arrows = {f"pull ×{scale:,.3g}": arrows.pop("pull"), **arrows}
        texts = _PULL, _TENSION, _IMPLICIT_MOVE if self.implicit else _EXPLICIT_MOVE
        terms = {"point": point, "alpha": self.alpha, "beta": self.beta, "k": self.k}
        stages = []
        for count, (name, (title, sentence, formula)) in enumerate(
            zip(forces, texts, strict=True), 1
        ):
            x, y = forces[name] * self.unit
            formula += " = ({x:span}, {y:span})"
            caption = say(sentence, formula, "{size:span}", x=x, y=y, size=np.hypot(x, y), **terms)
            stages.append(
                self._stage(f"{title} {point}", caption, dict(list(arrows.items())[:count]))
            )
        return stages

    def _energy(self) -> list[Stage]:
        """Show Durbin and Willshaw's energy. The pull and the tension are its slope, times -K."""
        ring = self.before.normalised
        stretch = self.beta / 2 * np.square(np.roll(ring, -1, axis=0) - ring).sum()
        caption = say(
            "Tension stores the energy {e:.4g}, which is least when the ring is short and "
            "its points "
            "are evenly spaced.",
            "E = β/2 Σ |Y(j+1) − Y(j)|²",
            "{e:.4g}",
            e=stretch,
        )
        stages = [self._stage("Energy of tension", caption, {})]
        pairs = len(self.cities) * len(ring)
        if pairs <= _MOST_PAIRS:
            parts = np.array_split(self.cities, 1 + pairs // _PAIRS_AT_ONCE)
            total = sum(np.logaddexp.reduce(self._exponents(each), axis=1).sum() for each in parts)
            links = {"gaps": lines_between(self.cities, ring[self.before.nearest])}
            caption = say(
                "The gaps between the cities and the ring have the energy {e:.4g}, which falls as "
                "they close.",
                "E = −αK Σ(i) ln Σ(j) φ(d(i,j), K)",
                "{e:.4g}",
                e=-self.alpha * self.k * total,
            )
            stages.append(self._stage("Energy of attraction", caption, links))
        return stages

    def _outcome(self) -> Stage:
        ring, moved = self.before.normalised, self.after.normalised
        largest = np.hypot(*(moved[:: len(moved) // len(ring)] - ring).T).max() * self.unit
        stays = self.next_k == self.k
        caption = say(
            "All {points:,} points move at once, none by more than {largest:span}, and K "
            + ("stays at {k:.3g}." if stays else "falls to {k:.3g}."),
            "" if stays else "K ← aK = {a:.3g} × {old:.3g}",
            "{largest:span}",
            points=len(ring),
            largest=largest,
            k=self.next_k,
            old=self.k,
            a=self.next_k / self.k,
        )
        return pictured("Move of the ring", AnnotatedRing(self.after, {}), caption)

    def _exponents(self, cities: Reals) -> Reals:
        squares: Reals = np.square(cities[:, None] - self.before.normalised).sum(axis=2)
        return squares / (-2 * self.k**2)

    def _stage(self, title: str, caption: Caption, lines: dict[str, Reals]) -> Stage:
        return pictured(title, AnnotatedRing(self.before, lines), caption)


def _arrow(start: Reals, along: Reals) -> Reals:
    tip, across = start + along, along[::-1] * [1, -1]
    return lines_between(
        tip, np.array([start, tip - (along + across) / 6, tip - (along - across) / 6])
    )
