"""Filling in what a fleet leaves unsaid, from the flags. Without a fleet they make one kind."""

from collections.abc import Sequence
from dataclasses import replace

from gentsp_tui.model.fleet.vehicles import FREE, UNSAID, Fleet, Vehicle

FLAGS = ("capacity", "max_length", "max_duration", "speed")
"""These properties of a vehicle are flags too."""


def filled_in(fleet: Fleet, flags: Vehicle) -> tuple[Vehicle, ...]:
    """`flags` is the kind that the flags alone would make, with a count of 0 if they give none."""
    kinds = [_filled_in(each, flags, overrides=fleet.source is None) for each in fleet.kinds]
    lacking = flags.count - sum(each.count for each in kinds)
    if lacking > 0 and fleet.source is None and len({each.anonymous for each in kinds}) == 1:
        kinds.append(replace(kinds[-1].anonymous, name="extra", count=lacking))
    return tuple(kinds)


def with_a_depot_to_reload_at(vehicle: Vehicle, stores: Sequence[int]) -> Vehicle:
    """Once the day is under way, any vehicle may come back for new goods."""
    own = [vehicle.start] if vehicle.start in stores else stores[:1]
    return replace(vehicle, reload=vehicle.reload or tuple(own))


def _filled_in(vehicle: Vehicle, flags: Vehicle, overrides: bool) -> Vehicle:
    own, asked = vehicle.stated(), flags.stated()
    values = {
        name: asked[name] for name in FLAGS if name in asked and (overrides or name not in own)
    }
    if "capacity" in values:  # The flag is for the first kind of load.
        values["capacity"] += vehicle.capacity[1:]
    start = flags.start if vehicle.start == UNSAID else vehicle.start
    usual_end = flags.end if not flags.returns or start == FREE else start
    reload = (start if city == UNSAID else city for city in vehicle.reload)
    return replace(
        vehicle,
        reload=tuple(dict.fromkeys(city for city in reload if city != FREE)),
        start=start,
        end=usual_end if vehicle.end == UNSAID else vehicle.end,
        shift=(max(vehicle.shift[0], flags.shift[0]), vehicle.shift[1]),
        **values,
    )
