"""A study: problems × configurations × seeds."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from gentsp_tui.experiments.running.trial import Trial
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import Seed
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.plugins.code import code_among

MOST_TRIALS = 1_000_000
LIMITS = tuple(each.name for each in fields(Limits))
"""A study, a problem and a solver may each set these. The last of the three counts."""


class Configuration(NamedTuple):
    """A solver, with one choice of its parameters."""

    name: str
    algorithm: str
    parameters: Mapping[str, Any]
    policy: str | None = None
    limits: Mapping[str, Any] = {}
    typed: Mapping[str, str] = {}
    """The user's functions have these names in the study's file."""

    @property
    def settings(self) -> dict[str, Any]:
        policy = {"policy": self.policy} if self.policy else {}
        return {**self.parameters, **policy, **self.limits, **self.typed}


@dataclass(frozen=True)
class Study:
    problems: Mapping[str, Problem]
    configurations: Sequence[Configuration]
    seeds: Sequence[Seed]
    limits: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Each problem's runs have these limits, under its name."""
    threads: int = 1
    warnings: Sequence[str] = ()

    def __post_init__(self) -> None:
        check_distinct([each.name for each in self.configurations], "solvers")
        check_count(len(self.problems) * len(self.configurations) * len(self.seeds))

    @cached_property
    def trials(self) -> list[Trial]:
        """List all the runs of one seed first, so that an unfinished study can be compared."""
        cells = list(self._cells())
        return [
            Trial(
                problem,
                each.name,
                each.algorithm,
                each.parameters,
                seed,
                limits,
                self.threads,
                each.policy,
            )
            for seed in self.seeds
            for problem, each, limits in cells
        ]

    @property
    def code(self) -> list[str]:
        """List the user's own functions and programs that it runs."""
        return code_among(
            name for each in self.trials[: len(self.configurations)] for name in each.code
        )

    def _cells(self) -> Iterator[tuple[str, Configuration, Limits]]:
        for (name, problem), each in product(self.problems.items(), self.configurations):
            given = {**self.limits.get(name, {}), **each.limits}
            if isinstance(target := given.get("target"), str):
                given["target"] = _length_at(target, problem)
            yield name, each, Limits(**given)


def gap_in(text: str) -> float:
    """Read a gap such as "1%"."""
    try:
        gap = float(text.strip()[:-1]) if text.strip().endswith("%") else -1.0
    except ValueError:
        gap = -1.0
    if not 0 <= gap < 1e9:
        raise InputError(f'a target is a length, or a gap such as "1%", not {text!r}')
    return gap


def length_within(gap_percent: float, reference: float) -> float:
    """Allow for rounding, so that a length at just that gap is within it."""
    return reference + abs(reference) * (gap_percent / 100 + 1e-12)


def _length_at(target: str, problem: Problem) -> float:
    gap = gap_in(target)
    if problem.optimum is None:
        raise InputError(
            f"the target {target!r} needs the optimum of {problem.name}: add optimum = …"
        )
    return length_within(gap, problem.optimum)


def check_count(count: int) -> None:
    if count > MOST_TRIALS:
        raise InputError(f"{count:,} runs is more than the limit of {MOST_TRIALS:,}")


def check_distinct(names: Sequence[str], kind: str) -> None:
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f'two {kind} are called {name!r}: give one of them name = "…"')
