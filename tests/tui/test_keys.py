"""The keys as a whole: how many there are, what each means, and their order when typed ahead."""

import asyncio
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

import pytest
from textual import events

from gentsp_tui.tui.dialogs.help import key_of, own_bindings
from gentsp_tui.tui.panes.registry import TABS
from gentsp_tui.tui.panes.solving import explainer
from gentsp_tui.tui.panes.solving.views import Past
from tests.tui.driving import using


async def type_ahead(user, *keys):
    """Send them all at once, as a slow link does."""
    named = {"[": "left_square_bracket", ".": "full_stop"}
    for key in keys:
        event = events.Key(named.get(key, key), key if len(key) == 1 else None)
        event.set_sender(user.app)
        user.app.post_message(event)
    await asyncio.sleep(0.05)
    await user.until(lambda: not user.app.key_queue.is_busy)


async def test_a_solvers_tab_has_few_keys_and_a_key_has_one_meaning():
    async with using() as user:
        meanings = defaultdict(set)
        for id in TABS:
            pane = await user.app.panes.called(id)
            keys = [each for owner in (user.app, pane) for each in own_bindings(owner)]
            assert len({key_of(each) for each in keys} - {"1-7"}) <= 25
            assert len(pane.footer().split()) <= 5
            for each in keys:
                meanings[key_of(each)].add(each.description.split()[0])
        several = {key: words for key, words in meanings.items() if len(words) > 1}
        # Enter acts on the selected row, s sets a run going, and d takes a row away.
        assert (several.keys(), several["s"], several["d"]) == (
            {"enter", "s", "d"},
            {"Start", "Resume"},
            {"Delete", "Remove"},
        )


async def test_a_newcomers_footer_and_the_first_lesson_are_offered_once(home):
    async with using(size=(80, 24)) as user:
        await user.sees("New here? Press N")
        assert user.screen.endswith("2 Watch  5 Solve  o Open  h By hand  N Lesson  ? Help  q Quit")
        await user.until((home / "settings.json").exists)
        await user.press("N")
        await user.sees("1/9 The problem")
    async with using() as user:
        assert "New here" not in user.screen


@pytest.fixture
def slow_stages(monkeypatch):
    explain = explainer.explain
    monkeypatch.setattr(explainer, "explain", lambda *given: time.sleep(0.2) or explain(*given))
    monkeypatch.setattr("gentsp_tui.tui.panes.solving.pane._PATIENCE_SECONDS", 120)


async def test_moves_that_are_typed_ahead_are_all_made(slow_stages):
    async with using("tsp51") as user:
        await type_ahead(user, "c", *"nearest", "enter", *"mnnnn[")
        await user.sees("move 2 of 52")


async def test_arrows_wait_for_the_stages_and_a_name_for_its_dialog(slow_stages):
    async with using("tsp51") as user:
        await type_ahead(user, *"3nnw", "down", "down", "e", *"json", "enter", *"q.json", "enter")
        await user.until(Path("q.json").exists, 20)
        assert (user.run.snapshot().steps, user.app.pane.stages.cursor) == (2, 2)


async def test_going_back_waits_for_the_steps_before_it(slow_stages):
    async with using() as user:
        await type_ahead(user, "o", *"tsp100", "enter", *"2nnnn[[")
        view = user.app.pane.viewer.view
        assert (user.app.workspace.problem.name, type(view), view.moment.step) == (
            "tsp100",
            Past,
            3,
        )


def test_the_first_screen_imports_no_solver():
    script = "import sys, gentsp_tui.cli.hangup, gentsp_tui.tui.app; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"pydantic", "gentsp_tui.solvers.base", "plotext"} & set(modules)


async def test_the_islands_have_room():
    async with using("tsp51", (120, 36)) as user:
        await user.press("3")
        await user.step()
        assert user.app.pane.population.size.height - 1 >= 15
