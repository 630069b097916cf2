"""Labels on a saved map cover nothing."""

import itertools

import numpy as np
import pytest

from gentsp_tui import Problem
from gentsp_tui.formats.pictures.maps import itinerary_scene, problem_scene
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from tests.formats.pictures.reading import Drawn

VILLAGES = np.array([[47.05, 9.5], [47.14, 9.52], [47.21, 9.44], [47.12, 9.68], [47.24, 9.62]])
KINDS = "Bäckerei Hotel Gasthof Schule Apotheke Café 東京の店".split()
HOUSES = "Adler Linde Sonne Post Kreuz Löwen Rössle Ägypten Engel Traube".split()
NAMES = [" ".join(pair) for pair in itertools.product(KINDS, HOUSES)]


def villages(spread):
    places = VILLAGES[np.arange(70) % 5] + np.random.default_rng(1).normal(0, spread, (70, 2))
    return amended(Problem.from_points(places, "great-circle", names=NAMES), salesmen=2)


@pytest.mark.parametrize("spread", [0, 0.0025, 0.01, 0.05])
def test_crowded_stops_keep_their_numbers_and_most_of_their_names(spread):
    routes = [0, *range(1, 30)], [0, *range(30, 70)]
    drawn = Drawn(itinerary_scene(Evaluation(villages(spread), Solution.of(*routes))))
    assert drawn.overlaps() == []
    texts = [text for text, _ in drawn.texts]
    assert sorted(int(x) for x in texts if x.isdecimal()) == sorted([*range(1, 31), *range(2, 42)])
    names = [text for text in texts if not text.isdecimal()]
    assert len(set(names)) == len(names) >= 35


def test_a_name_stands_beside_the_number_of_its_own_stop():
    tour = np.random.default_rng(0).permutation(70)
    problem = amended(villages(0), salesmen=None)
    drawn = Drawn(itinerary_scene(Evaluation(problem, Solution.of(tour))))
    pairs = [(a, b) for (a, _), (b, _) in itertools.pairwise(drawn.texts) if not b.isdecimal()]
    assert len(pairs) > 50
    assert all(NAMES[tour[int(number) - 1]] == name for number, name in pairs)
    for (_, number), (text, name) in itertools.pairwise(drawn.texts):
        if not text.isdecimal():
            assert number.padded(12).overlaps(name)


@pytest.mark.parametrize("spread", [0.0025, 0.05])
def test_names_without_numbers_are_moved_or_left_out(spread):
    drawn = Drawn(problem_scene(villages(spread)))
    assert drawn.overlaps() == []
    assert len(drawn.texts) >= 25


def test_the_check_of_overlaps_notices_one():
    drawn = Drawn(problem_scene(villages(0.05)))
    text, box = drawn.texts[0]
    drawn.texts.append(("copy", box.translated(2, 2)))
    drawn.markers.append((box.p0, 3))
    assert {("copy", text), (text, "a marker")} <= set(drawn.overlaps())
