"""Random keys and resizes. `GENTSP_MONKEY=20x1000 pytest` plays 20 seeds of 1,000 keys."""

import os
import random
import threading

import pytest

from gentsp_tui.runs.stopping.shutdown import end_all_runs
from tests.support import threads_left, wait_until
from tests.tui.driving import using
from tests.tui.panes.solving.test_fleets import deliveries

SEEDS, KEYS = map(int, os.environ.get("GENTSP_MONKEY", "1x150").split("x"))
NAMED = "tab shift+tab enter escape escape up down left right pageup pagedown home end backspace"
CHOICES = [
    *"11234556777ssspnnfivmeehhcuuUEIxSSoolltrRdwwwyANB+-0<>[[]()?:.9/",
    *NAMED.split() * 2,
    *["space"] * 4,
]
SIZES = [(80, 24), (120, 40), (200, 60), (60, 16), (30, 8), (110, 27), (141, 17)]


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("has_a_fleet", [False, True])
async def test_random_keys(seed, has_a_fleet):
    choose, before = random.Random(seed), set(threading.enumerate())
    problem = deliveries() if has_a_fleet else choose.choice(["tsp22", "tsp51"])
    choices = [*CHOICES, *"hhhhmmmaaprsoFFKK" * has_a_fleet]
    async with using(problem) as user:
        await user.press(*"5s" * has_a_fleet)
        for _ in range(KEYS):
            if choose.random() < 0.03:
                await user.pilot.resize_terminal(*choose.choice(SIZES))
            await user.press(choose.choice(choices))
            if not user.app.is_running:  # The palette can quit.
                break
            runs = [getattr(pane, "controller", None) for pane in user.app.panes.values()]
            assert not any(each and each.run and each.run.error for each in runs)
    wait_until(end_all_runs)
    wait_until(lambda: not threads_left(before))
