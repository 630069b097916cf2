"""The solver `eax`."""

from gentsp_tui.solvers.base import Ending, Progress, Solver, State
from gentsp_tui.solvers.parameters import Parameters, parameter
from gentsp_tui.solvers.search.eax.population import EaxPopulation, EaxSettings, memory_needed
from gentsp_tui.solvers.search.state import SearchState, bound_parameter

_CONVERGED = Ending("converged", "the population converged")
_BOUND_EFFORT = 0.4
"""`eax` has no budget of its own. This share of the usual one sizes the work on the bound."""


class EdgeAssemblyParameters(Parameters):
    population: int = parameter(
        100,
        "Population",
        "More tours give a shorter result, in proportionally more time.",
        ge=2,
        le=10**6,
    )
    children: int = parameter(
        30, "Children", "How many children each pair of parents tries.", ge=1, le=1000
    )
    patience: int = parameter(
        8,
        "Patience",
        "A stage ends after this many generations with no new best and little other change.",
        ge=1,
        le=10**9,
    )
    depth: int = parameter(
        4,
        "Start depth",
        "How deeply Lin-Kernighan improves the first tours. 1 leaves the most to the crossover.",
        ge=1,
        le=50,
    )
    bound: bool = bound_parameter()


class EdgeAssembly(Solver[EdgeAssemblyParameters]):
    title = "Edge assembly"
    family = "The shortest tours"
    summary = (
        "A genetic algorithm whose crossover swaps a few edges of one parent for those of the "
        "other, and mends the result into a tour. A child replaces its parent if it is shorter, "
        "and the one that costs the population least variety is preferred. It often ends optimal."
        "\n\nAn AB-cycle is one such swap: a loop of edges from the two parents in turn. The first "
        "stage tries them singly, and the second in blocks. Entropy measures the variety of edges "
        "in the population, and falls as it converges."
    )
    takes_asymmetric = keeps_duplicates_together = takes_fine_costs = starts_from_a_tour = True
    step_name = "generation"
    population_name = "Population"
    gauges_name = "Entropy"
    presets = {
        "default": EdgeAssemblyParameters(),
        "quick": EdgeAssemblyParameters(population=30, children=20, patience=5),
        "thorough": EdgeAssemblyParameters(population=300, patience=50),
    }

    @classmethod
    def memory(cls, nodes: int, parameters: EdgeAssemblyParameters) -> tuple[float, str]:
        return memory_needed(nodes, parameters.population)

    def start(self) -> Progress:
        self._prepare()
        self._population.grow(self.parameters.population, self.parameters.depth)
        if self.initial is not None:
            self._population.adopt_best()
        return self._progress()

    def step(self) -> Progress:
        parameters, population = self.parameters, self._population
        settings = EaxSettings(parameters.children, parameters.patience)
        if population.size != parameters.population:
            population.grow(parameters.population, parameters.depth)
        elif not population.generations and self._search.bound_is_due:
            self._search.compute_bound()
        elif self.context.watched:
            picture, self._search.explain = population.breed_in_view(settings)
            return self._progress(picture)
        else:
            population.breed(settings)
        return self._progress()

    def save(self) -> State:
        return {"campaign": self._search.save(), "lineage": self._population.save()}

    def restore(self, state: State) -> Progress:
        self._prepare(state["campaign"])
        self._population.restore(state["lineage"])
        return self._progress()

    def _prepare(self, saved: State | None = None) -> None:
        self._search = SearchState(self.context, self.parameters.bound, saved)
        self._search.budget.effort = _BOUND_EFFORT
        self._population = EaxPopulation(self._search)

    def _progress(self, picture: object = None) -> Progress:
        population = self._population
        return self._search.progress(
            _CONVERGED if population.over else None,
            curves=population.curves(),
            gauges=population.gauges(),
            picture=picture or (population.picture() if self.context.watched else None),
        )
