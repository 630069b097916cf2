"""One problem of a batch as its file has it, and what a run adds to it."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Integers, Reals
from gentsp_tui.model.problem import percent_above

_NO_CITIES = np.empty((0, 0))


class Entry(NamedTuple):
    cities: Reals = _NO_CITIES
    """The points, with any depot first; or a matrix."""
    is_matrix: bool = False
    demands: Reals | None = None
    """There is one for each city, the depot too."""
    capacity: float | None = None
    tour: Integers | None = None
    """The file's own tour, from 0. Routes go back to the depot between them."""
    line: int = 0
    text: str = ""
    """These two are the number and the text of its line, without the tour, if it is from one."""
    fault: str = ""
    """Why it cannot be read."""

    def called(self, number: int) -> str:
        return f"problem {number:,}" + (f" (line {self.line:,})" if self.line else "")


class Label(NamedTuple):
    tour: list[int]
    """Routes begin and end at the depot. It is empty if the problem failed."""
    length: float | None = None
    lower_bound: float | None = None
    stop_reason: str = "error"
    seconds: float = 0.0
    given_length: float | None = None
    """The length of the file's own tour."""
    error: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def gap_percent(self) -> float | None:
        """How much longer the file's tour is than ours. Adding in another order makes no gap."""
        if self.given_length is None or self.length is None:
            return None
        if abs(self.given_length - self.length) <= 1e-12 * abs(self.length):
            return 0.0
        return percent_above(self.given_length, self.length) if self.length else None
