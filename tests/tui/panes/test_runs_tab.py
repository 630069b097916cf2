import json
import re
import shutil
import time
from dataclasses import replace
from pathlib import Path

from gentsp_tui import read_problem
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.runs.store.stored_runs import all_runs
from gentsp_tui.tui.panes import runs
from gentsp_tui.tui.settings import Settings
from tests.support import DATA, edges, finished
from tests.tui.driving import using


def stored(*arguments, **keywords):
    return finished(*arguments, writer=CheckpointWriter(), **keywords).result()


async def test_marked_runs_are_compared():
    first = stored("tsp51", "insertion", {"two_opt": "best"}, seed=1)
    second = stored("tsp51", "insertion", seed=2)
    async with using() as user:
        await user.press("6", "space", "down", "space")
        await user.sees(f"{len(edges(first.tour) - edges(second.tour))} edges only in A")
        for text in ("What differs", "two_opt", "─ A B", "seed 2", str(first.length)):
            await user.sees(text)
        assert "max_moves" not in user.screen


async def test_reopen_export_and_delete():
    result = stored("tsp76", "eax", steps=3)
    async with using() as user:
        await user.press("6")
        await user.until("tsp76")
        await user.choose("e", "json")
        await user.press("enter")
        await user.until(Path("tsp76-tour.json").exists)
        assert json.loads(Path("tsp76-tour.json").read_text())["tour"] == result.tour
        await user.press("enter")
        await user.sees("GenTSP [tsp76]")
        await user.sees("reached the step limit")
        assert user.run.result() == result
        await user.press("6", "d", "n")
        assert len(all_runs()) == 1
        await user.press("d", "y")
        await user.sees("No run is stored yet")


async def test_a_stopped_run_is_resumed_and_replayed_with_its_edit():
    async with using("tsp51") as user:
        await user.press("3")
        await user.step(2)
        await user.fill("population", "40")
        await user.press("escape")
        await user.step(2)
        await user.press("s")
        await user.until(lambda: user.run.wait(0))
        await user.press("f", "6", "s")
        await user.until(lambda: user.app.pane.id == "genetic" and user.run.wait(0))
        original = user.run
        assert original.result().steps > 4
        await user.press("6", "R")
        await user.until(lambda: user.app.pane.id == "genetic" and user.run.wait(0))
        assert user.run is not original
        assert user.run.result().tour == original.result().tour
        assert user.run.snapshot().edits == original.snapshot().edits != ()
    assert len(all_runs()) == 1


async def test_keys_typed_ahead_act_on_the_runs_as_they_are_now(monkeypatch):
    listed_runs = runs.listed_runs
    monkeypatch.setattr(runs, "listed_runs", lambda: time.sleep(0.2) or listed_runs())
    monkeypatch.setattr(runs, "_HOLD_SECONDS", 60)
    async with using() as user:
        for solver in ("random", "insertion"):
            stored("tsp22", solver)
            await user.press("6", "d")
            await user.sees(f"Delete the run of {solver} on tsp22")
            await user.press("n", "1")


async def test_a_damaged_run_is_shown_beside_the_others():
    for _ in range(2):
        stored("tsp22", "random")
    (all_runs()[0].folder / "run.json").write_text("{")
    async with using() as user:
        await user.press("6", "down")
        await user.sees("Cannot read run.json")
        assert "random" in user.screen
        await user.press("enter")
        await user.sees("Cannot open the run")


async def test_only_a_run_on_this_problem_is_offered_and_only_once(home):
    shutil.copytree(DATA / "format-1/runs/genetic", home / "runs/20260101-000000-0000000")
    same_name = replace(read_problem("tsp76"), name="tsp51")
    for other in ("tsp22", same_name):
        async with using(other) as user:
            await user.sees("genetic on tsp51 was cut short. In tab 6")
            await user.press("2")
            await user.sees("Ring size")
    async with using("tsp51") as user:
        await user.sees("Resume it?")
        await user.press("n")
    async with using("tsp51") as user:
        await user.until(lambda: not any(each.is_running for each in user.app.workers))
        assert "cut short" not in user.screen


async def test_a_running_row_is_followed_to_its_end():
    async with using("tsp51", size=(80, 24)) as user:
        await user.press("3", "n")
        await user.step()
        run = user.run
        await user.press("6")
        await user.sees("running")
        run.controls.pause(False), run.controls.set_pace(20)
        user.app.on_pane_run_changed()
        rows = set()
        while len(rows) < 3:
            rows |= set(re.findall(r"tsp51 +genetic.*? s ", user.screen))
            assert not run.wait(0)
            await user.pilot.pause(0.05)
        run.stop()
        await user.sees("Genetic algorithm ended at")
        await user.sees("unfini")
        assert "3 Genetic ■" in user.screen
        assert not user.app._notifications
        await user.press("3")
        assert "■" not in user.screen and "51 cities" in user.screen


def test_settings_of_format_1(home):
    home.mkdir()
    shutil.copy(DATA / "format-1/settings.json", home)
    assert Settings.load().as_stored() == json.loads((home / "settings.json").read_text())


async def test_more_solvers_shows_the_bound_and_a_population():
    async with using("tsp100") as user:
        await user.press("5", "s")
        await user.until("Ended")
        await user.sees("proven optimal")
        await user.sees("bound")
        await user.sees("To next")
        await user.go_to_field("solver")
        await user.press("right", "right", "escape")
        await user.step(3)
        assert user.run.plan.algorithm == "eax"
        await user.sees("entropy")
        await user.sees("Length    Gap")


async def test_opening_a_run_stops_none_unasked():
    stored("tsp22", "genetic", steps=1)
    async with using() as user:
        await user.press("3")
        await user.step()
        live = user.run
        await user.press("6", "enter")
        await user.until(lambda: user.app.pane.id == "genetic", 20)
        await user.press("6", "down", "enter")
        await user.sees("Stop it?")
        await user.press("enter", "n", "3")
        assert user.run is live
        assert not live.wait(0)


async def test_the_list_shows_the_end_of_a_run_by_itself():
    async with using() as user:
        await user.press("3")
        await user.step()
        run = user.run
        await user.press("6")
        await user.sees("· running")
        finished(
            "tsp22", "random", writer=CheckpointWriter()
        )  # A newer one, as from another window.
        run.controls.set_pace(None)
        run.controls.pause(False)
        user.app.on_pane_run_changed()
        await user.until("· finished")
        await user.press("d")
        await user.sees("Delete the run of genetic on tsp22")
