"""Batches in NumPy's files: one array in .npy, or named ones in .npz. Nothing is unpickled."""

import math
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import IO, Any

import numpy as np

from gentsp_tui.formats.batches.entry import Entry
from gentsp_tui.formats.files.source import check_bytes
from gentsp_tui.formats.problems.npy import read_header
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import listed, quoted

_NAMES = {
    "points": "points locs loc coords coordinates nodes node_coords nodes_coord arr_0 data",
    "matrices": "matrices matrix cost_matrix distances dists dist distance_matrix",
    "depots": "depots depot",
    "demands": "demands demand",
    "capacities": "capacities capacity vehicle_capacity",
    "tours": "tours tour solutions solution actions routes",
    "sizes": "sizes",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
RESULTS = "lengths", "lower_bounds", "optimal", "given_lengths"
"""A run writes these, and so does not warn of them when it reads its own output."""
_BYTES_AT_ONCE = 2**20


class StoredArray:
    """An array that is read a few rows at a time."""

    def __init__(self, name: str, opened: Callable[[], IO[bytes]]) -> None:
        self.name, self._opened = name, opened
        with opened() as file:
            self.shape, self._by_columns, self.kind = read_header(file)

    def rows(self) -> Iterator[Any]:
        count, width = self.shape[0], self.kind.itemsize * math.prod(self.shape[1:])
        step = max(count if self._by_columns else _BYTES_AT_ONCE // max(width, 1), 1)
        check_bytes(step * width)
        with self._opened() as file:
            read_header(file)
            for first in range(0, count, step):
                rows = min(step, count - first)
                if len(data := file.read(rows * width)) < rows * width:
                    raise InputError(
                        f"{self.name} ends before problem {first + len(data) // width:,}"
                    )
                block = np.frombuffer(data, self.kind)
                order: Any = "F" if self._by_columns else "C"
                yield from block.reshape(rows, *self.shape[1:], order=order).astype(np.float64)


class ArrayBatch:
    def __init__(self, path: Path, is_archive: bool, warn: Callable[[str], None]) -> None:
        if is_archive:
            self._arrays = _by_role(_members(path), warn)
        else:
            self._arrays = {"points": StoredArray("the array", lambda: path.open("rb"))}
        cities = self._cities = self._arrays.get("points") or self._arrays["matrices"]
        square = len(cities.shape) == 3 and cities.shape[1] == cities.shape[2]
        self._is_matrix = "matrices" in self._arrays or (square and cities.shape[1] > 3)
        if not (square if self._is_matrix else cities.shape[2:] in ((2,), (3,))):
            raise InputError(
                f"{cities.name} has the shape {cities.shape}, not B × n × 2 or B × n × n"
                + ("; for one problem, use `gentsp solve`" if len(cities.shape) == 2 else "")
            )
        self.count: int = cities.shape[0]
        self._is_unnamed = square and cities.name in ("the array", "'arr_0'", "'data'")
        for role, array in self._arrays.items():
            self._check(role, array)

    def entries(self) -> Iterator[Entry]:
        for rows in zip(*map(self._rows_of, self._arrays.values()), strict=True):
            yield self._entry(dict(zip(self._arrays, rows, strict=True)))

    def _check(self, role: str, array: StoredArray) -> None:
        if array.kind.kind not in "iuf":
            raise InputError(f"{array.name} holds {array.kind}, and not numbers")
        size, axes = self._cities.shape[1:]
        size += "depots" in self._arrays
        rows: dict[str, list[tuple[int, ...]]] = {
            "depots": [] if self._is_matrix else [(axes,), (1, axes)],
            "demands": [(size,), (size - 1,)],
            "capacities": [(), (1,)],
            "sizes": [()],
            "tours": [array.shape[1:2]] if len(array.shape) > 1 else [],
        }
        shapes = [(self.count, *row) for row in rows.get(role, [array.shape[1:]])]
        if array.shape not in (*shapes, *([(), (1,)] if role == "capacities" else [])):
            raise InputError(
                f"{array.name} has the shape {array.shape}, which does not fit "
                f"{self._cities.name} of the shape {self._cities.shape}"
            )

    def _rows_of(self, array: StoredArray) -> Iterator[Any]:
        if array.shape[:1] == (self.count,):
            return array.rows()
        array.shape = (1,)  # One capacity is for all.
        return repeat(next(array.rows()), self.count)

    def _entry(self, rows: dict[str, Any]) -> Entry:
        cities, demands = rows["points" if "points" in rows else "matrices"], rows.get("demands")
        is_matrix = self._is_matrix or (self._is_unnamed and not cities.diagonal().any())
        if "depots" in rows:
            cities = np.vstack([rows["depots"], cities])
        if demands is not None and len(demands) < len(cities):
            demands = np.append(0.0, demands)
        if "sizes" in rows:
            if not 0 < rows["sizes"] <= len(cities):
                return Entry(fault=f"its size is {rows['sizes']:g}")
            size = int(rows["sizes"])
            cities = cities[:size, : size if is_matrix else None]
            demands = None if demands is None else demands[:size]
        capacity = rows["capacities"].item() if "capacities" in rows else math.nan
        return Entry(
            cities=np.ascontiguousarray(cities),
            is_matrix=bool(is_matrix),
            demands=demands,
            capacity=None if math.isnan(capacity) else capacity,
            tour=_tour(rows["tours"], demands is None) if "tours" in rows else None,
        )


def _tour(row: Any, is_plain: bool) -> Any:
    """Drop the padding. A plain tour that lacks city 0 is numbered from 1."""
    tour = row[(row >= 0) & (row < 2**31)].astype(np.int64)
    return (tour - 1 if is_plain and 0 not in tour else tour) if len(tour) else None


def _members(path: Path) -> dict[str, StoredArray]:
    def opened(name: str) -> IO[bytes]:
        with zipfile.ZipFile(path) as archive:
            return archive.open(name)

    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if name.endswith(".npy")]
    if not names:
        raise InputError("this zip archive holds no NumPy arrays")
    return {name[:-4]: StoredArray(quoted(name[:-4]), partial(opened, name)) for name in names}


def _by_role(
    members: dict[str, StoredArray], warn: Callable[[str], None]
) -> dict[str, StoredArray]:
    arrays: dict[str, StoredArray] = {}
    for name, role in _ROLES.items():
        if name in members:
            arrays.setdefault(role, members[name])
    if "matrices" in arrays:
        arrays.pop("points", None)
    elif "points" not in arrays:
        solid = [each for each in members.values() if len(each.shape) == 3 and each.shape[1] > 1]
        if len(solid) != 1:
            raise InputError(
                f"none of {listed(list(members))} is called 'points' or 'matrices': rename one"
            )
        arrays["points"] = solid[0]
        warn(f"took {solid[0].name} for the problems")
    used = [*arrays.values(), *(members.get(name) for name in RESULTS)]
    if unused := [name for name, array in members.items() if array not in used]:
        warn(f"no tour takes account of {listed(unused)}")
    return arrays
