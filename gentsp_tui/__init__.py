"""GenTSP, a travelling-salesman workbench. What `__all__` lists is public; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gentsp_tui.formats.problems.reading import read_problem
    from gentsp_tui.model.errors import InputError
    from gentsp_tui.model.problem import Problem
    from gentsp_tui.runs.python.many import solve_many
    from gentsp_tui.runs.python.solve import solve, start
    from gentsp_tui.runs.result import Result, SolverError

    __version__: str

__all__ = [
    "InputError",
    "Problem",
    "Result",
    "SolverError",
    "read_problem",
    "solve",
    "solve_many",
    "start",
]

_HOMES = {
    "InputError": "model.errors",
    "Problem": "model.problem",
    "Result": "runs.result",
    "SolverError": "runs.result",
    "read_problem": "formats.problems.reading",
    "solve": "runs.python.solve",
    "solve_many": "runs.python.many",
    "start": "runs.python.solve",
}


def __getattr__(name: str) -> object:
    """Import on first use, so that `gentsp --help` does not wait for NumPy."""
    if name == "__version__":
        return import_module("importlib.metadata").version("gentsp-tui")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
