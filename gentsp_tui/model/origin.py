"""Where a problem came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from gentsp_tui.model.arrays import Integers, Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.routing.constraints import Constraints

How: TypeAlias = Literal["stated", "headed", "guessed"]
"""What tells the meaning of the numbers: the user or the format, the headings, or their look."""

TOWN_HEADING, ADDRESS_HEADING = "town in GeoNames", "found in OpenStreetMap"
"""Looking towns or addresses up adds such a column to the table, which is stored with each run."""


class Source(NamedTuple):
    """How the cities were given, so that a doubt can name their rows and its remedy."""

    how: How = "stated"
    lines: Sequence[int] = ()
    """The line of each city."""
    row_name: str = "line"
    row_count: int = 0
    """The number of rows, with those that were skipped as titles."""
    as_degrees: tuple[str, ...] = (
        'metric="great-circle" if the first column is the latitude',
        'metric="great-circle" and swap the columns if the second is the latitude',
    )
    """What to use if x is a latitude, and what if y is."""
    used: tuple[int, ...] = ()
    """The columns that gave the names and the coordinates."""


class Doubt(NamedTuple):
    text: str
    cities: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Origin:
    """What a problem's file held besides the problem, for showing it and writing it back."""

    path: Path | None = None
    options: Mapping[str, str] = field(default_factory=dict)
    """The keywords that `read_problem` was given."""
    warnings: tuple[str, ...] = ()
    """Guesses that the reader made, each with the way to correct it."""
    doubts: tuple[Doubt, ...] = ()
    """The warnings that are about the finished problem. They are not stored."""
    source: Source = field(default_factory=Source)
    """How the cities were given. Of this, only the columns that were used are stored."""
    optimum: tuple[Metric, Constraints, float] | None = None
    """A known optimum with what it holds for, so that it can return. It is not stored."""
    numbers: Integers | None = None
    """The number of each city in a tour file, where it is not simply 1, 2, 3, …"""
    ids: Integers | None = None
    """The file's own number for each city, which a user may well mistake for its index."""
    display: Reals | None = None
    """Where to draw each city."""
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    """The user's own table, with a row for each city."""
    decimal: str = "."
    """The table's decimal mark."""
