"""One problem in every form and spelling gives the same distances."""

import re

import numpy as np
import pytest
from hypothesis import settings

from gentsp_tui import InputError, Problem
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.problems.reading import parse_problem
from tests.formats.problems import spellings

NAMES = ["Alder", "New York", "Zoë", "St. Ives", "Elm", "Fir", "Gorse", "Hazel", "Ivy", "Juniper"]
NAMES += ["Kauri", "Larch", "Maple", "Nutmeg", "Oak"]
ROUNDS = settings.default.max_examples // 20
problems = pytest.mark.parametrize(("size", "seed"), [(4 + 5 * n % 12, n) for n in range(ROUNDS)])


def read(contents, **options):
    data = contents if isinstance(contents, bytes) else contents.encode()
    return parse_problem(data, ReadOptions.parse(**options), Inspection())


def distances(problem):
    points = problem.points
    return problem.matrix if points is None else problem.metric.distances(points[:, None], points)


def check(problem, tables, files, hinted=()):
    """Only the forms in `hinted` may need the flag that their warning names."""
    saved = {
        (form, way): save(rows)
        for form, rows in tables.items()
        for way, save in spellings.WAYS_TO_SAVE.items()
    }
    faults = {}
    for key, contents in (saved | {(form, ""): each for form, each in files.items()}).items():
        try:
            again = read(contents)
            if key[0] in hinted:
                flag = re.search(r"--columns (\S+) if column 2 is", again.origin.warnings[-1])
                again = read(contents, columns=flag[1])
        except InputError as error:
            faults[key] = str(error)
            continue
        if again.size != problem.size or not np.allclose(distances(again), distances(problem)):
            faults[key] = again.describe(), again.origin.warnings
    assert not faults, "\n".join(map(str, faults.items()))


@problems
def test_places(size, seed):
    random, names = np.random.default_rng(seed), NAMES[:size]
    centre = random.uniform([-60, -150], [60, 150])
    places = (centre + random.uniform(-9, 9, (size, 2))).round(3).tolist()
    tables, files = spellings.place_tables(names, places), spellings.place_files(names, places)
    check(Problem.from_points(places, "great-circle"), tables, files, hinted={"no header"})


@problems
def test_points(size, seed):
    points = (np.random.default_rng(seed).integers(-1999, 2000, (size, 2)) / 2 + 0.25).tolist()
    tables, files = (
        write(NAMES[:size], points) for write in (spellings.point_tables, spellings.point_files)
    )
    check(Problem.from_points(points), tables, files)


@problems
def test_matrices(size, seed):
    upper = np.triu(np.random.default_rng(seed).integers(1, 500, (size, size)), 1)
    matrix = (upper + upper.T).tolist()
    tables, files = (
        write(NAMES[:size], matrix) for write in (spellings.matrix_tables, spellings.matrix_files)
    )
    check(Problem.from_matrix(matrix), tables, files)
