"""From a `RoutingInstance` to what the kernels for a fleet take."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from gentsp_tui.kernels.allocation import blank
from gentsp_tui.kernels.costs import NO_COSTS
from gentsp_tui.kernels.routing.network import Legs, Order
from gentsp_tui.kernels.routing.vehicles import Cargo, Fleet, Hours, Kinds
from gentsp_tui.model.fleet.costs import Tariff, tariff_of
from gentsp_tui.model.fleet.vehicles import ALWAYS, FREE, Vehicle, Window
from gentsp_tui.model.routing.score import loosened
from gentsp_tui.model.routing.windows import within
from gentsp_tui.solvers.routing.nodes import Nodes
from gentsp_tui.solvers.routing.past import make_past
from gentsp_tui.solvers.routing.tables import Tables
from gentsp_tui.solvers.routing.ties import make_ties

NO_FLEET = blank(Fleet)
_FAR_FUTURE = 4e9
"""A later time only stands for no limit."""
_TIE_BREAK = 0.01
"""Where driving is free, the dearest trip to one stop has this share of the least fixed cost."""


def make_fleet(nodes: Nodes, order: Order) -> tuple[Fleet, Legs]:
    """Give the fleet, and the legs that guide the search: those of its first kind."""
    instance, tables = nodes.instance, Tables(nodes)
    tariffs = [tariff_of(instance, each) for each in nodes.vehicles]
    if not instance.minimises_cost:
        tariffs = [Tariff(each.driving, for_cost=1.0) for each in tariffs]
    tie_break = _tie_break(nodes, tariffs)
    cargo, hours = _cargo(nodes), _hours(nodes)
    kinds = _kinds(nodes, tables, tariffs, tie_break, len(cargo.weight))
    stacked = np.array(tables.tables)
    longest = max(
        float(np.abs(row[np.isfinite(row)]).max(initial=0)) for each in stacked for row in each
    )
    stays = (kinds.service + kinds.setup).max(axis=1)
    dearest = (kinds.rate * longest + kinds.fixed_cost + kinds.service_rate * stays).max()
    no_road = nodes.no_road(
        max(longest, float(dearest), float(instance.prize.max()) * instance.prizes_are_costs)
    )
    # To move a stop costs more than any plan does, and all the moves less than to leave one out.
    stray_cost = no_road / 32 / float(instance.weights.max())
    no_road *= 2 ** (nodes.end.bit_length() * (nodes.respects_a_plan and instance.day.keep))
    np.minimum(stacked, no_road, out=stacked)
    real = np.maximum(nodes.cities, 0)
    sites = (
        np.where(nodes.cities == FREE, -instance.size - 1, instance.places[real])
        if kinds.setup.any()
        else real
    )
    is_plain = instance.has_plain_loads and len(cargo.weight) == 1 and not instance.balances
    is_timed = instance.has_hours or instance.in_time or instance.day.now is not None
    fleet = Fleet(
        tables=stacked,
        city=nodes.cities,
        site=sites.astype(np.int64),
        kinds=kinds,
        hours=hours._replace(slack=max(hours.slack, 2e-12 * float(kinds.pace.max()) * longest)),
        cargo=cargo,
        ties=make_ties(nodes, order),
        past=make_past(nodes, stray_cost),
        reloads=nodes.reloads,
        tie_break=tie_break,
        is_timed=is_timed or any(map(_is_timed, nodes.vehicles)),
        has_setups=bool(kinds.setup.any()),
        has_shipments=bool(instance.shipments or instance.day.begun),
        has_fixed_edges=bool(instance.constraints.fixed_edges),
        has_families=is_plain
        and not nodes.respects_a_plan
        and len({*kinds.family.tolist()}) < len(kinds.family),
    )
    return fleet, _guiding_legs(nodes, fleet, no_road)


def _is_timed(vehicle: Vehicle) -> bool:
    return (
        bool(vehicle.breaks)
        or min(vehicle.shift[1], vehicle.max_duration, vehicle.max_driving) < math.inf
    )


def _tie_break(nodes: Nodes, tariffs: Sequence[Tariff]) -> float:
    """If some vehicle drives for nothing, its total still has to count for a little."""
    cities = nodes.cities[: nodes.end]
    prices, totals = (
        [np.nan_to_num(measure(cities[:1], cities), posinf=0).max() for measure in measures]
        for measures in (
            [each.of_legs for each in tariffs],
            [each.driving.between for each in tariffs],
        )
    )
    if min(prices) > 0 or not nodes.instance.has_costs or not nodes.instance.minimises_cost:
        return 0.0
    costs = [cost for cost in (*prices, *(each.fixed for each in tariffs)) if cost > 0]
    return _TIE_BREAK * min(costs, default=1.0) / (float(max(totals)) or 1.0)


def _kinds(
    nodes: Nodes, tables: Tables, tariffs: Sequence[Tariff], tie_break: float, loads: int
) -> Kinds:
    instance, vehicles, cities = nodes.instance, nodes.vehicles, nodes.cities[: nodes.end + 1]
    priced = instance.minimises_cost
    unit = _usual_rate(tariffs, tie_break)
    # The first table guides the search, so it is in the units of the energy.
    energies = [
        tables.of(e.driving, e.for_cost + tie_break, e.for_length, e.for_driving, priced, unit)
        for e in tariffs
    ]
    rows: list[dict[str, Any]] = []
    first_break, families = nodes.end + 1 + 2 * len(vehicles), dict[object, int]()
    for vehicle, tariff, own, allowed in zip(
        vehicles, tariffs, energies, nodes.allowed, strict=True
    ):
        total, time = tables.of(tariff.driving, cost=1), tables.of(tariff.driving, time=1)
        length = tables.of(tariff.driving, length=1) if vehicle.max_length < math.inf else total
        service, setup = (
            instance.stays(role, vehicle.type)[cities] for role in ("service", "setup")
        )
        is_a_reload = (np.arange(len(cities)) > nodes.stops) & (np.arange(len(cities)) < nodes.end)
        service[is_a_reload] = vehicle.reload_time
        service[-1] = (
            0.0 if vehicle.end == FREE else instance.stays("service", vehicle.type)[vehicle.end]
        )
        kept = np.zeros(loads) if vehicle.end == FREE else instance.demands[vehicle.end, :loads]
        bare = replace(vehicle, capacity=(), fixed_cost=0, cost_per_km=0, cost_per_hour=0)
        limits = ("max_length", "max_driving", "max_duration")
        rows.append(
            {name: loosened(getattr(vehicle, name), 0.2) for name in limits}
            | {
                "start": nodes.place_of(vehicle.start),
                "end": nodes.place_of(vehicle.end),
                "energy_table": own.table,
                "energy_into": tables.transposed(own.table),
                "rate": own.factor,
                "total_table": total.table,
                "total_factor": total.factor,
                "time_table": time.table,
                "pace": time.factor,
                "length_table": length.table,
                "length_factor": length.factor,
                "fixed_cost": tariff.fixed,
                "service_rate": tariff.for_service,
                "max_stops": vehicle.max_stops,
                "max_reloads": vehicle.max_reloads,
                "first_break": first_break,
                "break_count": len(vehicle.breaks),
                "family": families.setdefault((bare, own.table, allowed.tobytes()), len(families)),
                "capacity": loosened(instance.capacity_of(vehicle)[:loads], 0.4) - kept,
                "service": service,
                "setup": setup * (np.arange(len(cities)) <= nodes.stops),
                "allowed": np.where(is_a_reload, np.isin(cities, vehicle.reload), allowed[cities]),
            }
        )
        first_break += len(vehicle.breaks)
    empty = NO_FLEET.kinds._asdict()
    return Kinds(
        **{name: np.array([row[name] for row in rows], empty[name].dtype) for name in empty}
    )


def _usual_rate(tariffs: Sequence[Tariff], tie_break: float) -> float:
    """Give the mean of what the kinds pay for a unit of their tables' largest part."""
    rates = (
        max(e.for_cost + tie_break, e.for_length, e.for_driving * e.driving.pace) for e in tariffs
    )
    return sum(rates) / len(tariffs) or 1.0


def _cargo(nodes: Nodes) -> Cargo:
    instance, cities = nodes.instance, nodes.cities[: nodes.end + 1]
    count = instance.load_count if any(each.capacity for each in nodes.vehicles) else 0
    count = (
        instance.load_count if any(b.max_load for v in nodes.vehicles for b in v.breaks) else count
    )
    delivered, collected = (
        each[cities, :count].copy() for each in (instance.demands, instance.pickups)
    )
    shipped, source = np.zeros(delivered.shape), np.zeros(len(cities), np.int32)
    for first, second in (nodes.of_city[list(pair)] for pair in instance.shipments):
        source[second], shipped[second], delivered[second] = first, delivered[second], 0.0
    for aboard in (nodes.of_city[list(each.aboard)] for each in instance.day.begun.values()):
        shipped[aboard], delivered[aboard] = delivered[aboard], 0.0
    means = (delivered + collected + shipped).sum(axis=0) / max(nodes.stops, 1)
    weight = (means[:1] if means[:1].all() else 1.0) / np.where(means > 0, means, 1.0)
    return Cargo(delivered, collected, shipped, source, instance.release[cities], weight)


def _hours(nodes: Nodes) -> Hours:
    instance, vehicles = nodes.instance, nodes.vehicles

    def at(city: int, bounds: Window) -> Sequence[Window]:
        return within([ALWAYS] if city == FREE else instance.windows_of(city), bounds)

    owners = [
        [instance.day.hours[city]] if city in instance.day.hours else instance.windows_of(city)
        for city in nodes.cities[: nodes.end + 1].tolist()
    ]
    for each in vehicles:
        owners += (
            list(at(each.start, (each.shift[0], math.inf))),
            list(at(each.end, (0.0, each.shift[1]))),
        )
    breaks = [each for vehicle in vehicles for each in vehicle.breaks]
    durations = np.array([0.0] * len(owners) + [each.duration for each in breaks])
    loads = instance.load_count if any(each.max_load for each in breaks) else 0
    max_load = np.full((len(durations), loads), math.inf)
    for owner, pause in enumerate(breaks, len(owners)):
        max_load[owner] = instance.capacity_of(Vehicle(capacity=pause.max_load))[:loads]
    owners += (list(each.windows) for each in breaks)
    pauses = np.array([(a[1], b[0]) for own in owners for a, b in pairwise(own)], float).reshape(
        -1, 2
    )
    opens, closes = np.array([(own[0][0], own[-1][1]) for own in owners], float).T.copy()
    times = np.concatenate([opens, closes, instance.release, [instance.service.sum()]])
    return Hours(
        opens=opens,
        closes=loosened(closes, 0.4),
        starts=np.cumsum([0, *(len(own) - 1 for own in owners)], dtype=np.int32),
        shuts=loosened(pauses[:, 0], 0.4),
        reopens=pauses[:, 1].copy(),
        durations=durations,
        max_load=loosened(max_load, 0.4),
        slack=1e-12 * float(times[times < _FAR_FUTURE].max(initial=0)),
    )


def _guiding_legs(nodes: Nodes, fleet: Fleet, no_road: float) -> Legs:
    """In the first table, the start and the end of any route are the nearest that a vehicle has."""
    kinds, table, empty = fleet.kinds, fleet.tables[0], np.empty((0, 0))
    into, count = fleet.tables[kinds.energy_into[0]], nodes.end + 1
    table[0], table[:, nodes.end] = (
        table[np.unique(kinds.start)].min(axis=0),
        table[:, np.unique(kinds.end)].min(axis=1),
    )
    table[0, nodes.end] = 0.0
    into[:, 0] = table[0]
    return Legs(
        tabulated=True,
        symmetric=kinds.energy_into[0] == 0,
        out_of=table,
        into=into,
        plane=empty,
        rounds=False,
        points=NO_COSTS,
        unit=1,
        from_start=table[0, :count].copy(),
        to_end=table[:count, nodes.end].copy(),
        no_road=no_road,
        pace=float(kinds.pace[kinds.time_table == 0].min()) if 0 in kinds.time_table else 1e-9,
        times=empty,
        lengths=empty,
    )
