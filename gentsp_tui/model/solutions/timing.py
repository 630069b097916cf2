"""When each visit of a route begins, and where its breaks fall.

A route leaves at the earliest time that makes it last no longer than it has to. Its breaks are
taken in their order, on whichever legs let it end soonest.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Flags, Reals
from gentsp_tui.model.fleet.vehicles import Break, Window
from gentsp_tui.model.routing.score import loosened


class Visits(NamedTuple):
    """A route from its departure to its end, with a figure for each visit."""

    driving: Reals
    """The time of the leg that leads to the visit."""
    stays: Reals
    opens: Reals
    closes: Reals
    several: Mapping[int, Sequence[Window]]
    """The windows of the visits that have more than one."""
    breaks: Sequence[Break] = ()
    too_heavy: Sequence[Flags] = ()
    """For each break, whether the leg that leads to each visit has more aboard than it allows."""

    def windows(self, visit: int) -> Sequence[Window]:
        return self.several.get(visit) or [(float(self.opens[visit]), float(self.closes[visit]))]


class Pause(NamedTuple):
    """A break as it is taken."""

    leg: int
    """It is taken after leaving this visit, and before the next begins."""
    start: float
    end: float
    driven: float
    """The leg's driving before it."""


class Timing(NamedTuple):
    arrival: Reals
    start: Reals
    pauses: tuple[Pause, ...] = ()


class _Path(NamedTuple):
    """One way to get as far as a visit. The least is the best."""

    faults: int
    start: float
    arrival: float
    pauses: tuple[Pause, ...]


def timing_of(visits: Visits) -> Timing:
    if not visits.several and not visits.breaks:
        return _in_single_windows(visits)
    faults, best = _soonest(visits, visits.windows(0)[0][0])
    busy = visits.driving.sum() + visits.stays[:-1].sum() + sum(b.duration for b in visits.breaks)
    latest, shortest = best, math.inf
    # Leaving later shortens a wait, until some window closes. Beyond that, its next one may serve.
    while not faults:
        end = float(latest.start[-1])
        departure = max(_latest_departure(visits, end), latest.start[0])
        if loosened(departure + shortest, -1) > end or shortest == math.inf:
            best, shortest = _soonest(visits, departure)[1], end - departure
        if end <= loosened(departure + busy):
            break
        faults, latest = _soonest(visits, departure + 8 * float(loosened(end) - end) + 1e-9)
    return best


def _in_single_windows(visits: Visits) -> Timing:
    """Solve the usual case in closed form, which a tour of a million stops needs."""
    driving, stays, opens, closes = visits[:4]
    unhindered = np.cumsum(driving + np.append(0.0, stays[:-1]))
    no_wait_from = np.maximum.accumulate(opens - unhindered)
    on_time_until = float((closes - unhindered).min())
    departure = max(no_wait_from[0], min(no_wait_from[-1], on_time_until))
    start = np.maximum(unhindered + np.maximum(no_wait_from, departure), opens)
    arrival = np.minimum(np.append(departure, (start + stays)[:-1] + driving[1:]), start)
    return Timing(arrival, start)


def _begin(windows: Sequence[Window], time: float) -> tuple[bool, float]:
    """Say whether that time is too late for all the windows, and when it can begin."""
    for opens, closes in windows:
        if max(time, opens) <= loosened(closes):
            return False, max(time, opens)
    return True, max(time, windows[-1][0]) if windows[-1][0] < math.inf else time


def _soonest(visits: Visits, departure: float) -> tuple[int, Timing]:
    """Find the timing with the fewest faults that ends soonest, by dynamic programming on the
    number of breaks that have been taken.
    """
    late, departure = _begin(visits.windows(0), departure)
    rows = [{0: _Path(late, departure, departure, ())}]
    for visit in range(1, len(visits.driving)):
        row: dict[int, _Path] = {}
        windows, whole = visits.windows(visit), float(visits.driving[visit])
        for taken, (faults, start, _, pauses) in rows[-1].items():
            time, left = start + float(visits.stays[visit - 1]), whole
            for count in range(taken, len(visits.breaks) + 1):
                late, begins = _begin(windows, time + left)
                path = _Path(faults + late, begins, time + left, pauses)
                row[count] = min(row.get(count, path), path)
                if count < len(visits.breaks):
                    late, begins = _begin(visits.breaks[count].windows, time)
                    left = max(left - (begins - time), 0.0)
                    time = begins + visits.breaks[count].duration
                    faults += int(late) + int(visits.too_heavy[count][visit])
                    pauses = (*pauses, Pause(visit - 1, begins, time, whole - left))
        rows.append(row)
    faults, *_, pauses = rows[-1][len(visits.breaks)]
    paths = [row[sum(each.leg < visit for each in pauses)] for visit, row in enumerate(rows)]
    arrival, start = np.array([(each.arrival, each.start) for each in paths]).T
    return faults, Timing(arrival, start, pauses)


def _last_begin(windows: Sequence[Window], time: float) -> float:
    """Give the latest time up to this one that is in a window."""
    fitting = (min(time, closes) for opens, closes in windows if loosened(opens, -0.2) <= time)
    return max(fitting, default=-math.inf)


def _latest_departure(visits: Visits, end: float) -> float:
    """Find the latest departure from which the last visit can begin by `end`."""
    count = len(visits.breaks)
    latest = [-math.inf] * count + [end]
    for visit in range(len(visits.driving) - 1, 0, -1):
        leaving = [-math.inf] * (count + 1)
        for taken, time in enumerate(latest):
            left = float(visits.driving[visit])
            for earlier in range(taken, -1, -1) if time > -math.inf else ():
                leaving[earlier] = max(leaving[earlier], time - left)
                if not earlier or visits.too_heavy[earlier - 1][visit]:
                    break
                duration, own = visits.breaks[earlier - 1][:2]
                begins = _last_begin(own, time - duration)
                if begins == -math.inf:
                    break
                time, left = begins, max(left - (time - duration - begins), 0.0)
        windows, stay = visits.windows(visit - 1), float(visits.stays[visit - 1])
        latest = [_last_begin(windows, time - stay) for time in leaving]
    return latest[0]
