"""An outside program as a search: it reads a TSPLIB file, and writes a tour once or many times."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from gentsp_tui.formats.tours.reading.files import parse_solution
from gentsp_tui.formats.tsplib.problems import write_tsplib
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.constraints import Constraints
from gentsp_tui.model.solutions.tour import as_tour, rotated
from gentsp_tui.model.text import ending_in_words
from gentsp_tui.solvers.plugins.code import command_of
from gentsp_tui.solvers.plugins.faults import definition_of
from gentsp_tui.solvers.plugins.sources import source_of

_POLL_SECONDS = 0.005
_LONGEST_LEG = 1_000_000
"""Real distances are scaled so that none is longer. Many programs add them up in 32 bits."""


def run_program(name: str, problem: Problem, _rng: object, **values: str) -> Iterator[Cities]:
    """Yield each tour that the program writes. `values` fill in its words, such as `{seed}`."""
    (folder, words), fault = command_of(name), definition_of(name).fault
    with tempfile.TemporaryDirectory(prefix="gentsp-") as scratch:
        given, file = _in_whole_numbers(problem), Path(scratch, "solution.tour")
        source = Path(scratch, "problem.atsp" if given.asymmetric else "problem.tsp")
        source.write_text(write_tsplib(given))
        for key, value in {**values, "problem": source, "tour": file}.items():
            words = [word.replace(f"{{{key}}}", str(value)) for word in words]
        try:
            process = subprocess.Popen(words, cwd=folder)
        except (OSError, ValueError) as error:
            raise fault(f"cannot be started: {getattr(error, 'strerror', error)}") from None
        seen, complaint = b"", "wrote no tour"
        while True:
            status = process.poll()
            if (text := source_of(file)) and text != seen:
                try:
                    seen, tour, complaint = text, _tour_in(text, given), ""
                except InputError as error:  # The program may be halfway through the file.
                    seen, complaint = text, f"wrote a bad tour: {error}"
                else:
                    yield rotated(tour, int((tour == (problem.constraints.start or 0)).argmax()))
            if status is not None:
                break
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
    if status or complaint:
        raise fault(ending_in_words(status) if status else complaint)


def _tour_in(text: bytes, problem: Problem) -> Cities:
    return as_tour(parse_solution(text.decode(errors="replace"), problem)[0].tour, problem.size)


def _in_whole_numbers(problem: Problem) -> Problem:
    """Make a problem that TSPLIB can state, under a name that does not give its optimum away."""
    wanted, points = problem.constraints, problem.points
    fixed = Constraints(fixed_edges=wanted.fixed_edges)
    if points is not None and problem.travel.distances is None and not wanted.forbidden_edges:
        metric = problem.metric
        if metric is Metric.EUCLIDEAN:
            low, sides = problem.box
            points = (points - low) * _LONGEST_LEG / (float(sides.sum()) or 1.0)
            metric = Metric.named(f"euc_{points.shape[1]}d")
        if metric.rounds:
            return Problem(points=points, metric=metric, constraints=fixed)
    distances = problem.distances()
    finite = np.isfinite(distances)
    longest = float(np.abs(distances[finite]).max()) or 1.0
    scale = 1.0 if problem.travel.whole else _LONGEST_LEG / longest
    matrix = np.where(finite, distances, longest * min(problem.size, 100)) * scale
    return Problem(matrix=np.rint(matrix), constraints=fixed)
