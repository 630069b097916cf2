"""A study's tables and the notes on them, for every form in which they are written."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from gentsp_tui.experiments.analysis.statistics import LEVEL, seeds_needed
from gentsp_tui.experiments.analysis.summary import Group, Summary
from gentsp_tui.formats.text.tabulating import Table, write_csv
from gentsp_tui.model.text import (
    counted,
    decimals_for,
    enumerated,
    format_gap,
    format_length,
    format_seconds,
    listed,
)

COLUMNS_EXPLAINED = (
    "Spread is the standard deviation. p is from a Mann-Whitney test against the best mean, with "
    "Holm's correction."
)
_FAIR_ENDS = ("evaluations", "target", "optimal")
_ALIKE = 1.05
"""Counts of evaluations within this ratio pass for equal."""


class Section(NamedTuple):
    title: str
    table: Table
    """Its first column names the configurations."""
    notes: list[str]


def problem_section(summary: Summary, problem: str) -> Section:
    unit, rows = summary.outline.problems[problem].unit, []
    header = ["Best", "Mean", "Worst", "Spread", "Gap", "Time", "At optimum", "p", "Failed"]
    for name in summary.outline.configurations:
        group, failed = summary.groups.get((problem, name)), len(summary.failed[problem, name])
        if group or failed:
            rows.append([name, *(_cells(group, unit) if group else ["-"] * 8), f"{failed:,}"])
    width = len(header) + any(row[-1] != "0" for row in rows)
    return Section(
        problem, Table(["Configuration", *header][:width], [row[:width] for row in rows]), []
    )


def ranking_section(summary: Summary) -> Section:
    rows = [
        [
            each.configuration,
            f"{each.mean_rank:.2f}",
            format_gap(each.gap_percent) or "-",
            f"{each.failed:,}",
            _format_p(summary.p_against_the_first(each)),
        ]
        for each in summary.ranking
    ]
    header = ["Configuration", "Mean rank", "Gap", "Failed", "p"][
        : 4 if summary.friedman_p is None else 5
    ]
    title = f"Ranking over {counted(len(summary.ranked_problems), 'problem')}"
    return Section(
        title, Table(header, [row[: len(header)] for row in rows]), list(_ranking_notes(summary))
    )


def sections(summary: Summary) -> list[Section]:
    """Give the tables that have rows, the ranking first."""
    problems = [problem_section(summary, problem) for problem in summary.outline.problems]
    every = [ranking_section(summary), *problems, Section("Failures", _failures(summary), [])]
    return [each for each in every if each.table.rows]


def failure_lines(summary: Summary) -> list[str]:
    return [f"{name} on {problems}: {why}" for name, problems, why in _failures(summary).rows]


def caveats(summary: Summary) -> list[str]:
    """Say what a reader has to know before they trust the figures."""
    notes, done, runs = list(summary.results.notes), len(summary.results.runs), summary.outline.runs
    if done < runs:
        notes.append(f"The study is unfinished: it has {done:,} of its {runs:,} runs.")
    if prizes := [name for name, facts in summary.outline.problems.items() if facts.maximised]:
        notes.append(f"On {enumerated(prizes)} the figures are prizes, so more is better.")
    notes += _unequal_work(summary)
    for _, own in groupby(summary.groups.values(), lambda group: group.problem):
        counts = [group.runs for group in own]
        if len(counts) > 1 and max(counts) < (needed := seeds_needed(len(counts))):
            notes.append(
                f"With {counted(max(counts), 'seed')}, too few for a test, no exact p on a "
                f"problem can fall below {LEVEL}. That takes {needed} seeds or more."
            )
            break
    return notes


def as_csv(summary: Summary) -> str:
    """Give one row for each configuration, the best first, as a sheet of marks has."""
    problems, ranks = list(summary.outline.problems), {r.configuration: r for r in summary.ranking}
    errors = {name: why for name, _, why in reversed(_failures(summary).rows)}
    header = ["configuration", "mean_rank", "gap_percent", "failed", "error"]
    header += [f"{problem} {figure}" for problem in problems for figure in ("mean", "spread")]
    rows = []
    for name in ranks or summary.outline.configurations:
        failed = summary.failures_of(name)
        row = [name, *(ranks[name][1:3] if ranks else (None, None)), failed, errors.get(name)]
        for group in (summary.groups.get((problem, name)) for problem in problems):
            row += [group.mean, group.spread] if group else [None, None]
        rows.append(row)
    return write_csv(header, rows)


def _unequal_work(summary: Summary) -> Iterator[str]:
    runs = [run for own in summary.finished.values() for run in own]
    idle = [run for run in runs if run.stop_reason == "time_limit" and not run.steps]
    if names := list(dict.fromkeys(run.configuration for run in idle)):
        yield (
            f"The time limit ended {counted(len(idle), 'run')} of {enumerated(names)} before the "
            "first step, so only the starting tours count there."
        )
    if summary.outline.budget != "evaluations":
        return
    if early := Counter(run.stop_reason for run in runs if run.stop_reason not in _FAIR_ENDS):
        yield (
            f"The evaluations are not all equal: {counted(early.total(), 'run')} ended before "
            f"the limit, with the stop_reason {listed([*early], 'or')}."
        )
    for problem in summary.outline.problems if "evaluations" not in summary.outline.varied else ():
        groups = (summary.finished[problem, name] for name in summary.outline.configurations)
        full = (run for own in groups for run in own if run.stop_reason == "evaluations")
        if (made := [run.evaluations or 0 for run in full]) and max(made) > _ALIKE * min(made):
            yield (
                f"A run finishes the step in which it reaches its limit, so on {problem} the "
                f"evaluations range from {min(made):,} to {max(made):,}."
            )
            return


def _ranking_notes(summary: Summary) -> Iterator[str]:
    problems, ranked = summary.outline.problems, summary.ranked_problems
    if waiting := [name for name in problems if name not in ranked]:
        yield f"It leaves out {enumerated(waiting)}, where some configuration has no run yet."
    if unknown := [name for name in ranked if problems[name].optimum is None]:
        yield f"On {enumerated(unknown)}, with no known optimum, the gap is to the best run here."
    if any(each.failed for each in summary.ranking):
        yield "A failed run puts its configuration last on that problem, and is not in its gap."
    if summary.friedman_p is None or (difference := summary.critical_difference) is None:
        return
    verdict = "differ" if summary.friedman_p < LEVEL else "are not shown to differ"
    yield (
        f"By Friedman's test the configurations {verdict} (p {_format_p(summary.friedman_p)}). "
        f"The column p is Nemenyi's test against the first; any two mean ranks differ at {LEVEL} "
        f"if they are over {difference:.2f} apart."
    )
    if difference >= len(summary.ranking) - 1:
        yield f"{len(ranked)} problems are too few for any pair to differ."


def _failures(summary: Summary) -> Table:
    """Give each way in which a configuration failed once, with the problems where it did."""
    found: dict[tuple[str, str], list[str]] = {}
    for name in summary.outline.configurations:
        for problem in summary.outline.problems:
            if runs := summary.failed[problem, name]:
                found.setdefault((name, min(runs, key=lambda run: run.seed).error), []).append(
                    problem
                )
    rows = [[name, enumerated(problems), why] for (name, why), problems in found.items()]
    return Table(["Configuration", "Problems", "Error"], rows)


def _cells(group: Group, unit: str) -> list[str]:
    if unit:
        mean, spread = format_length(group.mean, unit), format_length(group.spread, unit, figures=2)
    else:
        decimals = max(decimals_for(group.best), decimals_for(group.worst), 1)
        mean = f"{group.mean:,.{decimals}f}"
        spread = f"{group.spread:,.1f}" if abs(group.mean) >= 100 else f"{group.spread:.3g}"
    return [
        format_length(group.best, unit),
        mean,
        format_length(group.worst, unit),
        spread,
        format_gap(group.gap_percent) or "-",
        format_seconds(group.seconds, 2),
        f"{'-' if group.optimum_hits is None else group.optimum_hits}/{group.runs}",
        _format_p(group.p_value),
    ]


def _format_p(p: float | None) -> str:
    return "-" if p is None else f"{p:.3f}".replace("0.000", "<0.001")
