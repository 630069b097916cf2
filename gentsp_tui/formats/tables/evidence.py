"""One way to read a sheet, with the evidence for it."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple, NoReturn

from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem


class Evidence(IntEnum):
    NONE = 0
    POSSIBLE = 1
    """Nothing speaks against it."""
    LIKELY = 2
    """The table's shape or numbers point to it."""
    CLEAR = 3
    """The headings or the user say so, or chance could not have made the pattern."""


class Offer(NamedTuple):
    evidence: Evidence
    meaning: str
    """A phrase for the reading, such as "numbered cities"."""
    reason: str
    flag: str
    """The flag that asks for this reading. An offer without one is a refusal."""
    read: Callable[[Inspection], Problem]


def refusal(evidence: Evidence, error: InputError) -> Offer:
    """Make the offer for a sheet that is of a reader's form, and cannot be read."""

    def read(_: Inspection) -> NoReturn:
        raise error

    return Offer(evidence, "", "", "", read)
