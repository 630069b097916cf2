"""A run as the frames of an animation: its rings, its best tours, or the moves of its one tour."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from gentsp_tui.formats.geo.outlines import outlines_within
from gentsp_tui.formats.pictures.drawing import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PALE,
    RED,
    Drawing,
    Line,
    Segments,
)
from gentsp_tui.formats.pictures.maps import map_drawing
from gentsp_tui.formats.tours.svg import route_lines
from gentsp_tui.model.cities.map_layout import layout, own_layout
from gentsp_tui.model.distances.roads import CREDIT
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.variants import toured_cities
from gentsp_tui.runs.explained_step import ExplainedStep, explain
from gentsp_tui.runs.recording.timeline import Moment
from gentsp_tui.runs.run import Run
from gentsp_tui.solvers.elastic.ring import Ring
from gentsp_tui.solvers.explaining.stages import Role

MOST_FRAMES = 60
_MOST_CITIES_DRAWN = 3_000_000
"""In all the frames together, so that a large problem has fewer."""
_MOST_MOVES = 3000
_COLOURS = {Role.IN: GREEN, Role.OUT: RED}


def frames_of(run: Run) -> Iterator[Drawing]:
    """Evenly thinned. The last is the best tour."""
    snapshot, problem = run.snapshot(), run.plan.problem
    moments, best = snapshot.timeline, snapshot.best
    if best is None or (not moments and snapshot.steps):
        how = f"gentsp replay {run.stored_id} -o run.gif" if run.stored_id else "a new run"
        raise InputError(f"a run's earlier tours are not stored: for an animation, use {how}")
    most = min(max(_MOST_CITIES_DRAWN // problem.size, 2), MOST_FRAMES) - 1
    in_one_step = run.plan.solver.shows_moves and snapshot.steps == 1
    step = explain(run, snapshot, 0, -1) if in_one_step and problem.size <= _MOST_MOVES else None
    if step is not None:
        yield from (_move(run, step, index) for index in _thinned(len(step.stages), most))
    else:
        yield from (_moment(run, moments[index]) for index in _thinned(len(moments), most))
    yield _moment(run, Moment(snapshot.steps, best))


def _thinned(count: int, most: int) -> list[int]:
    return [round(index) for index in np.linspace(0, count - 1, min(count, most)).tolist()]


def _moment(run: Run, moment: Moment) -> Drawing:
    problem, ring = run.plan.problem, moment.picture
    cities = (own_layout if run.plan.solver.keeps_pictures else layout)(problem).points
    layers = route_lines(problem, moment.solution, cities)
    if isinstance(ring, Ring):
        toured_points = cities[toured_cities(problem)]
        layers = [
            layers[0]._replace(colour=PALE),
            Line(ring.fitted_to(toured_points), ORANGE, closed=True),
        ]
    length = problem.routing.shown_score(moment.evaluation.score)
    title = _title(run, f"{run.plan.solver.step_name} {moment.step:,} · {length}")
    return map_drawing(
        title,
        cities,
        layers,
        key=[(CREDIT, GREY)] * bool(problem.roads),
        outlines=partial(outlines_within, problem),
    )


def _move(run: Run, step: ExplainedStep, index: int) -> Drawing:
    cities = layout(run.plan.problem).points
    layers = [
        Segments(cities[edges], _COLOURS.get(role, BLUE), dashed=role is Role.OUT)
        for role, edges in step.edges(index).items()
    ]
    return map_drawing(_title(run, step.stages[index].title.strip()), cities, layers)


def _title(run: Run, moment: str) -> str:
    return f"{run.plan.solver.title} · {run.plan.problem.name} · {moment}"
