"""A file of parameters may name code, which runs only if its user says so."""

from collections.abc import Iterable
from pathlib import Path

from gentsp_tui.formats.errors import naming
from gentsp_tui.formats.stored.parameters import ParameterFile, read_parameter_file
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import enumerated, printable
from gentsp_tui.solvers.plugins.code import (
    as_name,
    code_among,
    command_name,
    is_command,
    short_name,
)


def read_parameters(path: Path) -> ParameterFile:
    """The functions that a file names are found from its own folder."""
    file = read_parameter_file(path)
    values = {name: as_name(value, path.parent) for name, value in file.values.items()}
    with naming(str(path)):
        algorithm = solver_of_a_table(file.algorithm, values.pop("command", None), path.parent)
    return ParameterFile(algorithm, file.preset, values, as_name(file.policy, path.parent))


def solver_of_a_table(algorithm: str | None, command: object, folder: Path) -> str | None:
    if command is None:
        return as_name(algorithm, folder)  # type: ignore[no-any-return]
    if algorithm is not None:
        raise InputError("give a solver an algorithm or a command, and not both")
    return command_name(command, folder)


def refuse_code(path: Path, values: Iterable[object]) -> None:
    if code := code_among(values):
        names = [short_name(each) if is_command(each) else each for each in code]
        text = f"{path} names the code {enumerated(names)}: if you trust it, add --run-code"
        raise InputError(printable(text))
