"""Writing a stage's caption in the user's terms: cities by their labels, lengths in their unit."""

import math
from collections.abc import Callable
from string import Formatter
from typing import Any, NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.distances.metrics import EARTH_RADIUS_KM
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import to_problem_city, to_problem_edges
from gentsp_tui.model.text import counted, enumerated, format_length, printable, shortened
from gentsp_tui.solvers.explaining.stages import Stage

_MOST_LISTED, _LONGEST_LABEL, _ROUGH_FIGURES = 3, 16, 3
_DECIMALS_OF_A_SPAN = 9


class Written(NamedTuple):
    sentence: str
    formula: str
    value: str
    cities: list[int]
    """The texts name these cities."""


class CaptionWriter(Formatter):
    """It knows the terms and the formats that `solvers/explaining/captions.py` lists."""

    def __init__(self, problem: Problem, of_cities: bool) -> None:
        self._problem, self._of_cities = problem, of_cities
        self._named: list[int] = []
        self._formats: dict[str, Callable[[Any], str]] = {
            "city": lambda node: self._node(node, "city "),
            "label": self._node,
            "edges": self._edges,
            "count": lambda edges: counted(len(self._legs(edges)), "edge"),
            "length": self._length,
            "rough": lambda length: self._length(length, _ROUGH_FIGURES),
            "sum": self._sum,
            "span": self._span,
        }

    def write(self, stage: Stage, length: float | None, gain: float | None) -> Written:
        outcome = "changes no length"
        if gain:
            outcome = f"{'gains' if gain > 0 else 'adds'} {self._length(abs(gain))}"
        terms: dict[str, object] = {role.name.lower(): each for role, each in stage.edges.items()}
        terms |= {"node": stage.node, "length": length, "gain": gain, "outcome": outcome}
        terms |= stage.caption.terms
        self._named = []
        sentence, formula, value = (
            printable(self.format(each, **terms)) for each in stage.caption[:3]
        )
        return Written(sentence, formula, value, self._named)

    def format_field(self, value: Any, format_spec: str) -> str:
        own = self._formats.get(format_spec)
        return own(value) if own else format(value, format_spec)

    def _city(self, node: int) -> int | None:
        return node if self._of_cities else to_problem_city(self._problem, node)

    def _node(self, node: int, noun: str = "") -> str:
        if (city := self._city(node)) is None:
            return "the path's end"
        label = self._label(city)
        return noun + label if label.isdecimal() else label

    def _label(self, city: int) -> str:
        self._named.append(city)
        return shortened(self._problem.label(city), _LONGEST_LABEL)

    def _legs(self, edges: Cities) -> Cities:
        return edges if self._of_cities else to_problem_edges(self._problem, edges)

    def _lengths(self, edges: Cities) -> list[float]:
        legs = self._legs(edges)
        return self._problem.travel.between(*legs.T).tolist() if len(legs) else []

    def _edges(self, edges: Cities) -> str:
        """An edge that only closes a path has no length, but shows where the path ends."""
        legs, dash = self._legs(edges), "→" if self._problem.asymmetric else "–"
        if len(legs) > _MOST_LISTED:
            return counted(len(legs), "edge")
        texts = [dash.join(map(self._label, leg)) for leg in legs.tolist()]
        for ends in edges.tolist():
            cities = [city for city in map(self._city, ends) if city is not None]
            if len(cities) == 1:
                texts.append(f"the end at {self._label(cities[0])}")
        return enumerated(texts) if texts else "no edge"

    def _length(
        self, of: Cities | tuple[Cities, Cities] | float, figures: int | None = None
    ) -> str:
        if isinstance(of, tuple):
            length = math.fsum(self._lengths(of[0])) - math.fsum(self._lengths(of[1]))
        else:
            length = math.fsum(self._lengths(of)) if isinstance(of, np.ndarray) else of
        return _signed(length, self._problem.unit, figures)

    def _span(self, distance: float) -> str:
        """A flat map of places is in degrees of latitude."""
        if self._problem.geographic:
            distance *= math.radians(EARTH_RADIUS_KM)
        unit = "km" if self._problem.geographic else ""
        return _signed(round(distance, _DECIMALS_OF_A_SPAN), unit, _ROUGH_FIGURES)

    def _sum(self, edges: Cities) -> str:
        lengths = self._lengths(edges)
        if not 1 < len(lengths) <= _MOST_LISTED:
            return self._length(edges)
        return f"({' + '.join(map(self._length, lengths))})"


def _signed(length: float, unit: str, figures: int | None) -> str:
    length = float(f"{length:.{figures}g}") if figures else length
    return ("−" if length < 0 else "") + format_length(abs(length), unit, figures)
