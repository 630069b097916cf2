"""The charts of a run, saved from the app."""

from pathlib import Path

import numpy as np

from gentsp_tui import Problem
from tests.formats.pictures.reading import texts_in
from tests.tui.driving import using


async def test_a_saved_chart_has_its_units_and_says_what_each_edit_changed():
    places = np.random.default_rng(0).random((60, 2))
    async with using(Problem.from_points(places, "great-circle")) as user:
        await user.press("3")
        await user.step(2)
        first = user.run.plan.parameters.mutation_probability
        for value in ("0.25", "0.5"):
            await user.fill("mutation_probability", value)
            await user.press("escape")
            await user.step(2)
        await user.save_picture("chart.svg", "chart")
        await user.save_picture("chart.pdf", "chart")
        label = user.run.plan.parameters.declarations()["mutation_probability"].label
    edits = f"{label} {first} → 0.25", f"{label} 0.25 → 0.5"
    assert {"Generation", "Length (km)", *edits} <= {*texts_in(Path("chart.svg").read_bytes())}
    assert Path("chart.pdf").read_bytes().startswith(b"%PDF")
