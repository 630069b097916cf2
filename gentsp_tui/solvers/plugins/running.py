"""The users' functions of one run. One from a file has a process to itself."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Concatenate, ParamSpec, Protocol, TypeVar

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import Seed, small_seed
from gentsp_tui.solvers.plugins.code import is_in_memory
from gentsp_tui.solvers.plugins.faults import Definition
from gentsp_tui.solvers.plugins.function import LoadedFunction, without_optimum

if TYPE_CHECKING:
    from gentsp_tui.solvers.plugins.process.client import FunctionProcess

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
Call = Callable[Concatenate[LoadedFunction, Arguments], Answer]
"""One of the functions in `calls`."""


class UserFunction(Protocol):
    @property
    def definition(self) -> Definition: ...

    def call(
        self, call: Call[Arguments, Answer], *arguments: Arguments.args, **named: Arguments.kwargs
    ) -> Answer:
        """Raise `UserCodeError` if the function fails. Any thread may call this."""


class UserFunctions:
    """Each function is loaded when it is first wanted, so a new run has the latest edits."""

    def __init__(
        self, problem: Problem, seed: Seed, threads: int, check: Callable[[], None]
    ) -> None:
        """`check` raises once the step is called off, which ends any wait for a process."""
        self.problem, self._seed, self._threads, self._check = problem, seed, threads, check
        self._lock, self._loaded = threading.Lock(), dict[str, UserFunction]()
        self._processes: list[FunctionProcess] = []

    def __getitem__(self, name: str) -> UserFunction:
        with self._lock:
            if name not in self._loaded:
                self._loaded[name] = self._load(name)
            return self._loaded[name]

    def detached(self) -> "UserFunctions":
        """Make a set of the same functions, which no stop calls off."""
        return UserFunctions(self.problem, self._seed, self._threads, lambda: None)

    def blame_for_lateness(self, what: str) -> None:
        """Raise an error that blames a process, if there is one: the one that is at work."""
        if self._processes:
            raise max(self._processes, key=lambda each: each.busy).stopped_for(what)

    def close(self) -> None:
        """End the processes. A function that is wanted after this is loaded again."""
        self._loaded.clear()
        while self._processes:
            self._processes.pop().close()

    def _load(self, name: str) -> UserFunction:
        problem = without_optimum(self.problem)
        if is_in_memory(name):
            return _InThisProcess(LoadedFunction(name, problem, self._check))
        from gentsp_tui.solvers.plugins.process.client import FunctionProcess

        self._processes.append(process := FunctionProcess(name, self._check))
        process.load(problem, small_seed(self._seed), self._threads)
        return process


class _InThisProcess:
    def __init__(self, loaded: LoadedFunction) -> None:
        self._loaded, self.definition = loaded, loaded.definition

    def call(
        self, call: Call[Arguments, Answer], *arguments: Arguments.args, **named: Arguments.kwargs
    ) -> Answer:
        return call(self._loaded, *arguments, **named)
