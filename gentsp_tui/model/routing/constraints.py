"""Constraints are declared once. Flags, keywords, the Route form and stored runs all read this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

Edge: TypeAlias = tuple[int, int]

OBJECTIVES = ("total", "longest", "cost")
_FIELD_OF = {"constraints": "use_file_constraints"}
"""The one field whose flag, keyword and stored key have another name."""
_NAME_OF = {field: name for name, field in _FIELD_OF.items()}


class Kind(Enum):
    """What a constraint's value is, with the word for it in `--help`."""

    SWITCH = ""
    ANSWER = "yes|no"
    """A yes or a no; or None, if the user has not said."""
    CITY = "CITY"
    CITIES = "CITY..."
    PAIRS = "A B"
    COUNT = "N"
    AMOUNT = "NUMBER"
    DURATION = "DURATION"
    MOMENT = "TIME"
    OBJECTIVE = "|".join(OBJECTIVES)

    @property
    def default(self) -> Any:
        return False if self is Kind.SWITCH else () if self.repeats else None

    @property
    def repeats(self) -> bool:
        return self in (Kind.CITIES, Kind.PAIRS)


class Declaration(NamedTuple):
    name: str
    kind: Kind
    label: str
    help: str
    routing: bool = True
    """Whether asking for it brings in what the file says of hours, loads and vehicles."""

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_edges", "_edge").replace("_", "-")


def _declared(kind: Kind, label: str, help: str, *, routing: bool = True) -> Any:
    return field(default=kind.default, metadata={"declared": (kind, label, help, routing)})


@dataclass(frozen=True)
class Constraints:
    """What is asked of the routes as a whole. Cities are indexes from 0.

    Where costs are asymmetric an edge has a direction: (a, b) is the leg from a to b. Times keep
    their text, for whether it reads as a clock decides the unit of the other times.
    """

    open: bool = _declared(
        Kind.SWITCH, "Shape", "A path, with no way back to the start.", routing=False
    )
    start: int | None = _declared(
        Kind.CITY, "Start", "The first city, or depot: a name, an index, or id=7.", routing=False
    )
    end: int | None = _declared(Kind.CITY, "End", "The last city of an open path.", routing=False)
    fixed_edges: tuple[Edge, ...] = _declared(
        Kind.PAIRS, "Fixed edges", "An edge to use.", routing=False
    )
    forbidden_edges: tuple[Edge, ...] = _declared(
        Kind.PAIRS, "Forbidden edges", "An edge to avoid.", routing=False
    )
    revisit: bool = _declared(
        Kind.SWITCH, "Revisit", "On roads, pass a place again where that helps.", routing=False
    )
    skip: tuple[int, ...] = _declared(Kind.CITIES, "Skip", "A city to leave out.", routing=False)
    salesmen: int | None = _declared(
        Kind.COUNT, "Salesmen", "The most routes: one, or with a capacity as many as it takes."
    )
    objective: str | None = _declared(
        Kind.OBJECTIVE,
        "Objective",
        "What to minimise: the total, any cost, or with salesmen and no capacity the longest.",
    )
    capacity: float | None = _declared(Kind.AMOUNT, "Capacity", "The most demand on one route.")
    max_length: float | None = _declared(Kind.AMOUNT, "Max length", "The longest a route may be.")
    max_duration: str | None = _declared(
        Kind.DURATION, "Max duration", "The longest a route may take, as in 7:30."
    )
    before: tuple[Edge, ...] = _declared(
        Kind.PAIRS, "Before", "Two stops on one route, the first before the second."
    )
    optional: bool = _declared(
        Kind.SWITCH, "Optional", "Stops may be left out: visit as many as the limits allow."
    )
    depart: str | None = _declared(Kind.MOMENT, "Depart", "The earliest start, as in 8:00.")
    speed: float | None = _declared(
        Kind.AMOUNT, "Speed", "In km/h for places; otherwise the length for a unit of time."
    )
    use_file_constraints: bool | None = _declared(
        Kind.ANSWER,
        "From the file",
        "Whether to use the file's hours, loads, prizes and vehicles.",
        routing=False,
    )

    @property
    def plain(self) -> bool:
        """Whether every closed tour will do. A start only turns the tour round."""
        return not (self.open or self.fixed_edges or self.forbidden_edges)

    def value_of(self, name: str) -> Any:
        """Give the value of the constraint that has this keyword."""
        return getattr(self, _FIELD_OF.get(name, name))

    def with_values(self, values: Mapping[str, Any]) -> "Constraints":
        """Replace the constraints that have these keywords."""
        return replace(self, **{_FIELD_OF.get(name, name): each for name, each in values.items()})

    def stated(self) -> dict[str, Any]:
        """Give the values that are not the defaults, by their keywords."""
        return dict(self._stated)

    @cached_property
    def _stated(self) -> dict[str, Any]:
        values = ((name, self.value_of(name)) for name in DECLARATIONS)
        return {name: value for name, value in values if not is_default(name, value)}

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> "Constraints":
        return cls().with_values({name: with_tuples(value) for name, value in values.items()})


DECLARATIONS = {
    name: Declaration(name, *each.metadata["declared"])
    for each in fields(Constraints)
    for name in [_NAME_OF.get(each.name, each.name)]
}


def is_default(name: str, value: object) -> bool:
    default = DECLARATIONS[name].kind.default
    return value is default or (isinstance(value, tuple) and value == default)


def with_tuples(value: Any) -> Any:
    return tuple(map(with_tuples, value)) if isinstance(value, list) else value


UNCONSTRAINED = Constraints()


def renumbered(wanted: Constraints, new: Mapping[int, int]) -> Constraints:
    """Give the cities their `new` numbers, and drop what concerns any that has none."""
    values = wanted.stated()
    for name, value in values.items():
        kind = DECLARATIONS[name].kind
        if kind is Kind.CITY:
            values[name] = new.get(value)
        elif kind is Kind.CITIES:
            values[name] = tuple(new[city] for city in value if city in new)
        elif kind is Kind.PAIRS:
            values[name] = tuple((new[a], new[b]) for a, b in value if a in new and b in new)
    return UNCONSTRAINED.with_values(values)
