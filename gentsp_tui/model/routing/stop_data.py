"""What a file says of its stops and vehicles, which a user may use or leave aside."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.routing.account import Concern, Entry
from gentsp_tui.model.routing.constraints import Constraints, Edge, with_tuples
from gentsp_tui.model.routing.times import Unit

HOURS = ("opens", "closes")
TIMES = (*HOURS, "service")
FIGURES = (*TIMES, "demand", "prize")
ORDERS = ("after", "before")
"""The roles of the columns whose cells name other stops."""
ROLES = (*FIGURES, *ORDERS)


@dataclass(frozen=True, eq=False)
class StopData:
    figures: Mapping[str, Reals] = field(default_factory=dict)
    """For each role, a number for each city, which is NaN where the cell is empty."""
    before: tuple[Edge, ...] = ()
    time_unit: str = ""
    """The times are in "minutes" or "seconds"; or they are plain numbers, if this is empty."""
    plain_units: Mapping[str, str] = field(default_factory=dict)
    """For each role, the `Unit` that its plain numbers are in once the problem has a clock.

    A benchmark has none, for its times are in the unit of its costs by definition.
    """
    fleet: Constraints = field(default_factory=Constraints)
    """The file's vehicles and depot, which what the user asks for overrides."""
    columns: Mapping[str, int] = field(default_factory=dict)
    """For each role, the place of its column in the user's table."""
    account: tuple[Entry, ...] = ()
    """An entry for each column, key or section of the file."""
    marks_depot: bool = False
    """Whether a row is called the depot."""
    narrowed: bool = False
    """Whether the file allows more than this data does, as by a second window for a stop."""
    notes: tuple[str, ...] = ()
    """Warnings that hold while this data is used, and that concern no single column."""
    fault: str = ""
    """Why this data cannot be used. That stops nobody who wants a plain tour."""
    edited: bool = False
    """Whether the user has changed this data, so that the file no longer gives it."""

    def to_json(self) -> dict[str, Any]:
        account = [entry._asdict() for entry in self.account]
        return vars(self) | {"fleet": self.fleet.stated(), "account": account}

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> Self:
        parts: dict[str, Any] = {name: with_tuples(value) for name, value in values.items()}
        parts["fleet"] = Constraints.from_json(values.get("fleet", {}))
        parts["account"] = tuple(Entry(**entry) for entry in values.get("account", ()))
        return cls(**parts)

    def __bool__(self) -> bool:
        """Tell whether there is anything here that `--constraints` would bring in, or warn of."""
        held = self.figures or self.before or self.fleet.stated()
        unheld = any(entry.concern == Concern.UNLESS_DECLINED for entry in self.account)
        return bool(held or unheld or self.fault or self.notes)

    def same_as(self, other: "StopData") -> bool:
        return (self.before, self.time_unit, self.figures.keys()) == (
            other.before,
            other.time_unit,
            other.figures.keys(),
        ) and all(np.array_equal(v, other.figures[r], True) for r, v in self.figures.items())

    @property
    def resembles_a_clock(self) -> bool:
        """Whether the hours are plain numbers in a form that times of day have, as 9 or 1730."""
        forms = (Unit.HOURS, Unit.DOTTED, Unit.HHMM, Unit.DAYS)
        return any(self.plain_units.get(role) in forms for role in HOURS)

    def on_the_clock(self) -> Self:
        """Convert any plain numbers to minutes, by the units that were settled on reading."""
        if not self.plain_units:
            return self
        units = self.plain_units.items()
        minutes = {role: Unit(unit).in_minutes(self.figures[role]) for role, unit in units}
        figures = {**self.figures, **minutes}
        return replace(self, figures=figures, time_unit="minutes", plain_units={})

    def with_entries(self, *entries: Entry) -> Self:
        return replace(self, account=(*self.account, *entries))

    def with_figure(self, role: str, city: int, value: float, size: int) -> Self:
        """Set one city's figure. That confirms the role of its column, if that was a guess."""
        values = self.figures[role].copy() if role in self.figures else np.full(size, np.nan)
        values[city] = value
        account = tuple(e._replace(guessed=False) if e.role == role else e for e in self.account)
        return replace(self, figures={**self.figures, role: values}, account=account)
