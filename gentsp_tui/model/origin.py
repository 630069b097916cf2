"""Where a problem came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gentsp_tui.model.arrays import Integers, Reals


@dataclass(frozen=True, eq=False)
class Origin:
    """What a problem's file held besides the problem, for showing it and writing it back."""

    path: Path | None = None
    options: Mapping[str, str] = field(default_factory=dict)
    """The keywords that `read_problem` was given."""
    warnings: tuple[str, ...] = ()
    """Guesses that the reader made, each with the way to correct it."""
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
