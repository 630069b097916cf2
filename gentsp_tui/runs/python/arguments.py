"""From the arguments of `solve`, `start` and `solve_many` to a plan."""

import inspect
import io
import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Concatenate, TypeAlias, TypedDict, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from gentsp_tui.formats.nested.objects import kind_of
from gentsp_tui.formats.problems.options import KEYWORDS, with_extract
from gentsp_tui.formats.problems.reading import read_problem
from gentsp_tui.formats.tours.reading.starting import starting_from
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import parse_seed
from gentsp_tui.model.routing.asking import with_demands
from gentsp_tui.model.routing.constraints import DECLARATIONS
from gentsp_tui.model.validation.checks import as_reals
from gentsp_tui.model.validation.resources import check_system
from gentsp_tui.model.variants import with_metric, without_roads_of
from gentsp_tui.roads.options import OPTIONS
from gentsp_tui.roads.travel import as_asked
from gentsp_tui.runs.plan import Plan, check_threads, choose_parameters
from gentsp_tui.runs.result import Result, evaluation_of
from gentsp_tui.runs.stepping.step import Step
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.parameters import Parameters
from gentsp_tui.solvers.plugins.code import as_name

Algorithm: TypeAlias = str | Callable[..., Iterable[Any]]
_Function = TypeVar("_Function", bound=Callable[..., Any])
_City: TypeAlias = int | str
_Pairs: TypeAlias = Iterable[Sequence[_City]]


class Keywords(TypedDict, total=False):
    """A type checker needs the keywords spelt out. A test holds them to their declarations."""

    preset: str | None
    parameters: Mapping[str, object] | None
    seed: int | Sequence[int]
    threads: int | None
    time_limit: float | None
    steps: int | None
    evaluations: int | None
    target: float | None
    stop: threading.Event | None
    initial: str | os.PathLike[str] | ArrayLike | Result | None
    keep: bool
    now: float | str | None
    policy: str | Callable[Concatenate[Step, ...], Mapping[str, object] | None] | None
    callback: Callable[[Result], object] | None
    scheduler: str | None
    # These say how to read the problem.
    metric: str | None
    columns: str | None
    decimal: str | None
    sheet: str | int | None
    no_road: str | float | None
    header: bool | None
    towns: str | None
    addresses: str | os.PathLike[str] | None
    meant: str | None
    # These are the constraints, and the roads.
    open: bool | None
    start: _City | None
    end: _City | None
    fixed_edges: _Pairs | None
    forbidden_edges: _Pairs | None
    revisit: bool | None
    skip: _City | Iterable[_City] | None
    salesmen: int | str | None
    objective: str | None
    demands: ArrayLike | None
    capacity: float | str | None
    max_length: float | str | None
    max_duration: float | str | None
    before: _Pairs | None
    optional: bool | None
    depart: float | str | None
    speed: float | str | None
    constraints: bool | None
    fleet: object
    roads: str | os.PathLike[str] | None
    profile: str | None
    minimise: str | None


DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(Keywords.__annotations__),
    **{name: each.kind.default for name, each in DECLARATIONS.items()},
    "seed": 0,
    "keep": False,
}
_KINDS = {"preset": (str, "a name"), "parameters": (Mapping, "a dictionary")}


def with_each_keyword(function: _Function) -> _Function:
    """Name each keyword in its signature, so that `help` and a notebook's completion list them."""
    signature = inspect.signature(function)
    *named, _ = signature.parameters.values()
    keywords = (
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
        for name, default in DEFAULTS.items()
    )
    vars(function)["__signature__"] = signature.replace(parameters=[*named, *keywords])
    return function


def check_stop(stop: object) -> None:
    if stop is not None and not hasattr(stop, "is_set"):
        raise InputError(f"stop must be a threading.Event, not {stop!r}")


class Request:
    """The arguments of a call but for its problem, checked once."""

    def __init__(self, caller: str, algorithm: Algorithm, keywords: Mapping[str, Any]) -> None:
        check_system()
        for stranger in keywords.keys() - DEFAULTS.keys():
            raise TypeError(f"{caller}() got an unexpected keyword argument {stranger!r}")
        given, self.algorithm = DEFAULTS | dict(keywords), as_name(algorithm)
        if not isinstance(self.algorithm, str):
            raise InputError(f"algorithm must be a name or a function, not {self.algorithm!r}")
        for name, (kind, wanted) in _KINDS.items():
            if given[name] is not None and not isinstance(given[name], kind):
                raise InputError(f"{name} must be {wanted}, not {given[name]!r}")
        if given["callback"] is not None and not callable(given["callback"]):
            raise InputError(f"the callback must be a function, not {given['callback']!r}")
        check_stop(given["stop"])
        check_threads(given["threads"])
        self.given, self.policy, self._seed = (
            given,
            as_name(given["policy"]),
            parse_seed(given["seed"]),
        )
        _ = self.parameters
        self._limits = Limits(
            given["time_limit"], given["steps"], given["target"], given["evaluations"]
        )
        self._reading = {name: given[name] for name in KEYWORDS if name != "metric"}
        self._asked = {k: v for k, v in keywords.items() if k in DECLARATIONS or k in OPTIONS}

    @cached_property
    def parameters(self) -> Parameters:
        given = self.given
        return choose_parameters(self.algorithm, given["preset"], given["parameters"], self.policy)

    def __getstate__(self) -> dict[str, Any]:
        """Parameters with a user's keywords are of a class that cannot be pickled."""
        return {name: value for name, value in vars(self).items() if name != "parameters"}

    def plan(self, problem: object, threads: int | None, **own: Any) -> Plan:
        """`own` may have this problem's demands and constraints."""
        given, demands = self.given, own.pop("demands", self.given["demands"])
        opened = _as_problem(problem, given["metric"], self._reading, given["roads"])
        if demands is not None:
            if given["constraints"] is False:
                raise InputError(
                    "demands are a constraint, and constraints=False declines them all"
                )
            opened = with_demands(opened, demands)
        opened = as_asked(opened, **self._asked | own)
        initial, doubts = given["initial"], list[str]()
        initial = evaluation_of(initial) if isinstance(initial, Result) else initial
        keep, now = bool(given["keep"]), given["now"]
        opened, initial = starting_from(opened, initial, keep, now, doubts.append)
        return Plan(
            problem=opened.with_warnings(*doubts),
            algorithm=self.algorithm,
            parameters=self.parameters,
            seed=self._seed,
            threads=threads,
            limits=self._limits,
            initial=initial,
            policy=self.policy,
        )


def _as_problem(given: Any, metric: str | None, reading: dict[str, Any], roads: object) -> Problem:
    is_array = isinstance(given, np.ndarray | list | tuple)
    is_object = not is_array and kind_of(given) and not _is_bare(given)
    if isinstance(given, str | os.PathLike) or is_object:
        return read_problem(given, metric=metric, **with_extract(reading, roads))
    if reading["columns"] is not None and is_array:
        np.save(file := io.BytesIO(), as_reals(given))
        return read_problem(io.BytesIO(file.getvalue()), metric=metric, **reading)
    no_road = reading["no_road"]
    has_matrix = isinstance(given, Problem) and given.matrix is not None
    for name, value in reading.items():
        if value is not None and not (name == "no_road" and has_matrix):
            raise InputError(f"{name} says how to read a file, and this problem is not one")
    if isinstance(given, Problem):
        problem = given if no_road is None else without_roads_of(given, no_road)
        return problem if metric is None else with_metric(problem, Metric.named(metric))
    if not (isinstance(given, Sequence) or hasattr(given, "__array__")) or isinstance(given, bytes):
        return read_problem(given)  # It refuses the object, and says what it takes.
    problem = Problem.from_points(given, metric)
    points = np.asarray(problem.points)
    if len(points) == points.shape[1] and not points.diagonal().any() and points.any():
        return problem.with_warnings(
            f"took the array for {len(points)} points; for distances, use Problem.from_matrix"
        )
    if points.shape[1] == 3 and metric is None:
        return problem.with_warnings(
            'took the array\'s columns for x, y and z; if the first is an id, add columns="x=2,y=3"'
        )
    return problem


def _is_bare(frame: Any) -> bool:
    """Tell whether a frame only wraps an array of points in space, with no headings to go by."""
    numbered = kind_of(frame) == "frame" and hasattr(frame, "index") and frame.shape[0] > 3
    return numbered and list(frame.columns) == [0, 1, 2] and frame.index.dtype.kind == "i"
