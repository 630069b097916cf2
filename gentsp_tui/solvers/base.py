"""What a solver is: something that takes one step, and says where that left it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Generic, Literal, NamedTuple, TypeAlias, TypeVar

from gentsp_tui.cluster.remote import RemoteWorkers
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import Seed
from gentsp_tui.model.reduction.instance import Instance
from gentsp_tui.model.routing.instance import RoutingInstance, Score
from gentsp_tui.solvers.explaining.stages import Explain
from gentsp_tui.solvers.parameters import Parameters
from gentsp_tui.solvers.workers import Workers

OwnParameters = TypeVar("OwnParameters", bound=Parameters)
State: TypeAlias = dict[str, Any]
"""Arrays, what JSON can hold, and further states."""
Reduced: TypeAlias = Instance | RoutingInstance
"""The two kinds of problem that solvers see."""
EventKind: TypeAlias = Literal["step", "best", "note", "edit", "stop"]


class Event(NamedTuple):
    """A line for the log."""

    kind: EventKind
    text: str


class Ending(NamedTuple):
    reason: str
    """One word for programs: the result's `stop_reason`."""
    text: str
    failed: bool = False


OPTIMAL = Ending("optimal", "the tour is proven optimal")


class OneTree(NamedTuple):
    """The edges that gave the Held-Karp bound."""

    edges: Cities
    bound: int


class Routes(NamedTuple):
    """What a solver of routes has found."""

    packed: Cities
    score: Score
    bound: float | None = None
    """An objective that no solution is below."""


@dataclass(frozen=True, slots=True)
class Progress:
    """Where a step left a solver. Nothing here changes afterwards, its arrays included."""

    tour: Cities | None = None
    """Of the instance. The run keeps the cheapest that it is shown."""
    cost: int = 0
    bound: int | None = None
    """A cost that no tour is below."""
    routes: Routes | None = None
    """In place of those three."""
    curves: Mapping[str, float] = field(default_factory=dict)
    """Lengths to chart, in the user's units."""
    gauges: Mapping[str, float] = field(default_factory=dict)
    """Other figures to follow."""
    details: Mapping[str, float] = field(default_factory=dict)
    """Figures for the result."""
    events: tuple[Event, ...] = ()
    milestone: bool = False
    """Whether the chart should mark this step."""
    picture: object = None
    """Whatever a view of this solver draws, such as a ring or populations."""
    explain: Explain | None = None
    """How the step went. Without it, the app shows how the best tour last changed."""
    one_tree: OneTree | None = None
    completed: float | None = None
    """How much of its work the solver has done, from 0 to 1, if it can tell."""
    ending: Ending | None = None


@dataclass
class TimeLimit:
    """The time limit, for a solver that plans by it.

    The run sets `spent` between steps, in coarse readings that it records, so a replay can give
    the same ones.
    """

    seconds: float
    spent: float = 0.0


@dataclass(frozen=True)
class Context:
    """All that a solver is given besides its parameters."""

    reduced: Reduced
    seed: Seed
    workers: Workers
    initial: Cities | None = None
    """A tour to start from, for the solvers that can use one. Routes are packed."""
    time_limit: TimeLimit | None = None
    watched: bool = False
    """Whether anyone will look at the parts of a `Progress` that take time or memory to make."""
    remote: RemoteWorkers | None = None
    projection: Callable[[], Reals] | None = None
    """The cities on a flat map, if they are latitudes and longitudes."""
    first_city: int = 0
    """The route's start, if it has one."""
    problem: Callable[[], Problem] | None = None
    """For users' functions. It has no optimum."""

    @property
    def instance(self) -> Instance:
        assert isinstance(self.reduced, Instance)
        return self.reduced

    @property
    def routing(self) -> RoutingInstance:
        assert isinstance(self.reduced, RoutingInstance)
        return self.reduced

    def flat_points(self) -> Reals:
        """The cities' coordinates, as a map shows them."""
        return self.projection() if self.projection else self.instance.points[:, :2]

    def detached(self) -> "Context":
        """For repeating a step on another thread, which the end of the run does not call off."""
        return replace(self, workers=Workers(1), remote=None)


class Solver(ABC, Generic[OwnParameters]):
    """An algorithm, on an instance of four nodes or more.

    The same seed, parameters and steps give the same tours on any number of threads. A step that
    raises `CancelledStepError` leaves the solver as the step before left it.
    """

    title: ClassVar[str]
    family: ClassVar[str] = "Others"
    """Its group in a list of solvers."""
    summary: ClassVar[str]
    """How it works, in plain words. Paragraphs after the first are for the app's help alone."""
    most_cities: ClassVar[int | None] = None
    """Beyond so many it would take minutes, or too much memory."""
    takes_asymmetric: ClassVar[bool] = False
    takes_routes: ClassVar[bool] = False
    """Whether it gets a `RoutingInstance`, and honours all of it. The others get one tour."""
    starts_from_a_tour: ClassVar[bool] = False
    """Whether it goes on from the starting tour. For the others, that is only a tour to beat."""
    has_a_step_zero: ClassVar[bool] = False
    """Whether the report counts its start as a step, which even a limit of 0 steps takes."""
    shows_moves: ClassVar[bool] = False
    """Whether the app plays the stages of each step, one by one."""
    keeps_duplicates_together: ClassVar[bool] = False
    """Whether stops at one place are put in a row afterwards. The report's tours stay as found."""
    takes_fine_costs: ClassVar[bool] = False
    """Whether places are scaled for a proof. That could change the report's tours, by a tie."""
    step_name: ClassVar[str]
    watching_pace: ClassVar[float | None] = 5.0
    """Steps a second that an eye can follow; None where there is no need to hold back."""
    population_name: ClassVar[str] = ""
    gauges_name: ClassVar[str] = ""
    milestone_name: ClassVar[str] = ""
    """What to call these parts of its `Progress`, for a solver that has them."""
    logarithmic_gauges: ClassVar[bool] = False
    keeps_pictures: ClassVar[bool] = False
    """Whether one can go back to the picture of any step, and not only to the best tours."""
    presets: ClassVar[Mapping[str, Parameters]]
    """The first is the default."""

    def __init__(self, context: Context, parameters: OwnParameters) -> None:
        self.context = context
        self.seed = context.seed
        self.workers = context.workers
        self.initial = context.initial
        self.parameters = parameters
        """The run replaces these between steps, when a live field is edited."""

    @cached_property
    def instance(self) -> Instance:
        return self.context.instance

    @classmethod
    def chosen_for(cls, problem: Problem) -> "type[Solver[Any]]":
        """The class that does the work under this one's name."""
        return cls

    @classmethod
    def refusal(cls, problem: Problem) -> str | None:
        """Why this solver cannot take `problem`, as the end of a sentence about it; or None."""
        if cls.most_cities is not None and problem.size > cls.most_cities:
            return f"takes at most {cls.most_cities:,} cities"
        able = cls.takes_asymmetric or not problem.asymmetric
        return None if able else "needs symmetric distances"

    @classmethod
    def memory(cls, nodes: int, parameters: OwnParameters) -> tuple[float, str]:
        """The bytes that `parameters` call for, if they can call for many, and what for."""
        return 0.0, ""

    @abstractmethod
    def start(self) -> Progress:
        """Build the state that the first step starts from."""

    @abstractmethod
    def step(self) -> Progress: ...

    @abstractmethod
    def save(self) -> State:
        """All that the next steps depend on. It is written out before the next step begins."""

    @abstractmethod
    def restore(self, state: State) -> Progress:
        """Instead of `start`: go on from a saved state."""
