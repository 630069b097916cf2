"""What the screen shows. `GENTSP_UPDATE_SNAPSHOTS=1 pytest` rewrites the snapshots."""

import contextlib
import os
import re
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import Problem
from gentsp_tui.tui.panes.route_form import ROUTE_FIELDS
from tests.tui.driving import using


async def check(user, name):
    """Wait for the screen to match its snapshot. One that never does may replace the snapshot."""

    def screen():
        return re.sub(r"\d+\.\d s", "_._ s", user.screen) + "\n"

    path = Path(__file__).parent / "snapshots" / f"{name}.txt"
    expected = path.read_text(encoding="utf-8") if path.exists() else ""
    with contextlib.suppress(AssertionError):
        await user.until(lambda: screen() == expected, 20 if expected else 2)
    if os.environ.get("GENTSP_UPDATE_SNAPSHOTS"):
        path.write_text(screen(), encoding="utf-8")
    assert screen() == path.read_text(encoding="utf-8")


@pytest.mark.parametrize("size", [(80, 24), (200, 60)], ids=["80x24", "200x60"])
async def test_snapshots(size):
    async with using(size=size) as user:
        for name, keys in (
            ("problem", ["down"]),
            ("elastic", "2i"),
            ("genetic", "3"),
            ("seed", ["escape", "4"]),
        ):
            await user.press(*keys)
            if name == "elastic":
                await user.until("Initialised")
            if name == "genetic":
                await user.step(4)
                await user.press("v")
            await check(user, f"{name}-{size[0]}x{size[1]}")


@pytest.mark.parametrize(
    ("tab", "titles"),
    [
        ("1", ["Cities", "Route"]),
        ("2", ["Parameters", "Distance to ring", "Length by iteration", "Log"]),
        ("3", ["Parameters", "Population", "Length by generation", "Diversity", "Log"]),
    ],
)
async def test_every_panel_is_reached_and_maximised_at_80x24(tab, titles):
    async with using(size=(80, 24)) as user:
        await user.press(tab)
        for title in [*titles[1:], titles[0]]:
            await user.press("v")
            await user.sees(f"╭─ {title}")
            await user.press("m")
            await user.until(lambda: user.screen.count("╭") == 1, 10)
            assert f"╭─ {title}" in user.screen
            await user.press("m")


async def test_the_last_field_scrolls_into_view_at_80x24():
    async with using(size=(80, 24)) as user:
        await user.press("2")
        assert "Most 2-opt moves" not in user.screen
        await user.go_to_field("max_moves")
        await user.sees("Most 2-opt moves")


async def test_help_and_the_palette_come_from_the_bindings():
    async with using(size=(120, 90)) as user:
        await user.press("3", "?")
        await user.sees("s  Start, or stop")
        await user.sees("Migration prob.: Chance, each generation")
        await user.sees("The preset report-large is report with: Improvement first")
        await user.press("escape", ":", *"theme")
        await user.sees("The look and feel")
        await user.press("enter")
        await user.sees("gentsp-light")


async def test_the_palette_moves_among_its_finds_and_says_when_it_has_none():
    async with using(size=(80, 24)) as user:
        await user.press(":", *"qqq[/]", "down", "enter")
        await user.sees("Nothing matches")
        await user.press("ctrl+u", *"go to")
        await user.sees("7  Go to Compare")
        await user.press(*" elas", "pagedown", "pageup", "down", "up", "enter")
        await user.sees("Ring size")
        await user.press("ctrl+p", *"start, or stop", "enter")
        await user.until("Running")


async def test_a_theme_shows_under_the_cursor_and_escape_takes_it_back():
    async with using() as user:
        await user.press("S", "enter", "down")
        await user.until(lambda: user.app.theme == "gentsp-light", 20)
        menu = user.app.screen
        await user.press("down", "escape")
        await user.until(lambda: not menu.is_running, 20)  # Its timers have stopped with it.
        assert user.app.theme == "gentsp-dark"


async def test_the_last_tab_stays_whole_beside_a_mark_at_80x24():
    async with using("tsp22", (80, 24)) as user:
        await user.press("2", "n", "3")
        await user.until("2 Elastic ●")
        await user.sees("7 Compare")


async def test_a_tiny_window_says_so_and_recovers():
    async with using("tsp51") as user:
        await user.press("3", "s")
        await user.pilot.resize_terminal(40, 10)
        await user.sees("too small")
        await user.pilot.resize_terminal(100, 30)
        await user.until("Running")


async def test_ascii_pictures_have_no_braille():
    async with using() as user:
        await user.press("3")
        await user.step(2)
        assert re.search("[\u2800-\u28ff]", user.screen)
        await user.choose("S", "ascii")
        assert not re.search("[\u2800-\u28ff]", user.screen)


async def test_a_chart_that_comes_into_view_has_its_legend():
    async with using(size=(80, 24)) as user:
        await user.press("2")
        await user.step(2)
        assert "farthest" not in user.screen
        await user.press("v")
        await user.sees("─ farthest ─ nearest")


async def test_wide_cities_get_the_width_of_the_screen():
    points = np.random.default_rng(0).random((30, 2))
    async with using(Problem.from_points(points)) as user:
        await user.press("2")
        assert user.app.pane.map.size.width < 50
        user.app.set_problem(Problem.from_points(points * [3, 1]))
        await user.until(lambda: user.app.pane.map.size.width == 80, 10)
        assert all(f"╭─ {title}" in user.screen for title in ("Distance", "Length", "Log"))


async def test_the_footer_offers_export_once_a_run_has_ended():
    async with using(size=(80, 24)) as user:
        assert "o Open" in user.screen
        await user.press("2", "f", "s")
        await user.until("e Export")
        assert "Ended" in user.screen


async def test_the_fields_below_the_fold_come_with_their_values():
    async with using() as user:
        await user.go_to_field("open")
        await user.press("up")
        last = user.app.focused
        assert (last.name, last.value) == (ROUTE_FIELDS[-1].name, ROUTE_FIELDS[-1].choices[0])
        await user.sees(ROUTE_FIELDS[-1].label)
        assert [row.name for row in user.app.pane.form.query(".row")] == [
            field.name for field in ROUTE_FIELDS
        ]
