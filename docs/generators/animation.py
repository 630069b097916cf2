"""The README's app.gif, from a real run of the app."""

import asyncio

import numpy as np
from PIL import Image

from docs.generators import DOCS
from docs.generators.browser import screen_picture
from gentsp_tui import read_problem
from gentsp_tui.tui.app import GenTSP

COLOURS = 32


async def screenshots() -> list[tuple[str, int]]:
    """Record SVG frames with their milliseconds: a ring, a child of two parents, and a proof."""
    app, frames = GenTSP(read_problem("tsp100"), store_runs=False), []
    async with app.run_test(size=(100, 26)) as pilot:

        async def shoot(milliseconds: int, *keys: str) -> None:
            await pilot.press(*keys)
            await pilot.pause(0.4)
            await app.workers.wait_for_complete()
            frames.append((app.export_screenshot(), milliseconds))

        async def go_on(steps: int) -> None:
            for _ in range(steps):
                app.pane.action_step()
            run = app.pane.controller.run
            while not (run.controls.resting or run.wait(0)):
                await asyncio.sleep(0.05)

        await pilot.press("2", "v", "v")
        app.pane.map.chosen_layers |= {"links": False, "tour": False}
        for steps in (2, 8, 20, 40, 60, 80, 100, 120, 150, 200):
            await go_on(steps)
            await shoot(350)
        await pilot.press("s", "3")
        await go_on(2)
        await pilot.press("w")
        # A child that was both crossed and mutated has the most stages to show.
        while not (step := app.pane.stages.step) or len(step.stages) < 12:
            if step:
                await pilot.press("right")
            await pilot.pause(0.2)
        await shoot(900)
        await shoot(1800, "down", "down")
        await shoot(1500, *["down"] * 5)
        await pilot.press("s", "5")
        app.pane.choose_solver("exact")
        await pilot.pause(0.4)
        await pilot.press("v", "v")
        while not (app.pane.controller.run and app.pane.controller.run.wait(0)):
            await go_on(1)
            if app.pane.controller.run.snapshot().progress.picture and len(frames) < 17:
                await shoot(600)
        await shoot(3000)
    return frames


def write_animation() -> None:
    frames, durations = zip(*asyncio.run(screenshots()), strict=True)
    pictures = [screen_picture(svg) for svg in frames]
    # All the frames share one palette, so that each stores only what has changed.
    together = Image.fromarray(np.concatenate(pictures))
    palette = together.quantize(COLOURS, Image.Quantize.FASTOCTREE)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures)
    first.save(DOCS / "app.gif", save_all=True, append_images=rest, duration=durations, loop=0)
