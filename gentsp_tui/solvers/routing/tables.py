"""The tables of a fleet's legs. Figures that are in proportion share one, each with its factor."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.distances.travel import Travel
from gentsp_tui.model.fleet.driving import Driving
from gentsp_tui.model.fleet.vehicles import FREE
from gentsp_tui.model.validation.size_limits import check_memory
from gentsp_tui.solvers.routing.nodes import Nodes

_ROWS_AT_ONCE = 256


class Figure(NamedTuple):
    table: int
    factor: float


class Tables:
    def __init__(self, nodes: Nodes) -> None:
        self._nodes = nodes
        self._numbers: dict[object, Figure] = {}
        self.tables: list[Reals] = []

    def of(
        self,
        driving: Driving,
        cost: float = 0.0,
        length: float = 0.0,
        time: float = 0.0,
        priced: bool = False,
        unit: float = 0.0,
    ) -> Figure:
        """Find or make the table of this sum of a leg's figures, and the file's if `priced`.

        A new table has its entries times `unit`, if that is given.
        """
        travel = driving.travel
        known = driving.travel.roads or driving.tables
        weights = defaultdict[str, float](float)
        weights["own"] += cost * driving.scale
        has_km = known is not None and known.km is not None and (travel.time_unit or driving.tables)
        weights["km" if has_km else "own"] += length
        has_seconds = travel.roads is not None and not travel.time_unit
        weights["seconds" if has_seconds else "own"] += (
            time / driving.speed_factor * (1 if travel.roads else driving.pace)
        )
        weights["costs"] = float(
            priced and bool(driving.tables and driving.tables.costs is not None)
        )
        largest = max(weights.values())
        shares = {name: each / largest for name, each in sorted(weights.items()) if each} or {
            "own": 1.0
        }
        key = travel, id(driving.tables) if shares.keys() & {"km", "costs"} else 0, *shares.items()
        if key not in self._numbers:
            scale = unit or 1.0
            self._numbers[key] = Figure(len(self.tables), scale)
            self._add(self._filled(travel, lambda a, b: scale * _sum(driving, shares, a, b)))
        table, scale = self._numbers[key]
        return Figure(table, largest / scale)

    def transposed(self, table: int) -> int:
        if table not in self._numbers:
            own = self.tables[table]
            is_symmetric = np.array_equal(own, own.T)
            self._numbers[table] = Figure(table if is_symmetric else len(self.tables), 1.0)
            if not is_symmetric:
                self._add(own.T)
        return self._numbers[table].table

    def _add(self, table: Reals) -> None:
        size = len(self._nodes.cities)
        check_memory(
            16.0 * size**2 * (len(self.tables) + 1), f"a fleet's tables of {size:,} places"
        )
        self.tables.append(table)

    def _filled(self, travel: Travel, measure: Callable[..., Reals]) -> Reals:
        """A forbidden leg is infinite. One from or to a free end, or within a city, is 0."""
        instance, cities = self._nodes.instance, self._nodes.cities
        check_memory(16.0 * len(cities) ** 2, f"a fleet's tables of {len(cities):,} places")
        table, real = np.empty((len(cities), len(cities))), np.maximum(cities, 0)
        for first in range(0, len(cities), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            origins = real[rows, None]
            table[rows] = np.where(
                np.isinf(travel.between(origins, real)), np.inf, measure(origins, real)
            )
        table[cities == FREE], table[:, cities == FREE] = 0.0, 0.0
        if instance.data.backhauls:
            is_a_stop = np.isin(np.arange(len(cities)), range(1, self._nodes.stops + 1))
            collects = instance.pickups[real].any(axis=1) & is_a_stop
            table[np.ix_(collects, is_a_stop & ~collects)] = np.inf
            table[np.ix_(np.arange(len(cities)) >= self._nodes.end, collects)] = np.inf
            table[0, collects] = np.inf
        return table


def _sum(
    driving: Driving, shares: dict[str, float], origins: Cities, destinations: Cities
) -> Reals:
    travel, tables = driving.travel, driving.tables
    total = np.zeros((len(origins), len(destinations)))
    for name, share in shares.items():
        if name == "own":
            total += share * travel.between(origins, destinations)
        else:
            total += (
                share
                * getattr(tables if name == "costs" else travel.roads or tables, name)[
                    origins, destinations
                ]
            )
    return total
