"""Writing a batch's tours, as a table, as lines, or as arrays. The name's ending chooses."""

import math
import zipfile
from collections.abc import Callable, Iterator
from itertools import chain, islice, starmap
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from gentsp_tui.formats.batches.entry import Entry, Label
from gentsp_tui.formats.batches.lines import write_line
from gentsp_tui.formats.files.writing import naming_failures, replacing
from gentsp_tui.formats.text.tabulating import csv_lines
from gentsp_tui.model.errors import InputError

SUFFIXES = ".csv", ".txt", ".npy", ".npz"
_HEADER = "problem length lower_bound stop_reason seconds given_length gap_percent tour error"
_ROWS_AT_ONCE = 1000


class Labelled(NamedTuple):
    """A batch and its labels. Each function goes through its items afresh."""

    entries: Callable[[], Iterator[Entry]]
    labels: Callable[[], Iterator[Label]]
    size: int
    is_open: bool


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot write {path}: a batch's tours go in {', '.join(SUFFIXES)}")


def write_batch(path: Path, batch: Labelled) -> None:
    writers = dict(
        zip(SUFFIXES, (_write_table, _write_lines, _write_tours, _write_all), strict=True)
    )
    with naming_failures(path), replacing(path) as file:
        writers[path.suffix.lower()](file, batch)


def _write_table(file: IO[bytes], batch: Labelled) -> None:
    rows = chain([_HEADER.split()], starmap(_row, enumerate(batch.labels())))
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        file.write(csv_lines(some).encode())


def _row(number: int, label: Label) -> list[Any]:
    ours = label.length, label.lower_bound, label.stop_reason, label.seconds
    tour = " ".join(map(str, label.tour))
    return [number, *ours, label.given_length, label.gap_percent, tour, label.error]


def _write_lines(file: IO[bytes], batch: Labelled) -> None:
    for entry, label in zip(batch.entries(), batch.labels(), strict=True):
        file.write(f"{write_line(entry, label, batch.is_open)}\n".encode())


def _write_tours(file: IO[bytes], batch: Labelled) -> None:
    width = max(len(each.tour) for each in batch.labels())
    _write_array(file, (batch.size, width), np.int32, -1, (each.tour for each in batch.labels()))


def _write_all(file: IO[bytes], batch: Labelled) -> None:
    """The problems go in too, so the file is a whole data set. Smaller ones are padded."""
    forms, sizes, has_demands = set[tuple[bool, int]](), set[int](), False
    for entry in batch.entries():
        sizes.add(len(entry.cities))
        has_demands |= entry.demands is not None
        if not entry.fault:
            forms.add((entry.is_matrix, 0 if entry.is_matrix else entry.cities.shape[1]))
    if len(forms) > 1:
        raise ValueError("its problems are not all points or all matrices; write .txt or .csv")
    (is_matrix, axes), size = forms.pop() if forms else (False, 2), max(sizes)
    with zipfile.ZipFile(file, "w") as archive:

        def add(name: str, shape: tuple[int, ...], kind: type, rows: Iterator[Any]) -> None:
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                _write_array(
                    member, (batch.size, *shape), kind, math.nan if kind is float else 0, rows
                )

        cities = (each.cities for each in batch.entries())
        add("matrices" if is_matrix else "points", (size, axes or size), float, cities)
        if len(sizes) > 1:
            add("sizes", (), np.int32, (len(each.cities) for each in batch.entries()))
        if has_demands:
            add("demands", (size,), float, (each.demands for each in batch.entries()))
            add("capacities", (), float, (each.capacity for each in batch.entries()))
        with archive.open("tours.npy", "w", force_zip64=True) as member:
            _write_tours(member, batch)
        add("lengths", (), float, (each.length for each in batch.labels()))
        add("lower_bounds", (), float, (each.lower_bound for each in batch.labels()))
        add("optimal", (), bool, (each.stop_reason == "optimal" for each in batch.labels()))
        if any(each.given_length is not None for each in batch.labels()):
            add("given_lengths", (), float, (each.given_length for each in batch.labels()))


def _write_array(
    file: IO[bytes], shape: tuple[int, ...], kind: type, padding: float, rows: Iterator[Any]
) -> None:
    """Write rows that may be None, or smaller than the shape."""
    header = {"descr": np.dtype(kind).str, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(file, header)
    step = max(min(_ROWS_AT_ONCE, 2**17 // max(math.prod(shape[1:]), 1)), 1)
    while some := list(islice(rows, step)):
        block: Any = np.full((len(some), *shape[1:]), padding, kind)
        for place, row in enumerate(some):
            if row is not None:
                block[place, *map(slice, np.shape(row))] = row
        file.write(block.tobytes())
