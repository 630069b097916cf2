"""The generations of all the islands, in step with one another."""

from dataclasses import replace

import numpy as np

from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.kernels.genetic.edge_recombination import make_edge_map
from gentsp_tui.kernels.genetic.generation import Breeding, Population, breed
from gentsp_tui.kernels.local_search.two_opt import Search
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, open_stream, uniform
from gentsp_tui.kernels.work_queue import make_counters
from gentsp_tui.model.text import counted, format_length
from gentsp_tui.solvers.base import Ending, Event, Progress, Solver, State
from gentsp_tui.solvers.construction.heuristics import Construction, build
from gentsp_tui.solvers.genetic.island import Island, judged, sorted_by_cost
from gentsp_tui.solvers.genetic.migration import migrate
from gentsp_tui.solvers.genetic.parameters import PRESETS, GeneticParameters
from gentsp_tui.solvers.genetic.tuning import own_parameters, tune
from gentsp_tui.solvers.local_search import LocalSearch, Neighbourhood

_LOGGED_ISLANDS = 4


class GeneticAlgorithm(Solver[GeneticParameters]):
    title = "Genetic algorithm"
    summary = (
        "Keeps a population of tours on each of several islands. In each generation the shorter "
        "tours are likelier to become parents; a child takes its edges from two parents, and may "
        "then mutate. Now and then an island takes in the best tours of another.\n\n"
        "The table lists one island's tours, the shortest first: ← and → change the island, and "
        "the map draws the tour under the cursor. The chart follows each island's best, which can "
        "worsen, for children replace all their parents. The best tour ever seen is kept."
    )
    step_name = "generation"
    population_name = "Islands"
    presets = PRESETS

    @classmethod
    def memory(cls, nodes: int, parameters: GeneticParameters) -> tuple[float, str]:
        islands, tours = parameters.islands, parameters.population
        copies = 4  # Parents, children, the children sorted, and the generation on the screen.
        purpose = f"{counted(islands, 'island')} of {tours:,} tours of {nodes:,} cities"
        return copies * islands * tours * (4.0 * nodes + 8), purpose

    def start(self) -> Progress:
        self._prepare()
        self._islands = self.workers.map(self._settle, range(self.parameters.islands))
        self._generation = 0
        return self._progress([])

    def save(self) -> State:
        return {"generation": self._generation, "islands": [each.save() for each in self._islands]}

    def restore(self, state: State) -> Progress:
        self._prepare()
        self._islands = [Island.restored(each) for each in state["islands"]]
        self._generation = state["generation"]
        return self._progress([])

    def step(self) -> Progress:
        islands = self.workers.map(self._breed, self._islands)
        islands, migrations = migrate(islands, self.parameters.migration_probability)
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
            islands, lessons = tune(islands, self.parameters)
            events += lessons
        for index, island in enumerate(islands):
            if not island.ending:
                islands[index] = island = judged(island, self._generation, self.parameters)
                if island.ending:
                    events.append(Event("stop", f"Island {index + 1}: {island.ending.text}"))
        self._islands = islands
        return self._progress(events)

    def _prepare(self) -> None:
        self._costs = make_costs(self.instance)
        self._local_search = LocalSearch(self.context, self._costs)
        self._neighbours = self._local_search.two_opt_neighbours

    def _settle(self, index: int) -> Island:
        """The first population of an island, which draws from the stream of its own number."""
        stream, population = open_stream(self.seed, index), self._empty_population()
        for individual, tour in enumerate(population.tours):
            at_random = uniform(stream) < self.parameters.random_probability
            construction = Construction("random" if at_random else self.parameters.start_heuristic)
            tour[:] = build(self._costs, construction, stream, self.workers)
            population.costs[individual] = measure_tour(self._costs, tour)
        if self.initial is not None:
            population.tours[0] = self.initial
            population.costs[0] = measure_tour(self._costs, self.initial)
        return Island(sorted_by_cost(population), stream, record=int(population.costs.min()))

    def _breed(self, island: Island) -> Island:
        if island.ending:
            return island
        parameters = own_parameters(island, self.parameters)
        rules = Breeding(
            parameters.rank_min,
            parameters.rank_max,
            parameters.copy_probability,
            parameters.mutation_probability if parameters.mutation in ("2-opt", "swap") else 0.0,
            parameters.mutation == "swap",
            Search(parameters.improvement == "best", parameters.max_moves),
        )
        children, stream = self._empty_population(), make_counters(len(island.stream))
        stream[:] = island.stream  # On cache lines of its own, for every draw writes to it.
        breed(
            self._costs,
            self._neighbours,
            rules,
            island.population.tours,
            children,
            np.empty(parameters.population, np.int32),
            make_edge_map(self.instance.size),
            stream,
            self.workers.cancel,
        )
        self.workers.check()
        if parameters.mutation == "or-opt" or parameters.mutation == "lk":
            self._polish(children, parameters.mutation, parameters.mutation_probability, stream)
        return replace(island, population=sorted_by_cost(children), stream=stream)

    def _polish(
        self, children: Population, by: Neighbourhood, chance: float, stream: Stream
    ) -> None:
        """The later mutations stay out of `breed`, which every first run has to compile."""
        for index, tour in enumerate(children.tours):
            if uniform(stream) < chance:
                tour[:] = self._local_search.improve(tour, by, self.parameters.max_moves)
                children.costs[index] = measure_tour(self._costs, tour)

    def _empty_population(self) -> Population:
        count = self.parameters.population
        return Population(
            np.empty((count, self.instance.size), np.int32), np.empty(count, np.int64)
        )

    def _progress(self, events: list[Event]) -> Progress:
        populations = tuple(island.population for island in self._islands)
        lengths = [self.instance.length(int(each.costs[0])) for each in populations]
        leader = min(populations, key=lambda each: int(each.costs[0]))
        shown = " | ".join(map(format_length, lengths[:_LOGGED_ISLANDS]))
        more = " …" if len(lengths) > _LOGGED_ISLANDS else ""
        return Progress(
            leader.tours[0].copy(),
            int(leader.costs[0]),
            curves={f"island {number}": length for number, length in enumerate(lengths, 1)},
            events=(Event("step", f"Islands {shown}{more}"), *events),
            picture=populations,
            completed=self._generation / self.parameters.generations,
            ending=self._ending(),
        )

    def _ending(self) -> Ending | None:
        """Once every island has stopped, the reason of the one that went on longest."""
        reasons = {island.ending.reason if island.ending else None for island in self._islands}
        if None in reasons:
            return None
        if "generations" in reasons:
            return Ending("generations", f"reached {counted(self._generation, 'generation')}")
        if "stalled" in reasons:
            return Ending("stalled", "the islands stopped improving")
        return Ending("identical", "each island's tours are identical")
