"""The five figures of a study. Each raises `InputError` if the study lacks what it needs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from gentsp_tui.experiments.analysis.summary import Summary
from gentsp_tui.experiments.results.records import HISTORY_COLUMNS, Record
from gentsp_tui.experiments.studies.study import gap_in
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.plot import Box, Plot, Rule, Scale, Series
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError, unknown
from gentsp_tui.model.text import abridged, counted, joined_by_dots, printable
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.solvers.plugins.code import short_name

AGAINST = {"time": "seconds", "steps": "step", "evaluations": "evaluations"}
"""A history can be drawn against these, each of which is one of its columns."""
_TITLES = {"time": "Seconds", "steps": "Steps", "evaluations": "Evaluations"}
_POINTS, _MOST_LINES, _MOST_ROWS, _LONGEST_NAME = 240, 8, 60, 60
_ROUND_GAPS = (0, 0.1, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000)
_GAP = "Gap, %"


class Figure(NamedTuple):
    title: str
    plot: Plot


class Choices(NamedTuple):
    against: str | None = None
    """This goes along the x axis: one of `AGAINST`, or a parameter for a sweep."""
    target: str | None = None


def checked(choices: Choices, summary: Summary) -> Choices:
    if choices.target is not None:
        gap_in(choices.target)
    if choices.against not in (None, *(known := [*AGAINST, *summary.outline.varied])):
        raise unknown("axis", str(choices.against), known)
    return choices


def convergence(summary: Summary, choices: Choices) -> Figure:
    """A run that has ended keeps its best. A line begins where all of its runs have a tour."""
    against, histories, notes = _histories(summary, choices)
    x, scale = _grid(histories, against)
    series = []
    for place, (name, runs) in enumerate(histories.items()):
        first = max(run[0, 0] for run in runs)
        own = np.r_[first, x[x > first], x[-1]] if scale == "linear" or first else x
        gaps = np.array([run[np.searchsorted(run[:, 0], own, "right") - 1, 1] for run in runs])
        low, median, high = np.percentile(gaps, [25, 50, 75], axis=0)
        series.append(_line(place, name, own, median, np.column_stack([low, high])))
    y_scale = _gap_scale(each.y for each in series)
    plot = Plot(
        series,
        x_title=_TITLES[against],
        y_title=_GAP,
        x_scale=scale,
        y_scale=y_scale,
        whole_x=against != "time",
    )
    return Figure(joined_by_dots(f"Median gap {_where(summary)}, with quartiles", *notes), plot)


def targets(summary: Summary, choices: Choices) -> Figure:
    """A failed run counts as one that never reaches the target."""
    against, histories, notes = _histories(
        summary, choices._replace(against=choices.against or "time")
    )
    x, scale = _grid(histories, against)
    wanted, words = _targets(summary, choices.target, histories)
    series = []
    for place, name in enumerate(histories):
        moments, count = [], sum(len(summary.failed[problem, name]) for problem in wanted)
        for problem, run in _runs(summary, name):
            if len(run.history):
                history, count = _history(summary, run, against), count + 1
                moments += history[history[:, 1] <= wanted[problem] + 1e-9, 0][:1].tolist()
        shares = 100 * np.searchsorted(np.sort(moments), x, "right") / count
        series.append(_line(place, name, x, shares))
    levels = [Rule("all the runs", 100, Ink.FAINT)]
    plot = Plot(
        series,
        levels,
        x_title=_TITLES[against],
        y_title="Runs, %",
        x_scale=scale,
        whole_x=against != "time",
    )
    return Figure(joined_by_dots(f"Runs that have reached {words} {_where(summary)}", *notes), plot)


def spread(summary: Summary, _: Choices) -> Figure:
    """The whiskers are Tukey's: to the last run within one and a half boxes of the box."""
    names, notes = _best_few(summary, _MOST_ROWS)
    boxes = []
    for name in names:
        gaps = _gaps(summary, name)
        first, median, third = np.percentile(gaps, [25, 50, 75]).tolist()
        near = (gaps >= first - 1.5 * (third - first)) & (gaps <= third + 1.5 * (third - first))
        ends, far = (gaps[near].min(), median, gaps[near].max()), np.unique(gaps[~near]).tolist()
        boxes.append(Box(_label(summary, name), *ends, quartiles=(first, third), outliers=far))
    scale = _gap_scale(np.array([each.middle, each.high]) for each in boxes)
    plot = Plot([], boxes=boxes, x_title=_GAP, x_scale=scale, x_from_zero=False, whole_x=False)
    return Figure(joined_by_dots(f"Gaps of the runs {_where(summary)}", *notes), plot)


def ranks(summary: Summary, _: Choices) -> Figure:
    """A bar reaches half a critical difference each way, so two that do not overlap differ."""
    if not summary.ranking:
        raise InputError("there are no ranks until every configuration has had a run on a problem")
    half, first = (summary.critical_difference or 0.0) / 2, summary.ranking[0].mean_rank
    boxes = [
        Box(
            _label(summary, name),
            max(rank - half, 1.0),
            rank,
            min(rank + half, len(summary.ranking)),
            Ink.MUTED if half and rank - first > 2 * half else Ink.SERIES_1,
        )
        for name, rank, *_ in summary.ranking[:_MOST_ROWS]
    ]
    title = joined_by_dots(
        f"Mean ranks over {counted(len(summary.ranked_problems), 'problem')}",
        f"critical difference {2 * half:.2f}: two bars that do not overlap differ" if half else "",
        _first_of(len(boxes), len(summary.ranking)),
    )
    return Figure(
        title, Plot([], boxes=boxes, x_title="Mean rank", x_from_zero=False, whole_x=False)
    )


def sweep(summary: Summary, choices: Choices) -> Figure:
    """Configurations that differ only in the parameter share a line."""
    name, solvers = _swept(summary, choices.against), summary.outline.configurations
    lines: dict[str, list[str]] = {}
    for each in _best_few(summary, len(solvers))[0]:
        if name in (varied := solvers[each].varied):
            others = sorted((key, value) for key, value in varied.items() if key != name)
            lines.setdefault(repr([solvers[each].algorithm, others]), []).append(each)
    values = [each.varied[name] for each in solvers.values() if name in each.varied]
    numeric = all(type(value) in (int, float) for value in values)
    names = [] if numeric else list(dict.fromkeys(map(format_value, values)))
    series = []
    for place, members in enumerate(list(lines.values())[:_MOST_LINES]):
        own = [solvers[each].varied[name] for each in members]
        x = np.array(own if numeric else [names.index(format_value(value)) for value in own], float)
        order = np.argsort(x, kind="stable")
        gaps = [_gaps(summary, members[index]) for index in order]
        band = np.array([np.percentile(each, [25, 75]) for each in gaps])
        word = f" {name}={format_value(own[0]) or 'none'}"
        label = (
            short_name(solvers[members[0]].algorithm)
            if members[1:] and word not in members[0]
            else members[0]
        )
        series.append(
            _line(
                place,
                label.replace(word, "", 1),
                x[order],
                np.array(list(map(np.median, gaps))),
                band,
            )
        )
    if not series:
        raise InputError(f"no run with a value of {name} has finished yet")
    wide = numeric and min(values) > 0 and max(values) >= 20 * min(values)
    plot = Plot(
        series,
        x_title=name,
        y_title=_GAP,
        x_scale="logarithmic" if wide else "linear",
        y_scale=_gap_scale(each.y for each in series),
        x_from_zero=False,
        x_names=abridged([printable(short_name(each)) or "none" for each in names], 24),
        whole_x=all(type(value) is int for value in values),
    )
    title = f"Median gap by {name} {_where(summary)}, with quartiles"
    return Figure(joined_by_dots(title, _first_of(len(series), len(lines))), plot)


FIGURES: dict[str, Callable[[Summary, Choices], Figure]] = {
    each.__name__: each for each in (convergence, sweep, spread, targets, ranks)
}


def _swept(summary: Summary, wanted: str | None) -> str:
    """By default take the parameter that has the most values for one solver."""
    counts: dict[tuple[str, str], set[str]] = {}
    for each in summary.outline.configurations.values():
        for name, value in each.varied.items():
            counts.setdefault((name, each.algorithm), set()).add(format_value(value))
    if not counts:
        raise InputError("no parameter varies in this study: give one a list of values")
    if wanted is not None and wanted not in summary.outline.varied:
        raise unknown("parameter that varies", wanted, summary.outline.varied)
    return wanted or max(counts, key=lambda key: len(counts[key]))[0]


def _histories(summary: Summary, choices: Choices) -> tuple[str, dict[str, list[Reals]], list[str]]:
    """Give what is along x, each line's runs as rows of x and gap, and notes on what is missing."""
    if (against := choices.against or summary.outline.budget) not in AGAINST:
        raise unknown("axis", against, AGAINST)
    names, _ = _best_few(summary, len(summary.outline.configurations))
    found = {name: [run for _, run in _runs(summary, name) if len(run.history)] for name in names}
    if not any(found.values()):
        raise InputError(
            "these runs have no histories, which GenTSP 0.3.0 and earlier did not keep"
        )
    column = HISTORY_COLUMNS.index(AGAINST[against])
    able = [
        name for name, runs in found.items() if runs and not np.isnan(runs[0].history[0, column])
    ]
    if not able:
        raise InputError("none of these solvers counts evaluations: draw it against time or steps")
    without = sum(len(list(_runs(summary, name))) - len(found[name]) for name in names)
    notes = [_first_of(min(len(able), _MOST_LINES), len(able))]
    if unable := len(summary.outline.configurations) - len(able):
        notes.append(f"{counted(unable, 'configuration')} with nothing to draw left out")
    notes += [f"{counted(without, 'run')} without a history left out"] if without else []
    shown = sorted(able[:_MOST_LINES], key=list(summary.outline.configurations).index)
    return against, {n: [_history(summary, run, against) for run in found[n]] for n in shown}, notes


def _history(summary: Summary, run: Record, against: str) -> Reals:
    """The last row repeats the best, at the end of the run."""
    x = run.history[:, HISTORY_COLUMNS.index(AGAINST[against])]
    end = {"time": run.seconds, "steps": run.steps, "evaluations": run.evaluations or 0}[against]
    gaps = summary.gaps(run.problem, run.history[:, -1])
    return np.column_stack([np.append(x, max(end, x[-1])), np.append(gaps, gaps[-1])])


def _grid(histories: dict[str, list[Reals]], against: str) -> tuple[Reals, Scale]:
    """Time has a logarithmic scale if the first tours come far sooner than the last."""
    runs = [run for own in histories.values() for run in own]
    first, last = min(run[0, 0] for run in runs), max(run[-1, 0] for run in runs)
    if against == "time" and last > 50 * first > 0:
        return np.geomspace(first, last, _POINTS), "logarithmic"
    return np.linspace(0, last, _POINTS), "linear"


def _targets(
    summary: Summary, given: str | None, histories: dict[str, list[Reals]]
) -> tuple[dict[str, float], str]:
    """Give each problem's target as a gap. Without one, take a gap that half of the runs reach."""
    own = {name: summary.outline.problems[name].target for name in summary.references}
    if given is None and None not in own.values():
        return {name: summary.gaps(name, target) for name, target in own.items()}, "their target"
    median = np.median([run[-1, 1] for runs in histories.values() for run in runs])
    usual = next((gap for gap in _ROUND_GAPS if gap + 1e-9 >= median), _ROUND_GAPS[-1])
    gap = usual if given is None else gap_in(given)
    return dict.fromkeys(own, gap), f"a gap of {gap:g}%"


def _best_few(summary: Summary, most: int) -> tuple[list[str], list[str]]:
    """List the configurations that have gaps, the best first, with a note if that is not all."""
    every = [each.configuration for each in summary.ranking] or list(summary.outline.configurations)
    if not (names := [name for name in every if any(_runs(summary, name))][:most]):
        raise InputError("no run has finished with a length that gives a gap")
    return names, [_first_of(len(names), len(every))]


def _runs(summary: Summary, name: str) -> Iterator[tuple[str, Record]]:
    return ((p, run) for p in summary.references for run in summary.finished[p, name])


def _gaps(summary: Summary, name: str) -> Reals:
    return np.concatenate(
        [summary.gaps(p, summary.objectives(p, name)) for p in summary.references]
    )


def _gap_scale(lines: Iterable[Reals]) -> Scale:
    values = np.concatenate(list(lines))
    return "symlog" if values.max() > 10 * max(values.min(), 2) else "linear"


def _line(place: int, name: str, x: Reals, y: Any, band: Reals | None = None) -> Series:
    return Series(abridged([name], _LONGEST_NAME)[0], x, y, Ink.series(place), band=band)


def _label(summary: Summary, name: str) -> str:
    failed = summary.failures_of(name)
    return abridged([printable(name)], _LONGEST_NAME)[0] + (
        f" ({failed:,} failed)" if failed else ""
    )


def _first_of(shown: int, count: int) -> str:
    return f"the best {shown} of {count:,}" if shown < count else ""


def _where(summary: Summary) -> str:
    names: Sequence[str] = list(summary.references)
    where = f"on {names[0]}" if len(names) == 1 else f"over {len(names)} problems"
    unknown_optimum = any(summary.outline.problems[name].optimum is None for name in names)
    return f"{where} (to the best run, where no optimum is known)" if unknown_optimum else where
