"""The scales of a chart."""

import numpy as np
import pytest

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.plot import Plot, Series, axes_of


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
    assert [*axes_of(Plot([series], y_unit=unit), 60, 3, 3).y_ticks.values()] == labels.split()
