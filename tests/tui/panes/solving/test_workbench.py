"""Choosing a solver, playing its moves, and keys that must lose nothing."""

import shutil

from gentsp_tui import read_problem
from tests.support import ROOT, gentsp
from tests.tui.driving import using


async def choose(user, text, key="c"):
    await user.choose(key, text)


async def test_solvers_are_listed_in_groups_and_found_by_topic():
    async with using(size=(80, 24)) as user:
        await user.press("5", "tab", "enter")
        await user.sees("From nature")
        await user.press(*"pherom")
        await user.sees("Each ant builds a tour")
        assert "Edge assembly" not in user.screen
        await user.press("enter")
        await user.sees("Nearness")
        await user.press("escape", "1")
        await choose(user, "anneal", ":")
        await user.sees("Cooling")
        await choose(user, "elastic")
        await user.until(lambda: user.app.pane.id == "elastic")


async def test_moves_one_by_one_back_and_played():
    async with using(size=(80, 24)) as user:
        await choose(user, "nearest")
        for keys, place in (("n", 0), ("n", 1), ("n", 2), ("[", 1), ("]", 2), ("pagedown", 5)):
            await user.press(keys)
            await user.until(f"move {place} of 23")
        await user.press(">", ">", ">", "s")
        await user.until("built the tour")
        assert (user.run.result().steps, "Best tour" in user.screen) == (1, True)


async def test_an_older_construction_moves_too_and_counts_tours():
    async with using() as user:
        await choose(user, "multistart")
        await user.press("n")
        await user.until("tour 1 · move 0 of")
        await user.press("n")
        await user.sees("tour 1 · move 1 of")
        assert (user.run.snapshot().steps, "Add " in user.screen) == (1, True)
        await user.press("s", "f")
        await user.until("built 100 tours")


async def make_moves(user, count):
    pane = user.app.pane
    for move in range(1, count + 1):
        await user.press("n")
        await user.until(
            lambda n=move: pane.snapshot and pane.snapshot.steps == n and not pane.viewer.is_waiting
        )
        await user.sees(f"move {move}")


async def test_a_move_of_local_search_is_taken_back():
    async with using() as user:
        await choose(user, "2-opt")
        await make_moves(user, 3)
        await user.sees("gains")
        await user.press("[")
        await user.sees("Move 2 ·")
        await user.press(">", ">", ">", "s")
        await user.until("no 2-opt move gains")


async def test_pheromone_and_a_ring_have_their_pictures():
    async with using() as user:
        for name, title in (("ants", "Pheromone"), ("kohonen", "Ring · width")):
            await choose(user, name)
            await user.press("n")
            await user.until(f"─ {title}")
            await user.press("s")
            await user.until("stopped on request")


async def test_a_choice_keeps_digits_and_is_not_turned_by_enter():
    async with using("tsp100") as user:
        await user.press("3")
        await user.step()
        await user.go_to_field("topology")
        await user.press("2", "enter")
        assert (user.app.pane.id, user.app.pane.controller.parameters.topology) == (
            "genetic",
            "complete",
        )
        await user.press("right", "escape")
        await user.step()
        assert user.run.snapshot().edits == ((2, {"topology": "ring"}),)


async def test_the_route_asks_before_it_ends_a_run_and_gives_the_optimum_back():
    async with using("tsp51") as user:
        await user.press("2")
        await user.step()
        ring = user.run
        await user.press("1")
        ring.stop()
        user.app.on_pane_run_changed()  # As a key would: no frames are drawn while a run rests.
        await user.until("■")
        await user.press("3")
        await user.step()
        run = user.run
        await user.press("1")
        await user.go_to_field("open")
        await user.press("right")
        await user.sees("This ends the run of Genetic algorithm")
        await user.press("n")
        await user.sees("closed tour")
        assert not run.wait(0)
        await user.press("right")
        await user.sees("This ends the run")
        await user.press("y")
        await user.sees("51 cities · open path")
        assert ("■" in user.screen, "ended at" in user.screen) == (False, False)
        await user.press("right")
        await user.sees("optimum 426")


async def test_a_file_that_is_opened_again_keeps_its_start():
    shutil.copy(ROOT / "docs/examples/stops.csv", ".")
    async with using(read_problem("stops.csv")) as user:
        await user.press("down", "(")
        await user.until(lambda: user.app.workspace.problem.constraints.start == 1)
        before = user.app.workspace.problem
        await user.press("o")
        await user.sees("Recent files")
        await user.press(*"stops", "enter")
        await user.until(lambda: user.app.workspace.problem is not before)
        assert user.app.workspace.problem.constraints.start == 1


async def test_a_starting_tour_is_promised_only_where_it_is_used_and_the_footer_follows():
    async with using() as user:
        await choose(user, "greedy")
        await user.press("f", "s")
        await user.until("w Why  e Export")
        await user.choose("e", "start new")
        await user.sees("Greedy edges builds its own tours")
        await choose(user, "3-opt")
        await user.sees("s Start")


async def test_marks_are_counted_and_cleared_and_problems_are_not_mixed(capsys):
    for name in ("tsp22", "tsp51"):
        gentsp(capsys, "solve", name, "-a", "random")
    async with using() as user:
        await user.press("6")
        await user.sees("2 runs")
        await user.press("space", "down", "space")
        await user.sees("2 marked: Esc clears")
        await user.sees("Not charted")
        await user.press("escape")
        await user.sees("2 runs")


async def test_what_is_exported_follows_the_ending():
    async with using() as user:
        await user.press("5", "s")
        await user.until("Ended")
        await user.press("e", "enter")
        await user.press("ctrl+u", "ctrl+k", *"a.history.csv")
        await user.sees("Lengths step by step")
