"""From sections of the report to trials, and from their results to figures side by side."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from gentsp_tui.experiments.report.tables import SECTIONS, SLOW, Case
from gentsp_tui.experiments.running.trial import Figures, Trial
from gentsp_tui.formats.bundled import BUNDLED, bundled_path
from gentsp_tui.formats.problems.reading import read_problem
from gentsp_tui.formats.text.tabulating import Table
from gentsp_tui.model.errors import unknown
from gentsp_tui.runs.plan import choose_parameters


class Reproduction:
    """The trials for some sections of the report. A run that several figures need is made once."""

    def __init__(self, names: Sequence[str]) -> None:
        names = [name.lower().removeprefix("table").strip(" -_") for name in names]
        for name in set(names) - set(SECTIONS):
            raise unknown("table", name, SECTIONS)
        self.names = list(dict.fromkeys(names)) or [name for name in SECTIONS if name not in SLOW]
        self.problems = {name: read_problem(bundled_path(name)) for name in BUNDLED}
        self._trials: dict[str, Trial] = {}
        for name in self.names:
            for case in SECTIONS[name].cases:
                self._trials_of(case)

    @property
    def trials(self) -> list[Trial]:
        """List the longest trials first, so that no core is left with one at the end."""
        return sorted(self._trials.values(), key=self.weight, reverse=True)

    def weight(self, trial: Trial) -> float:
        """Estimate how long a trial takes, in visits to a city."""
        size, values = self.problems[trial.problem].size, trial.parameters
        if trial.algorithm != "genetic":
            return {
                "random": 400 * (size + 1500),
                "insertion": 500 * size**2,
                "elastic": 40_000 * size,
            }[trial.algorithm]
        searching = 4 * values["mutation_probability"] if values["mutation"] == "2-opt" else 0
        children = values["islands"] * values["population"] * values["generations"]
        return float(children * size * (1 + searching))

    def figures(self, name: str, results: Mapping[Trial, Figures]) -> list[dict[str, Any]]:
        figures = []
        for case in SECTIONS[name].cases:
            own = [results[trial] for trial in self._trials_of(case)]
            for figure in case.figures:
                ours = figure.read(own)
                figures.append(
                    {
                        "problem": case.problem,
                        "figure": figure.name,
                        "report": figure.printed,
                        "ours": ours,
                        "difference_percent": 100 * (ours / figure.printed - 1),
                        "seconds": sum(each.seconds for each in own) / len(own),
                    }
                )
        return figures

    def _trials_of(self, case: Case) -> list[Trial]:
        values = choose_parameters(case.algorithm, case.preset, case.changes).model_dump()
        return [
            self._trials.setdefault(
                json.dumps([case.problem, case.algorithm, values, seed]),
                Trial(case.problem, case.preset, case.algorithm, parameters=values, seed=seed),
            )
            for seed in range(case.seeds)
        ]


def figures_table(figures: Sequence[Mapping[str, Any]]) -> Table:
    rows = [
        [
            each["problem"],
            each["figure"],
            f"{each['report']:,}",
            f"{each['ours']:,.0f}",
            "" if "moves" in each["figure"] else f"{each['difference_percent']:+.1f}%",
            f"{each['seconds']:.2f} s",
        ]
        for each in figures
    ]
    return Table(["Problem", "Figure", "Report", "Ours", "Difference", "One run"], rows)
