"""Several salesmen, hours and loads in the app, by keys."""

import re

from gentsp_tui import read_problem
from gentsp_tui.formats.pictures.plot import axes_of
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.exports.files import outcome_of
from tests.support import ROOT, random_problem
from tests.tui.driving import using

DELIVERIES = ROOT / "docs/examples/deliveries.csv"


async def test_vans_are_asked_for_in_the_form_and_shown_against_the_clock():
    async with using(read_problem(DELIVERIES), size=(150, 44)) as user:
        await user.sees("takes no account of 'opens'")
        await user.fill("salesmen", "3")
        await user.sees("3 salesmen, opening hours")
        await user.sees("Used: name, lat, lon, opens, closes")
        await user.press("escape", "3")
        await user.sees("cannot honour several salesmen or opening hours")
        await user.press("5", "s")
        await user.until("Ended")
        await user.sees("Best longest")
        await user.sees("─ Vehicles")
        screen = user.screen
        assert re.search(r"Best longest \d:\d\d, total \d\d\.\d\d km", screen)
        assert not re.search(r"\.\d{3,} km", screen)
        assert all(
            text in screen for text in ("■ depot", "▲ 2", "◆ Route 3", "10:00", "█", "Next km")
        )
        await user.press("v", "m")
        await user.sees("back door")
        await user.press("m", "[")
        await user.sees("Esc: now")
        await user.press("escape")
        await user.choose("e", "start new")
        await user.sees("starting tour")
        assert len(user.app.workspace.initial.routes) == 3


async def test_the_chart_of_a_working_time_is_in_hours_and_minutes():
    async with using(constrained(read_problem(DELIVERIES), salesmen=3)) as user:
        await user.press("5")
        await user.step(3)
        labels = axes_of(user.app.pane.charts.lengths.plot, 100, 8, 6).y_ticks.values()
        assert len(labels) > 1 and all(re.fullmatch(r"\d(:\d\d)+", each) for each in labels)


async def test_a_tour_that_needs_a_missing_road_is_not_called_the_best():
    async with using(read_problem(ROOT / "docs/examples/roads.csv")) as user:
        await user.press("5", "s")
        await user.until("Failed · ")
        await user.sees("No valid tour was found")
        assert not re.search(r"[Bb]est ∞|step 0|0\.0 s", user.screen)


async def test_a_stop_is_skipped_with_one_key_and_its_hours_are_edited():
    async with using(constrained(read_problem(DELIVERIES), salesmen=2), size=(80, 24)) as user:
        await user.press("down", "x", "down", "enter")
        await user.press("ctrl+u", "ctrl+k", *"4pm", "enter")
        await user.sees("before it opens at 16:00")
        await user.press(
            "down", "ctrl+u", "ctrl+k", *"16:30", "down", "down", "ctrl+u", "ctrl+k", "9", "enter"
        )
        await user.sees("× left out")
        await user.sees("16:00")
        await user.press("5", "s")
        await user.until("Ended")
        result = outcome_of(user.run).result
        (stop,) = (stop for stop in result.stops() if stop["city_index"] == 2)
        assert (result.skipped, stop["opens"], stop["demand"]) == ([1], "16:00", 9)
        assert 960 <= stop["start"] <= 990
        await user.press("1", "up", "x")
        await user.until(lambda: user.app.workspace.problem.constraints.skip == (), 20)


async def test_why_shows_the_strings_and_where_each_stop_went_back():
    async with using(constrained(read_problem("tsp100"), capacity=20)) as user:
        await user.press("5", "w")
        await user.until("Put back")
        await user.press("down")
        await user.sees("× out")
        assert "Take out" in user.screen


async def test_the_ring_leaves_a_skipped_city_out():
    async with using(constrained(random_problem(22), skip=[0, 3])) as user:
        await user.press("2")
        await user.sees("Ready")
        await user.step(3)
        await user.press("[", "escape", "w")
        await user.until("Value")
        await user.press("w", "f", "p")
        await user.until("Ended")
        assert user.run.result().skipped == [0, 3]


async def test_the_editor_keeps_each_stops_hours_with_its_row():
    async with using(constrained(read_problem(DELIVERIES), salesmen=2, before=[(4, 5)])) as user:
        old = user.app.workspace.problem
        await user.press("E", "tab", "down", "d", "s", "ctrl+u", "ctrl+k", *"new.csv", "enter")
        await user.sees("GenTSP [new]")
        new = user.app.workspace.problem
        assert (new.constraints.before, new.routing.closes[1:].tolist()) == (
            ((3, 4),),
            old.routing.closes[2:].tolist(),
        )
        assert read_problem("new.csv").stop_data.same_as(new.stop_data)
