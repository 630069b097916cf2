"""Saved maps: what they say, and that matplotlib leaves no trace and takes in none."""

import io
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from PIL import Image

from gentsp_tui import Problem, read_problem
from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.files import PICTURE_SUFFIXES, Picture, write_picture
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.pictures.paper.fonts import font_for
from gentsp_tui.formats.pictures.paper.pages import page_of
from gentsp_tui.formats.pictures.paper.settings import own_settings
from gentsp_tui.formats.pictures.plot import Plot, Series
from gentsp_tui.formats.tours.svg import solution_picture
from tests.formats.pictures.reading import Drawn, texts_in
from tests.support import ROOT, evaluated

NAMES = ["東京", "القاهرة", "Αθήνα", "$5 and $6", "<b>&", "\U00013000"]
PLACES = [[35.7, 139.7], [30, 31.2], [38, 23.7], [40.7, -74], [51.5, 0], [-33.9, 18.4]]


def in_file_order(problem):
    return solution_picture(evaluated(problem, np.arange(problem.size)), "Solver")


def world():
    return in_file_order(Problem.from_points(PLACES, "great-circle", name="$x^$", names=NAMES))


def python(code, **variables):
    variables = os.environ | {"PYTHONPATH": str(ROOT)} | variables
    done = subprocess.run(
        [sys.executable, "-c", code], env=variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_a_map_has_titled_axes_a_legend_the_length_and_the_names_as_text():
    problem = Problem.from_points(PLACES, "great-circle")
    length = f"length {problem.length(range(6)):,.1f} km"
    texts = texts_in(write_picture(world(), ".svg"))
    assert {"Solver · $x^$", "Longitude (°)", "Latitude (°)", "tour", "start", *NAMES} <= {*texts}
    assert any(text.startswith(length) for text in texts)


@pytest.mark.parametrize("corner", [(60, 10), (-20, 178.5)])
def test_the_ticks_give_each_places_degrees_and_a_kilometre_is_as_long_both_ways(corner):
    places = np.add(corner, [[0, 0], [0, 2], [1, 0], [1, 2]])
    places[:, 1] = (places[:, 1] + 180) % 360 - 180
    problem = Problem.from_points(places, "great-circle")
    axes = Drawn(problem_scene(problem)).axes
    dots = next(x for x in axes.lines if x.get_marker() == "o").get_xydata()
    for axis, own, given in zip((axes.xaxis, axes.yaxis), dots.T, places.T[::-1], strict=True):
        degrees = np.unwrap([float(x.get_text()) for x in axis.get_ticklabels()], period=360)
        read = np.polyval(np.polyfit(axis.get_ticklocs(), degrees, 1), own)
        assert (read - given + 180) % 360 == pytest.approx(180)
    width, height = np.ptp(dots, axis=0)
    across = (problem.distance(0, 1) + problem.distance(2, 3)) / 2
    assert width / height == pytest.approx(across / problem.distance(0, 2), rel=1e-3)


@pytest.mark.parametrize(
    "points",
    [[[0, 0]], [[5, 5]] * 3, [[0, 0], [0, 9]], [[1e14, 0], [1e14 + 1, 0]], [[0, 0], [1e-9, 1e-9]]],
)
def test_maps_without_width_or_height_are_drawn(points):
    picture = in_file_order(Problem.from_points(points, "euclidean"))
    assert {"1", str(len(points))} <= {*texts_in(write_picture(picture, ".svg"))}
    assert max(Image.open(io.BytesIO(write_picture(picture, ".png"))).size) < 2500


def test_the_looks_of_many_routes_differ_without_colour():
    assert len({(x.marker, x.style) for x in map(looks.series, range(12))}) == 12


@pytest.mark.parametrize("suffix", PICTURE_SUFFIXES)
def test_the_bytes_are_the_same_on_any_thread_and_under_any_style(suffix):
    picture = in_file_order(read_problem("tsp22"))
    plain = write_picture(picture, suffix)
    assert not re.search(rb"CreationDate|dc:date", plain)
    with matplotlib.rc_context({"font.size": 30, "axes.facecolor": "k", "text.usetex": True}):
        before = dict(matplotlib.rcParams.copy())
        with ThreadPoolExecutor(2) as pool:
            assert {*pool.map(write_picture, [picture] * 2, [suffix] * 2)} == {plain}
        assert dict(matplotlib.rcParams.copy()) == before


def test_a_pdf_embeds_its_text_as_truetype():
    pdf = write_picture(in_file_order(read_problem("tsp22")), ".pdf")
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf


def test_another_script_gets_a_font_that_has_it():
    with own_settings():
        assert font_for("Αθήνα", 8).get_family() == ["sans-serif"]
        usual, *others = font_for("東京 Tokyo", 8).get_family()
        if not others:
            pytest.skip("no font here has Japanese")
        fonts = matplotlib.font_manager
        has = [fonts.get_font(fonts.findfont(fonts.FontProperties([x]))) for x in (usual, *others)]
        assert [bool(font.get_char_index(ord("東"))) for font in has] == [False, True]


def test_matplotlib_says_nothing_of_missing_glyphs_its_folder_or_a_backend(tmp_path):
    (tmp_path / "file").write_text("")
    (tmp_path / "matplotlibrc").write_text("no such key: 1\n")
    code = f"""
import sys
from gentsp_tui import Problem, solve
result = solve(Problem.from_points({PLACES}, "great-circle", names={NAMES}))
print("<svg" in result._repr_svg_(), "matplotlib.pyplot" in sys.modules)"""
    folder = str(tmp_path / "file" / "unwritable")
    assert python(code, MPLCONFIGDIR=folder, MPLBACKEND="no-such-backend") == "True False\n"


def test_nothing_that_saves_no_picture_imports_matplotlib():
    code = """
import asyncio, sys
from gentsp_tui import read_problem, solve
from gentsp_tui.cli.main import run
from gentsp_tui.tui.app import GenTSP

async def open_the_app():
    ready = asyncio.Event()
    async with GenTSP(read_problem("tsp22"), when_ready=ready.set).run_test():
        await ready.wait()

solve("tsp22")
assert run(["solve", "tsp22", "-o", "x.csv"]) == 0
asyncio.run(open_the_app())
print("loaded:", "matplotlib" in sys.modules, "jinja2" in sys.modules)
assert run(["solve", "tsp22", "-o", "x.pdf"]) == 0
print("loaded:", "matplotlib" in sys.modules)"""
    assert re.findall("loaded: (.*)", python(code)) == ["False False", "True"]


def test_several_scenes_stand_side_by_side_under_their_titles():
    scene = problem_scene(read_problem("tsp22"))
    texts = texts_in(write_picture(Picture("Race", [scene] * 3), ".svg"))
    assert (texts.count("Race"), texts.count("Map")) == (1, 3)


@pytest.mark.parametrize(("charts", "columns"), [(1, 2), (2, 3), (4, 2), (7, 3)])
def test_charts_and_maps_stand_in_rows_under_their_titles(charts, columns):
    plot = Plot([Series("best", np.arange(3.0), np.array([3e6, 2e6, 1e6]), Ink.GOOD)], y_title="y")
    panels = [*[plot] * charts, problem_scene(read_problem("tsp22"))]
    titles = [f"Panel {number}" for number in range(len(panels))]
    with own_settings():
        page = page_of("Heading", panels, titles)
        boxes = [axes.get_tightbbox(page.agg.get_renderer()) for axes in page.figure.axes]
    assert [text.get_text() for text in page.figure.texts] == [*titles, "Heading"]
    assert len({axes.get_position().x0 for axes in page.figure.axes}) == columns
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize(("names", "legends"), [("aaaaa", "a"), ("aaaab", "aaaab")])
def test_panels_with_the_same_legend_show_it_only_in_the_last_row(names, legends):
    plots = [Plot([Series(name, np.arange(2.0), np.arange(2.0), Ink.GOOD)]) for name in names]
    texts = texts_in(write_picture(Picture("Heading", plots), ".svg"))
    assert [text for text in texts if text in ("a", "b")] == list(legends)
