"""The whole instance: which stops it requires, what it minimises, and whether it is one tour."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from gentsp_tui.model.arrays import Flags, Integers, Reals
from gentsp_tui.model.fleet.vehicles import FREE
from gentsp_tui.model.routing.instance.loads import WithLoads
from gentsp_tui.model.routing.precedence import groups
from gentsp_tui.model.routing.score import Score
from gentsp_tui.model.routing.stop_data import (
    FOR_A_FLEET,
    is_a_time,
)
from gentsp_tui.model.text import format_amount, format_length


class RoutingInstance(WithLoads):
    @property
    def depot_is_doubtful(self) -> bool:
        """Whether the depot is only the first row of a table, and looks like any other stop.

        A depot has no demand and no service, and no stop closes after it.
        """
        if self.constraints.start is not None or self.data.marks_depot or not self.features:
            return False
        if not self.uses_the_depot:
            return False
        given = {
            role: self.data.figures[role]
            for role in self.roles & self.data.columns.keys() & self.data.figures.keys()
        }
        if "demand" in given and (given["demand"] > 0).any():
            return bool(given["demand"][self.depot] > 0)
        if "closes" not in given or ("service" in given and not given["service"][self.depot] > 0):
            return False
        return bool((given["closes"] > given["closes"][self.depot]).any())

    @property
    def may_be_too_strict(self) -> bool:
        """Whether the user's problem may have a plan even if this instance has none."""
        return self.depot_is_doubtful or self.data.narrowed

    @cached_property
    def features(self) -> list[str]:
        """What keeps this from being one tour, in a word or two each."""
        wanted = self.constraints
        present = {
            "a fleet": self._has_a_real_fleet,
            "several salesmen": (wanted.salesmen or 1) > 1,
            "a capacity": wanted.capacity is not None,
            "a limit on length": wanted.max_length is not None,
            "a limit on duration": wanted.max_duration is not None,
            "opening hours": "closes" in self.roles or (self.has_hours and self.balances),
            "a working time": self.in_time and bool(self.travel.roads) and self.travel.unit == "km",
            "precedence": bool(wanted.before or self.data.before),
            "shipments": bool(self.data.shipments),
            "optional stops": self.has_prizes,
            "groups": "group" in self.roles,
            "skills": not self.roles.isdisjoint(FOR_A_FLEET),
            "backhauls": self.data.backhauls,
            "a day that is under way": self.day.now is not None,
        }
        return [name for name, holds in present.items() if holds]

    @property
    def _has_a_real_fleet(self) -> bool:
        """Whether there is a fleet, and it is more than one vehicle that flags could describe."""
        if not self.has_own_fleet:
            return False
        (own, *others), flags = self.vehicles, self.by_the_flags.anonymous
        if self.constraints.open and self.constraints.start is None:
            flags = replace(flags, start=FREE)
        is_timed_apart = self.in_time and ("setup" in self.roles or own.type)
        plain = replace(own.anonymous, profile="", skills=(), type="")
        is_more = others or own.count > 1 or len(self.ends) > len(own.depots)
        return bool(is_more or plain != flags or self.has_costs or is_timed_apart)

    @property
    def balances(self) -> bool:
        """Whether the longest route is minimised, and not the total."""
        wanted = self.constraints
        by_default = (
            wanted.salesmen is not None and wanted.capacity is None and not self.has_own_fleet
        )
        return wanted.objective == "longest" or (wanted.objective is None and by_default)

    @property
    def in_time(self) -> bool:
        """Whether the objective is a working time, and not a length."""
        fleet = self.data.fleet
        pauses = fleet is not None and any(v.breaks or v.reload_time for v in fleet.kinds)
        return self.balances and (
            any(map(is_a_time, self.roles & self.data.figures.keys())) or pauses
        )

    @property
    def minimises_cost(self) -> bool:
        objective = self.constraints.objective
        return objective == "cost" or (objective is None and self.has_costs)

    @property
    def prizes_are_costs(self) -> bool:
        """Whether a prize that is not collected adds to the cost. Otherwise prizes come first."""
        return self.minimises_cost and "prize" in self.roles

    @property
    def objective_name(self) -> str:
        if self.minimises_cost:
            return "cost"
        if self.balances and self.salesmen > 1:
            return "longest route"
        return "time" if self.objective_time_unit else "length"

    @property
    def objective_time_unit(self) -> str:
        """The unit of the objective, "minutes" or "seconds", if it is written as a time."""
        if self.minimises_cost:
            return ""
        return self.time_unit if self.in_time else self.travel.time_unit

    @property
    def has_prizes(self) -> bool:
        return self.constraints.optional or "prize" in self.roles

    @property
    def maximises_prize(self) -> bool:
        return self.has_prizes and not self.prizes_are_costs

    @cached_property
    def prize(self) -> Reals:
        if not self.constraints.optional:
            return self._figure("prize", 0.0)
        prize = self._figure("prize", 1.0)
        prize[self.ends] = self._figure("prize", 0.0)[self.ends]
        return prize

    @cached_property
    def _lacks_a_prize(self) -> Flags:
        return np.isnan(self._figure("prize", np.nan)) & (not self.constraints.optional)

    @cached_property
    def required(self) -> Flags:
        """Whether each city must be visited.

        It must if it has neither a prize nor a group, or is on a fixed edge or bound to a
        vehicle, or is tied to such a city by precedence.
        """
        required = np.zeros(self.size, np.bool_)
        required[self.stops] = self._lacks_a_prize[self.stops]
        required[[city for members in self.groups.values() for city in members]] = False
        required[[city for edge in self.constraints.fixed_edges for city in edge]] = True
        required[list(self.bound_to)] = True
        for group in groups(self.before):
            required[group] = required[group].any()
        required[self.ends] = True
        return required

    @cached_property
    def groups(self) -> dict[str, list[int]]:
        """The stops of each group, of which one is served. A stop that is alone has no group."""
        members = defaultdict(list)
        for city in self.stops.tolist() if "group" in self.roles else ():
            for name in self.data.lists["group"][city]:
                members[name.casefold()].append(city)
        return {name: own for name, own in members.items() if own[1:]}

    def is_required(self, group: Sequence[int]) -> bool:
        """Tell whether one stop of a group must be served, as it must unless all have prizes."""
        return bool(self._lacks_a_prize[group].any() or self.required[group].any())

    @cached_property
    def weights(self) -> Integers:
        """What each city counts for if unserved. Any priority outweighs all that have none."""
        return 1 + (self.size + 1) * self._figure("priority", 0.0).astype(np.int64)

    @property
    def has_loads(self) -> bool:
        return bool(self.roles or self.features) and self.load_count > 0

    def shown_objective(self, value: float, figures: int | None = None) -> str:
        if self.minimises_cost:
            return format_length(value, "", figures)
        return (
            self.shown_time(value)
            if self.in_time
            else format_length(value, self.travel.unit, figures)
        )

    def shown_score(self, score: Score) -> str:
        parts = [self.shown_objective(score.objective)]
        if self.balances and self.salesmen > 1:
            parts = [f"longest {parts[0]}", f"total {format_length(score.total, self.travel.unit)}"]
        if self.minimises_cost:
            parts = [f"cost {parts[0]}"]
        if self.maximises_prize:
            parts.insert(0, f"prize {format_amount(-score.forgone)}")
        if score.moved:
            parts.append(f"{score.moved:,} moved")
        if score.unserved:
            parts.append(f"{score.unserved % (self.size + 1):,} unserved")
        return ", ".join(parts)
