"""The generations of all the islands, in step with one another."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream, uniform
from gentsp_tui.model.text import counted, format_length
from gentsp_tui.solvers.base import Ending, Event, Progress, Solver, State
from gentsp_tui.solvers.construction.heuristics import Builder, Construction
from gentsp_tui.solvers.explaining.population import ListedPopulation, diversity
from gentsp_tui.solvers.genetic.breeding import Breeder, empty_population
from gentsp_tui.solvers.genetic.explanation import Ancestry
from gentsp_tui.solvers.genetic.island import Island, judged, sorted_by_cost
from gentsp_tui.solvers.genetic.migration import Migration, migrate
from gentsp_tui.solvers.genetic.parameters import PRESETS, GeneticParameters
from gentsp_tui.solvers.genetic.tuning import tune

_LOGGED_ISLANDS = 4


class GeneticAlgorithm(Solver[GeneticParameters]):
    title = "Genetic algorithm"
    family = "From nature"
    summary = (
        "Keeps a population of tours on each of several islands. In each generation the shorter "
        "tours are likelier to become parents; a child takes its edges from two parents, and may "
        "then mutate. Now and then an island takes in the best tours of another.\n\n"
        "The table lists one island's tours, the shortest first: ← and → change the island, and "
        "the map draws the tour under the cursor. The chart follows each island's best, which can "
        "worsen, for children replace all their parents. The best tour ever seen is kept."
        "\n\nDiversity is the share of edges in which two tours of an island differ, on average. "
        "Near 0 the island has collapsed, and its children repeat their parents. Migrants, which "
        "the table marks, raise it again; so does a flatter ranking, or mutation by swaps."
    )
    step_name = "generation"
    starts_from_a_tour = counts_evaluations = has_a_step_zero = True
    population_name = "Islands"
    gauges_name = "Diversity, %"
    presets = PRESETS

    @classmethod
    def memory(cls, nodes: int, parameters: GeneticParameters) -> tuple[float, str]:
        islands, tours = parameters.islands, parameters.population
        copies = 5  # Parents, children, the children sorted, and two generations for the screen.
        purpose = f"{counted(islands, 'island')} of {tours:,} tours of {nodes:,} cities"
        return copies * islands * tours * (4.0 * nodes + 8), purpose

    def start(self) -> Progress:
        self._prepare()
        self._islands = self.workers.map(self._first_population, range(self.parameters.islands))
        self._generation = 0
        return self._progress([], evaluations=len(self._islands) * self.parameters.population)

    def save(self) -> State:
        return {"generation": self._generation, "islands": [each.save() for each in self._islands]}

    def restore(self, state: State) -> Progress:
        self._prepare()
        self._islands = [Island.restored(each) for each in state["islands"]]
        self._generation = state["generation"]
        return self._progress([])

    def step(self) -> Progress:
        islands = self.workers.map(self._breed, self._islands)
        children = sum(len(each.population.costs) for each in islands if not each.ending)
        islands, migrations = migrate(
            islands, self.parameters.migration_probability, self.parameters.topology
        )
        self._generation += 1
        events = [
            Event(
                "note",
                f"Migration {move.source + 1} → {move.destination + 1}: "
                f"{counted(move.count, 'tour')}",
            )
            for move in migrations
        ]
        interval = self.parameters.tuning_interval
        if interval and self._generation % interval == 0:
            islands, notes = tune(islands, self.parameters)
            events += notes
        for index, island in enumerate(islands):
            if not island.ending:
                islands[index] = island = judged(island, self._generation, self.parameters)
                if island.ending:
                    events.append(Event("stop", f"Island {index + 1}: {island.ending.text}"))
        before, self._islands = self._islands, islands
        progress = self._progress(events, migrations, children)
        if not self.context.watched:
            return progress
        ancestry = Ancestry(self.context, self.parameters, before, migrations)
        return replace(progress, explain=ancestry)

    def _prepare(self) -> None:
        self._breeder = Breeder(self.context)
        self._costs = self._breeder.costs

    def _first_population(self, index: int) -> Island:
        """Make the first population of an island, which draws from the stream of its own number."""
        stream, builder = open_stream(self.seed, index), Builder(self._costs, self.workers)
        population = empty_population(self.parameters.population, self.instance.size)
        for individual, tour in enumerate(population.tours):
            at_random = uniform(stream) < self.parameters.random_probability
            construction = Construction("random" if at_random else self.parameters.start_heuristic)
            tour[:] = builder.build(construction, stream)
            population.costs[individual] = builder.measure(tour)
        if self.initial is not None:
            population.tours[0] = self.initial
            population.costs[0] = builder.measure(self.initial)
        return Island(sorted_by_cost(population), stream, record=int(population.costs.min()))

    def _breed(self, island: Island) -> Island:
        if island.ending:
            return island
        children, stream = self._breeder.children(island, self.parameters)
        return replace(island, population=sorted_by_cost(children), stream=stream)

    def _progress(
        self, events: list[Event], migrations: Sequence[Migration] = (), evaluations: int = 0
    ) -> Progress:
        migrants = {
            move.destination: dict.fromkeys(move.ranks.tolist(), f"from {move.source + 1}")
            for move in migrations
            if self.context.watched
        }
        populations = tuple(
            ListedPopulation(*island.population, migrants.get(index, {}))
            for index, island in enumerate(self._islands)
        )
        lengths = [self.instance.length(int(each.costs[0])) for each in populations]
        leader = min(populations, key=lambda each: int(each.costs[0]))
        unit = self.instance.unit
        shown = " | ".join(format_length(each, unit) for each in lengths[:_LOGGED_ISLANDS])
        more = " …" if len(lengths) > _LOGGED_ISLANDS else ""
        return Progress(
            leader.tours[0].copy(),
            int(leader.costs[0]),
            curves={f"island {number}": length for number, length in enumerate(lengths, 1)},
            costly_gauges=partial(_diversities, self._islands),
            evaluations=evaluations,
            events=(Event("step", f"Islands {shown}{more}"), *events),
            picture=populations,
            completed=self._generation / self.parameters.generations,
            ending=self._ending(),
        )

    def _ending(self) -> Ending | None:
        """Once every island has stopped, give the reason of the one that went on longest."""
        reasons = {island.ending.reason if island.ending else None for island in self._islands}
        if None in reasons:
            return None
        if "generations" in reasons:
            return Ending("generations", f"reached {counted(self._generation, 'generation')}")
        if "stalled" in reasons:
            return Ending("stalled", "the islands stopped improving")
        return Ending("identical", "each island's tours are identical")


def _diversities(islands: Sequence[Island]) -> dict[str, float]:
    shares = [diversity(each.population.tours) for each in islands]
    return {f"diversity {number}": 100 * share for number, share in enumerate(shares, 1)}
