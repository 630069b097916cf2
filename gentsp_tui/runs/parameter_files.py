"""A file of parameters may name code, which runs only if its user says so."""

from collections.abc import Iterable
from pathlib import Path

from gentsp_tui.formats.stored.parameters import ParameterFile, read_parameter_file
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable
from gentsp_tui.solvers.plugins.code import as_name, code_among


def read_parameters(path: Path) -> ParameterFile:
    """The functions that a file names are found from its own folder."""
    file = read_parameter_file(path)
    values = {name: as_name(value, path.parent) for name, value in file.values.items()}
    return ParameterFile(as_name(file.algorithm, path.parent), file.preset, values)


def refuse_code(path: Path, values: Iterable[object]) -> None:
    if code := code_among(values):
        text = f"{path} names the code {', '.join(code)}: if you trust it, add --run-code"
        raise InputError(printable(text))
