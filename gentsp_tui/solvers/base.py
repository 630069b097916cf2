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
from gentsp_tui.model.routing.instance.whole import RoutingInstance
from gentsp_tui.model.routing.score import Score
from gentsp_tui.solvers.explaining.stages import Explain
from gentsp_tui.solvers.parameters import Parameters
from gentsp_tui.solvers.plugins.running import UserFunctions
from gentsp_tui.solvers.workers import Workers

OwnParameters = TypeVar("OwnParameters", bound=Parameters)
State: TypeAlias = dict[str, Any]
"""A state holds arrays, what JSON can hold, and further states."""
Reduced: TypeAlias = Instance | RoutingInstance
"""Solvers see these two kinds of problem."""
EventKind: TypeAlias = Literal["step", "best", "note", "edit", "stop"]


class Event(NamedTuple):
    """A line for the log."""

    kind: EventKind
    text: str


class Ending(NamedTuple):
    reason: str
    """This one word is for programs, as the result's `stop_reason`."""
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
    """No solution has an objective below this."""


@dataclass(frozen=True, slots=True)
class Progress:
    """Where a step left a solver. Nothing here changes afterwards, its arrays included."""

    tour: Cities | None = None
    """This is a tour of the instance. The run keeps the cheapest that it is shown."""
    cost: int = 0
    bound: int | None = None
    """No tour costs less than this."""
    routes: Routes | None = None
    """A solver of routes gives this in place of a tour, its cost and a bound."""
    curves: Mapping[str, float] = field(default_factory=dict)
    """These lengths are charted, in the user's units."""
    gauges: Mapping[str, float] = field(default_factory=dict)
    """These other figures get a chart of their own. None shares its name with a curve."""
    details: Mapping[str, float] = field(default_factory=dict)
    """These figures go into the result."""
    costly_gauges: Callable[[], Mapping[str, float]] | None = None
    """These further gauges are worked out only for someone who looks."""
    evaluations: int = 0
    """This step made and measured so many whole tours, if its solver counts them."""
    events: tuple[Event, ...] = ()
    milestone: bool = False
    """The chart marks a step that is a milestone."""
    picture: object = None
    """A view of this solver draws this, such as a ring or populations."""
    explain: Explain | None = None
    """It tells how the step went. Without it, the app shows how the best tour last changed."""
    one_tree: OneTree | None = None
    completed: float | None = None
    """The solver has done this share of its work, if it can tell."""
    ending: Ending | None = None

    def all_gauges(self) -> Mapping[str, float]:
        return {**self.gauges, **self.costly_gauges()} if self.costly_gauges else self.gauges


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
    """A solver that can start from a solution gets it here: a tour, or packed routes."""
    time_limit: TimeLimit | None = None
    watched: bool = False
    """Only a watched run needs the parts of a `Progress` that take time or memory to make."""
    remote: RemoteWorkers | None = None
    projection: Callable[[], Reals] | None = None
    """It puts the cities on a flat map, if they are latitudes and longitudes."""
    first_city: int = 0
    """This is the route's start, if it has one."""
    own_functions: UserFunctions | None = None

    @property
    def functions(self) -> UserFunctions:
        assert self.own_functions is not None
        return self.own_functions

    @property
    def instance(self) -> Instance:
        assert isinstance(self.reduced, Instance)
        return self.reduced

    @property
    def routing(self) -> RoutingInstance:
        assert isinstance(self.reduced, RoutingInstance)
        return self.reduced

    def flat_points(self) -> Reals:
        """Return the cities' coordinates, as a map shows them."""
        return self.projection() if self.projection else self.instance.points[:, :2]

    def detached(self) -> "Context":
        """Make a context for repeating a step on another thread, which no stop calls off."""
        functions = self.own_functions and self.own_functions.detached()
        return replace(self, workers=Workers(1), remote=None, own_functions=functions)


class Solver(ABC, Generic[OwnParameters]):
    """An algorithm, on an instance of four nodes or more.

    The same seed, parameters and steps give the same tours on any number of threads. A step that
    raises `CancelledStepError` leaves the solver as the step before left it.
    """

    title: ClassVar[str]
    family: ClassVar[str] = "Others"
    """A list of solvers shows it in this group."""
    summary: ClassVar[str]
    """This says how it works. The paragraphs after the first are only for the app's help."""
    most_cities: ClassVar[int | None] = None
    """With more cities it would take minutes, or too much memory."""
    takes_asymmetric: ClassVar[bool] = False
    takes_routes: ClassVar[bool] = False
    """Such a solver gets a `RoutingInstance`, and honours all of it. The others get a tour."""
    starts_from_a_tour: ClassVar[bool] = False
    """Such a solver goes on from the starting tour. For the others, that is a tour to beat."""
    counts_evaluations: ClassVar[bool] = False
    """Such a solver works by making whole tours, and says how many each step has made."""
    has_a_step_zero: ClassVar[bool] = False
    """The report counts such a solver's start as a step, which even a limit of 0 steps takes."""
    shows_moves: ClassVar[bool] = False
    """The app plays the stages of such a solver's steps, one by one."""
    keeps_duplicates_together: ClassVar[bool] = False
    """Its stops at one place are put in a row afterwards. The report's tours stay as found."""
    takes_fine_costs: ClassVar[bool] = False
    """It gets places scaled for a proof. That could change the report's tours, by a tie."""
    step_name: ClassVar[str]
    watching_pace: ClassVar[float | None] = 5.0
    """An eye can follow so many steps a second. With None there is no need to hold back."""
    population_name: ClassVar[str] = ""
    gauges_name: ClassVar[str] = ""
    milestone_name: ClassVar[str] = ""
    """The app uses these three names for the parts of a `Progress`, if the solver has them."""
    has_own_figures: ClassVar[bool] = False
    """Only its steps tell whether it has a population and gauges, and each gauge has a chart."""
    logarithmic_gauges: ClassVar[bool] = False
    keeps_pictures: ClassVar[bool] = False
    """One can go back to the picture of any of its steps, and not only to its best tours."""
    presets: ClassVar[Mapping[str, Parameters]]
    """The first preset is the default."""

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
        """Return the class that does the work under this one's name."""
        return cls

    @classmethod
    def refusal(cls, problem: Problem) -> str | None:
        """Say why it cannot take `problem`, as the end of a sentence about it; or None."""
        if cls.most_cities is not None and problem.size > cls.most_cities:
            return f"takes at most {cls.most_cities:,} cities"
        able = cls.takes_asymmetric or not problem.asymmetric
        return None if able else "needs symmetric distances"

    @classmethod
    def memory(cls, nodes: int, parameters: OwnParameters) -> tuple[float, str]:
        """Return the bytes that `parameters` call for, if those can be many, and what for."""
        return 0.0, ""

    @abstractmethod
    def start(self) -> Progress:
        """Build the state that the first step starts from."""

    @abstractmethod
    def step(self) -> Progress: ...

    @abstractmethod
    def save(self) -> State:
        """Return all that the next steps depend on. It is written out before they begin."""

    @abstractmethod
    def restore(self, state: State) -> Progress:
        """Go on from a saved state. This is called in place of `start`."""
