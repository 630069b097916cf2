"""Reading a study's folder, even while the study goes on."""

import csv
from collections.abc import Collection, Iterable
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import numpy as np

from gentsp_tui.experiments.results.records import (
    NO_HISTORY,
    Outline,
    ProblemFacts,
    Record,
    Results,
    solver_facts,
)
from gentsp_tui.experiments.results.rows import (
    HISTORY,
    HISTORY_HEADER,
    OUTLINE,
    RUNS,
    Row,
    columns_of,
    lines_of,
    read_outline,
    rows_of,
)
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import counted, enumerated


def read_results(folder: Path, *, histories: bool = True) -> Results:
    try:
        if not (folder / RUNS).is_file():
            raise InputError(f"{folder} is not the folder of a study, which has a {RUNS}")
        stored = read_outline(folder / OUTLINE)
        outline: Outline
        if stored is None:
            outline, records, notes = _without_an_outline(list(rows_of(folder / RUNS)))
        else:
            outline, (records, notes) = (
                stored,
                _of_the_study(rows_of(folder / RUNS), stored, {*stored.keys}),
            )
        found = _histories(folder / HISTORY, records) if histories else {}
    except OSError as error:
        raise InputError(f"cannot read {error.filename or folder}: {error.strerror}") from None
    runs = [each._replace(history=found.get(key, NO_HISTORY)) for key, each in records.items()]
    return Results(outline, runs, notes)


def _of_the_study(
    rows: Iterable[Row], outline: Outline, keys: Collection[str]
) -> tuple[dict[str, Record], list[str]]:
    records, others = {}, 0
    for key, record in ((row.key, row.record) for row in rows):
        known = (
            record.problem in outline.problems and record.configuration in outline.configurations
        )
        if key in keys and known:
            records[key] = record
        else:
            others += 1
    return records, _left_out(others)


def _without_an_outline(rows: list[Row]) -> tuple[Outline, dict[str, Record], list[str]]:
    """Up to 0.3.0 a folder had only its rows. Of several for the same run, the last counts."""
    latest = list({row.record[:3]: row for row in rows}.values())
    optima = {row.record.problem: row.cells["optimum"] for row in latest if not row.record.error}
    problems = {
        name: ProblemFacts(optimum=float(optima[name]) if optima.get(name) else None)
        for name in (row.record.problem for row in latest)
    }
    solvers = {row.record.configuration: (row.cells["algorithm"], row.parameters) for row in latest}
    outline = Outline(problems=problems, configurations=solver_facts(solvers), runs=len(latest))
    notes = _left_out(len(rows) - len(latest))
    unlike = (
        row for row in latest if row.cells.get("objective", "") not in ("", row.cells["length"])
    )
    if doubtful := list(dict.fromkeys(row.record.problem for row in unlike)):
        notes.append(
            f"Less is taken to be better on {enumerated(doubtful)}. If the objective is a "
            "prize, give `gentsp experiment` the study's file again. That reruns nothing."
        )
    return outline, {row.key: row.record for row in latest}, notes


def _left_out(count: int) -> list[str]:
    earlier = counted(count, "earlier run")
    return [f"It also holds {earlier} with other code or settings, left out here."] if count else []


def _histories(path: Path, keys: Collection[str]) -> dict[str, Reals]:
    if not columns_of(path):
        return {}
    found: dict[str, Reals] = {}
    try:
        rows = (row for row in csv.reader(lines_of(path)) if len(row) == len(HISTORY_HEADER))
        for key, own in groupby(rows, itemgetter(-1)):
            if key in keys:
                more = np.array([[cell or "nan" for cell in row[3:-1]] for row in own], float)
                # Someone may have sorted the file, so that a run's rows lie apart.
                both = np.concatenate([found[key], more]) if key in found else more
                found[key] = both[np.lexsort((both[:, 2], both[:, 0]))]
    except (ValueError, csv.Error):
        raise InputError(f"{path} is damaged: a row has something else than numbers") from None
    return found
