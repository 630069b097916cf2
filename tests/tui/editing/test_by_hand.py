"""Editing a problem, and trying a tour, by keys."""

import itertools
import random
from pathlib import Path

import numpy as np
import pytest
from textual import events

from gentsp_tui import InputError, Problem, read_problem
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.tui.editing import tour_moves
from gentsp_tui.tui.editing.draft import Draft, Projection
from tests.tui.driving import using

STOPS = """\
phone;name;lat;lon;note
0123;Aa;48,10;11,50;=first
0456;Bb;48,20;11,70;
0789;Cc;48,30;11,55;"a;b"
0999;Dd;48,15;11,40;last
"""


def stops():
    Path("stops.csv").write_text(STOPS)
    return read_problem("stops.csv")


async def test_a_problem_is_made_on_an_empty_map_and_solved():
    async with using(size=(80, 24)) as user:
        await user.press("E", "n", "space", "shift+right", "space", "up", "up", "space")
        await user.press("shift+left", "space", "left", "space", "u", "u", "U")
        await user.sees("4 cities")
        await user.press("s", "enter")
        await user.sees("GenTSP [untitled]")
        (x, y), right, corner, above = read_problem("untitled.csv").points.tolist()
        assert (x, y, right[1], corner[0], above) == (50, 50, 50, right[0], [50, corner[1]])
        assert min(corner) > 50
        assert user.app.workspace.problem.has_cities_of(read_problem("untitled.csv"))


async def test_the_users_other_columns_survive_and_nothing_is_overwritten_unasked():
    async with using(stops(), size=(80, 24)) as user:
        await user.press("E", "tab", "down", "d", "r", *"Zé", "enter")
        await user.sees("Zé")
        await user.press("down", "m", "up", "up", "m", "right", "space", "s")
        await user.press("ctrl+u", "ctrl+k", *"stops.csv", "enter")
        await user.sees("exists: press Enter again")
        assert Path("stops.csv").read_text() == STOPS
        await user.press("enter")
        await user.until(lambda: user.app.workspace.problem.names[1] == "Zé", 20)
        saved = read_problem("stops.csv")
        first, renamed, moved, new = map(list, saved.origin.rows)
        assert (first[:4], renamed) == (
            ["0123", "Aa", "48,10", "11,50"],
            ["0789", "Zé", "48,30", "11,55", "a;b"],
        )
        assert (moved[0], moved[4], new[0]) == ("0999", "last", "")
        assert saved.points[2, 0] > 48.15
        assert saved.has_cities_of(user.app.workspace.problem)


async def test_changes_and_a_routes_start_are_dropped_only_on_request():
    async with using(constrained(stops(), start="Aa", end="Cc")) as user:
        await user.press("E", "d")
        await user.sees("Drop both?")
        await user.press("y", "ctrl+q")
        await user.sees("Quit, and drop it?")
        await user.press("n", "escape")
        await user.sees("The changes are not saved")
        await user.press("down", "down", "enter")
        await user.sees("from Aa, to Cc")
        await user.press("E", "d", "y", "escape", "down", "enter")
        await user.sees("3 cities, latitude/longitude, km, open path, to Cc")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".tsp"])
@pytest.mark.parametrize("metric", ["euclidean", "euc_2d", "geo", "manhattan", "great-circle"])
def test_a_saved_problem_reads_back_with_the_options_that_it_names(metric, suffix):
    points = [[10.15, 20.25], [11.45, 25.1], [14.2, 22.3]]
    draft = Draft.of(Problem.from_points(points, metric)).added(np.array([12.0, 21.5]))
    try:
        saved = draft.saved(Path(f"new{suffix}"))
    except InputError:
        assert (suffix, draft.metric.rounds) == (".tsp", False)
    else:
        assert read_problem(f"new{suffix}", **saved.origin.options).has_cities_of(saved)


def test_coordinates_in_one_cell_get_columns_of_their_own():
    Path("p.csv").write_text('name,location\nA,"48.1, 11.5"\nB,"48.2, 11.7"\nC,"48.3, 11.6"\n')
    draft = Draft.of(read_problem("p.csv")).changed(0, np.array([48.0, 11.0]), "A")
    again = read_problem("q.csv", **draft.saved(Path("q.csv")).origin.options)
    assert (again.points[0].tolist(), again.origin.rows[1][1]) == ([48, 11], "48.2, 11.7")


@pytest.mark.parametrize("metric", ["geo", "great-circle"])
def test_the_map_leads_back_to_the_coordinates_across_the_date_line(metric):
    draft = Draft.of(Problem.from_points([[-17.15, 179.3], [-16.4, -179.45], [-18, 178]], metric))
    projection = Projection(draft)
    places = projection.to_map(draft.points)
    assert np.ptp(places[:, 0]) < 3
    assert [projection.from_map(each, 0.001).tolist() for each in places] == draft.points.tolist()


@pytest.mark.parametrize("opening", "eh")
@pytest.mark.parametrize(
    "points", [[[1, 1]], [[0, 0], [0, 0], [5, 0]], [[0, 0], [9, 1], [4, 7], [3, 3], [8, 8]]]
)
async def test_random_keys_by_hand(opening, points):
    keys = [*"mdnuUrho+-", *["space"] * 5, "up", "down", "left", "right", "tab", "end", "escape"]
    choose = random.Random(len(points))
    async with using(Problem.from_points(points), size=(60, 16)) as user:
        for _ in range(80):
            await user.press(choose.choice(keys) if len(user.app.screen_stack) > 1 else opening)
            if choose.random() < 0.1:
                await user.pilot.click(offset=(choose.randrange(60), choose.randrange(16)))
        assert user.app.is_running


SQUARE = [[0, 0], [30, 0], [30, 40], [0, 40], [15, 60]]


async def test_a_tour_is_joined_changed_hinted_and_used():
    async with using(Problem.from_points(SQUARE, "euc_2d"), size=(80, 24)) as user:
        await user.press("h", "r")
        await user.sees("Join all the cities first")
        await user.press("space", "right")
        await user.sees("this adds 30, to 30")
        await user.press("space", "space")
        await user.sees("1 is in the tour already")
        await user.press("tab", "down", "down", "space", "up", "space", "end", "space")
        await user.sees("Length 197")
        await user.press("up", "up", "r", "down")
        await user.sees("this gains 10, to 187")
        await user.press("space", "u")
        await user.sees("Length 197")
        await user.press("end", "m", "up")
        await user.sees("Move 4 to after")
        await user.press("escape", "h")
        await user.until("The best 2-opt move")
        await user.press("o")
        await user.until("The optimum")
        await user.sees("to 160")
        await user.press("space", "h")
        await user.sees("local optimum")
        await user.press("escape", "h", "x")
        await user.sees("start from one of length 160")


async def test_a_pasted_order_keeps_all_its_lines():
    async with using(stops()) as user:
        await user.press("h", "i")
        await user.sees("Type an order")
        user.app.post_message(events.Paste("Cc\nAa\nDd\nBb\nCc\n"))
        await user.sees("Dd, Bb")
        await user.press("enter")
        await user.sees("r reverses")
        await user.press("x")
        await user.sees("Starting tour")
        assert user.app.workspace.initial.tour.tolist() == [2, 0, 3, 1]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("open", [False, True])
def test_the_hint_is_the_best_reversal(seed, open):
    rng = np.random.default_rng(seed)
    problem = constrained(Problem.from_points(rng.integers(0, 999, (9, 2)), "euc_2d"), open=open)
    tour = rng.permutation(9).astype(np.int32)
    pairs = itertools.combinations(range(9), 2)
    best = min(problem.length(tour_moves.with_stretch_reversed(tour, *pair)) for pair in pairs)
    assert problem.length(tour_moves.with_best_two_opt_move(problem, tour)) == best
