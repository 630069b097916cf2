"""What a plan leaves out of its file, and what it has to assume."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.fleet.filling import FLAGS
from gentsp_tui.model.origin import Origin
from gentsp_tui.model.routing.account import Concern, Entry, Looks, account_lines
from gentsp_tui.model.routing.constraints import DECLARATIONS
from gentsp_tui.model.routing.instance.times import USUAL_SPEED
from gentsp_tui.model.routing.instance.whole import RoutingInstance
from gentsp_tui.model.routing.stop_data import FOR_A_FLEET, StopData
from gentsp_tui.model.text import counted, listed, quoted


class Assumption(NamedTuple):
    warning: str
    caveat: str = ""
    """A phrase for a verdict's own line, if the assumption could change that verdict."""
    without: tuple[str, ...] = ()
    """The headings of what is left out."""


@dataclass(frozen=True, eq=False)
class Assumptions:
    """A problem's instance, beside all that its file said."""

    instance: RoutingInstance
    file: StopData
    origin: Origin
    depot_name: str
    called: Callable[[int], str]
    """This names a city for a message."""

    @property
    def has_constraints(self) -> bool:
        """Whether constraints are in use, and the file's have not been declined."""
        wanted = self.instance.constraints
        if wanted.use_file_constraints is None:
            return any(DECLARATIONS[name].routing for name in wanted.stated())
        return wanted.use_file_constraints

    def warnings(self) -> list[str]:
        return [each.warning for each in self._found if each.warning]

    def caveat(self) -> str:
        found = self._found
        headings = list(dict.fromkeys(heading for each in found for heading in each.without))
        without = [f"without {listed(headings)}"] if headings else []
        return ", ".join([*without, *dict.fromkeys(each.caveat for each in found if each.caveat)])

    def account(self) -> list[str]:
        if not self.has_constraints:
            return []
        used = [entry for entry in self.file.account if self._is_used(entry)]
        if not self.instance.data.time_unit:
            used = [entry._replace(unit="") for entry in used]
        return account_lines(used, [e for e in self.file.account if not self._is_used(e)])

    def _is_used(self, entry: Entry) -> bool:
        if entry.is_tentative:
            return entry.role in self.instance.roles
        return bool(entry.role) and (entry.role not in FOR_A_FLEET or bool(self.file.fleet))

    @cached_property
    def _found(self) -> list[Assumption]:
        return list(self._all())

    def _all(self) -> Iterator[Assumption]:
        yield from self._left_out()
        yield from map(Assumption, self.instance.data.notes)
        for entry in filter(self._is_used, self.instance.data.account):
            yield from self._guesses(entry)
        yield from self._of_the_fleet()
        yield from self._of_loads()
        yield from self._of_the_depot()
        if self.instance.has_times:
            yield from self._of_times()

    def _left_out(self) -> Iterator[Assumption]:
        use, entries = self.instance.constraints.use_file_constraints, self.file.account
        held = (e for e in entries if self._is_used(e) and not e.is_tentative and e.concern)
        if use is None and (unused := tuple(entry.heading for entry in held)):
            yield Assumption(
                f"this is one plain tour, which takes no account of {listed(unused)}"
                ": add --constraints, or in the app set 'From the file' to yes",
                without=unused,
            )
        least = Concern.UNLESS_DECLINED if use is None else Concern.ALWAYS
        least = Concern.WITH_CONSTRAINTS if self.has_constraints else least
        carried = (e for e in entries if e.concern >= least and not self._is_used(e))
        for (concern, looks, hint), alike in groupby(
            carried, lambda e: (e.concern, e.looks, e.hint)
        ):
            headings = tuple(entry.heading for entry in alike)
            what = f"the {looks} under {listed(headings)}" if looks else listed(headings)
            warning = f"no route takes account of {what}" + (f": {hint}" if hint else "")
            # The reader itself has warned of what may hold places.
            yield Assumption("" if concern == Concern.ALWAYS else warning, without=headings)

    def _guesses(self, entry: Entry) -> Iterator[Assumption]:
        heading = quoted(entry.heading)
        if entry.guessed:
            hint = entry.undo or f"--columns {entry.role}=… changes that"
            guess = f"{heading} for the {entry.role}"
            guess += ", of which only one stop is served" * (entry.role == "group")
            yield Assumption(f"took {guess}; {hint}", f"taking {guess}")
        if entry.example and (self.instance.data.time_unit or entry.role == "prize"):
            unit = f" in {entry.unit}" if entry.unit else ""
            warning = f"read {heading}{unit}: {entry.example}"
            if entry.rival:
                yield Assumption(f"{warning}; {entry.rival}", f"reading {entry.example}")
            else:
                yield Assumption(warning)

    def _of_the_fleet(self) -> Iterator[Assumption]:
        instance = self.instance
        wanted = self.instance.constraints
        roads = self.instance.travel.roads
        if (fleet := instance.data.fleet) is None or fleet.of_flags:
            return
        yield from map(Assumption, fleet.notes)
        if fleet.unused:
            warning = f"no route takes account of {listed(fleet.unused)} in the fleet's table"
            yield Assumption(warning, without=fleet.unused)
        own = [each.stated() for each in fleet.kinds]
        for name in (*FLAGS, "start", "end"):
            is_asked = wanted.value_of(name) not in (None, instance.data.flags.value_of(name))
            yields = fleet.source is not None or name not in FLAGS
            if is_asked and yields and all(name in each for each in own):
                flag = DECLARATIONS[name].flag
                yield Assumption(
                    f"every vehicle has its own {name.replace('_', ' ')}, so {flag} is not used"
                )
        profiles = sorted({each.profile for each in fleet.kinds} - {"", "car", *fleet.tables})
        if profiles and not roads:
            headings = tuple(f"profile {each}" for each in profiles)
            warning = f"no route takes account of {listed(headings)}: a profile needs --roads"
            yield Assumption(warning, without=headings)
        if roads and any("speed" in each for each in own):
            yield Assumption("the roads give the times, so the vehicles' speeds are not used")

    def _of_loads(self) -> Iterator[Assumption]:
        instance, wanted = self.instance, self.instance.constraints
        salesmen = wanted.salesmen or 0
        if salesmen and salesmen > instance.salesmen and salesmen != instance.data.flags.salesmen:
            few = counted(len(instance.stops), "stop")
            if salesmen <= len(instance.stops):
                few = f"a fleet of {len(instance.kinds):,}"
            yield Assumption(
                f"there are {salesmen:,} salesmen and {few}, so some stay at the depot"
            )
        if instance.counts_stops:
            warning = "no column gives the demand, so the capacity counts stops"
            amounts = (Looks.NUMBERS, Looks.AMOUNTS, Looks.QUANTITIES, Looks.NUMERIC_TIMES)
            likely = [e for e in self.file.account if e.looks in amounts and not self._is_used(e)]
            for entry in [each for each in likely if each.hint and not each.concern][:1]:
                warning += f", and not {quoted(entry.heading)}: {entry.hint}"
            if likely:
                yield Assumption(warning, "counting stops for the capacity")
            else:
                yield Assumption(f"{warning}; see --columns demand=…")
        if instance.has_loads and not any(each.capacity for each in instance.vehicles):
            yield Assumption("the stops have demands, and nothing limits the load: add --capacity")
        if "prize" in instance.roles and (count := int(instance.required[instance.stops].sum())):
            stops = counted(count, "stop")
            yield Assumption(f"took the {stops} with no prize to be required; see --optional")

    def _of_the_depot(self) -> Iterator[Assumption]:
        instance = self.instance
        if (
            self.file.depots[1:]
            and instance.constraints.use_file_constraints
            and not self.file.fleet
        ):
            count = len(self.file.depots)
            yield Assumption(f"{count:,} rows are depots, and without --fleet all routes share one")
        if instance.depot_is_doubtful:
            yield Assumption(
                f"no row looks like a depot, so the first, {self.called(instance.depot)}, was "
                "taken for it: add a row called Depot, or choose one with --start",
                f"taking {quoted(self.depot_name)} for the depot",
            )
        for role in sorted(instance.roles & {"demand", "pickup", "service"}):
            for city in (c for c in instance.depots if instance.data.figures[role][c] > 0):
                which = "a depot" if instance.depots[1:] else "the depot"
                yield Assumption(f"left out the {role} of {self.called(city)}, which is {which}")

    def _of_times(self) -> Iterator[Assumption]:
        instance, wanted, travel = self.instance, self.instance.constraints, self.instance.travel
        timed = instance.has_hours or instance.in_time or wanted.max_duration is not None
        timed |= "a fleet" in instance.features and any(v.has_times for v in instance.vehicles)
        lacks_a_speed = not all(each.speed for each in instance.vehicles)
        if lacks_a_speed and travel.geographic and not travel.roads:
            yield Assumption(
                f"assumed {USUAL_SPEED:g} km/h in a straight line; --speed changes that",
                f"assuming {USUAL_SPEED:g} km/h" if timed else "",
            )
        elif lacks_a_speed and instance.time_unit == "minutes" and not travel.unit:
            yield Assumption(
                "assumed that a unit of length takes a minute; --speed gives the units in an hour",
                "assuming a minute for each unit of length" if timed else "",
            )
        paced = instance.has_hours and not instance.time_unit and wanted.speed is not None
        if instance.data.resembles_a_clock or (paced and instance.data.plain_units):
            yield Assumption(
                "took the times for plain numbers, in the unit of the lengths; "
                "if they are times of day, add --depart, as in --depart 8:00",
                "taking the times to be in the unit of the lengths",
            )
        starts = ((v.shift[0], instance.opens[v.start]) for v in instance.vehicles if v.start >= 0)
        unsaid = wanted.depart is None and not all(map(any, starts))
        if instance.has_hours and instance.data.time_unit == "minutes" and unsaid:
            yield Assumption(
                "the depot has no opening time, so a route may leave at 0:00; see --depart"
            )
        rounded = travel.matrix is None and travel.metric is Metric.EUC_2D
        if instance.has_hours and rounded and "metric" not in self.origin.options:
            yield Assumption(
                "EUC_2D rounds each leg to a whole number, and benchmarks with hours are not "
                "rounded so: add --metric dimacs to cut legs to one decimal, or --metric euclidean",
                "with legs rounded to whole numbers",
            )
