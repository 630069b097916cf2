"""The forms in which a run's outcome can be written, chosen by the file's name."""

import json
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gentsp_tui.formats.files.writing import check_writable, naming_failures, write_file
from gentsp_tui.formats.fleet.vroom_reply import write_reply
from gentsp_tui.formats.geo.writing import write_geojson, write_gpx
from gentsp_tui.formats.pictures.files import write_animation, write_picture
from gentsp_tui.formats.text.tabulating import write_csv
from gentsp_tui.formats.tours.cvrplib import write_sol
from gentsp_tui.formats.tours.itinerary import write_itinerary, write_itinerary_xlsx
from gentsp_tui.formats.tours.svg import solution_picture, write_svg
from gentsp_tui.formats.tsplib.tours import write_tour
from gentsp_tui.formats.xlsx.writing import check_fits_a_sheet
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.text import counted, printable
from gentsp_tui.roads.travel import trace
from gentsp_tui.runs.result import Result, evaluation_of, result_as_given
from gentsp_tui.runs.run import Run

MOST_GIF_FRAMES = 60
VROOM = ".vroom.json"


class Outcome(NamedTuple):
    problem: Problem
    result: Result
    run: Run | None
    """A plan that is written as it was given has no run."""

    @property
    def best(self) -> Evaluation:
        return evaluation_of(self.result)


def outcome_of(run: Run) -> Outcome:
    result = run.result()
    if result is None:
        raise InputError("the run has no tour yet")
    return Outcome(run.plan.problem, result, run)


def outcome_as_given(plan: Evaluation, warnings: Sequence[str] = ()) -> Outcome:
    warning = trace(plan.problem, plan.solution, lambda: False)
    return Outcome(plan.problem, result_as_given(plan, [*warnings, *filter(None, [warning])]), None)


class Export(NamedTuple):
    suffix: str
    title: str
    write: Callable[[Outcome], str | bytes]
    geographic: bool = False
    has_frames: bool = False

    @property
    def needs_a_run(self) -> bool:
        return self.has_frames or self.write is _write_history


def _of_routes(write: Callable[[Evaluation], str | bytes]) -> Callable[[Outcome], str | bytes]:
    return lambda outcome: write(outcome.best)


def _write_json(outcome: Outcome) -> str:
    return json.dumps(outcome.result.to_dict()) + "\n"


def _write_map(suffix: str, outcome: Outcome) -> str | bytes:
    solver = outcome.run.plan.solver.title if outcome.run else ""
    if outcome.run is None and (faults := outcome.best.faults):
        solver = f"It breaks {counted(len(faults), 'constraint')}"
    if suffix == ".svg":
        return write_svg(outcome.best, solver)
    return write_picture(solution_picture(outcome.best, solver), suffix)


def _write_gif(outcome: Outcome) -> bytes:
    from gentsp_tui.runs.scenes.frames import frames_of  # That imports several solvers.

    assert outcome.run is not None
    run, snapshot = outcome.run, outcome.run.snapshot()
    if snapshot.steps and not snapshot.pictures:
        how = f"gentsp replay {run.stored_id} -o run.gif" if run.stored_id else "a new run"
        raise InputError(f"a run's earlier tours are not stored: for an animation, use {how}")
    scenes = [frame.scene for frame in frames_of(run, snapshot, MOST_GIF_FRAMES)]
    return write_animation(f"{run.plan.solver.title} · {outcome.problem.name}", scenes)


def _write_page(outcome: Outcome) -> str:
    from gentsp_tui.runs.exports.page import page_of

    assert outcome.run is not None
    return page_of(outcome.run, outcome.result.warnings)


def _write_sheet(outcome: Outcome) -> str:
    from gentsp_tui.formats.tours.sheet.writing import write_sheet

    return write_sheet(outcome.best)


def needs_watching(outputs: Iterable[Path]) -> bool:
    """Say whether the run has to keep its earlier tours."""
    return any((export := _export_named(path)) and export.has_frames for path in outputs)


def _write_history(outcome: Outcome) -> str:
    records = outcome.result.history()
    header = list(records[0]) if records else ["step", "seconds", "best"]
    return write_csv(header, (list(record.values()) for record in records))


EXPORTS = (
    Export(".csv", "Stops in visiting order", _of_routes(write_itinerary)),
    Export(".tour", "TSPLIB tour", _of_routes(write_tour)),
    Export(".json", "The result", _write_json),
    Export(".svg", "The map", partial(_write_map, ".svg")),
    Export(".gpx", "Route for a GPS", _of_routes(write_gpx), geographic=True),
    Export(".geojson", "Route for a GIS", _of_routes(write_geojson), geographic=True),
    Export(".xlsx", "Stops, as a workbook", _of_routes(write_itinerary_xlsx)),
    Export(".png", "The map, as an image", partial(_write_map, ".png")),
    Export(".pdf", "The map, for print", partial(_write_map, ".pdf")),
    Export(".gif", "The run, animated", _write_gif, has_frames=True),
    Export(".html", "A sheet for phone or paper", _write_sheet),
    Export(".run.html", "The run, as a page to play", _write_page, has_frames=True),
    Export(".sol", "CVRPLIB solution", _of_routes(write_sol)),
    Export(VROOM, "VROOM's reply", _of_routes(write_reply)),
    Export(".history.csv", "Lengths step by step", _write_history),
)


def _export_named(path: Path) -> Export | None:
    name = f".{path.name.lower()}"
    return next((each for each in reversed(EXPORTS) if name.endswith(each.suffix)), None)


def check_export(
    path: Path, problem: Problem, inputs: Iterable[Path | None] = (), has_a_run: bool = True
) -> Export:
    """Give the form that the name of `path` asks for, after checking that it can be written."""
    if (export := _export_named(path)) is None:
        suffixes = ", ".join(each.suffix for each in EXPORTS)
        raise InputError(printable(f"cannot write {path}: end its name with one of {suffixes}"))
    if export.geographic and not problem.geographic:
        raise InputError(printable(f"cannot write {path}: the cities need latitude and longitude"))
    if export.needs_a_run and not has_a_run:
        raise InputError(printable(f"cannot write {path}: it shows a run, and this is only a plan"))
    if export.suffix == ".xlsx":
        with naming_failures(path):
            check_fits_a_sheet(problem.size)
    check_writable(path, [problem.origin.path, *inputs])
    return export


def export(path: Path, outcome: Outcome) -> None:
    form = check_export(path, outcome.problem, has_a_run=outcome.run is not None)
    write_file(path, lambda: form.write(outcome))
