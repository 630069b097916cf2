"""The tabs, named by their paths so that the first shows before the rest are imported."""

from typing import NamedTuple


class TabEntry(NamedTuple):
    title: str
    short_title: str
    path: str


TABS = {
    "problem": TabEntry("Problem", "Problem", "problem:ProblemPane"),
    "elastic": TabEntry("Elastic network", "Elastic", "solving.tabs:ElasticPane"),
    "genetic": TabEntry("Genetic algorithm", "Genetic", "solving.tabs:GeneticPane"),
    "seed": TabEntry("Random seed", "Seed", "seed:SeedPane"),
    "solve": TabEntry("Solve", "Solve", "solving.tabs:SolvePane"),
    "runs": TabEntry("Runs", "Runs", "runs:RunsPane"),
    "compare": TabEntry("Compare", "Compare", "compare.pane:ComparePane"),
}
"""Each key is the id of the tab's pane."""


def tab_of(algorithm: str) -> str:
    """The report's two solvers have their own tabs."""
    return algorithm if algorithm in ("elastic", "genetic") else "solve"
