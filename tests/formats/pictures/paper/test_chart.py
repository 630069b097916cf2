"""Charts on paper."""

import numpy as np
import pytest

from gentsp_tui.formats.pictures.files import Picture, write_picture
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.plot import Plot, Rule, Series
from gentsp_tui.model.errors import InputError
from tests.formats.pictures.reading import Drawn, texts_in

STEPS = np.arange(100.0)
FALLING = Series("best", STEPS, 300 - STEPS, Ink.GOOD)


@pytest.mark.parametrize(
    ("options", "title"),
    [
        ({"y_unit": "km"}, "Length (km)"),
        ({"y_unit": "minutes"}, "Length (h:mm)"),
        ({"y_scale": "logarithmic"}, "Length (logarithmic)"),
    ],
)
def test_the_axes_have_titles_with_units(options, title):
    plot = Plot([FALLING], x_title="Generation", y_title="Length", **options)
    assert {"Generation", title, "best"} <= {*texts_in(write_picture(Picture("A", plot), ".svg"))}


def test_every_edit_is_labelled_however_close_they_are():
    edits = [Rule("edit", 50 + n // 3, Ink.WARNING, f"Mutation {n} → {n + 1}") for n in range(30)]
    plot = Plot([FALLING], moments=edits, x_title="Generation")
    texts = texts_in(write_picture(Picture("A", plot), ".svg"))
    assert all(sum(text.endswith(edit.label) for text in texts) == 1 for edit in edits)
    assert Drawn(plot).overlaps() == []


def test_lines_of_one_ink_differ_in_style_and_marker():
    drawn = Drawn(Plot([FALLING._replace(name=name) for name in "abc"]))
    assert len({line.get_marker() for line in drawn.axes.lines}) == 3


def test_an_empty_chart_is_refused():
    with pytest.raises(InputError, match="the chart is empty"):
        write_picture(Picture("A", Plot([])), ".png")
