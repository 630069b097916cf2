"""`gentsp inspect`."""

import json
from typing import TYPE_CHECKING, Any

import click

from gentsp_tui.cli import completion
from gentsp_tui.cli.messages import show
from gentsp_tui.cli.problem_options import reading_options
from gentsp_tui.cli.result_options import json_option
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable

if TYPE_CHECKING:
    from gentsp_tui.formats.problems.inspection import Inspection

_MOST_COLUMNS, _MOST_SKIPPED, _WIDEST_CELL = 8, 12, 24


@click.command()
@click.argument("file", type=click.Path(readable=False), shell_complete=completion.problems)
@reading_options
@json_option
def inspect(file: str, as_json: bool, **options: Any) -> None:
    """Show how FILE is read, without solving: its form, columns, first rows and doubts."""
    from gentsp_tui.formats.problems.options import ReadOptions
    from gentsp_tui.formats.problems.reading import inspect_file

    inspection = inspect_file(file, ReadOptions.parse(**options))
    if as_json:
        show(json.dumps(inspection.to_dict()))
    elif inspection.file_type:
        show("\n\n".join(filter(None, _paragraphs(inspection))))
    if inspection.refusal:
        raise InputError(inspection.refusal)


def _paragraphs(found: "Inspection") -> list[str]:
    from gentsp_tui.formats.text.tabulating import Table

    facts = {
        "File": found.file_type,
        "Sheet": found.sheet and f"{found.sheet} (of {', '.join(found.sheets)})",
        "Form": found.form and f"{found.form}{found.evidence and ': '}{found.evidence}",
        "Problem": found.problem and found.problem.describe(),
        "Rows": found.row_count and f"{found.row_count:,}",
    }
    header, rows = found.first_rows(_MOST_COLUMNS)
    short = [
        [c if len(c) <= _WIDEST_CELL else c[: _WIDEST_CELL - 1] + "…" for c in r] for r in rows
    ]
    skipped = [
        f"  {f'{found.row_name} {each.line}, ' if each.line else ''}{each.kind}: {each.text[:60]}"
        for each in sorted(found.skipped)[:_MOST_SKIPPED]
    ]
    if (more := found.skipped_count - len(skipped)) > 0:
        skipped.append(f"  and {more:,} more")
    doubts = [f"  {doubt}" for doubt in found.doubts or ([] if found.refusal else ["none"])]
    return [
        "\n".join(printable(f"{name:<9}{fact}") for name, fact in facts.items() if fact),
        Table(header, short).as_text() if rows else "",
        "\n".join(map(printable, found.account())),
        "\n".join(map(printable, ["Skipped", *skipped])) if skipped else "",
        "\n".join(map(printable, ["Doubts", *doubts])) if doubts else "",
    ]
