"""Driving the app by its keys, and reading its screen."""

import asyncio
import contextlib
import time
from unittest import mock

from gentsp_tui import Problem, read_problem
from gentsp_tui.tui.app import GenTSP
from gentsp_tui.tui.widgets.fields import Choice, TextField


class User:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    @property
    def screen(self):
        return "\n".join(
            strip.text.rstrip() for strip in self.app.screen._compositor.render_strips()
        )

    @property
    def run(self):
        return self.app.pane.controller.run

    def on_the_map(self, look):
        """Give the one layer with this look that the tab's map shows."""
        (layer,) = (each for each in self.app.pane.map.scene.strokes if each.look == look)
        return layer

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)
            await self.pilot.pause(0.005)
            queue = self.app.key_queue
            await self.until(lambda q=queue: q.is_held or not q.is_busy, 20, every=0.002)

    async def choose(self, key, text):
        """Open a menu, and take the first entry that the text finds."""
        await self.press(key)
        await self.sees("Type a few letters")
        await self.press(*text, "enter")

    async def until(self, condition, seconds=240, every=0.02):
        """Wait for a text on the screen, or for a condition. The limit allows for compiling."""
        deadline = time.monotonic() + seconds
        while not (condition in self.screen if isinstance(condition, str) else condition()):
            assert time.monotonic() < deadline, f"never saw {condition!r} in\n{self.screen}"
            await asyncio.sleep(every)

    async def sees(self, text):
        await self.until(text, 20)

    async def go_to_field(self, name):
        for _ in range(40):
            focused = self.app.focused
            if isinstance(focused, Choice | TextField) and focused.name == name:
                return
            await self.press("tab")
        raise AssertionError(f"Tab never reaches {name}")

    async def fill(self, name, text):
        await self.go_to_field(name)
        await self.press("ctrl+u", "ctrl+k", *text, "enter")

    async def save_picture(self, name, what="map"):
        await self.choose("e", f"picture of the {what}")
        await self.press("ctrl+u", "ctrl+k", *name, "enter")
        await self.until(f"Saved {name}")
        self.app.clear_notifications()

    async def step(self, count=1):
        for _ in range(count):
            await self.press("n")
            await self.until(lambda: self.run.controls.resting or self.run.wait(0))
        await self.until(lambda: self.app.pane.snapshot is self.run.snapshot())


@contextlib.asynccontextmanager
async def using(problem="tsp22", size=(120, 40), opening=None):
    app = GenTSP(
        problem if isinstance(problem, Problem) else read_problem(problem), opening=opening
    )
    # After each key Textual's pilot waits for an idle process, which a solver never is.
    with mock.patch("textual.app.wait_for_idle", lambda *_: asyncio.sleep(0.002)):
        async with app.run_test(size=size, notifications=True) as pilot:
            user = User(app, pilot)
            await user.until(lambda: app.focused is not None, 20)
            await pilot.pause(0.005)
            yield user
