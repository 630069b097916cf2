"""What the screen shows. `GENTSP_UPDATE_SNAPSHOTS=1 pytest` rewrites the snapshots."""

import os
import re
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import Problem
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.tui.drawing.charts.plot import Plot, Series, axes_of, draw_plot
from gentsp_tui.tui.drawing.map import LAYERS, Scene, Viewport, draw_map
from gentsp_tui.tui.panes.route_form import ROUTE_FIELDS
from tests.tui.driving import using


def check(user, name):
    screen = re.sub(r"\d+\.\d s", "_._ s", user.screen) + "\n"
    path = Path(__file__).parent / "snapshots" / f"{name}.txt"
    if os.environ.get("GENTSP_UPDATE_SNAPSHOTS"):
        path.write_text(screen, encoding="utf-8")
    assert screen == path.read_text(encoding="utf-8")


@pytest.mark.parametrize("size", [(80, 24), (200, 60)], ids=["80x24", "200x60"])
async def test_snapshots(size):
    async with using(size=size) as user:
        for name, keys in (
            ("problem", ["down"]),
            ("elastic", "2i"),
            ("genetic", "3"),
            ("seed", "4"),
        ):
            await user.press(*keys)
            if name == "elastic":
                await user.until("Initialised")
            if name == "genetic":
                await user.step(4)
                await user.press("v")
            await user.pilot.pause(0.3)
            check(user, f"{name}-{size[0]}x{size[1]}")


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
        await user.press("escape", ":", *"look and feel")
        await user.sees("t  Look and feel")
        await user.press("enter")
        await user.sees("gentsp-light")


async def test_the_palette_moves_among_its_finds_and_says_when_it_has_none():
    async with using(size=(80, 24)) as user:
        await user.press(":", *"qqq[/]", "down", "enter")
        await user.sees("No command matches")
        await user.press("ctrl+u", *"go to")
        await user.sees("7  Go to Compare")
        await user.press("pagedown", "pageup", "pageup", *["down"] * 6, "up", "enter")
        await user.sees("Ring size")
        await user.press("ctrl+p", *"start, or stop", "enter")
        await user.until("Running")


async def test_a_theme_shows_under_the_cursor_and_escape_takes_it_back():
    async with using() as user:
        await user.press("t", "down")
        await user.until(lambda: user.app.theme == "gentsp-light", 20)
        await user.press("down", "escape")
        await user.pilot.pause(0.4)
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
        await user.press("a")
        assert not re.search("[\u2800-\u28ff]", user.screen)


def inked(scene, view=None, layers=("tour",)):
    cells, simplified = draw_map(scene, view or Viewport(), set(layers), 100, 30, False)
    return cells.characters != " ", simplified


def test_the_map_keeps_its_aspect_ratio_and_zooms():
    square = Scene(np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]]), tour=np.arange(4, dtype=np.int32))
    rows, columns = np.nonzero(inked(square)[0])
    assert np.ptp(columns) == pytest.approx(2 * np.ptp(rows), abs=2)
    assert not inked(square, Viewport(zoom=1000))[0].any()
    rows, columns = np.nonzero(inked(square, Viewport(1000, 0, 0))[0])
    assert (columns.min(), columns.max(), rows.min(), rows.max()) == (50, 99, 0, 15)


def test_a_dense_tour_is_simplified_rather_than_a_blot():
    from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order

    points = np.random.default_rng(0).random((100_000, 2))
    cells, simplified = draw_map(
        Scene(points, tour=hilbert_order(points)), Viewport(), set(LAYERS), 60, 30, False
    )
    dots = sum((ord(cell) & 255).bit_count() for cell in cells.characters.flat if cell != " ")
    assert simplified
    assert 0.05 < dots / (60 * 30 * 8) < 0.35


def test_chart_ticks_are_round_numbers():
    x = np.arange(20_000.0)
    lines = draw_plot(Plot([Series("a", x, 530 + x / 300, Ink.GOOD)]), 60, 12, False)
    numbers = re.findall(
        r"[\d,.e]+", "\n".join("".join(text for text, _ in line) for line in lines)
    )
    assert numbers == ["580", "560", "540", "0", "5,000", "10,000", "15,000"]


@pytest.mark.parametrize(
    ("low", "high", "unit", "labels"),
    [
        (218, 290, "minutes", "4:00 4:30"),
        (218, 219, "minutes", "3:38:00 3:38:30 3:39:00"),
        (3500, 4300, "seconds", "1:00 1:05 1:10"),
        (500, 2500, "minutes", "10:00 20:00 30:00 40:00"),
    ],
)
def test_ticks_of_time_are_round_on_a_clock(low, high, unit, labels):
    series = Series("a", np.arange(2.0), np.array([high, low], float), Ink.GOOD)
    assert [*axes_of(Plot([series], time_unit=unit), 60, 3, 3).y_ticks.values()] == labels.split()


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
        await user.press("3")
        assert user.app.pane.map.size.width < 50
        user.app.set_problem(Problem.from_points(points * [3, 1]))
        await user.until(lambda: user.app.pane.map.size.width == 80, 10)
        assert all(f"╭─ {title}" in user.screen for title in ("Population", "Length", "Log"))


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
