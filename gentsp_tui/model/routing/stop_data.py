"""What a file says of its stops and vehicles, which a user may use or leave aside.

A stop's properties are declared once. The roles of `--columns`, the form that edits a stop, the
stored form and the table in the manual all read this.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.fleet.vehicles import Fleet, Form, Property
from gentsp_tui.model.routing.account import Concern, Entry
from gentsp_tui.model.routing.constraints import Constraints, Edge, renumbered, with_tuples
from gentsp_tui.model.routing.times import Unit

_PROPERTIES = (
    Property("opens", Form.MOMENT, "The earliest start of the service, as in 9:00."),
    Property("closes", Form.MOMENT, "The latest start of the service. Empty for any."),
    Property("service", Form.DURATION, "How long the stop takes, as in 0:15."),
    Property("demand", Form.LOADS, "What it takes of the capacity."),
    Property("prize", Form.AMOUNT, "What a visit is worth. With one, the stop may be left out."),
    Property("pickup", Form.LOADS, "A load to collect there, and bring back."),
    Property("release", Form.MOMENT, "When its goods are ready to be loaded."),
    Property("closed", Form.WINDOWS, "When no service may begin, as in 12:00-13:30."),
    Property("skills", Form.WORDS, "What a vehicle needs for it, as in cold; lift."),
    Property("vehicle", Form.WORDS, "The vehicles that may serve it. Empty for any."),
    Property("group", Form.WORDS, "A group of stops, of which one is served."),
    Property("after", Form.PLACES, "The stops that come earlier on its route."),
    Property("before", Form.PLACES, "The stops that come later on its route."),
    Property("pickup_at", Form.PLACES, "The stop at which its demand is collected."),
    Property("shuts", Form.MOMENT, ""),
    Property("reopens", Form.MOMENT, ""),
    Property("setup", Form.DURATION, ""),
    Property("priority", Form.AMOUNT, ""),
)
PROPERTIES = {each.name: each for each in _PROPERTIES}


def _roles(*forms: Form) -> tuple[str, ...]:
    return tuple(each.name for each in _PROPERTIES if each.help and each.form in forms)


HOURS, PAUSE = ("opens", "closes"), ("shuts", "reopens")
"""The figures at the two ends of a window, and at those of a time in which a stop is `closed`."""
TIMES = (*HOURS, "service")
FIGURES = _roles(Form.MOMENT, Form.DURATION, Form.LOADS, Form.AMOUNT)
LOADS, WORDS, ORDERS = _roles(Form.LOADS), _roles(Form.WORDS), _roles(Form.PLACES)
ROLES = _roles(*Form)
FOR_A_FLEET = ("skills", "vehicle")
"""These roles count only with a fleet."""


def numbered(role: str, number: int) -> str:
    """Name the figure of a further window or kind of load, which count from 0."""
    return f"{role} {number + 1}" if number else role


def base_of(role: str) -> str:
    """Give a figure's role without its number, or its type of vehicle."""
    return role.partition(" ")[0]


def is_a_time(role: str) -> bool:
    return PROPERTIES[base_of(role)].form in (Form.MOMENT, Form.DURATION)


@dataclass(frozen=True, eq=False)
class StopData:
    figures: Mapping[str, Reals] = field(default_factory=dict)
    """For each role, a number for each city, which is NaN where the cell is empty."""
    lists: Mapping[str, Sequence[tuple[Any, ...]]] = field(default_factory=dict)
    """For each role of words, those of each city. Under "task" is what VROOM's reply repeats."""
    before: tuple[Edge, ...] = ()
    shipments: tuple[Edge, ...] = ()
    """The demand of the second stop of each pair is collected at the first."""
    loads: tuple[str, ...] = ()
    """The names of the kinds of load, where they have any."""
    backhauls: bool = False
    """Whether a route's pickups come after all its deliveries, and never alone."""
    time_unit: str = ""
    """The times are in "minutes" or "seconds"; or they are plain numbers, if this is empty."""
    plain_units: Mapping[str, str] = field(default_factory=dict)
    """For each role, the `Unit` that its plain numbers are in once the problem has a clock.

    A benchmark has none, for its times are in the unit of its costs by definition.
    """
    flags: Constraints = field(default_factory=Constraints)
    """What the file says that flags can say too. What the user asks for overrides it."""
    fleet: Fleet | None = None
    depots: tuple[int, ...] = ()
    """The cities that are called depots. With a fleet, none of them is a stop."""
    columns: Mapping[str, int] = field(default_factory=dict)
    """For each role, the place of its column in the user's table."""
    account: tuple[Entry, ...] = ()
    """An entry for each column, key or section of the file."""
    marks_depot: bool = False
    """Whether a row is called the depot."""
    narrowed: bool = False
    """Whether the file allows more than this data does, as in a run of format 7 or earlier that
    kept only a stop's first window.
    """
    notes: tuple[str, ...] = ()
    """Warnings that hold while this data is used, and that concern no single column."""
    fault: str = ""
    """Why this data cannot be used. That stops nobody who wants a plain tour."""
    edited: bool = False
    """Whether the user has changed this data, so that the file no longer gives it."""

    def to_json(self) -> dict[str, Any]:
        account = [entry._asdict() for entry in self.account]
        fleet = self.fleet and self.fleet.to_json()
        return vars(self) | {"flags": self.flags.stated(), "fleet": fleet, "account": account}

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> Self:
        parts: dict[str, Any] = {name: with_tuples(value) for name, value in values.items()}
        parts["flags"] = Constraints.from_json(values.get("flags", {}))
        parts["fleet"] = values.get("fleet") and Fleet.from_json(values["fleet"])
        parts["lists"] = {role: with_tuples(each) for role, each in values.get("lists", {}).items()}
        parts["account"] = tuple(Entry(**entry) for entry in values.get("account", ()))
        return cls(**parts)

    def __bool__(self) -> bool:
        """Tell whether there is anything here that `--constraints` would bring in, or warn of."""
        held = self.figures or self.before or self.flags.stated() or self.fleet_facts
        unheld = any(entry.concern == Concern.UNLESS_DECLINED for entry in self.account)
        return bool(held or unheld or self.fault or self.notes)

    @property
    def fleet_facts(self) -> list[Any]:
        """List what decides a plan besides the figures and the order, as plain values."""
        lists = {role: tuple(each) for role, each in self.lists.items()}
        kinds = self.fleet and [self.fleet.time_unit, *(v.stated() for v in self.fleet.kinds)]
        facts = [lists, self.shipments, self.backhauls, kinds]
        return facts if any(facts) else []

    def same_as(self, other: "StopData") -> bool:
        mine, theirs = (
            (each.before, each.time_unit, each.figures.keys(), each.fleet_facts)
            for each in (self, other)
        )
        same_figures = (np.array_equal(v, other.figures[r], True) for r, v in self.figures.items())
        return mine == theirs and all(same_figures)

    def with_cities_added(self, count: int) -> Self:
        figures = {role: np.append(each, [np.nan] * count) for role, each in self.figures.items()}
        lists = {role: (*each, *[()] * count) for role, each in self.lists.items()}
        return replace(self, figures=figures, lists=lists)

    def of_cities(self, kept: Cities) -> Self:
        """Renumber it for the cities `kept`, and drop what concerns any other."""
        new, fleet = {old: place for place, old in enumerate(kept.tolist())}, self.fleet
        before, shipments = (
            renumbered(Constraints(before=pairs), new).before
            for pairs in (self.before, self.shipments)
        )
        return replace(
            self,
            figures={role: each[kept] for role, each in self.figures.items()},
            lists={role: tuple(each[old] for old in new) for role, each in self.lists.items()},
            before=before,
            shipments=shipments,
            flags=renumbered(self.flags, new),
            fleet=fleet and replace(fleet, kinds=tuple(v.with_cities(new) for v in fleet.kinds)),
            depots=tuple(new[city] for city in self.depots if city in new),
        )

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

    def with_words(self, role: str, city: int, words: tuple[str, ...], size: int) -> Self:
        own = list(self.lists.get(role, [()] * size))
        own[city] = words
        return replace(self, lists={**self.lists, role: tuple(own)})

    def with_figure(self, role: str, city: int, value: float, size: int) -> Self:
        """Set one city's figure. That confirms the role of its column, if that was a guess."""
        values = self.figures[role].copy() if role in self.figures else np.full(size, np.nan)
        values[city] = value
        account = tuple(e._replace(guessed=False) if e.role == role else e for e in self.account)
        return replace(self, figures={**self.figures, role: values}, account=account)
