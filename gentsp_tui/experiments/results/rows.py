"""The files of a study's folder, and the reading of their rows."""

import csv
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from gentsp_tui.experiments.results.keys import KEY_LENGTH
from gentsp_tui.experiments.results.records import HISTORY_COLUMNS, Outline, Record
from gentsp_tui.formats.text.tabulating import as_typed
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.store.stored_runs import RUN_FORMAT

RUNS, HISTORY, TOURS, OUTLINE = "runs.csv", "history.csv", "tours", "study.json"
FIGURES = ("length", "optimum", "gap_percent", "lower_bound", "steps", "seconds", "stop_reason")
WHICH = ("problem", "configuration", "algorithm", "seed")
FIRST_COLUMNS = (*WHICH, *FIGURES, "error", "parameters", "version")
"""Every runs.csv begins with these, and ends with `key`, which shows that a row is whole."""
HISTORY_HEADER = ("problem", "configuration", "seed", *HISTORY_COLUMNS, "key")


class StoredOutline(Outline):
    format: int
    keys: list[str]
    """The rows with these keys are the study's. Any others are from other code or settings."""


class Row(NamedTuple):
    cells: dict[str, str]
    parameters: dict[str, Any]
    record: Record

    @property
    def key(self) -> str:
        return self.cells["key"]


def lines_of(path: Path) -> Iterator[str]:
    """A missing file has no lines."""
    if path.exists():
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            yield from file


def read_outline(path: Path) -> StoredOutline | None:
    if not path.exists():
        return None
    try:
        values = json.loads(path.read_bytes())
        if values["format"] <= RUN_FORMAT:
            return StoredOutline.model_validate(values)
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(f"{path} is damaged, or is not GenTSP's; remove it to go on") from None
    raise InputError(f"{path} is from a later version of GenTSP")


def columns_of(path: Path) -> tuple[str, ...]:
    """Return no columns for a file that is missing or empty."""
    try:
        columns = tuple(next(csv.reader(lines_of(path)), ()))
    except csv.Error:
        columns = ("",)
    ours = columns[: len(FIRST_COLUMNS)] == FIRST_COLUMNS and columns[-1] == "key"
    if columns and not (columns == HISTORY_HEADER if path.name == HISTORY else ours):
        raise InputError(
            f"{path} holds something else than the columns that GenTSP writes, with commas "
            "between them and `key` last"
        )
    return columns


def rows_of(path: Path) -> Iterator[Row]:
    """Read runs.csv. A last row that was cut off as it was written is passed over."""
    columns = columns_of(path)
    for number, line in enumerate(lines_of(path), 1):
        try:
            if number > 1:
                yield _row(dict(zip(columns, next(csv.reader([line])), strict=True)))
        except (ValueError, TypeError, OverflowError, RecursionError, csv.Error):
            if line.strip(", \r\n") and line.endswith("\n"):
                raise InputError(f"{path}, line {number}: the row is damaged") from None


def _row(cells: dict[str, str]) -> Row:
    if len(cells["key"]) != KEY_LENGTH:
        raise ValueError
    which = (as_typed(cells["problem"]), as_typed(cells["configuration"]), as_typed(cells["seed"]))
    if cells["error"]:
        record = Record(*which, None, error=as_typed(cells["error"]))
    else:
        objective, seconds = (
            float(cells.get("objective") or cells["length"]),
            float(cells["seconds"]),
        )
        if not math.isfinite(objective + seconds + float(cells["optimum"] or 0)):
            raise ValueError
        evaluations = int(float(text)) if (text := cells.get("evaluations")) else None
        steps = int(float(cells["steps"]))
        record = Record(*which, objective, seconds, steps, evaluations, cells["stop_reason"])
    return Row(cells, dict(json.loads(cells["parameters"])), record)
