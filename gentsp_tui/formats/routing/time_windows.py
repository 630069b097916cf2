"""The collection of López-Ibáñez and Blum: a count, a matrix of times, then a window for each."""

import numpy as np

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.tables.sheet import Sheet, filled
from gentsp_tui.formats.text.numbers import BadNumberError, parse_numbers
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.origin import Origin, Source
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import with_file_constraints
from gentsp_tui.model.routing.stop_data import StopData


def has_time_windows(sheet: Sheet, count: int) -> bool:
    shaped = count > 2 and len(sheet) == 2 * count
    return shaped and (filled(sheet.rows[0]), filled(sheet.rows[count])) == (count, 2)


def read_time_windows(sheet: Sheet, count: int, inspection: Inspection) -> Problem:
    """Read the matrix and the windows. The matrix's times include the service."""
    inspection.form, inspection.evidence = "matrix", "a window for each city follows it"
    inspection.row_count = count
    matrix, windows = _numbers(sheet.part(0, count), count), _numbers(sheet.part(count), 2)
    np.fill_diagonal(matrix, 0.0)
    for row in np.flatnonzero(~(windows >= 0).all(axis=1))[:1]:
        raise LineError(sheet.lines[count + row], "a window is two times from 0 up")
    data = StopData({"opens": windows[:, 0].copy(), "closes": windows[:, 1].copy()})
    origin = Origin(source=Source(lines=sheet.lines[count:]))
    return with_file_constraints(Problem(matrix=matrix, stop_data=data, origin=origin))


def _numbers(sheet: Sheet, width: int) -> Reals:
    rows = []
    for line, row in zip(sheet.lines, sheet.rows, strict=True):
        if filled(row) != width:
            raise LineError(line, f"this row has {filled(row)} of the {width} values expected")
        try:
            rows.append(parse_numbers(row[:width]))
        except BadNumberError as error:
            raise LineError(line, f"a value {error}") from None
    return np.array(rows)
