"""Opening a step up, going back through a run, and the 1-tree: at 80x24, by the text alone."""

import re
import sys
import threading

import numpy as np
import pytest

from gentsp_tui import Problem
from gentsp_tui.formats.pictures import looks
from tests.support import ROOT, finished
from tests.tui.driving import using

SMALL = (80, 24)


def on_the_map(user):
    region = user.app.pane.map.content_region
    lines = user.screen.split("\n")[region.y : region.bottom]
    return "".join(line[region.x : region.right] for line in lines)


async def choose(user, solver):
    await user.press("5", "tab")
    while user.app.pane.controller.algorithm != solver:
        await user.press("right")
    await user.press("escape")


async def go_down_to(user, title):
    table = user.app.pane.stages
    await user.until(lambda: table.step)
    await user.press(*["down"] * [title in each.title for each in table.step.stages].index(True))


async def test_a_child_shows_its_parents_and_where_its_edges_came_from():
    async with using("tsp51", SMALL) as user:
        await user.press("3")
        await user.fill("copy_probability", "0")
        await user.press("escape", "w")
        await user.until("Parent B #")
        await go_down_to(user, "Crossover")
        await user.sees("a from A b from B")
        assert {"a", "b"} <= set(on_the_map(user))
        await user.press("down", "down")
        await user.sees("╭─ From A")
        assert "a" in on_the_map(user) and "b" not in on_the_map(user)
        await user.press("right")
        await user.sees("Tour 2 of island 1")
        await user.press("end")
        await user.step()
        length = user.run.snapshot().progress.picture[0].costs[1]
        await user.until(lambda: user.app.pane.stages.step.figures[-1].length == length, 20)
        await user.press("p")
        await user.sees("Parameters")
        await user.press("w")
        await user.sees("Paused")
        await user.press("escape")
        await user.sees("Parameters")


@pytest.mark.parametrize("solver", ["elastic", "genetic", "annealing", "ants", "kohonen", "lk"])
async def test_each_caption_is_on_a_small_screen_whole(solver):
    async with using(str(ROOT / "docs/examples/stops.csv"), SMALL) as user:
        await choose(user, solver)
        await user.step(2)
        await user.press("w")
        table = user.app.pane.stages
        await user.until(lambda: table.step)
        for index, stage in enumerate(table.step.stages[:14]):
            sentence, formula, *_ = table.step.caption(index)
            region = table.content_region
            lines = user.screen.split("\n")[region.y : region.bottom]
            shown = "".join(line[region.x : region.right] for line in lines).replace(" ", "")
            assert re.sub("[ ;]", "", sentence + formula) in shown.replace(";", "")
            assert stage.title.replace(" ", "")[:4] in shown
            await user.press("down")


async def test_the_map_labels_the_cities_that_a_sentence_names():
    async with using("tsp100", SMALL) as user:
        await choose(user, "lk")
        await user.step(2)
        await user.press("w")
        await go_down_to(user, "break")
        ends = re.search(r"Breaking (\d+)–(\d+)", user.screen).groups()
        assert set(re.findall(r"\d+", on_the_map(user))) == set(ends)


@pytest.mark.parametrize(
    ("problem", "size", "layers"),
    [
        ("tsp22", (140, 40), {"ring", "tour", "links"}),
        ("tsp22", SMALL, {"ring", "tour"}),
        ("tsp100", SMALL, {"ring"}),
    ],
)
async def test_a_ring_has_the_layers_that_there_is_room_for(problem, size, layers):
    async with using(problem, size) as user:

        def shown():
            return {layer.look.switch for layer in user.app.pane.map.scene.strokes}

        await user.press("2")
        await user.step(2)
        assert shown() == layers
        await user.choose("l", "links")
        assert shown() == layers ^ {"links"}
        await user.choose("l", "links")
        await user.press("f", "p")
        await user.until("Ended")
        assert shown() == (layers if "tour" in layers else {"tour"})


async def test_migrants_are_marked_and_diversity_is_charted():
    async with using("tsp51", SMALL) as user:
        await user.press("3")
        await user.fill("migration_probability", "1")
        await user.press("escape")
        await user.step(2)
        first = min(user.run.snapshot().progress.picture[0].notes)
        await user.press("v", *["down"] * first)
        await user.sees("from 2")
        await user.press("v", "v")
        await user.until(lambda: re.search(r"(?s)╭─ Diversity.*─ diversity 1 2", user.screen), 20)


async def test_a_tour_grows_as_the_cursor_goes_down():
    async with using("tsp22", SMALL) as user:
        await choose(user, "farthest")
        await user.press("w")
        await go_down_to(user, "Add")
        for count in range(3, 8):
            await user.sees("× out + in")
            edges = (user.on_the_map(look).points for look in (looks.FAINT_KEPT, looks.PUT_IN))
            assert sum(map(len, edges)) == count + 1
            await user.press("down")
        assert {"+", "×", "◉"} <= set(on_the_map(user))


async def test_going_back_and_forth_through_the_rings():
    async with using("tsp22", SMALL) as user:
        await user.press("2", "[")
        await user.sees("no earlier tour")
        await user.press("pagedown")
        await user.sees("no later tour")
        await user.step(12)
        rings = [each.picture.normalised for each in user.run.snapshot().timeline]
        await user.press("[", "[", "left")
        await user.sees("Iteration 10 ·")
        await user.sees("│ 10")
        shown = user.on_the_map(looks.RING).points
        assert np.corrcoef(shown[:, 0], rings[10][:, 0])[0, 1] > 1 - 1e-12
        await user.press(*["pageup"] * 12)
        await user.sees("Iteration 0 ·")
        await user.press("]")
        await user.sees("Iteration 1 ·")
        await user.press("escape")
        await user.sees("Ring ·")


async def test_earlier_tours_mark_their_changes_and_the_bound_has_its_tree():
    async with using("tsp100", SMALL) as user:
        await choose(user, "lk")
        await user.choose("l", "tree")
        await user.sees("no 1-tree")
        user.app.clear_notifications()
        await user.press("s")
        await user.until("Ended")
        await user.press("[")
        await user.sees("× out + in since")
        assert {"+", "×"} <= set(on_the_map(user))
        await user.press("]")
        await user.choose("l", "tree")
        await user.sees(f"1-tree · bound {user.run.snapshot().lower_bound:,}")
        assert "◇" in on_the_map(user)
        await user.choose("l", "tree")
        await user.sees("Best tour")


async def test_the_elastic_network_runs_on_places_whose_map_has_a_scale():
    async with using(str(ROOT / "docs/examples/stops.csv"), SMALL) as user:
        await user.sees("┫ 200 km")
        await user.press("2", "f", "s")
        await user.until("Ended")
        assert "┫ 100 km" in user.screen


def test_the_elastic_network_goes_round_places_across_the_date_line():
    angles = np.random.default_rng(0).permutation(20) * np.pi / 10
    places = np.column_stack([60 + 3 * np.sin(angles), (6 * np.cos(angles) + 360) % 360 - 180])
    problem = Problem.from_points(places, "great-circle")
    result = finished(problem, "elastic").result()
    assert abs(result.length - problem.length(np.argsort(angles))) < 1e-6


async def test_no_key_opens_a_file_on_the_apps_thread(tmp_path):
    """But for Python's own imports, and the kernel's figures for memory, which no disk holds up."""
    opened, own = [], [threading.current_thread()]

    def listen(event, arguments):
        if event in ("open", "os.scandir", "os.listdir") and threading.current_thread() in own:
            opened.append(str(arguments[0]))

    (tmp_path / "few.csv").write_text((ROOT / "docs/examples/stops.csv").read_text())
    async with using(str(tmp_path / "few.csv")) as user:
        sys.addaudithook(listen)
        try:
            await user.press("3")
            await user.fill("population", "12")
            await user.press("escape", "w", "s")
            await user.until("Ended")
            for keys, answer in (
                (["e", *"command", "enter"], "Sent the command"),
                (["e", "enter", "enter"], "Wrote"),
                (["e", *"toml", "enter", "enter"], "Saved"),
                (["o", *"param", "enter", *"genetic.toml", "enter"], "Islands"),
                (["S", "enter", "down", "enter", "S", "down", "enter", "6"], "1 run"),
                (["e", "enter"], "A name in the current"),
                (["escape", "enter"], "Best tour"),
                (["6", "d", "y"], "0 runs"),
                (["1", "I"], "Montréal"),
            ):
                await user.press(*keys)
                await user.sees(answer)
        finally:
            own.clear()
    assert not [path for path in opened if path.startswith(str(tmp_path)) or path[0] != "/"]


async def test_a_run_without_steps_says_so():
    async with using(str(ROOT / "docs/examples/stops.csv"), SMALL) as user:
        await user.press("5", "s")
        await user.until("Ended")
        await user.press("w")
        await user.sees("ended without a step")


async def test_missing_roads_are_counted():
    async with using(str(ROOT / "docs/examples/roads.csv"), SMALL) as user:
        await user.press("5", "s")
        await user.until("Failed")
        user.app.clear_notifications()
        await choose(user, "random")
        await user.press("w", "end")
        await user.until(lambda: user.app.pane.stages.step and user.run.wait(0))
        missing = np.isinf(
            user.run.plan.problem.travel.legs(user.run.snapshot().progress.tour)
        ).sum()
        await user.until(lambda: re.search(rf"Tour +{missing}×∞", user.screen), 20)
