"""Studies in the Compare tab, and a user's own parameters and figures in the Solve tab."""

import json
import re
from pathlib import Path
from statistics import mean

from gentsp_tui import solve
from tests.formats.pictures.reading import texts_in
from tests.support import csv_rows, gentsp
from tests.tui.driving import using

MINE = """
def search(problem, rng, size=4, heat=1.5):
    while True:
        tours = [rng.permutation(problem.size) for _ in range(size)]
        edits = yield tours, {"heat": heat, "twice": 2 * heat}
        size, heat = edits.get("size", size), edits.get("heat", heat)

def cross(problem, a, b, rng, first=True):
    return a if first else b

def broken(problem, rng):
    yield 1 / 0
"""


async def test_a_sweep_takes_the_other_values_from_the_form(capsys):
    async with using("tsp51", (80, 24)) as user:
        await user.press("3")
        await user.fill("generations", "3")
        await user.press("escape", "7")
        await user.choose("u", "sweep")
        await user.sees("Sweep a parameter")
        await user.press(*"genetic population", "enter")
        await user.sees("75, 150, 300, 600, 1200")
        await user.press("ctrl+u", "ctrl+k", *"1, 8", "enter")
        await user.sees("population must be")
        await user.press("ctrl+u", "ctrl+k", *"4, 8", "enter")
        await user.until("Ended · 10 of 10 runs")
        await user.sees("Median gap by population on tsp51")
        own = {"generations": 3, "population": 8}
        expected = mean(
            solve("tsp51", "genetic", parameters=own, seed=seed).length for seed in range(5)
        )
        await user.sees(f" {expected:.1f} ")
        await user.press("left", "t")
        await user.sees("Median gap on tsp51")
        await user.save_picture("f.svg", "figure")
        assert {"Steps", "genetic population=4"} < set(texts_in(Path("f.svg").read_bytes()))
        await user.choose("e", "itself")
        await user.press("enter", "escape")
        await user.sees("A 2-opt")
    summary = json.loads(gentsp(capsys, "experiment", "study.toml", "--json")[1])["summary"]
    assert summary[1]["mean"] == expected


async def test_a_studys_file_runs_into_its_folder_and_the_folder_opens_alone(capsys):
    Path("mine.py").write_text(MINE)
    Path("s.toml").write_text(
        'problems = ["tsp22", "tsp51"]\nseeds = 2\n[[solvers]]\nalgorithm = "2-opt"\n'
        '[[solvers]]\nalgorithm = "mine.py:broken"'
    )
    async with using(size=(80, 24)) as user:
        await user.press("7")
        await user.choose("o", "study")
        await user.sees("Or type a path")
        await user.press(*"s.toml", "enter")
        await user.sees("which would run as you")
        await user.press("y")
        await user.until("Ended · 8 of 8 runs in s-results")
        await user.sees("mine.py, line 12: ZeroDivisionError")
        await user.until(lambda: re.search(r"mine.py:broken +2.00 +- +4", user.screen), 20)
        await user.choose("e", "latex")
        await user.press("enter")
        await user.until(Path("results.tex").exists)
        await user.choose("u", "file")
        await user.sees("Or type a path")
        await user.press(*"s-results/runs.csv", "enter")
        await user.sees("Gaps of the runs over 2 problems")
        await user.press("s")
        await user.sees("open its TOML file")
    assert len(csv_rows("s-results/runs.csv")) == 8
    assert "Skipping 4 runs" in gentsp(capsys, "experiment", "s.toml", "--run-code")[2]


async def test_a_study_stops_and_goes_on_without_repeating_a_run():
    async with using("tsp442") as user:
        await user.press("7", "u", "enter")
        await user.until(lambda: user.app.pane.study and user.app.pane.study.run.counts[0])
        await user.sees("7 Compare ●")
        await user.press("s")
        await user.until("Stopped")
        await user.press("s")
        await user.until("Ended · 20 of 20 runs")
        assert len({run[:3] for run in user.app.pane.study.run.results().runs}) == 20


async def test_a_users_solver_has_its_form_its_population_and_its_charts():
    Path("mine.py").write_text(MINE)
    async with using(size=(140, 40)) as user:
        await user.choose("c", "your own")
        await user.press(*"mine.py:search", "enter")
        await user.fill("size", "6")
        await user.step(2)
        await user.fill("heat", "7")
        await user.step()
        await user.sees("heat 1.5 → 7")
        assert len(user.run.snapshot().progress.picture[0].tours) == 6
        await user.sees("╭─ Population")
        await user.press("escape", "v", "v", "v", "v", "m")
        await user.until(lambda: re.search(r"(?s)│heat .*│twice .*│diversity ", user.screen), 20)
        await user.press("escape", "s")
        await user.until("Ended")
        Path("mine.py").write_text(MINE.replace("heat=1.5", "heat=1.5, extra='new'"))
        await user.step()
        assert dict(user.run.plan.parameters) == {"size": 6, "heat": 7, "extra": "new"}
        await user.sees("extra")


async def test_a_crossovers_keywords_come_and_go_with_it_during_a_run():
    Path("mine.py").write_text(MINE)
    async with using(size=(140, 50)) as user:
        await user.press("3")
        await user.step()
        await user.go_to_field("crossover")
        await user.press("enter", *"mine.py:cross", "enter")
        await user.step()
        await user.go_to_field("first")
        await user.press("right")
        await user.step()
        await user.sees("first yes → no")
        await user.go_to_field("crossover")
        await user.press("right")
        await user.step()
        assert "first" not in [field.name for field in user.app.pane.form.fields]
        assert (user.run.error, user.run.snapshot().steps) == (None, 4)
