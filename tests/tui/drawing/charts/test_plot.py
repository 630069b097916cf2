"""Charts in the terminal."""

import re

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.plot import Plot, Series
from gentsp_tui.tui.drawing.charts.plot import draw_plot


def test_chart_ticks_are_round_numbers():
    x = np.arange(20_000.0)
    lines = draw_plot(Plot([Series("a", x, 530 + x / 300, Ink.GOOD)]), 60, 12, False)
    numbers = re.findall(
        r"[\d,.e]+", "\n".join("".join(text for text, _ in line) for line in lines)
    )
    assert numbers == ["580", "560", "540", "0", "5,000", "10,000", "15,000"]
