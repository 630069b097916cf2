"""NumPy's .npy files. Nothing is unpickled."""

import io
import math
import warnings
from functools import partial
from typing import IO, Any

import numpy as np

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.problems.inspection import FIRST_ROWS, Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.choice import read_sheet
from gentsp_tui.formats.tables.distances.matrices import finish_matrix
from gentsp_tui.formats.tables.sheet import MAX_COLUMNS, MAX_ROWS, LazyRows, Sheet
from gentsp_tui.formats.text.numbers import parse_number
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.validation.size_limits import check_size

_LARGE = 200
"""From so many rows on, a square array can only be a matrix, and is not turned into cells."""


def load_npy(data: bytes) -> Any:
    """Give a view of `data`, so that a header cannot ask for memory that the file does not fill."""
    shape, by_columns, kind = read_header(file := io.BytesIO(data))
    try:
        flat = np.frombuffer(data, kind, math.prod(shape), file.tell())
        return flat.reshape(shape, order="F" if by_columns else "C")
    except (ValueError, OverflowError) as error:
        raise InputError(f"this .npy file is damaged: {error}") from None


def read_header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """Give the array's shape, whether it is stored by columns, and its type."""
    reader = np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):
            first = reader.read_magic(file) == (1, 0)
            read = reader.read_array_header_1_0 if first else reader.read_array_header_2_0
            shape, by_columns, kind = read(file)
        if min(shape, default=0) < 0:
            raise ValueError(f"its shape is {shape}")
    except MemoryError:
        raise
    except Exception as error:  # The header is parsed as Python, and fails in as many ways.
        raise InputError(f"this .npy file is damaged: {error}") from None
    if kind.hasobject:
        raise InputError("this .npy file holds pickled objects, which could run code: save numbers")
    return shape, by_columns, kind


def read_npy(data: bytes, options: ReadOptions, inspection: Inspection) -> Problem:
    inspection.file_type, inspection.row_name = "NumPy array", "row"
    array = load_npy(data)
    if len(data) - array.nbytes > data.index(b"\n", 10) + 1:
        inspection.doubt("left out what follows the first array: save each in a file of its own")
    if array.ndim == 3 and len(array) == 1:
        array = array[0]
    fields = list(array.dtype.names or ())
    if array.ndim != (1 if fields else 2) or not array.size or array.dtype.kind not in "iufUV":
        raise InputError(
            f"this .npy array is {array.dtype} of shape {array.shape}, "
            "not n × 2 points or an n × n matrix"
            + (f": for its {len(array):,} problems, use `gentsp batch`" if array.ndim == 3 else "")
        )
    if len(array) > MAX_ROWS or array.size > MAX_COLUMNS * len(array):
        raise InputError(f"this .npy array of shape {array.shape} is over the limits")
    lines = range(1, len(array) + 1)
    if fields:
        return read_sheet(
            Sheet([fields, *map(_cells, array)], range(len(array) + 1), "array"),
            options,
            inspection,
        )
    if array.shape[0] != array.shape[1] or len(array) < _LARGE or array.dtype.kind not in "iuf":
        return read_sheet(
            Sheet(LazyRows(array, partial(map, _cells)), lines, "array"), options, inspection
        )
    check_size(len(array), matrix=True)
    inspection.form, inspection.evidence = "matrix", "the array is square"
    inspection.show_rows(list(map(_cells, array[:FIRST_ROWS])), lines)
    inspection.row_count = len(array)
    matrix = array.astype(np.float64, order="C")
    np.fill_diagonal(matrix, 0.0)
    if (matrix == -np.inf).any():
        raise LineError(int((matrix == -np.inf).any(axis=1).argmax()) + 1, "a distance is -inf")
    no_road = parse_number(options.no_road or "")
    finish_matrix(matrix, no_road, options, inspection, lines.__getitem__)
    return Problem(matrix=matrix)


def _cells(row: Any) -> list[str]:
    return list(map(str, row.tolist())) if row.shape or row.dtype.names else [str(row)]
