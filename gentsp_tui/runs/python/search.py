"""A search that a program steps itself."""

import weakref
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Self

from gentsp_tui.runs.headless import RUNNING, Headless
from gentsp_tui.runs.result import Result
from gentsp_tui.runs.stepping.step import Step
from gentsp_tui.runs.stopping.rules import STOPPED


class Search:
    """Iterate over it to take its steps. The time between two steps is not the search's."""

    def __init__(
        self, run: Headless, callback: Callable[[Result], object] | None, keep_alive: object
    ) -> None:
        """A plan only names a user's functions, so the search has to keep them alive."""
        self._functions = [keep_alive]
        self._run, self._loop, self._callback = run, run.loop, callback
        self._iterating = False
        self._loop.clock.hold()
        weakref.finalize(self, self._loop.close).atexit = False  # It may be dropped unfinished.
        self._last_given: int | None = None
        self._take_a_step()  # The solver starts, so that a fault in that is raised at once.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._loop.close(STOPPED)

    def __iter__(self) -> Iterator[Step]:
        """The steps count from 1. A search that needs none gives one step, numbered 0."""
        self._iterating = True
        try:
            while True:
                if self._loop.standing.ending is None:
                    self._take_a_step()
                if (standing := self._loop.standing).steps == self._last_given:
                    return
                self._last_given = standing.steps
                yield Step(self._loop.plan.problem, standing)
        finally:
            self._iterating = False

    def set(self, **parameters: object) -> None:
        """Change parameters from the next step on. Raise `InputError` if they cannot change."""
        self._run.edits.edit(parameters)
        self._functions += filter(callable, parameters.values())

    def result(self) -> Result:
        """Return the best so far. Raise `SolverError` if the solver failed, or has no tour yet."""
        result = self._run.checked_result()
        if self._loop.standing.ending:
            return result
        return replace(result, stop_reason=RUNNING if self._iterating else STOPPED.reason)

    def _take_a_step(self) -> None:
        with self._run.stepping(), self._loop.clock.running():
            self._run.step(self._callback)
        if (ending := self._loop.standing.ending) and ending.failed:
            self._run.checked_result()
