"""A user's function, loaded in the process where it runs. Only this module runs a user's file."""

import os
import reprlib
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import first_fault
from gentsp_tui.model.solutions.tour import as_tour
from gentsp_tui.model.text import printable
from gentsp_tui.solvers.plugins.code import (
    function_in_memory,
    is_command,
    is_in_memory,
)
from gentsp_tui.solvers.plugins.faults import Definition, UserCodeError, definition_of


def without_optimum(problem: Problem) -> Problem:
    """Copy the problem without its optimum, and without a router, which cannot be pickled."""
    roads = problem.roads and replace(problem.roads, trace=None)
    return replace(problem, optimum=None, origin=replace(problem.origin, optimum=None), roads=roads)


class LoadedFunction:
    """The function sees the user's problem and their tours, and not the instance's."""

    def __init__(self, name: str, problem: Problem, check: Callable[[], None]) -> None:
        self.problem, self.check = _read_only(problem), check
        self.function = _loaded(name)
        self.in_memory, self.definition = is_in_memory(name), definition_of(name, self.function)
        self.tours: Iterator[Any] = iter(())
        """A search yields its tours through this."""
        self.edits: dict[str, Any] = {}
        """The search has yet to be sent these."""

    def tour(self, given: Any, line: int | None = None, *, strict: bool = False) -> Cities:
        """Check a tour that the function gave. With `strict`, it has to keep the constraints."""
        try:
            cities = as_tour(given, self.problem.size)
        except InputError as error:
            raise self.definition.fault(
                f"gave a bad tour, {briefly(given)}: {error}", line
            ) from None
        if strict and self._can_be_broken and (broken := first_fault(self.problem, cities)):
            what = f"gave a tour that {broken.removeprefix('the tour ')}"
            raise self.definition.fault(what, line)
        return cities

    @cached_property
    def _can_be_broken(self) -> bool:
        matrix = self.problem.matrix
        has_gaps = matrix is not None and not np.isfinite(matrix).all()
        return has_gaps or bool(self.problem.constraints.stated())


def briefly(value: object) -> str:
    return reprlib.repr(value.tolist() if isinstance(value, np.ndarray) else value)


def _read_only(problem: Problem) -> Problem:
    """Copy the problem, with views of its arrays that a slip cannot change."""
    arrays: dict[str, Any] = {
        name: np.broadcast_to(array, array.shape)
        for name, array in (("points", problem.points), ("matrix", problem.matrix))
        if array is not None
    }
    return replace(problem, **arrays)


def _loaded(name: str) -> Callable[..., Any]:
    if is_command(name):
        from gentsp_tui.solvers.plugins.program import run_program  # A plain run needs no reader.

        return partial(run_program, name)
    file, _, attribute = name.rpartition(":")
    if is_in_memory(name):
        function = function_in_memory(name)
    else:
        function = getattr(_module(Path(file), definition_of(name)), attribute, None)
    if not callable(function):
        raise UserCodeError(printable(f"{Path(file).name} has no function {attribute!r}"))
    return function


def _module(path: Path, definition: Definition) -> ModuleType:
    """Run a user's file as a module. It can import the modules beside it, as a script can."""
    try:
        source = path.read_bytes()
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", error)
        raise UserCodeError(printable(f"cannot read {path}: {why}")) from None
    # The modules beside it come after the installed ones, but before those of the caller's folder.
    callers = [each for each in sys.path if each == sys.path[0] or each == os.curdir]
    sys.path[:] = [each for each in sys.path if each not in callers]
    # Under its own name, a process that `multiprocessing` spawns can import it too.
    is_free = path.stem.isidentifier() and path.stem not in sys.modules and not find_spec(path.stem)
    module = ModuleType(path.stem if is_free else f"gentsp_plugin_{path.stem}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    sys.path += [str(path.parent), *callers]
    with definition.locating_errors():
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    return module
