"""What an experiment found: figures for each problem and configuration, and a rank test."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from scipy.stats import mannwhitneyu

from gentsp_tui.experiments.results_file import Measure
from gentsp_tui.experiments.running.trial import Trial
from gentsp_tui.formats.text.tabulating import Table
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import decimals_for, format_gap, format_length, format_seconds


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


def summarise(
    measured: Iterable[tuple[Trial, Measure]], problems: Mapping[str, Problem]
) -> list[Group]:
    samples: dict[str, dict[str, list[Measure]]] = {name: defaultdict(list) for name in problems}
    for trial, measure in measured:
        samples[trial.problem][trial.configuration].append(measure)
    summary = []
    for name, sampled in samples.items():
        groups = [_group(problems[name], *sample) for sample in sampled.items()]
        sign = -1 if problems[name].routing.has_prizes else 1
        lengths = [[sign * each.length for each in sample] for sample in sampled.values()]
        p_values = _against_the_best(lengths) if groups else []
        summary += [replace(group, p_value=p) for group, p in zip(groups, p_values, strict=True)]
    return summary


def _group(problem: Problem, configuration: str, sample: Sequence[Measure]) -> Group:
    lengths, optimum = [each.length for each in sample], problem.optimum
    mean = statistics.fmean(lengths)
    best, worst = sorted([min(lengths), max(lengths)], reverse=problem.routing.has_prizes)
    slack = 0.0 if problem.travel.whole else 1e-9 * abs(optimum or 0.0)
    return Group(
        problem=problem.name,
        configuration=configuration,
        runs=len(sample),
        best=best,
        mean=mean,
        worst=worst,
        spread=statistics.stdev(lengths) if len(sample) > 1 else 0.0,
        gap_percent=problem.gap_percent(mean),
        seconds=statistics.fmean(each.seconds for each in sample),
        optimum_hits=None if optimum is None else sum(x <= optimum + slack for x in lengths),
    )


def _against_the_best(samples: Sequence[Sequence[float]]) -> list[float | None]:
    """Test each sample against the best by Mann-Whitney, two-sided, with Holm's correction."""
    best = min(range(len(samples)), key=lambda index: statistics.fmean(samples[index]))
    raw = {
        index: float(mannwhitneyu(sample, samples[best]).pvalue)
        for index, sample in enumerate(samples)
        if index != best
    }
    raw = {index: 1.0 if math.isnan(p) else p for index, p in raw.items()}
    corrected: list[float | None] = [None] * len(samples)
    highest = 0.0
    for rank, index in enumerate(sorted(raw, key=raw.__getitem__)):
        corrected[index] = highest = min(max(highest, (len(raw) - rank) * raw[index]), 1.0)
    return corrected


def summary_table(groups: Sequence[Group], problem: Problem) -> Table:
    """Tabulate the groups of one problem. Each has the number that the chart gives it."""
    instance = problem.routing
    unit = "" if instance.has_prizes else instance.objective_time_unit or problem.unit

    def mean_and_spread(group: Group) -> tuple[str, str]:
        if unit:
            return format_length(group.mean, unit), format_length(group.spread, unit, figures=2)
        decimals = max(decimals_for(group.best), decimals_for(group.worst), 1)
        spread = f"{group.spread:,.1f}" if abs(group.mean) >= 100 else f"{group.spread:.3g}"
        return f"{group.mean:,.{decimals}f}", spread

    header = ["#", "Best", "Mean", "Worst", "Spread", "Gap", "Time", "At optimum", "p"]
    rows = [
        [
            str(number),
            format_length(group.best, unit),
            mean,
            format_length(group.worst, unit),
            spread,
            format_gap(group.gap_percent) or "-",
            format_seconds(group.seconds, 2),
            f"{'-' if group.optimum_hits is None else group.optimum_hits}/{group.runs}",
            "-" if group.p_value is None else f"{group.p_value:.3f}".replace("0.000", "<0.001"),
        ]
        for number, group in enumerate(groups, 1)
        for mean, spread in [mean_and_spread(group)]
    ]
    return Table(header, rows)
