"""The conclusion's self-tuning: islands as individuals, whose genes are their parameters."""

from dataclasses import replace

from gentsp_tui.kernels.random_numbers.mrg32k3a import below, uniform
from gentsp_tui.solvers.base import Event
from gentsp_tui.solvers.genetic.island import Island
from gentsp_tui.solvers.genetic.parameters import GeneticParameters

_GENES = {"mutation_probability": "mutation", "copy_probability": "copy", "rank_min": "worst rank"}
_LONGEST_STEP = 0.2


def own_parameters(island: Island, common: GeneticParameters) -> GeneticParameters:
    """Genes are differences from the common values, so that a live edit moves every island."""
    if not (common.tuning_interval and island.genes):
        return common
    highest = {"rank_min": common.rank_max}
    values = {
        name: min(max(getattr(common, name) + gene, 0.0), highest.get(name, 1.0))
        for name, gene in island.genes.items()
    }
    return common.model_copy(update=values)


def tune(islands: list[Island], common: GeneticParameters) -> tuple[list[Island], list[Event]]:
    """Each running island of the worse half takes a mutated copy of a better one's genes."""
    ranking = sorted(range(len(islands)), key=lambda index: _standing(islands[index]))
    better = ranking[: len(islands) // 2]
    outcome, events = list(islands), []
    for index in ranking[len(islands) - len(better) :]:
        if islands[index].ending:
            continue
        stream = islands[index].stream.copy()
        source = better[below(stream, len(better))]
        model = own_parameters(islands[source], common)
        genes = {
            name: getattr(model, name)
            - getattr(common, name)
            + _LONGEST_STEP * (2 * uniform(stream) - 1)
            for name in _GENES
        }
        outcome[index] = replace(islands[index], stream=stream, genes=genes)
        own = own_parameters(outcome[index], common)
        values = ", ".join(f"{word} {getattr(own, name):.2f}" for name, word in _GENES.items())
        events.append(Event("note", f"Island {index + 1} learns from {source + 1}: {values}"))
    return outcome, events


def _standing(island: Island) -> tuple[int, float]:
    return int(island.population.costs[0]), float(island.population.costs.mean())
