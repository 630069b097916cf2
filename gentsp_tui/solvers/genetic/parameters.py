"""The parameters of the genetic algorithm: Tables 8 and 11."""

from typing import Literal, Self, TypeAlias

from pydantic import model_validator

from gentsp_tui.solvers.parameters import Code, Parameters, parameter

Topology: TypeAlias = Literal["complete", "ring", "star"]


class GeneticParameters(Parameters):
    islands: int = parameter(
        2,
        "Islands",
        "Separate populations, which evolve side by side on their own threads.",
        symbol="M",
        live=False,
        ge=1,
        le=256,
    )
    population: int = parameter(
        300, "Population", "Tours on each island.", symbol="N", ge=2, le=10**7
    )
    random_probability: float = parameter(
        0.4,
        "Random start",
        "Chance that a first tour is a random permutation, and not built by the heuristic.",
        symbol="p",
        live=False,
        ge=0,
        le=1,
    )
    start_heuristic: Literal["insertion", "farthest", "geni", "grasp"] = parameter(
        "insertion",
        "Start heuristic",
        "What builds the other first tours. The report uses stochastic insertion.",
        live=False,
    )
    copy_probability: float = parameter(
        0.1,
        "Copy prob.",
        "Chance that a child is a copy of one parent, and not a cross of two.",
        symbol="q",
        ge=0,
        le=1,
    )
    crossover: Literal["erx", "ox", "pmx", "cx"] | Code = parameter(
        "erx",
        "Crossover",
        "erx, the report's, keeps edges. ox keeps a stretch and an order; pmx and cx keep places.",
    )
    mutation: Literal["2-opt", "swap", "or-opt", "lk"] | Code = parameter(
        "2-opt",
        "Mutation",
        "2-opt uncrosses; swap exchanges two cities; or-opt moves short runs; lk goes deeper.",
    )
    mutation_probability: float = parameter(
        0.5,
        "Mutation prob.",
        "Chance that a child mutates; for swaps, the chance of each further swap.",
        ge=0,
        le=1,
    )
    improvement: Literal["first", "best"] = parameter(
        "best", "Improvement", "Whether 2-opt takes the first move that gains, or the best one."
    )
    max_moves: int = parameter(
        0,
        "Most moves",
        "The most moves in one mutation, except by lk; 0 for no limit (n swaps).",
        ge=0,
        le=10**9,
    )
    migration_probability: float = parameter(
        0.2,
        "Migration prob.",
        "Chance, each generation, that an island replaces its worst tours by another's best.",
        ge=0,
        le=1,
    )
    topology: Topology = parameter(
        "complete",
        "Topology",
        "Where migrants come from: any island, the one before in a ring, or island 1 and to it.",
    )
    selection: Literal["rank", "tournament", "roulette"] | Code = parameter(
        "rank",
        "Selection",
        "A parent's chance: by its rank, as the best of a few, or in proportion to 1 / length.",
    )
    tournament: int = parameter(
        2, "Tournament", "How many tours a parent is the best of, by tournament.", ge=1, le=1000
    )
    rank_min: float = parameter(
        0.5,
        "Worst rank",
        "Weight of the longest tour as a parent. The lower, the harsher the selection.",
        symbol="MIN",
        ge=0,
        le=1000,
    )
    rank_max: float = parameter(
        1.5,
        "Best rank",
        "Weight of the shortest tour as a parent. The higher, the harsher the selection.",
        symbol="MAX",
        gt=0,
        le=1000,
    )
    generations: int = parameter(
        150, "Generations", "An island stops after this many generations.", ge=1, le=10**9
    )
    stall_generations: int = parameter(
        100,
        "Stall limit",
        "An island stops after this many generations without a shorter tour.",
        ge=1,
        le=10**9,
    )
    tuning_interval: int = parameter(
        0,
        "Self-tuning",
        "Every so many generations, worse islands copy and vary better ones' parameters. 0: off.",
        ge=0,
        le=10**9,
    )

    @model_validator(mode="after")
    def _check_ranks(self) -> Self:
        if self.rank_min > self.rank_max:
            raise ValueError(
                f"rank_min ({self.rank_min:g}) must not exceed rank_max ({self.rank_max:g})"
            )
        return self


PRESETS = {
    "report": GeneticParameters(),
    "report-large": GeneticParameters(improvement="first", max_moves=50),
    "report-pure": GeneticParameters(
        population=1500,
        random_probability=1.0,
        mutation="swap",
        mutation_probability=0.1,
        max_moves=50,
        rank_min=0.2,
        rank_max=1.8,
        generations=1500,
        stall_generations=1000,
    ),
}
