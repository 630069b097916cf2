"""What the map shows of the elastic network: the report's Figure 2."""

from gentsp_tui.model.problem import Problem
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.solvers.elastic.network import Ring
from gentsp_tui.tui.drawing.cells import Ink
from gentsp_tui.tui.drawing.map import Scene

CROWDED = 100
"""With more cities, the links and an unfinished tour would hide the ring: they step back."""


def ring_scene(problem: Problem, snapshot: Snapshot, ring: Ring) -> Scene:
    """The ring lies on top while it moves, and the tour once the run has ended."""
    assert problem.points is not None
    moving = snapshot.ending is None
    return Scene(
        problem.points,
        problem.label,
        snapshot.progress.tour if snapshot.steps else None,
        ring=ring.fitted_to(problem.points),
        nearest=ring.nearest,
        tour_ink=Ink.FAINT if moving and problem.size > CROWDED else Ink.TOUR,
        ring_on_top=moving,
    )
