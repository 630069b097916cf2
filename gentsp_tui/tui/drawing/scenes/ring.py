"""What the map shows of the elastic network: the report's Figure 2."""

from dataclasses import replace

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.cities.map_layout import own_layout
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.variants import toured
from gentsp_tui.solvers.elastic.ring import AnnotatedRing, Ring
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.map import Scene, scene_of

CROWDED = 100
"""With more cities, the links and an unfinished tour would hide the ring: they step back."""


def ring_scene(problem: Problem, ring: Ring, tour: Cities | None, moving: bool) -> Scene:
    """The ring lies on top while it moves, and the tour once the run has ended."""
    problem = toured(problem)
    places = own_layout(problem)
    return Scene(
        places.points,
        problem.label,
        tour,
        ring=ring.fitted_to(places.points),
        nearest=ring.nearest,
        tour_ink=Ink.FAINT if moving and problem.size > CROWDED else Ink.TOUR,
        ring_on_top=moving,
        km_across=places.km_across,
        outlines=scene_of(problem).outlines,
    )


def annotated_scene(
    problem: Problem, picture: AnnotatedRing, city: int | None
) -> tuple[Scene, list[Span]]:
    """With its key."""
    scene = ring_scene(problem, picture.ring, None, moving=False)
    inks = dict(zip(picture.lines, (Ink.GOOD, Ink.LINK, Ink.TOUR), strict=False))
    lines = tuple(
        (picture.ring.fitted_to(scene.points, ends), inks[name])
        for name, ends in picture.lines.items()
    )
    key = [(f"─ {name}", ink) for name, ink in inks.items()]
    return replace(scene, nearest=None, lines=lines, selected=city), key
