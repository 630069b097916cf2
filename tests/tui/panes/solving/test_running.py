"""Starting, steering and stopping solvers from the keyboard."""

import threading

import pytest

from gentsp_tui import solve
from gentsp_tui.formats.pictures import looks
from gentsp_tui.solvers.genetic.algorithm import GeneticAlgorithm
from tests.support import threads_left, wait_until
from tests.tui.driving import using


async def test_the_ring_is_placed_then_stretched_to_the_headless_result():
    async with using() as user:
        await user.press("2", "i")
        await user.until("Initialised")
        await user.until(lambda: looks.RING in [e.look for e in user.app.pane.map.scene.strokes])
        first = user.on_the_map(looks.RING).points
        await user.fill("ring_size", "4")
        await user.until(lambda: len(user.on_the_map(looks.RING).points) == 88)
        await user.fill("ring_size", "2.5")
        await user.press("escape", "s", "f")
        await user.until("K reached its minimum")
        assert user.run.result().tour == solve("tsp22", "elastic").tour
        assert (user.on_the_map(looks.RING).points != first).all()
        for text in ("K changes", "farthest", "nearest"):
            await user.sees(text)


@pytest.mark.parametrize("layer", ["ring", "tour", "numbers", "links", "cities"])
async def test_each_layer_of_the_map_switches(layer):
    async with using() as user:
        await user.press("2")
        await user.step(3)
        drawn = user.app.pane.map._painted
        await user.choose("l", layer)
        assert user.app.pane.map._painted != drawn
        await user.choose("l", layer)
        assert user.app.pane.map._painted == drawn


async def test_a_live_edit_is_applied_logged_and_charted():
    async with using("tsp51") as user:
        await user.press("3")
        await user.step(2)
        await user.fill("population", "40")
        await user.sees("Applies next generation")
        await user.step()  # A letter goes through a numeric field.
        await user.sees("Population 300 → 40")
        await user.sees("┊ edit")
        assert len(user.run.snapshot().progress.picture[0].costs) == 40


async def test_bad_and_locked_edits_are_explained_and_not_applied():
    async with using("tsp51") as user:
        await user.press("3")
        await user.fill("population", "1")
        await user.sees("Not applied: population must be")
        await user.press("s")
        assert user.run is None
        await user.press("escape")
        await user.step()
        await user.go_to_field("islands")
        await user.sees("Cannot change during a run")
        await user.fill("islands", "5")
        await user.sees("islands cannot change")
        await user.step()
        assert user.run.snapshot().edits == ()
        assert user.run.snapshot().parameters.population == 300


async def test_an_exponent_can_be_typed_though_e_is_a_key():
    async with using() as user:
        await user.press("2")
        await user.fill("divergence", "2e5")
        assert user.app.pane.controller.parameters.divergence == 2e5
        await user.sees("custom")


async def test_the_cursor_stays_put_and_its_individual_is_on_the_map():
    async with using("tsp76") as user:
        await user.press("3")
        await user.step()
        await user.press("v", "v", "right", "down", "down")
        await user.step(2)
        await user.sees("Island 2 of 2")
        await user.sees("Tour 3 · Esc: the best")
        cost = user.run.snapshot().progress.picture[1].costs[2]
        assert user.run.plan.problem.length(user.on_the_map(looks.TOUR).stops) == cost
        await user.press("escape")
        await user.sees("Best tour")


async def test_the_log_follows_only_while_the_reader_is_at_its_end():
    async with using("tsp76") as user:
        await user.press("3")
        await user.step(12)
        log = user.app.pane.log_view

        def text():
            return ["".join(span[0] for span in row[:-1]) for row in log._painted]

        await user.press("shift+tab", "up", "up")
        held = text()
        await user.step(2)
        assert text() == held
        await user.press("end")
        await user.step()
        assert " 15 Islands" in "".join(text())


async def test_stop_waits_and_says_so_and_a_second_stop_abandons(monkeypatch):
    entered = threading.Event()

    def endless(solver, island):
        entered.set()
        wait_until(lambda: solver.workers.cancel[0])
        return island

    async with using("tsp51") as user:
        await user.press("3")
        await user.step(2)
        monkeypatch.setattr(GeneticAlgorithm, "_breed", endless)
        await user.press("p")
        await user.until(entered.is_set)
        await user.press("s")
        await user.sees("finishing this generation")
        await user.press("s")
        await user.sees("Ended · generation 2 ")


async def test_pace_keys():
    async with using() as user:
        for keys, note in (
            ("3", "pace 5/s"),
            (">>", "pace 20/s"),
            ("f", "full speed"),
            ("<<", "pace 10/s"),
        ):
            await user.press(*keys)
            await user.sees(note)


async def test_both_run_at_once_and_another_problem_ends_them():
    async with using("tsp442") as user:
        await user.press("2", "s", "3", "s")
        runs = [user.app.panes[name].live_run for name in ("elastic", "genetic")]
        await user.until(lambda: all(run.snapshot().steps for run in runs))
        await user.sees("2 Elastic network ●  3 Genetic algorithm ●")
        await user.press("o", "down", "enter")
        await user.sees("GenTSP [tsp51]")
        await user.until(lambda: all(run.wait(0) for run in runs))
        await user.sees("No tour yet")


async def test_quitting_mid_run_leaves_no_thread():
    before = set(threading.enumerate())
    async with using("tsp442") as user:
        await user.press("3", "f", "s")
        await user.until("Running")
        await user.press("q")
    wait_until(lambda: not threads_left(before))


async def test_divergence_is_shown_as_a_failure():
    async with using() as user:
        await user.press("2")
        await user.fill("beta", "90")
        await user.press("f", "s")
        await user.until("Failed")
        await user.sees("the ring diverged")


async def test_the_seed_tab_decides_the_run():
    async with using("tsp76") as user:
        await user.press("4", "down", "down", "enter")
        await user.sees("-2192353346")
        await user.fill("5", "99999999999")
        await user.sees("Not applied: number 6")
        await user.press("escape", "3")
        await user.step()
        assert user.run.result().tour == solve("tsp76", "genetic", seed=2, steps=1).tour
        await user.press("4", "end", "up", "enter")
        assert len(user.app.workspace.seed) == 6
        await user.press("end", "enter")
        await user.sees("--seed=0")


async def test_a_proof_is_watched_without_colour():
    async with using("tsp51", (80, 24)) as user:
        await user.press("5", "tab", "right", "right", "right")
        await user.sees("Branch candidates")
        await user.press("escape")
        while "latest cut" not in user.screen:
            await user.step()
        assert "◆" in user.screen.partition("latest cut")[0]
        assert user.on_the_map(looks.FRACTIONAL).points.size
        assert any("open node" in line.text for line in user.run.snapshot().log)
        await user.press("f", "p")
        await user.until("Best 426 (equal to the known optimum) · proven optimal")
        await user.press("?")
        await user.sees("linear program")


async def test_windows_are_marked_on_the_map_and_a_wrong_scheduler_stops_nothing():
    async with using("tsp442", (120, 40)) as user:
        await user.press("5")
        await user.go_to_field("windows")
        await user.press("right")
        await user.fill("scheduler", "no such://place")
        await user.press("escape")
        while not user.run or not user.run.snapshot().progress.details.get("windows"):
            await user.step()
        await user.sees("Cannot reach a Dask scheduler")
        while not user.run.snapshot().progress.picture:
            await user.step()
        await user.sees("◆ 2 of 2 windows")
