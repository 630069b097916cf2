"""How a file was read. Each reader fills this in as it goes, so that a refusal shows much too."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.account import Entry
from gentsp_tui.model.routing.asking import with_file_constraints
from gentsp_tui.model.text import listed, quoted

FIRST_ROWS = 8
_MOST_SKIPPED, _MOST_DOUBTS, _LONGEST_TEXT = 200, 12, 200


class Column(NamedTuple):
    heading: str
    role: str
    """The role as `--columns` calls it, which is empty if the column is only carried along."""


class Row(NamedTuple):
    line: int
    cells: list[str]


class Skipped(NamedTuple):
    line: int
    """The line, or 0 for a part of nested records."""
    kind: str
    """What was skipped, such as a header, a title or a comment."""
    text: str


@dataclass
class Inspection:
    file_type: str = ""
    form: str = ""
    """What the file holds: points, a matrix or roads."""
    evidence: str = ""
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)
    row_name: str = "line"
    """What the numbers of rows count."""
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    """The first few rows."""
    row_count: int = 0
    skipped: list[Skipped] = field(default_factory=list)
    """The first few hundred of the parts that were skipped."""
    skipped_count: int = 0
    doubts: list[str] = field(default_factory=list)
    choices: dict[str, list[str]] = field(default_factory=dict)
    """For each name that several towns have: the one that was taken, and then the others."""
    addresses: dict[str, list[str]] = field(default_factory=dict)
    """For each address that is in doubt, those that it may mean."""
    times_in: str = ""
    """The unit of all the file's times, if its format states one."""
    left_out: list[Entry] = field(default_factory=list)
    """The unused keys and parts, for the problem's account."""
    problem: Problem | None = None
    refusal: str | None = None

    def skip(self, line: int, kind: str, text: str) -> None:
        self.skipped_count += 1
        if len(self.skipped) < _MOST_SKIPPED:
            self.skipped.append(Skipped(line, kind, text.strip()[:_LONGEST_TEXT]))

    def doubt(self, text: str) -> None:
        if len(self.doubts) < _MOST_DOUBTS:
            self.doubts.append(text)
        elif len(self.doubts) == _MOST_DOUBTS:
            self.doubts.append("there are more doubts than these")

    def show_rows(self, rows: Sequence[list[str]], lines: Sequence[int]) -> None:
        self.rows = list(map(Row, lines[:FIRST_ROWS], rows[:FIRST_ROWS]))
        self.row_count = len(rows)

    def first_rows(self, most_columns: int) -> tuple[list[str], list[list[str]]]:
        """Give the first rows as a table to show, under each column's heading and role."""
        width = max([len(self.columns), *(len(row.cells) for row in self.rows)])
        shown, more = min(width, most_columns), (["…"] if width > most_columns else [])
        columns = [*self.columns, *[Column("", "")] * shown][:shown]
        header = [
            f"{heading[:20]} [{role}]".strip() if role else heading[:20]
            for heading, role in columns
        ]
        rows = [[str(line), *[*cells, *[""] * shown][:shown], *more] for line, cells in self.rows]
        return [self.row_name.title(), *header, *more], rows

    def choose_sheet(self, names: Sequence[str], wanted: str | None, usual: str) -> str:
        """Choose a part of a file: by its name, or by its number from 1; or else take `usual`."""
        self.sheets = list(names)
        if wanted is None:
            self.sheet = usual
            if others := [name for name in names if name != usual]:
                self.doubt_sheets(others)
            return usual
        known = {str(number): name for number, name in enumerate(names, 1)}
        known |= {name.strip().casefold(): name for name in names}
        self.sheet = known.get(wanted.strip().casefold())
        if self.sheet is None:
            raise InputError(f"--sheet is {quoted(wanted)}, and the file has {listed(names)}")
        return self.sheet

    def doubt_sheets(self, others: Sequence[str]) -> None:
        self.doubt(
            f"read the sheet {quoted(str(self.sheet))} and left out {listed(others)}; "
            f"for another, add --sheet {shlex.quote(others[0])}"
        )

    def account(self) -> list[str]:
        """Say what each column or key is used as, once the file's constraints are in use."""
        if self.problem is None or not self.problem.stop_data:
            return []
        try:
            return with_file_constraints(self.problem).assumptions.account()
        except InputError:  # Whoever asks for the constraints is told why they clash.
            return []

    def to_dict(self) -> dict[str, Any]:
        """Give the object that `gentsp inspect --json` prints."""
        problem = self.problem
        return {
            "file_type": self.file_type or None,
            "form": self.form or None,
            "evidence": self.evidence or None,
            "sheet": self.sheet,
            "sheets": self.sheets,
            "cities": problem and problem.size,
            "description": problem and problem.describe(),
            "columns": [
                {"heading": each.heading, "role": each.role or None} for each in self.columns
            ],
            "rows": [each._asdict() for each in self.rows],
            "row_count": self.row_count,
            "skipped": [each._asdict() for each in sorted(self.skipped)],
            "skipped_count": self.skipped_count,
            "warnings": self.doubts,
            "refusal": self.refusal,
            "account": self.account(),
        }
