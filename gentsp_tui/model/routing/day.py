"""An earlier plan that a new one has to respect: by keeping to it, or by going on from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

from gentsp_tui.model.fleet.vehicles import Window
from gentsp_tui.model.routing.constraints import with_tuples


class Begun(NamedTuple):
    """What a vehicle has done by now, with the leg that it is on. Its visits count from 0, which
    is its start.
    """

    cities: tuple[int, ...]
    """Its stops and reloads, from visit 1 on."""
    departure: float
    breaks: tuple[float, ...]
    """When each break began."""
    loaded_at: int
    """The visit at which it last took on goods."""
    aboard: tuple[int, ...]
    """The later stops whose goods it has with it."""
    is_homeward: bool
    """Whether it has set off for its end."""
    reloads: tuple[float, ...] = ()
    """When each reload began."""


@dataclass(frozen=True, eq=False)
class Day:
    """The keys of `routes` and `begun` are the numbers of vehicles."""

    routes: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    """The earlier plan, as a solution has it."""
    stranded: Mapping[int, str] = field(default_factory=dict)
    """For each stop whose vehicle is no longer in the fleet, that vehicle's name."""
    gone: tuple[tuple[str, str], ...] = ()
    """Each stop of the plan that the problem no longer has, with the name of its vehicle."""
    keep: bool = False
    """Whether as few stops as can be are to change vehicle."""
    pins: Mapping[int, int] = field(default_factory=dict)
    """For each stop that the user has pinned, its vehicle."""
    now: float | None = None
    begun: Mapping[int, Begun] = field(default_factory=dict)
    hours: Mapping[int, Window] = field(default_factory=dict)
    """For each stop whose time stands, the window that takes the place of its own."""

    @cached_property
    def number_serving(self) -> dict[int, int]:
        """For each city of the earlier plan, its vehicle. That says nothing of a depot."""
        return {city: number for number, route in self.routes.items() for city in route}

    def to_json(self) -> dict[str, Any]:
        """JSON has only text for keys, so each mapping becomes a list of pairs."""
        values = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return {n: list(v.items()) if isinstance(v, Mapping) else v for n, v in values.items()}

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> Self:
        parts = {name: with_tuples(value) for name, value in values.items()}
        parts |= {name: dict(parts[name]) for name in ("routes", "stranded", "pins", "hours")}
        parts["begun"] = {number: Begun(*each) for number, each in parts["begun"]}
        return cls(**parts)


NO_DAY = Day()
