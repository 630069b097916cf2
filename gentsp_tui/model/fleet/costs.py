"""What a vehicle's routes cost in money."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.fleet.driving import Driving
from gentsp_tui.model.fleet.vehicles import Vehicle
from gentsp_tui.model.routing.instance.whole import RoutingInstance
from gentsp_tui.model.routing.times import MINUTES_IN


class Tariff(NamedTuple):
    driving: Driving
    fixed: float = 0.0
    for_length: float = 0.0
    for_driving: float = 0.0
    for_service: float = 0.0
    """These three are for a unit of the instance's length or time."""
    for_cost: float = 0.0
    """This is for a unit of the problem's own cost, where no vehicle has costs."""

    def of_legs(self, origins: Cities, destinations: Cities) -> Reals:
        """Price legs. One that is not allowed costs `inf`."""
        driving = self.driving
        own = driving.between(origins, destinations)
        prices = np.zeros(own.shape)
        with np.errstate(invalid="ignore"):
            prices += self.for_cost * own
            prices += self.for_length * driving.lengths(origins, destinations)
            prices += self.for_driving * driving.times(origins, destinations)
        if driving.tables and driving.tables.costs is not None:
            prices += driving.tables.costs[origins, destinations]
        return np.where(np.isinf(own), np.inf, prices)


def tariff_of(instance: RoutingInstance, vehicle: Vehicle) -> Tariff:
    if not instance.has_costs:
        return Tariff(instance.driving(vehicle), for_cost=1.0)
    hours = MINUTES_IN[instance.time_unit] / 60 if instance.time_unit else 1.0
    return Tariff(
        instance.driving(vehicle),
        fixed=vehicle.fixed_cost,
        for_length=vehicle.cost_per_km,
        for_driving=hours * vehicle.cost_per_hour,
        for_service=hours * vehicle.cost_per_service_hour,
    )
