"""Each walkthrough, carried out, with a check of what its page says that the reader will see.

tests/test_docs.py runs these, and pictures.py saves what they saw.
"""

import re
from pathlib import Path

from docs.generators import DOCS
from docs.generators.reader import Reader
from gentsp_tui.runs.exports.files import outcome_of
from tests.support import csv_rows, maps_folder


async def _to_the_end(user):
    await user.until(lambda: user.run and user.run.wait(0))
    await user.until(lambda: user.app.pane.snapshot is user.run.snapshot())
    return outcome_of(user.run).result


async def learn(reader: Reader) -> None:
    async with reader.in_the_app() as user:
        await user.sees("426")

        await reader.press("2", "s", "f")
        assert (await _to_the_end(user)).length > 426
        await reader.press("m", "PgUp")
        await user.press(*["pageup"] * 4)
        await reader.look()
        await reader.press("Esc")
        await user.until(lambda: "Iteration" not in user.screen.splitlines()[2], 20)

        await reader.press("3", "w")
        await user.until("Crossover")
        await reader.press("↓")
        await user.press(*["down"] * 3)
        await user.sees("─ Crossover")
        await user.sees("Mutate: 2-opt")
        await reader.look()
        await reader.press("↓", "→")
        await user.sees("Tour 2 of island 1")
        await reader.press("s")
        await _to_the_end(user)

        await reader.press("c", "nearest", "Enter")
        await user.sees("nearest")
        await reader.press("m", "n")
        await user.until("move 0")
        await user.press("n", "n")
        await user.sees("move 2 ")
        await reader.press("[")
        await user.sees("move 1 ")
        await reader.press("PgDn")
        await user.press(*["pagedown"] * 8)
        await user.sees("move 52 of 52")
        await reader.look()

        await reader.press("c", "exact", "Enter")
        await user.sees("No tour yet")
        await reader.press("n")
        await user.until(lambda: user.run and user.run.controls.resting)
        while "LP solution" not in user.screen:
            assert not user.run.wait(0), "the proof ended before the map showed an LP solution"
            await user.step()
            await user.pilot.pause(0.05)
        await reader.look()
        await reader.press("f", "p")
        proof = await _to_the_end(user)
        assert (proof.length, proof.stop_reason) == (426, "optimal")
        await reader.press("e", "picture", "Enter")
        await user.sees("map.png")
        await user.press("enter")
        await user.until(lambda: any(Path().glob("*.png")), 20)
        await reader.press("q")


async def compare(reader: Reader) -> None:
    async with reader.in_the_app() as user:
        await reader.press("7")
        await user.sees("B annealing")
        await reader.press("c", "annealing", "Enter")
        await user.sees("C annealing")
        await reader.press("Enter", "↓", "cooling=0.5", "Enter")
        await user.sees("C annealing cooling=0.5")
        await reader.press("s")
        race = user.app.pane.race
        await user.until(lambda: race.runs and not user.app.pane.live_run)
        descent, slow, fast = (run.snapshot() for run in race.runs)
        assert fast.best.objective < slow.best.objective < descent.best.objective
        assert fast.steps < slow.steps
        await reader.look()
        await reader.press("u", "Enter")
        await user.until("Mann-Whitney")
        means = re.findall(r"│ [ABC] [\w=. -]+? +\d+ +(\d+\.\d) ", user.screen)
        assert float(means[1]) < float(means[2]) < float(means[0])
        await reader.look()
        await reader.press("→")
        await user.sees("Runs that have reached")
        await reader.press("q")

    reader.save("mine.py")
    reader.save("study.toml")
    ranking = reader.run().partition("Ranking over 3 problems")[2].splitlines()[3:7]
    assert ["greedy" in line for line in ranking] == [True, True, False, False]
    rows = csv_rows("study-results/runs.csv")
    assert [row["evaluations"] for row in rows] == ["2000"] * 60
    reader.run()
    assert "\\begin{tabular}" in Path("tables.tex").read_text(encoding="utf-8")
    reader.run()
    reader.look_at("convergence.png")


async def grade(reader: Reader) -> None:
    reader.save("class.toml")
    reader.run(status=1)
    reader.run()
    marks, page = (
        csv_rows("marks.csv"),
        (DOCS / "walkthroughs/grade.md").read_text(encoding="utf-8"),
    )
    assert [Path(row["configuration"]).parent.name for row in marks] == [
        "ada",
        "ben",
        "cleo",
        "dev",
        "eli",
    ]
    assert [bool(row["error"]) for row in marks] == [False, False, False, True, True]
    assert all(row["error"] in page for row in marks)


async def week(reader: Reader) -> None:
    Path("liechtenstein.osm.pbf").symlink_to(maps_folder() / "liechtenstein.osm.pbf")
    assert len(re.findall(r"(Truck|Cooler|Caddy): \d+ stops", reader.run())) == 3
    reader.look_at("monday.html")

    async with reader.in_the_app() as user:
        await user.sees("How week.xlsx is read")
        await reader.press("Enter")
        await user.until(lambda: "is read" not in user.screen)
        await reader.press("5", "s")
        assert not (await _to_the_end(user)).skipped
        await reader.press("h", "↓")
        while user.app.workspace.problem.routing.words("skills")[user.app.screen.table.city]:
            await user.press("down")
        await reader.press("m")
        await user.sees("Its best place on each vehicle")
        await reader.look()
        await reader.press("space", "p")
        await user.sees("◆")
        await reader.press("s")
        await user.until("The mended plan")
        await reader.press("space", "x")
        await user.sees("Total")
        await reader.press("F", "Caddy", "Enter")
        await user.sees("Fixed cost")
        await user.fill("count", "0")
        await user.until("no plan exists")

    assert "no stop moved, 2 new, 3 dropped" in reader.run()
    assert re.search(r"no stop moved, 1 new.*loads at Depot at 1\d:", reader.run(), re.S)


WALKTHROUGHS = {each.__name__: each for each in (learn, compare, grade, week)}


async def followed(name: str, *, screenshots: bool = False) -> Reader:
    """In a working folder that has a copy of docs/examples."""
    reader = Reader(name, screenshots)
    await WALKTHROUGHS[name](reader)
    assert not reader.left, f"nobody carries out {reader.left}"
    return reader
