"""A vehicle's properties are declared once.

The headings of a fleet's table, the stored form and the table in the manual all read this.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from typing import Any, NamedTuple, Self, TypeAlias

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.routing.constraints import with_tuples

Window: TypeAlias = tuple[float, float]

FREE, UNSAID = -1, -2
"""A start or an end is a city, or one of these. To reload at `UNSAID` is to do so at the start."""
ALWAYS: Window = (0.0, math.inf)
MOST_VEHICLES = 100_000
_PROFILES = {
    "car": "auto driving driving-car",
    "bicycle": "bike cycling cycling-regular",
    "foot": "walk walking pedestrian foot-walking",
}


def profile_named(name: str) -> str:
    """Give GenTSP's name for a profile that other routers call otherwise."""
    known = (own for own, others in _PROFILES.items() if name.lower() in (own, *others.split()))
    return next(known, name)


class Form(Enum):
    """What the value of a vehicle's or a stop's property is."""

    TEXT = auto()
    WORDS = auto()
    COUNT = auto()
    AMOUNT = auto()
    LOADS = auto()
    """An amount for each kind of load."""
    MOMENT = auto()
    DURATION = auto()
    WINDOWS = auto()
    BREAKS = auto()
    PLACE = auto()
    PLACES = auto()


class Property(NamedTuple):
    name: str
    form: Form
    help: str
    """It is empty for a property that no table has."""

    @property
    def heading(self) -> str:
        return "break" if self.name == "breaks" else self.name.replace("_", " ")


class Break(NamedTuple):
    """A pause, which has no place: it may be taken at a stop, or on the way between two."""

    duration: float
    windows: tuple[Window, ...] = (ALWAYS,)
    """It begins within one of these."""
    max_load: tuple[float, ...] = ()
    id: int | str | None = None
    description: str = ""


def _declared(form: Form, default: object, help: str = "") -> Any:
    return field(default=default, metadata={"declared": (form, help)})


@dataclass(frozen=True)
class Vehicle:
    """A kind of vehicle. What is not said has its default, which sets no limit."""

    name: str = _declared(Form.TEXT, "", "What its routes are called.")
    count: int = _declared(Form.COUNT, 1, "How many there are of this kind.")
    start: int = _declared(
        Form.PLACE, UNSAID, "A stop's name, coordinates, or `free`. By default it is the depot."
    )
    end: int = _declared(Form.PLACE, UNSAID, "The same. By default it is the start.")
    capacity: tuple[float, ...] = _declared(Form.LOADS, (), "The most that it may have aboard.")
    shift: tuple[float, float] = _declared(
        Form.WINDOWS, ALWAYS, "When it may be out, as in `8:00-17:00`."
    )
    max_duration: float = _declared(Form.DURATION, math.inf, "The longest that it may be out.")
    max_driving: float = _declared(Form.DURATION, math.inf, "The longest that it may drive.")
    max_length: float = _declared(Form.AMOUNT, math.inf, "The farthest that it may drive.")
    max_stops: float = _declared(Form.COUNT, math.inf, "The most stops that it may serve.")
    breaks: tuple[Break, ...] = _declared(
        Form.BREAKS, (), "How long a break lasts. It begins within the `break window`."
    )
    skills: tuple[str, ...] = _declared(Form.WORDS, (), "What it can do, as in `cold; lift`.")
    fixed_cost: float = _declared(Form.AMOUNT, 0.0, "What it costs to use it at all.")
    cost_per_km: float = _declared(Form.AMOUNT, 0.0, "What a unit of length costs.")
    cost_per_hour: float = _declared(Form.AMOUNT, 0.0, "What an hour of driving costs.")
    cost_per_service_hour: float = _declared(Form.AMOUNT, 0.0, "What an hour at the stops costs.")
    speed: float = _declared(Form.AMOUNT, 0.0, "Its speed, as `--speed` gives it.")
    profile: str = _declared(Form.TEXT, "", "How it travels by road: `car`, `bicycle` or `foot`.")
    reload: tuple[int, ...] = _declared(Form.PLACES, (), "The depots at which it may load again.")
    reload_time: float = _declared(Form.DURATION, 0.0, "How long that takes.")
    max_reloads: float = _declared(Form.COUNT, math.inf, "How often it may do so.")
    speed_factor: float = _declared(Form.AMOUNT, 1.0)
    type: str = _declared(Form.TEXT, "")
    """A stop may take another time for each type of vehicle."""
    id: int | str | None = _declared(Form.TEXT, None)
    row: str = _declared(Form.TEXT, "")
    """Where its file has it, for messages."""

    @property
    def returns(self) -> bool:
        return self.start == self.end != FREE

    @property
    def depots(self) -> list[int]:
        """The cities at which it starts, ends or reloads."""
        return [city for city in dict.fromkeys((self.start, self.end, *self.reload)) if city >= 0]

    @property
    def has_costs(self) -> bool:
        rates = self.cost_per_km, self.cost_per_hour, self.cost_per_service_hour
        return bool(self.fixed_cost or any(rates))

    @property
    def has_times(self) -> bool:
        forms = (Form.WINDOWS, Form.DURATION, Form.BREAKS)
        timed = any(PROPERTIES[name].form in forms for name in self.stated())
        return timed or bool(self.speed or self.cost_per_hour)

    @property
    def anonymous(self) -> Self:
        """The same vehicle without what only names it, for comparing it with others."""
        breaks = tuple(each._replace(id=None, description="") for each in self.breaks)
        return replace(self, name="", count=1, id=None, row="", breaks=breaks)

    def stated(self) -> dict[str, Any]:
        """Give the values that are not the defaults."""
        return {name: value for name, value in vars(self).items() if value != _DEFAULTS[name]}

    def around(self, visits: Iterable[int]) -> list[int]:
        """Put its start before the visits and its end after them, unless they are free."""
        return [city for city in (self.start, *visits, self.end) if city >= 0]

    def with_times(self, convert: Callable[[float], float]) -> Self:
        def window(ends: Window) -> Window:
            return convert(ends[0]), convert(ends[1])

        durations = {
            name: convert(getattr(self, name))
            for name, each in PROPERTIES.items()
            if each.form is Form.DURATION
        }
        breaks = tuple(
            each._replace(duration=convert(each.duration), windows=tuple(map(window, each.windows)))
            for each in self.breaks
        )
        return replace(self, shift=window(self.shift), breaks=breaks, **durations)  # type: ignore[arg-type]

    def with_cities(self, new: Mapping[int, int]) -> Self:
        """Renumber its depots. It forgets any that is gone."""
        start, end = (new.get(c, UNSAID) if c >= 0 else c for c in (self.start, self.end))
        reload = tuple(new.get(city, city) for city in self.reload if city in new or city < 0)
        return replace(self, start=start, end=end, reload=reload)

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> Self:
        parts = {name: with_tuples(value) for name, value in values.items()}
        parts["breaks"] = tuple(Break(*each) for each in parts.get("breaks", ()))
        return cls(**parts)


PROPERTIES = {
    each.name: Property(each.name, *each.metadata["declared"]) for each in fields(Vehicle)
}
_DEFAULTS = vars(Vehicle())


class Tables(NamedTuple):
    """What a file says of the legs of the vehicles that have one profile."""

    seconds: Reals
    km: Reals | None = None
    costs: Reals | None = None


@dataclass(frozen=True, eq=False)
class Fleet:
    kinds: tuple[Vehicle, ...]
    time_unit: str = ""
    """The unit of its times, as for the stops' data."""
    source: str | None = None
    """The file or sheet that `--fleet` gave. It is empty for an object, and None if the problem's
    own file has the vehicles. Flags override only the latter.
    """
    tables: Mapping[str, Tables] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    """Warnings from reading it."""
    unused: tuple[str, ...] = ()
    """The headings of its table that mean nothing here."""
    added: int = 0
    """So many of the problem's last cities were added for its starts and ends."""
    of_flags: bool = False
    """Whether it only names the vans that the flags describe, so that a plan can be kept."""

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"kinds": [each.stated() for each in self.kinds]}

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> Self:
        parts = {name: with_tuples(value) for name, value in values.items()}
        parts["kinds"] = tuple(map(Vehicle.from_json, values["kinds"]))
        parts["tables"] = {profile: Tables(*each) for profile, each in values["tables"].items()}
        return cls(**parts)
