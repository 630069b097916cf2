"""Everything that decides a run, checked before the run begins."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from numbers import Integral
from typing import Any

from gentsp_tui.model.errors import InputError, unknown
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import Seed
from gentsp_tui.model.routing.checks import check_features
from gentsp_tui.model.solutions.earlier.keeping import first_plan
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.starting import fault_of_a_start
from gentsp_tui.model.validation.size_limits import check_memory
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.base import Solver
from gentsp_tui.solvers.parameters import Parameters, format_value
from gentsp_tui.solvers.plugins.code import CODE_FORM, is_code, short_name
from gentsp_tui.solvers.registry import SOLVERS, solver_named

MAX_THREADS = 1024


@dataclass(frozen=True, eq=False)
class Plan:
    problem: Problem
    algorithm: str
    parameters: Parameters
    seed: Seed = 0
    threads: int | None = None
    """None stands for one thread on each core."""
    limits: Limits = field(default_factory=Limits)
    initial: Solution | None = None
    policy: str | None = None
    """This names a user's function, which may edit the parameters after each step."""

    def __post_init__(self) -> None:
        check_features(self.problem)
        if refusal := refusal_of(self.algorithm, self.problem):
            raise InputError(refusal)
        check_threads(self.threads)
        if self.initial is None and self.problem.day.routes:
            object.__setattr__(self, "initial", first_plan(self.problem))
        if self.initial is not None and (fault := fault_of_a_start(self.problem, self.initial)):
            raise InputError(fault)
        if self.limits.target is not None and self.problem.routing.maximises_prize:
            raise InputError("a target is a length, and with optional stops the prize comes first")
        if self.limits.evaluations is not None and not self.solver.counts_evaluations:
            raise InputError(
                f"the algorithm {short_name(self.algorithm)!r} does not work by making whole "
                "tours, so it has no evaluations to count: limit its steps or its time"
            )
        check_policy(self.policy)
        self.check_fits(self.parameters)

    @cached_property
    def solver(self) -> type[Solver[Any]]:
        return solver_named(self.algorithm).chosen_for(self.problem)

    def for_cluster(self) -> "Plan":
        """A run against the clock gains from a cluster only in windows. Others do not change."""
        from gentsp_tui.solvers.search.portfolio import WINDOWS_FROM

        undecided = getattr(self.parameters, "windows", None) == "auto"
        if undecided and self.limits.time_limit and self.problem.size >= WINDOWS_FROM:
            return replace(self, parameters=self.parameters.changed({"windows": "always"}))
        return self

    def check_fits(self, parameters: Parameters) -> None:
        nodes = self.problem.size * (2 if self.problem.asymmetric else 1)
        check_memory(*self.solver.memory(nodes, parameters))


def check_threads(threads: object) -> None:
    if threads is not None and not (
        isinstance(threads, Integral) and 1 <= int(threads) <= MAX_THREADS
    ):
        raise InputError(f"threads must be from 1 to {MAX_THREADS:,}, not {threads!r}")


def check_policy(policy: object) -> None:
    if policy is not None and not is_code(policy):
        raise InputError(f"name a policy as {CODE_FORM}, not {policy!r}")


def inability_of(algorithm: str, problem: Problem) -> str | None:
    """Say why the solver cannot take the problem, as the end of a sentence about it; or None."""
    solver = solver_named(algorithm).chosen_for(problem)
    if problem.routing.features and not solver.takes_routes:
        return f"makes one plain tour, and cannot honour {' or '.join(problem.routing.features)}"
    return solver.refusal(problem)


def refusal_of(algorithm: str, problem: Problem) -> str | None:
    """Say in a sentence why the solver cannot take the problem, and which can; or None."""
    reason = inability_of(algorithm, problem)
    if reason is None:
        return None
    able = (repr(name) for name in SOLVERS if not inability_of(name, problem))
    names = " or ".join(islice(able, 1 if problem.reduces_to_a_tour else 2))
    advice = f"; {names} can solve this problem" if names else ""
    return f"the algorithm {short_name(algorithm)!r} {reason}{advice}"


def choose_parameters(
    algorithm: str,
    preset: str | None = None,
    changes: Mapping[str, object] | None = None,
    policy: str | None = None,
) -> Parameters:
    """Take a preset of the solver, by default its first, and apply `changes`.

    The keywords of a user's solver, and of their policy, are parameters too.
    """
    presets = solver_named(algorithm).presets
    if preset is not None and preset not in presets:
        raise unknown(f"{algorithm} preset", preset, presets)
    chosen = presets[preset or next(iter(presets))]
    if policy or is_code(algorithm):
        chosen = chosen.with_functions(search=algorithm, policy=policy)
    return chosen.changed(changes) if changes else chosen


def parse_settings(settings: Iterable[str]) -> dict[str, str]:
    """Each setting is NAME=VALUE."""
    changes = {}
    for setting in settings:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set takes NAME=VALUE, not {setting!r}")
        changes[name.strip().replace("-", "_")] = value.strip()
    return changes


def from_nearest_preset(algorithm: str, parameters: Parameters) -> tuple[str, list[str]]:
    """Return the preset that differs least, and the differences as NAME=VALUE."""
    presets = solver_named(algorithm).presets
    preset = min(presets, key=lambda name: len(parameters.differences(presets[name])))
    changes = parameters.differences(presets[preset])
    return preset, [f"{name}={format_value(value)}" for name, value in changes.items()]
