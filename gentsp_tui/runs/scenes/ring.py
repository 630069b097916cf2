"""The scenes of a ring, as in the report's Figure 2. They leave out the cities that are skipped."""

from dataclasses import replace

import numpy as np

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.maps import bare_scene, figures_of
from gentsp_tui.formats.pictures.scene import Layer, Line, Scene, Segments
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.cities.map_layout import own_layout
from gentsp_tui.model.credits import credits_of
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.variants import toured
from gentsp_tui.solvers.elastic.ring import AnnotatedRing, Ring

CROWDED = 100
"""With more cities, the links and an unfinished tour would hide the ring, so they are subdued."""


def ring_scene(problem: Problem, ring: Ring, tour: Cities | None, moving: bool) -> Scene:
    """The ring lies on top while it moves, and the tour once the run has ended."""
    kept = toured(problem)
    scene = replace(bare_scene(kept, own_layout(kept)), credits=credits_of(problem))
    points = ring.fitted_to(scene.points)
    links = Segments(looks.LINKS, np.stack([scene.points, points[ring.nearest]], axis=1))
    lines: list[Layer] = [Line(looks.RING, points, closed=True)]
    if tour is not None:
        look = looks.FAINT_TOUR if moving and kept.size > CROWDED else looks.TOUR
        lines.insert(
            0 if moving else 1, Line(look, scene.points, closed=True, order=tour, stops=tour)
        )
        scene = replace(scene, figures=lambda: figures_of(kept, Solution((tour,))))
    scene = replace(scene, title=f"Ring · {ring.caption}")
    if kept.size > CROWDED:
        scene = replace(scene, hidden={"links"})
    return scene.with_layers(links, *lines)


def annotated_scene(problem: Problem, picture: AnnotatedRing) -> Scene:
    """Show the lines that explain an iteration, in place of the links."""
    scene = ring_scene(problem, picture.ring, None, moving=False)
    lines = [
        Segments(look, picture.ring.fitted_to(scene.points, ends), name)
        for look, (name, ends) in zip(looks.ANNOTATIONS, picture.lines.items(), strict=False)
    ]
    unlinked = (layer for layer in scene.layers if layer.look != looks.LINKS)
    return replace(scene, layers=(*unlinked, *lines))
