"""What a study found: figures for each problem and configuration, and a ranking over all."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from gentsp_tui.experiments.analysis import statistics
from gentsp_tui.experiments.results.records import ProblemFacts, Record, Results
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.problem import percent_above
from gentsp_tui.model.text import whole_if_possible

_FIGURES = 12
"""Means that agree to so many figures differ only by the order of their sums, and tie."""


@dataclass(frozen=True)
class Group:
    """The runs of one configuration on one problem, without those that failed."""

    problem: str
    configuration: str
    runs: int
    best: float
    mean: float
    worst: float
    spread: float
    """The standard deviation."""
    gap_percent: float | None
    seconds: float
    """The gap and the seconds are means over the runs."""
    optimum_hits: int | None
    p_value: float | None = None
    """The p-value against the problem's best configuration by mean, which itself has None."""


class Rank(NamedTuple):
    """How one configuration did on all the problems."""

    configuration: str
    mean_rank: float
    gap_percent: float | None
    failed: int


class Summary:
    def __init__(self, results: Results) -> None:
        self.results, self.outline = results, results.outline
        self.finished = defaultdict[tuple[str, str], list[Record]](list)
        self.failed = defaultdict[tuple[str, str], list[Record]](list)
        """These two hold the runs of each problem and configuration."""
        for run in results.runs:
            (self.failed if run.objective is None else self.finished)[run[:2]].append(run)

    @cached_property
    def groups(self) -> dict[tuple[str, str], Group]:
        groups = {}
        for problem, facts in self.outline.problems.items():
            pairs = [(problem, name) for name in self.outline.configurations]
            pairs = [pair for pair in pairs if self.finished[pair]]
            samples = [(_sign(facts) * self.objectives(*pair)).tolist() for pair in pairs]
            for pair, p in zip(
                pairs, statistics.against_the_best(samples) if pairs else [], strict=True
            ):
                groups[pair] = replace(_group(facts, self.finished[pair]), p_value=p)
        return groups

    @cached_property
    def references(self) -> dict[str, float]:
        """Gaps are to a problem's optimum, or else to the best that any run found. 0 gives none."""
        references = {}
        for problem, facts in self.outline.problems.items():
            found = [self.objectives(problem, name) for name in self.outline.configurations]
            best = _sign(facts) * (_sign(facts) * np.concatenate(found)).min(initial=math.inf)
            if (reference := best if facts.optimum is None else facts.optimum) and math.isfinite(
                best
            ):
                references[problem] = float(reference)
        return references

    def objectives(self, problem: str, configuration: str) -> Reals:
        return np.array([run.objective for run in self.finished[problem, configuration]], float)

    def gaps(self, problem: str, objectives: Any) -> Any:
        """Give how much worse these are than the problem's reference, in percent."""
        sign = _sign(self.outline.problems[problem])
        return sign * percent_above(objectives, self.references[problem])

    def failures_of(self, configuration: str) -> int:
        return sum(len(self.failed[problem, configuration]) for problem in self.outline.problems)

    @cached_property
    def ranked_problems(self) -> list[str]:
        """A problem counts once every configuration has had a run on it."""
        names = self.outline.configurations
        return [
            problem
            for problem in self.outline.problems
            if all(self.finished[problem, name] or self.failed[problem, name] for name in names)
        ]

    @cached_property
    def ranking(self) -> list[Rank]:
        """List the configurations, the best first. Fewer failures, then the gap, break a tie."""
        if not self.ranked_problems:
            return []
        ranking = [
            Rank(name, float(rank), self._mean_gap(name), self.failures_of(name))
            for name, rank in zip(
                self.outline.configurations, self._ranks.mean(axis=0), strict=True
            )
        ]
        return sorted(
            ranking, key=lambda each: (each.mean_rank, each.failed, each.gap_percent or 0.0)
        )

    @cached_property
    def friedman_p(self) -> float | None:
        return statistics.friedman_p(self._ranks) if self._can_be_tested else None

    @cached_property
    def critical_difference(self) -> float | None:
        return statistics.critical_difference(*self._ranks.T.shape) if self._can_be_tested else None

    def p_against_the_first(self, rank: Rank) -> float | None:
        if not self._can_be_tested or rank is self.ranking[0]:
            return None
        return statistics.nemenyi_p(
            rank.mean_rank - self.ranking[0].mean_rank, *self._ranks.T.shape
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "summary": [vars(each) for each in self.groups.values()],
            "failed": sum(map(len, self.failed.values())),
            "ranking": [each._asdict() for each in self.ranking],
            "friedman_p": self.friedman_p,
            "critical_difference": self.critical_difference,
        }

    @property
    def _can_be_tested(self) -> bool:
        return min(len(self.ranked_problems), len(self.outline.configurations)) > 1

    @cached_property
    def _ranks(self) -> Reals:
        """Rank the mean lengths on each problem. One failed run puts a configuration last."""

        def mean(problem: str, name: str) -> float:
            if self.failed[problem, name]:
                return math.inf
            value = _sign(self.outline.problems[problem]) * fmean(self.objectives(problem, name))
            return float(f"{value:.{_FIGURES}g}")

        names = self.outline.configurations
        means = [[mean(problem, name) for name in names] for problem in self.ranked_problems]
        return statistics.ranks_of(np.array(means))

    def _mean_gap(self, name: str) -> float | None:
        gaps = [
            self.gaps(problem, fmean(self.objectives(problem, name)))
            for problem in self.ranked_problems
            if problem in self.references and self.finished[problem, name]
        ]
        return fmean(gaps) if gaps else None


def _sign(facts: ProblemFacts) -> int:
    return -1 if facts.maximised else 1


def _group(facts: ProblemFacts, runs: Sequence[Record]) -> Group:
    values, optimum = np.array([run.objective for run in runs], float), facts.optimum
    mean = fmean(values)
    best, worst = sorted([float(values.min()), float(values.max())], reverse=facts.maximised)
    hits = (
        None
        if optimum is None
        else _sign(facts) * (values - optimum) <= 1e-9 * min(abs(optimum), 1e8)
    )
    return Group(
        problem=runs[0].problem,
        configuration=runs[0].configuration,
        runs=len(runs),
        best=whole_if_possible(best),
        mean=mean,
        worst=whole_if_possible(worst),
        spread=float(values.std(ddof=1)) if best != worst else 0.0,
        gap_percent=percent_above(mean, optimum) if optimum else None,
        seconds=fmean(run.seconds for run in runs),
        optimum_hits=None if hits is None else int(hits.sum()),
    )
