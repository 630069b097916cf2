"""An instance's loads, and the order that they and the user ask for."""

import math
from functools import cached_property

import numpy as np

from gentsp_tui.model.arrays import Cities, Flags, Reals
from gentsp_tui.model.fleet.vehicles import Vehicle
from gentsp_tui.model.routing.constraints import Edge
from gentsp_tui.model.routing.instance.vehicles import WithVehicles
from gentsp_tui.model.routing.stop_data import (
    LOADS,
    base_of,
    numbered,
)


class WithLoads(WithVehicles):
    @cached_property
    def load_count(self) -> int:
        """The number of kinds of load."""
        own = (role.partition(" ")[2] for role in self.roles if base_of(role) in LOADS)
        limited = any(each.capacity for each in self.vehicles)
        return max((int(number or 1) for number in own), default=int(limited))

    @property
    def counts_stops(self) -> bool:
        """Whether there is a capacity and no load, so that each stop counts 1."""
        return self.load_count > 0 and all(base_of(role) not in LOADS for role in self.roles)

    @property
    def has_plain_loads(self) -> bool:
        """Whether any load is of one kind, and all of it is aboard from the start."""
        reloads = any(each.reload for each in self.vehicles)
        return not (self.load_count > 1 or "pickup" in self.roles or self.shipments or reloads)

    def load_name(self, kind: int) -> str:
        """Name a kind of load, or give nothing if there is only one."""
        names = self.data.loads
        return (
            "" if self.load_count < 2 else names[kind] if names and names[kind] else str(kind + 1)
        )

    @cached_property
    def demands(self) -> Reals:
        """A row for each city, with its demand of each kind."""
        demands = self._loads("demand")
        if self.counts_stops:
            demands[self.stops] = 1.0
        return demands

    @cached_property
    def pickups(self) -> Reals:
        return self._loads("pickup")

    @cached_property
    def has_goods(self) -> Flags:
        """Whether each city gets something that is loaded at a depot."""
        has_goods = np.asarray(self.demands.any(axis=1))
        has_goods[[stop for _, stop in self.shipments]] = False
        return has_goods

    def earliest_loading(self, number: int) -> Cities:
        """Give for each city the first visit of this vehicle at which its goods can be loaded."""
        visits, day = np.zeros(self.size, np.int32), self.day
        if begun := day.begun.get(number):
            visits[self.has_goods] = begun.loaded_at + 1
            visits[[*begun.cities, *begun.aboard]] = 0
        elif (
            day.now is not None
            and self.goods_depots
            and self.vehicle_of(number).start not in self.goods_depots
        ):
            visits[self.has_goods] = 1
            visits[list(day.number_serving)] = 0
        visits[self.ends] = 0
        return visits

    def capacity_of(self, vehicle: Vehicle) -> Reals:
        width = self.demands.shape[1]
        return np.array([*vehicle.capacity, *[math.inf] * width][:width], np.float64)

    def _loads(self, role: str) -> Reals:
        kinds = range(max(self.load_count, 1))
        loads = np.column_stack([self._figure(numbered(role, kind), 0.0) for kind in kinds])
        loads[self.depots] = 0.0
        return loads

    @cached_property
    def shipments(self) -> tuple[Edge, ...]:
        """The shipments between stops. A load that is collected at a depot is a plain demand."""
        before = set(self.before)
        return tuple(pair for pair in self.data.shipments if pair in before)

    @cached_property
    def pairs(self) -> tuple[Edge, ...]:
        """Every precedence that was asked for."""
        return tuple(
            dict.fromkeys(self.constraints.before + self.data.before + self.data.shipments)
        )

    @cached_property
    def before(self) -> tuple[Edge, ...]:
        """The precedences, without those that the ends fulfil and those of skipped stops."""
        apart = {*self.ends, *self.constraints.skip}
        return tuple(pair for pair in self.pairs if apart.isdisjoint(pair))
