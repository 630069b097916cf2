"""Playing the lessons by keys, making one, and opening the app on a solver or a run."""

import re
from pathlib import Path

import pytest

from gentsp_tui import Problem, read_problem, solve
from gentsp_tui.lessons.catalogue import bundled_lessons, lesson_path
from gentsp_tui.lessons.file import read_lesson
from gentsp_tui.runs.store.resume import reopened
from gentsp_tui.runs.store.stored_runs import all_runs, find_run, prune
from gentsp_tui.tui.settings import Settings
from tests.support import gentsp, plan_of, random_problem
from tests.tui.driving import using

SMALL = (80, 24)


def playing(path):
    lesson = read_lesson(path)
    return using(lesson.scenes[0].problem, SMALL, lesson)


async def scene_shown(user):
    """A scene that plays at a watchable pace is hurried on."""
    await user.until(lambda: user.app.lesson)
    scene = user.app.lesson.lesson.scenes[user.app.lesson.place]
    if scene.play and scene.display.show == "run":
        await user.press("f")
    await user.until(lambda: not any(each.group == "scene" for each in user.app.workers))
    await user.until(lambda: user.app.pane.id != "compare" or not user.app.pane.live_run)
    await user.pilot.pause(0.1)
    return scene


def picture(user):
    """Give the tab's panels, which hold no times."""
    region = user.app.pane.map.content_region
    return [
        line[region.x : region.right] for line in user.screen.split("\n")[region.y : region.bottom]
    ]


@pytest.mark.parametrize("name", [each.name for each in bundled_lessons()])
async def test_a_bundled_lesson_shows_what_it_says(name):
    Settings.load().update(parameters={"elastic": {"alpha": 0.1}, "genetic": {"population": 9}})
    async with playing(lesson_path(name)) as user:
        for _ in read_lesson(lesson_path(name)).scenes:
            scene = await scene_shown(user)
            assert not user.app._notifications, scene.title
            assert scene.text in " ".join(user.screen.replace("│", " ").split())
            if isinstance(scene.display.at, str):
                assert re.search(rf"(?i)╭─ {scene.display.at}", user.screen), scene.title
            if len(scene.plans) == 1:
                reached = {user.run.result().length, scene.problem.optimum, scene.problem.size}
                assert set(map(int, re.findall(r"\b[45]\d\d\b", scene.text))) <= reached, (
                    scene.title
                )
            await user.press("N")
        await user.sees("That was the lesson")
    assert all_runs() == []


async def test_a_scene_is_the_same_whatever_was_done_before_it():
    async with playing(lesson_path("report")) as user:
        await user.press("N", "N")
        await scene_shown(user)
        first = picture(user)
        await user.press("escape", "n", "+")
        await user.fill("alpha", "0.5")
        await user.choose("l", "ring")
        await user.choose("o", "tsp22")
        await user.press("4", "down", "enter", "N", "B")
        await scene_shown(user)
        assert picture(user) == first
    assert Settings.load().parameters == {}


async def test_screens_become_scenes_that_play_back_alike():
    seen = []

    async def add(title):
        await user.until(lambda: not user.app.pane.holds("A"))
        if hasattr(user.app.pane, "map"):
            shown = user.app.pane.map.scene
            seen.append(
                (
                    shown.title,
                    [
                        each.points.tolist()
                        for each in shown.strokes
                        if each.look.switch not in shown.hidden
                    ],
                )
            )
        await user.press("A")
        await user.sees("Add this screen")
        await user.press(*'Say "[b]" \\ é', "down", *title, "enter")
        await user.sees("Added scene")
        user.app.clear_notifications()

    async with using(random_problem(30), SMALL) as user:
        await user.press("4", "down", "enter", "3")
        await user.fill("population", "20")
        await user.step(2)
        await user.fill("mutation_probability", "0.9")
        await user.press("escape")
        await user.step(2)
        await user.press("w", "right", "down", "down", "down", "down")
        await add("stages")
        await user.press("2")
        await user.step(5)
        await user.choose("l", "ring")
        await user.press("[", "[", "+")
        await add("past")
        await user.choose("c", "greedy")
        await user.press(*"nnnn")
        await user.sees("move 3")
        await add("moves")
        await user.press("7", "s")
        await user.until("Ended")
        lengths = [run.result().length for run in user.app.pane.race.runs]
        await add("race")
    Path("moved").mkdir()
    for file in Path().glob("lesson*"):
        file.rename(Path("moved", file.name))
    async with playing(Path("moved/lesson.toml")) as user:
        for expected in seen:
            await scene_shown(user)
            shown = user.app.pane.map.scene
            assert (
                shown.title,
                [
                    each.points.tolist()
                    for each in shown.strokes
                    if each.look.switch not in shown.hidden
                ],
            ) == expected
            assert 'Say "[b]" \\ é' in user.screen
            await user.press("N")
        await scene_shown(user)
        assert [run.result().length for run in user.app.pane.race.runs] == lengths


async def test_a_file_that_is_no_lesson_is_left_alone():
    Path("lesson.toml").write_text('problems = ["tsp22"]\n')
    async with using(Problem.from_matrix([[0, 1, 2], [1, 0, 3], [2, 3, 0]])) as user:
        await user.press("A", "enter")
        await user.sees("unknown key 'problems'")
    assert [each.read_text() for each in Path().glob("*lesson*")] == ['problems = ["tsp22"]\n']


async def test_a_demonstration_neither_uses_nor_changes_what_is_remembered():
    Settings.load().update(parameters={"ants": {"ants": 3}})
    plan = plan_of("tsp51", "annealing", {"cooling": 0.5})
    async with using(plan.problem, SMALL, plan) as user:
        await user.press("f", "s")
        await user.until("Ended")
        assert (
            user.run.result().tour == solve("tsp51", "annealing", parameters={"cooling": 0.5}).tour
        )
        await user.fill("cooling", "0.6")
        await user.choose("c", "ants")
        assert user.app.pane.controller.preset == "default"
    assert Settings.load().parameters == {"ants": {"ants": 3}}


async def test_a_named_run_is_kept_found_and_opened(capsys):
    gentsp(capsys, "solve", "tsp51", "-a", "insertion", "--set", "tours=3", "--name", "[b]monday")
    gentsp(capsys, "solve", "tsp22", "-a", "random")
    assert (prune(0), "[b]monday" in gentsp(capsys, "runs")[1]) == (1, True)
    async with using(read_problem("tsp51"), opening=reopened(find_run("[b]monday"))) as user:
        await user.sees("built 3 tours")
        await user.press("6", "/", *"mon", "enter", "r", "ctrl+u", *"tuesday", "enter")
        await user.until(lambda: all_runs()[0].name == "tuesday")
        await user.sees("tuesday")
    assert gentsp(capsys, "runs", "--name", "tuesday", "friday")[0] == 0
    assert [run.name for run in all_runs()] == ["friday"]
