"""Pictures of runs, and the figures of an opened iteration."""

import json

import numpy as np
import pytest
from PIL import Image, ImageColor

from gentsp_tui import read_problem
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.runs.exports.files import MOST_GIF_FRAMES
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stopping.rules import Limits
from tests.support import gentsp

BLUE, GREEN, ORANGE = Ink.TOUR.colour, Ink.GOOD.colour, Ink.RING.colour


def has(image, colour):
    pixels = np.asarray(image.convert("RGB"), int)
    return (np.abs(pixels - ImageColor.getrgb(colour)).max(axis=2) < 30).sum() > 20


@pytest.mark.parametrize(
    ("solver", "colour", "frames"),
    [("elastic", ORANGE, MOST_GIF_FRAMES), ("ants", BLUE, MOST_GIF_FRAMES), ("nearest", GREEN, 25)],
)
def test_a_run_is_animated_and_its_tour_is_the_same(capsys, solver, colour, frames):
    command = "solve", "tsp22", "-a", solver, "--json"
    drawn = gentsp(capsys, *command, "-o", "run.gif", "-o", "tour.png")[1]
    assert json.loads(drawn)["tour"] == json.loads(gentsp(capsys, *command)[1])["tour"]
    animation = Image.open("run.gif")
    assert frames - 2 <= animation.n_frames <= frames
    animation.seek(animation.n_frames // 2)
    assert has(animation, colour)
    animation.seek(animation.n_frames - 1)
    assert (has(animation, BLUE), has(Image.open("tour.png"), BLUE)) == (True, True)


def test_a_stored_run_is_animated_by_a_replay(capsys):
    gentsp(capsys, "solve", "tsp22", "-a", "2-opt")
    status, _, error = gentsp(capsys, "resume", "-o", "run.gif")
    assert status == 2
    assert gentsp(capsys, *error.split("use gentsp ")[1].split())[0] == 0
    assert Image.open("run.gif").n_frames > 10


def test_the_forces_on_a_ring_point_are_the_slope_of_the_energy_and_add_up_to_its_move():
    plan = Plan(
        read_problem("tsp22"), "elastic", choose_parameters("elastic"), limits=Limits(steps=40)
    )
    run = Run(plan, watched=True)
    run.begin()
    run.wait()
    iteration = run.snapshot().progress.explain
    ring, point, nudge = iteration.before.normalised, iteration.before.nearest[5], 1e-6

    def figures():
        terms = {s.title.split(" point")[0]: s.caption.terms for s in iteration(0, 5).stages}
        return {title: each.get("e", each.get("size")) for title, each in terms.items()}

    shown, forces = figures(), np.zeros((2, 2))
    for axis in range(2):
        ring[point, axis] += nudge
        for kind, energy in enumerate(["Energy of attraction", "Energy of tension"]):
            forces[kind, axis] = -iteration.k * (figures()[energy] - shown[energy]) / nudge
        ring[point, axis] -= nudge
    sizes = np.hypot(*np.vstack([forces, forces.sum(axis=0)]).T)
    assert [shown[each] for each in ("Pull on", "Tension on", "Move of")] == pytest.approx(
        sizes * iteration.unit, rel=0.01
    )
