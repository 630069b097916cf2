"""Writing a stage's caption in the user's terms: cities by their labels, lengths in their unit."""

import math
from collections.abc import Callable
from string import Formatter
from typing import Any

import numpy as np

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import to_problem_city, to_problem_edges
from gentsp_tui.model.text import counted, enumerated, format_length, printable, shortened
from gentsp_tui.solvers.explaining.stages import Stage

_MOST_LISTED, _LONGEST_LABEL, _ROUGH_FIGURES = 3, 16, 3


class CaptionWriter(Formatter):
    """It knows the terms and the formats that `solvers/explaining/captions.py` lists."""

    def __init__(self, problem: Problem, of_cities: bool) -> None:
        self._problem, self._of_cities = problem, of_cities
        self._formats: dict[str, Callable[[Any], str]] = {
            "city": lambda node: self._node(node, "city "),
            "label": self._node,
            "edges": self._edges,
            "count": lambda edges: counted(len(self._legs(edges)), "edge"),
            "length": self._length,
            "rough": lambda length: self._length(length, _ROUGH_FIGURES),
            "sum": self._sum,
        }

    def write(self, stage: Stage, length: float | None, gain: float | None) -> tuple[str, str]:
        """Return the sentence and the formula."""
        outcome = "changes no length"
        if gain:
            outcome = f"{'gains' if gain > 0 else 'adds'} {self._length(abs(gain))}"
        terms: dict[str, object] = {role.name.lower(): each for role, each in stage.edges.items()}
        terms |= {"node": stage.node, "length": length, "gain": gain, "outcome": outcome}
        terms |= stage.caption.terms
        sentence, formula = (printable(self.format(each, **terms)) for each in stage.caption[:2])
        return sentence, formula

    def format_field(self, value: Any, format_spec: str) -> str:
        own = self._formats.get(format_spec)
        return own(value) if own else format(value, format_spec)

    def _node(self, node: int, noun: str = "") -> str:
        city = node if self._of_cities else to_problem_city(self._problem, node)
        if city is None:
            return "the path's end"
        label = self._label(city)
        return noun + label if label.isdecimal() else label

    def _label(self, city: int) -> str:
        return shortened(self._problem.label(city), _LONGEST_LABEL)

    def _legs(self, edges: Cities) -> Cities:
        return edges if self._of_cities else to_problem_edges(self._problem, edges)

    def _lengths(self, edges: Cities) -> list[float]:
        legs = self._legs(edges)
        return self._problem.travel.between(*legs.T).tolist() if len(legs) else []

    def _edges(self, edges: Cities) -> str:
        legs, dash = self._legs(edges).tolist(), "→" if self._problem.asymmetric else "–"
        if not 0 < len(legs) <= _MOST_LISTED:
            return counted(len(legs), "edge") if legs else "no edge"
        return enumerated([dash.join(map(self._label, leg)) for leg in legs])

    def _length(self, of: Cities | float, figures: int | None = None) -> str:
        length = math.fsum(self._lengths(of)) if isinstance(of, np.ndarray) else of
        return ("−" if length < 0 else "") + format_length(abs(length), self._problem.unit, figures)

    def _sum(self, edges: Cities) -> str:
        lengths = self._lengths(edges)
        if not 1 < len(lengths) <= _MOST_LISTED:
            return self._length(edges)
        return f"({' + '.join(map(self._length, lengths))})"
