"""Named places, as the readers of GeoJSON, GPX and KML collect them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.columns.column_names import columns_headed, first_axis_in
from gentsp_tui.formats.tables.columns.roles import roles_asked_for, roles_named, settles_the_form
from gentsp_tui.formats.tables.points.coordinates import Choice, read_points
from gentsp_tui.formats.tables.records import as_rows
from gentsp_tui.formats.tables.sheet import Sheet
from gentsp_tui.formats.tables.table import Table
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import quoted
from gentsp_tui.model.validation.size_limits import check_size


@dataclass
class Places:
    lines: list[int] = field(default_factory=list)
    positions: list[tuple[str, str]] = field(default_factory=list)
    """The position of each place: its longitude or x, and then its latitude or y."""
    facts: list[Mapping[str, str]] = field(default_factory=list)
    """The name of each place, and whatever else is said of it."""

    def __len__(self) -> int:
        return len(self.lines)

    def add(self, line: int, x: str, y: str, facts: Mapping[str, str]) -> None:
        check_size(len(self) + 1, matrix=False)
        self.lines.append(line)
        self.positions.append((x, y))
        self.facts.append(facts)

    def drop_the_way_home(self, inspection: Inspection) -> None:
        """Drop the last place of a closed route, which ends where it began."""
        names = [facts.get("name") for facts in (self.facts[0], self.facts[-1])]
        if len(self) > 1 and self.positions[0] == self.positions[-1] and names[0] == names[1]:
            inspection.skip(self.lines.pop(), "return", "the return to the first place")
            del self.positions[-1], self.facts[-1]


def leave_out_unplaced(line: int, name: str, sheet: str | None, inspection: Inspection) -> None:
    """Refuse a feature or placemark with no coordinates, unless the points were asked for."""
    what = f"{quoted(name) if name else 'it'} has no coordinates"
    if sheet is None:
        raise LineError(line, f"{what}: give it some, or to go on without it add --sheet points")
    inspection.skip(line, "unplaced", name)
    inspection.doubt(f"left out {inspection.row_name} {line}, as {what}")


def read_places(
    places: Places, options: ReadOptions, inspection: Inspection, *, flat: bool = False
) -> Problem:
    """Read the places as a table, so that their facts come back in an exported one."""
    check_size(len(places), matrix=False)
    header, rows = as_rows(places.facts)
    # Facts that repeat the coordinates would make an exported table unclear.
    header = [
        f"{each} (as given)" if first_axis_in(each) and "." not in each else each for each in header
    ]
    axes = {"x": "x", "y": "y"} if flat else {"lat": "latitude", "lon": "longitude"}
    for row, position in zip(rows, places.positions, strict=True):
        row += position if flat else position[::-1]
    roles = {axis: len(header) + place for place, axis in enumerate(axes)}
    if named := columns_headed(header, {"name"}):
        roles["name"] = named[0]
    table = Table(Sheet(rows, places.lines, "array"), [*header, *axes.values()])
    if options.matrix or {"from", "cost"} & roles_named(options.columns):
        raise InputError(
            f"--columns asks for distances, and this {inspection.file_type} has places"
        )
    if settles_the_form(options.columns):
        roles = roles_asked_for(options.columns, table.header, table.width)
    inspection.evidence = "the format says so"
    return read_points(table, Choice(roles, "stated"), options, inspection)
