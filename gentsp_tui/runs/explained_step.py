"""A run's last step, opened up: its stages in the user's cities and lengths."""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import (
    to_problem_cities,
    to_problem_city,
    to_problem_edges,
)
from gentsp_tui.model.solutions.tour import edge_keys, edges_from_keys
from gentsp_tui.runs.caption_writer import CaptionWriter, Written
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.run import Run
from gentsp_tui.solvers.explaining.captions import say
from gentsp_tui.solvers.explaining.stages import Explanation, Role, Stage

_OPENING = say("The route is a path, so it needs no leg between its two ends; this {outcome}.")


class Figures(NamedTuple):
    title: str
    edges: int | None
    """The stage exchanges or points out this many edges."""
    length: float | None
    gain: float | None
    barred: int
    """This many of the edges in its length are forbidden, or have no road."""


def explain(run: Run, snapshot: Snapshot, island: int, rank: int) -> "ExplainedStep | None":
    """Open the last step, if there is anything to show. That can take as long as the step did."""
    if snapshot.progress.explain is not None:
        return ExplainedStep(run.plan.problem, snapshot.progress.explain(island, rank))
    if len(snapshot.timeline) < 2:
        return None
    before, after = snapshot.timeline[-2:]
    stages = after.candidate.encoding.stages_between(before.candidate, after.candidate)
    title = f"{run.plan.solver.step_name.capitalize()} {after.step:,}"
    if after.step != snapshot.steps:
        title += ", the last to gain"
    return ExplainedStep(run.plan.problem, Explanation(title, stages)) if stages else None


class ExplainedStep:
    def __init__(self, problem: Problem, explanation: Explanation) -> None:
        self.title, self.rank, self._problem = explanation.title, explanation.rank, problem
        self.time_unit = problem.time_unit
        self._writer, self._in_nodes = (
            CaptionWriter(problem, explanation.of_cities),
            explanation.stages,
        )
        self.stages = [
            self._named(stage if explanation.of_cities else self._in_cities(stage))
            for stage in explanation.stages
        ]
        self.figures: list[Figures] = []
        present = np.zeros(2)
        for stage in self.stages:
            totals = {role: self._total(edges) for role, edges in stage.edges.items()}
            out = totals.pop(Role.OUT, np.zeros(2))
            is_whole = Role.KEPT in stage.edges
            total = sum(totals.values(), np.zeros(2) if is_whole else present - out)
            present = present if stage.aside else total
            length = None if stage.aside and not is_whole else _length(total)
            gain = _length(out - totals[Role.IN]) if Role.IN in totals else None
            counts = [len(edges) for role, edges in stage.edges.items() if role is not Role.KEPT]
            count = max(counts, default=None) if gain is not None or not is_whole else None
            self.figures.append(Figures(stage.title, count, length, gain, int(total[1])))

    def caption(self, index: int) -> Written:
        stage = self._in_nodes[index]._replace(caption=self.stages[index].caption)
        return self._writer.write(stage, self.figures[index].length, self.figures[index].gain)

    def edges(self, index: int) -> dict[Role, Cities]:
        """Return a stage's edges for drawing. A change comes with the edges that it keeps."""
        own = dict(self.stages[index].edges)
        if Role.KEPT in own or Role.IN not in own:
            return own
        first = max(n for n in range(index) if self._starts_afresh(self.stages[n]))
        keys, signs = [self._keys(edges) for edges in own.values()], [-1] * len(own)
        for stage in self.stages[first:index]:
            for role, edges in () if stage.aside else stage.edges.items():
                keys.append(self._keys(edges))
                signs.append(-1 if role is Role.OUT else 1)
        distinct, which = np.unique(np.concatenate(keys), return_inverse=True)
        kept = distinct[np.bincount(which, np.repeat(signs, list(map(len, keys)))) > 0]
        return {Role.KEPT: edges_from_keys(kept), **own}

    @staticmethod
    def _starts_afresh(stage: Stage) -> bool:
        return Role.KEPT in stage.edges and not stage.aside

    def _keys(self, edges: Cities) -> Integers:
        return edge_keys(edges if self._problem.asymmetric else np.sort(edges, axis=1))

    def _in_cities(self, stage: Stage) -> Stage:
        problem = self._problem
        edges = {role: to_problem_edges(problem, each) for role, each in stage.edges.items()}
        marked = None if stage.marked is None else to_problem_cities(problem, stage.marked)
        if stage.node is None:
            return stage._replace(edges=edges, marked=marked)
        if (city := to_problem_city(problem, stage.node)) is None:
            return Stage("Open the loop", edges, _OPENING, stage.aside)
        return stage._replace(edges=edges, marked=marked, node=city)

    def _named(self, stage: Stage) -> Stage:
        if stage.node is None:
            return stage
        return stage._replace(title=f"{stage.title} {self._problem.label(stage.node)}")

    def _total(self, edges: Cities) -> Reals:
        """Return the sum of the finite lengths, and the number of the others."""
        lengths = self._problem.travel.between(*edges.T) if len(edges) else np.empty(0)
        finite = np.isfinite(lengths)
        return np.array([math.fsum(lengths[finite].tolist()), (~finite).sum()])


def _length(total: Reals) -> float:
    return math.copysign(math.inf, total[1]) if total[1] else float(total[0])
