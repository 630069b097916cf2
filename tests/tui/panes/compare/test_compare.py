"""The race, pictures, and users' functions, by keys."""

import json
from pathlib import Path

from PIL import Image

from gentsp_tui import solve
from gentsp_tui.formats.pictures import looks
from tests.formats.pictures.reading import texts_in
from tests.support import gentsp
from tests.tui.driving import using
from tests.tui.panes.solving.test_workbench import choose

MINE = """
from pathlib import Path
Path("ran").touch()

def search(problem, rng):
    for _ in range(3):
        yield rng.permutation(problem.size)

def cross(problem, a, b, rng):
    return a
"""


def texts(name):
    return texts_in(Path(name).read_bytes())


async def test_a_race_gives_each_solvers_own_tour_and_its_pictures():
    async with using("tsp51", size=(80, 24)) as user:
        await user.press("7")
        await choose(user, "christofides")
        await choose(user, "greedy")
        await choose(user, "savings")
        await user.sees("4 solvers at most")
        await user.press("home", "enter", "down", *"improvement=best", "enter")
        await user.sees("A 2-opt")
        await user.press("s")
        await user.until("Ended")
        lengths = [run.result().length for run in user.app.pane.race.runs]
        assert lengths == [
            solve("tsp51", "2-opt", parameters={"improvement": "best"}).length,
            *(solve("tsp51", name).length for name in ("annealing", "christofides", "greedy")),
        ]
        assert all(f" {length} " in user.screen for length in lengths)
        await user.save_picture("race.svg", "maps")
        assert f"D greedy · {lengths[3]}" in texts("race.svg")
        await user.press("v")
        await user.save_picture("chart.svg", "chart")
        assert {"B annealing", "optimum"} < set(texts("chart.svg"))


async def test_a_race_pauses_and_stops_as_one():
    async with using("tsp100") as user:
        await user.press("7", "f", "s", "p")
        runs = user.app.pane.race.runs
        await user.until(lambda: all(run.controls.resting for run in runs))
        await user.press("d")
        await user.sees("Stop the race first")
        await user.press("p")
        await user.until(lambda: all(run.snapshot().steps > 1 for run in runs))
        await user.press("s")
        await user.sees("Ended")
        assert [run.result().stop_reason for run in runs] == ["stopped"] * 2


async def test_ten_seeds_in_the_app_and_as_an_experiment_agree(capsys):
    async with using(size=(80, 24)) as user:
        await user.press(")", "7", "down", "d", "s")
        await user.sees("A race needs two solvers")
        await choose(user, "or-opt")
        await user.press("u", "enter")
        await user.until("Mann-Whitney")
        await user.until(lambda: user.screen.count("/10 ") == 2, 20)
        screen = user.screen
        await user.choose("e", "itself")
        await user.press("enter")
        await user.sees("To run it: gentsp")
    summary = json.loads(gentsp(capsys, "experiment", "study.toml", "--json")[1])["summary"]
    assert [(each["configuration"], each["runs"]) for each in summary] == [
        ("A 2-opt", 10),
        ("B or-opt", 10),
    ]
    assert all(f" {each['mean']:,.1f} " in screen for each in summary)


async def test_an_iteration_of_the_ring_is_opened_up_and_saved():
    async with using("tsp51", size=(80, 24)) as user:
        await user.press("2")
        await user.step(3)
        await user.press("w")
        await user.sees("Energy of tension")
        step = user.app.pane.stages.step
        await user.press("right")
        await user.sees(f"Reach of city {(step.rank + 1) % 51}")
        await user.press(*["down"] * 7)
        await user.sees("─ tension")
        assert len(user.on_the_map(looks.RING).points) > 51
        await user.save_picture("step.svg")
        assert any(text.startswith("Elastic network · tsp51 · Move") for text in texts("step.svg"))
        await user.save_picture("step.png")
        assert Image.open("step.png").width >= 1200
        await user.press("e", "enter", "ctrl+u")
        await user.fill("file", "run.gif")
        await user.sees("Wrote run.gif")
        assert Image.open("run.gif").n_frames == 5
        await user.press("e", "enter", "ctrl+u")
        await user.fill("file", "ring.run.html")
        await user.sees("Wrote ring.run.html")
        assert "still under way" in Path("ring.run.html").read_text("utf-8")


async def test_ones_own_solver_runs_and_opening_its_run_does_not():
    Path("mine.py").write_text(MINE)
    async with using() as user:
        await choose(user, "your own")
        await user.press(*"mine.py:search", "enter")
        await user.sees("mine.py:search")
        assert not Path("ran").exists()
        await user.press("s")
        await user.until("the function finished")
        Path("ran").unlink()
        await user.press("6")
        await user.sees("solver")
        await user.press("enter", "w")
        await user.sees("the function finished")
        assert not Path("ran").exists()


async def test_a_solver_that_fails_has_no_length_in_the_race():
    Path("bad.py").write_text("def search(p, rng):\n    yield range(p.size)\n    1 / 0\n")
    async with using() as user:
        await user.press("7")
        await choose(user, "your own")
        await user.press(*"bad.py:search", "enter")
        await user.sees("C bad.py:search")
        await user.press("s")
        await user.until("C bad.py:search · failed")
        await user.sees("bad.py, line 3: ZeroDivisionError")


async def test_a_crossover_is_named_in_the_form_and_a_file_that_names_one_asks():
    Path("mine.py").write_text(MINE)
    Path("p.toml").write_text('crossover = "mine.py:cross"\n')
    async with using() as user:
        await user.press("3")
        await user.choose("o", "parameters")
        await user.press(*"p.toml", "enter")
        await user.sees("which would run as you")
        await user.press("n")
        assert user.app.pane.controller.parameters.crossover == "erx"
        await user.go_to_field("crossover")
        await user.press("enter", *"mine.py:cross", "enter")
        await user.sees("mine.py:cros")
        await user.step()
        await user.press("w")
        await user.until("Stage")
        assert (Path("ran").exists(), user.run.error) == (True, None)
