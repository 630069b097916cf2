"""Writing a table for a terminal, Markdown, LaTeX or a spreadsheet. Its text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from rich.cells import cell_len

from gentsp_tui.formats.text.numbers import looks_numeric
from gentsp_tui.model.text import printable

_FIGURE = re.compile(r"[-+<∞]?[\d,./:]*( ?([%shdx×]|min|km))?|under [\d.]+ s")
_WIDEST_UNWRAPPED = 40
_FORMULA = re.compile(r"\s*[=+\-@]")
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&]|(?<!\w)_|_(?!\w)")
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*`"}
    | {sign: f"${sign}$" for sign in "<>|"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"±": r"$\pm$", "∞": r"$\infty$", "…": r"\dots{}", "\ufffd": "?"}
)


class Table(NamedTuple):
    """A table to write out, in which a column that holds only figures stands to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def as_text(self) -> str:
        lines = self._padded([list(map(printable, row)) for row in (self.header, *self.rows)])
        lines.insert(1, ["─" * cell_len(cell) for cell in lines[0]])
        return "\n".join("  ".join(line).rstrip() for line in lines)

    def as_markdown(self) -> str:
        lines = [list(map(markdown_text, row)) for row in (self.header, *self.rows)]
        lines.insert(1, ["---:" if right else "---" for right in self.rightwards()])
        return "\n".join(f"| {' | '.join(line)} |" for line in lines)

    def as_latex(self) -> str:
        """Give a `tabular`, which needs no package. A column of long texts wraps them."""
        widths = [max(map(len, cells)) for cells in zip(self.header, *self.rows, strict=True)]
        wraps = [width > _WIDEST_UNWRAPPED for width in widths]

        def cell(text: str, wrapped: bool) -> str:
            return (
                rf"\parbox[t]{{\hsize}}{{\raggedright {latex_text(text)}\strut}}"
                if wrapped
                else latex_text(text)
            )

        head, *body = (
            " & ".join(map(cell, row, wraps)) + r" \\" for row in (self.header, *self.rows)
        )
        columns = "".join(
            r"p{0.5\linewidth}" if wrapped else "r" if right else "l"
            for right, wrapped in zip(self.rightwards(), wraps, strict=True)
        )
        rule = r"\hline"
        return "\n".join(
            [rf"\begin{{tabular}}{{{columns}}}", rule, head, rule, *body, rule, r"\end{tabular}"]
        )

    def rightwards(self) -> list[bool]:
        return [
            all(_FIGURE.fullmatch(row[column]) for row in self.rows)
            for column in range(len(self.header))
        ]

    def _padded(self, lines: list[list[str]]) -> list[list[str]]:
        for column, right in enumerate(self.rightwards()):
            width = max(cell_len(line[column]) for line in lines)
            for line in lines:
                blank = " " * (width - cell_len(line[column]))
                line[column] = blank + line[column] if right else line[column] + blank
        return lines


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def latex_text(text: str) -> str:
    """Braces keep a star or a bracket from being read as a part of the line break before it."""
    return printable(text).translate(_LATEX).replace("--", "-{}-")


def write_csv(header: Sequence[str], rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    """Write CSV that a spreadsheet shows as it is: with no formula, and its encoding marked."""
    text = csv_lines(chain([header], rows), delimiter)
    return text if text.isascii() else "\ufeff" + text


def csv_lines(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(_inert, row) for row in rows)
    return buffer.getvalue()


def as_typed(cell: str) -> str:
    """Remove the apostrophe that `write_csv` puts before a formula."""
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell, 1) else cell


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    if not cell.isprintable():
        cell = "\n".join(map(printable, cell.split("\n")))
    return "'" + cell if _FORMULA.match(cell) and not looks_numeric(cell) else cell
