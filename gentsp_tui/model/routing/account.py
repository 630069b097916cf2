"""The account of a file: what each column, key or section was used as, or that it was not used."""

from collections.abc import Iterable, Sequence
from enum import IntEnum, StrEnum
from typing import NamedTuple

from gentsp_tui.model.text import quoted

_MOST_NAMED = 24


class Concern(IntEnum):
    """When a user needs to be told that the plan takes no account of a part of the file."""

    NONE = 0
    WITH_CONSTRAINTS = 1
    """It could be a constraint, but is as likely to be a mere fact."""
    UNLESS_DECLINED = 2
    """It is a constraint, or looks much like one. Only `--no-constraints` sets it aside."""
    ALWAYS = 3
    """It may hold places or costs."""


class Looks(StrEnum):
    """What the cells of a column seem to be. Each value is a plural noun for a message."""

    NOTHING = ""
    WINDOWS = "windows"
    TIMES = "times"
    DURATIONS = "durations"
    DATES = "dates"
    NUMERIC_TIMES = "numbers like times"
    PAIRS = "pairs of numbers"
    STOPS = "other stops"
    AMOUNTS = "amounts"
    NUMBERS = "numbers"
    QUANTITIES = "numbers with a unit"
    LABELS = "numbered labels"


class Entry(NamedTuple):
    """One column, key or section."""

    heading: str
    role: str = ""
    """What it is used as. It is empty for one that is only carried along."""
    concern: Concern = Concern.NONE
    looks: str = ""
    """What the cells of a carried column seem to be, such as "times of day"."""
    guessed: bool = False
    """Whether the role is a guess. A guessed demand or prize counts once one is asked for."""
    hint: str = ""
    """The flags that would give a carried column a role, in a sentence."""
    undo: str = ""
    """The flag that would take a guessed role away, in a sentence."""
    unit: str = ""
    """The unit that its plain numbers were taken to be in."""
    example: str = ""
    """A cell and how it was read, as "8.45 as 8:45", if that reading is a guess."""
    rival: str = ""
    """Another reading that fits as well, with the way to ask for it."""

    @property
    def is_tentative(self) -> bool:
        return self.guessed and self.role in ("demand", "prize")


def left_out(headings: Iterable[str], concern: Concern = Concern.UNLESS_DECLINED) -> list[Entry]:
    """Make the entries for parts of a file that no route takes into account."""
    return [Entry(heading, concern=concern) for heading in headings]


def account_lines(used: Sequence[Entry], carried: Sequence[Entry]) -> list[str]:
    """Say in a line what each part was used as, and in another which were only carried along."""
    parts = {
        "used": [_as_used(entry) for entry in used],
        "only carried along": [quoted(entry.heading) for entry in carried],
    }
    return [f"{title}: {_joined(texts)}" for title, texts in parts.items() if texts]


def _as_used(entry: Entry) -> str:
    unit = f" (in {entry.unit})" if entry.unit else ""
    if entry.heading.lower() == entry.role:
        return entry.role + unit
    return f"{quoted(entry.heading)} as {entry.role}{unit}"


def _joined(texts: list[str]) -> str:
    more = len(texts) - _MOST_NAMED
    return ", ".join(texts[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
