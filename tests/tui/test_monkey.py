"""Random keys and resizes. `GENTSP_MONKEY=20x1000 pytest` plays 20 seeds of 1,000 keys."""

import os
import random
import threading

import pytest

from gentsp_tui.runs.stopping.shutdown import end_all_runs
from tests.support import threads_left, wait_until
from tests.tui.driving import using

SEEDS, KEYS = map(int, os.environ.get("GENTSP_MONKEY", "1x150").split("x"))
NAMED = "tab shift+tab enter escape escape up down left right pageup pagedown home end backspace"
CHOICES = [
    *"11234556777ssspnnfivmeehhcuuUEIxSSoolltrRdwwwyANB+-0<>[[]()?:.9/",
    *NAMED.split() * 2,
    *["space"] * 4,
]
SIZES = [(80, 24), (120, 40), (200, 60), (60, 16), (30, 8), (110, 27), (141, 17)]


@pytest.mark.parametrize("seed", range(SEEDS))
async def test_random_keys(seed):
    choose, before = random.Random(seed), set(threading.enumerate())
    async with using(choose.choice(["tsp22", "tsp51"])) as user:
        for _ in range(KEYS):
            if choose.random() < 0.03:
                await user.pilot.resize_terminal(*choose.choice(SIZES))
            await user.press(choose.choice(CHOICES))
            if not user.app.is_running:  # The palette can quit.
                break
            runs = [getattr(pane, "controller", None) for pane in user.app.panes.values()]
            assert not any(each and each.run and each.run.error for each in runs)
    wait_until(end_all_runs)
    wait_until(lambda: not threads_left(before))
