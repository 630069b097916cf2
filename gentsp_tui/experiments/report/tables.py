"""The experiments of the report (Buist, 2006, section 4), each figure with the way to rerun it."""

import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from gentsp_tui.experiments.running.trial import Figures
from gentsp_tui.formats.bundled import BUNDLED

Reading: TypeAlias = Callable[[Sequence[Figures]], float]


class Figure(NamedTuple):
    name: str
    printed: float
    """The value that the report prints."""
    read: Reading
    """A function that gives our value from the results, which are in the order of their seeds."""


class Case(NamedTuple):
    """Runs that differ only in their seed."""

    problem: str
    algorithm: str
    preset: str
    figures: Sequence[Figure]
    changes: Mapping[str, Any] = {}
    seeds: int = 1


class Section(NamedTuple):
    title: str
    cases: Sequence[Case]


def _best(results: Sequence[Figures]) -> float:
    return min(result.length for result in results)


def _worst(results: Sequence[Figures]) -> float:
    return max(result.length for result in results)


def _mean(results: Sequence[Figures]) -> float:
    return statistics.fmean(result.length for result in results)


def _detail(name: str) -> Reading:
    return lambda results: results[0].details[name]


def _figures(names: str, printed: Sequence[float], *readings: Reading) -> list[Figure]:
    rows = zip(names.split(", "), printed, readings, strict=True)
    return [Figure(name, value, read) for name, value, read in rows]


def _elastic(*rows: Sequence[float]) -> Iterator[Case]:
    for problem, row in zip(BUNDLED, rows, strict=True):
        readings = _detail("ring_tour_length"), _best, _detail("two_opt_moves")
        figures = _figures("ring, after 2-opt, 2-opt moves", row, *readings)
        yield Case(problem, "elastic", "report", figures, changes={"two_opt": "best"})


def _sampled(algorithm: str, *rows: Sequence[float]) -> Iterator[Case]:
    for problem, row in zip(BUNDLED, rows, strict=True):
        readings = _best, _detail("worst_length"), _detail("mean_length")
        yield Case(problem, algorithm, "report", _figures("best, worst, mean", row, *readings))


def _genetic(presets: Sequence[str], *rows: Sequence[float]) -> Iterator[Case]:
    for problem, preset, row in zip(BUNDLED, presets, rows, strict=True):
        figures = _figures("best, worst, mean", row, _best, _worst, _mean)
        yield Case(problem, "genetic", preset, figures, seeds=5)


def _study(title: str, base: Mapping[str, Any], *rows: tuple[str, dict[str, Any], int]) -> Section:
    """Make a section that sets our mean of five seeds beside the report's one run of seed 0."""
    cases = [
        Case(
            problem="tsp100",
            algorithm="genetic",
            preset="report-large",
            figures=[Figure(name, printed, _mean)],
            changes={**base, **changes},
            seeds=5,
        )
        for name, changes, printed in rows
    ]
    return Section(f"Section 4.3: {title} (the report's seed 0, and our mean of five)", cases)


_PLAIN = {"random_probability": 1.0, "mutation_probability": 0.0}
_SIX = {"islands": 6, "population": 100}

SECTIONS = {
    "3": Section(
        "Table 3: the elastic network",
        list(
            _elastic(
                (285, 279, 2),
                (454, 453, 1),
                (585, 583, 2),
                (22_556, 22_418, 2),
                (61_160, 58_248, 31),
            )
        ),
    ),
    "5": Section(
        "Table 5: 10,000 random permutations",
        list(
            _sampled(
                "random",
                (501, 1_043, 801),
                (1_268, 1_951, 1_652),
                (2_103, 2_901, 2_522),
                (136_361, 191_062, 163_099),
                (716_192, 827_875, 772_674),
            )
        ),
    ),
    "6": Section(
        "Table 6: 10,000 stochastic insertions",
        list(
            _sampled(
                "insertion",
                (278, 333, 290),
                (429, 508, 458),
                (550, 638, 587),
                (21_501, 25_430, 23_145),
                (54_951, 61_014, 58_142),
            )
        ),
    ),
    "9": Section(
        "Table 9: the genetic algorithm, five seeds",
        list(
            _genetic(
                ["report"] * 3 + ["report-large"] * 2,
                (278, 278, 278),
                (427, 432, 429),
                (552, 559, 555),
                (21_540, 21_715, 21_628),
                (55_030, 55_863, 55_592),
            )
        ),
    ),
    "12": Section(
        "Table 12: random starts and random swaps, five seeds",
        list(
            _genetic(
                ["report-pure"] * 5,
                (279, 296, 286),
                (722, 754, 733),
                (1_349, 1_426, 1_388),
                (95_152, 97_888, 96_207),
                (579_787, 589_317, 584_057),
            )
        ),
    ),
    "local-search": _study(
        "local search",
        {},
        ("2-opt on half the children", {}, 21_715),
        ("2-opt on all", {"mutation_probability": 1.0}, 21_715),
        ("no 2-opt", {"mutation_probability": 0.0}, 21_866),
    ),
    "initial-population": _study(
        "the first population",
        {},
        ("all by insertion", {"random_probability": 0.0}, 21_576),
        ("all random", {"random_probability": 1.0}, 55_406),
        ("all random, no 2-opt", _PLAIN, 113_649),
        ("all random, 2-opt (second mention)", {"random_probability": 1.0}, 51_970),
    ),
    "selection": _study(
        "selection pressure",
        _PLAIN,
        ("ranks 0.5 to 1.5", {}, 113_649),
        ("ranks 0.2 to 1.8", {"rank_min": 0.2, "rank_max": 1.8}, 107_744),
    ),
    "migration": _study(
        "migration",
        _PLAIN,
        ("never", {"migration_probability": 0.0}, 119_791),
        ("every generation", {"migration_probability": 1.0}, 90_080),
    ),
    "islands": _study(
        "six islands of 100",
        _PLAIN | _SIX,
        ("no migration", {"migration_probability": 0.0}, 120_238),
        ("migration every generation", {"migration_probability": 1.0}, 88_865),
    ),
    "swaps": _study(
        "random swaps",
        _PLAIN | {"mutation": "swap"},
        ("probability 0.1", {"mutation_probability": 0.1}, 119_499),
        ("probability 0", {}, 106_748),
    ),
}
SLOW = ("12",)
