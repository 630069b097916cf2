"""A run's page, opened from its file in Chromium and worked by keys."""

import json
import os
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

from docs.generators.browser import OFFLINE_FLAGS
from gentsp_tui import Problem, read_problem
from gentsp_tui.formats.pictures.web import page as web_page
from gentsp_tui.model.credits import GEONAMES, OPENSTREETMAP, TOWN_HEADING
from gentsp_tui.runs.exports.files import export, outcome_of
from gentsp_tui.runs.exports.page import MOST_FRAMES
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.runs.stopping.rules import INTERRUPTED
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from tests.roads.osrm_server import running_server, write_stops
from tests.support import csv_rows, gentsp, plan_of, to_the_end, wait_until

playwright = pytest.importorskip("playwright.sync_api", reason="install the extra `test`")
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="no chromium on the path")

ROOT = Path(__file__).parents[3]
EXAMPLES, CASES = ROOT / "docs/examples", ROOT / "tests/data/cases"
FILE = Path("x.run.html")
ISLANDS = "tsp51 -a genetic --preset report-pure --set population=20 --set islands=3 --steps 30"
HOSTILE = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=OFFLINE_FLAGS,
            chromium_sandbox=os.geteuid() != 0,
        )


@pytest.fixture
def page(browser):
    """Every test fails if its page asks for anything but itself, or meets an error."""
    page, trouble = browser.new_page(), []
    page.set_default_timeout(120_000)
    page.on("request", lambda request: request.url.endswith(FILE.name) or trouble.append(request))
    for event in ("pageerror", "console", "dialog"):
        page.on(event, lambda each: trouble.append(str(each)))
    yield page
    page.close()
    assert trouble == []


@pytest.fixture
def written(capsys, page):
    """Run a command, open the page that it writes, and give its result."""

    def run(*words):
        status, printed, error = gentsp(capsys, *words, "-o", FILE, "--json")
        assert status == 0, error
        page.goto(FILE.resolve().as_uri())
        return json.loads(printed)

    return run


def texts(page, selector):
    return [text.strip() for text in page.locator(selector).all_text_contents()]


def position(page):
    return tuple(map(int, page.inner_text("#count").split(" / ")))


def corners(page, name):
    """Give the pixels that a layer's line passes through."""
    outline = page.locator(f'#map [data-name="{name}"] path').first.get_attribute("d")
    return np.array(re.findall(r"-?[\d.]+", outline), float).reshape(-1, 2)


def legends_of_all_frames(page):
    page.keyboard.press("Home")
    names = set()
    for _ in range(position(page)[1]):
        names.update(texts(page, "#legend li"))
        page.keyboard.press("ArrowRight")
    return names


def test_each_frame_has_the_numbers_of_its_step(written, page):
    result = written("solve", *ISLANDS.split(), "-o", "x.history.csv")
    assert texts(page, "#facts b")[0] == f"{result['length']:,}"
    assert texts(page, "#facts b")[1].startswith("30 generations")
    page.keyboard.press("Home")
    rows, cursors = csv_rows("x.history.csv"), []
    assert position(page) == (1, len(rows) + 1) == (1, 32)
    for row in rows:
        names = "island 1", "island 2", "island 3", "best"
        lengths = [f"{name} {float(row[name]):,.0f}" for name in names]
        assert page.inner_text("#title") == f"Generation {row['step']} · {lengths[-1]}"
        assert texts(page, "#charts li")[:4] == lengths
        cursors.append(page.locator(".cursor").first.bounding_box()["x"])
        page.keyboard.press("ArrowRight")
    assert np.diff(cursors) == pytest.approx([(cursors[-1] - cursors[0]) / 30] * 30, abs=0.1)
    assert cursors[-1] > cursors[0]
    assert texts(page, "#parameters td")[:3] == ["0", "3", "20"]


def test_the_last_frame_draws_the_best_tour_at_its_true_shape(written, page):
    tour = written("solve", "tsp76", "-a", "2-opt")["tour"]
    drawn, points = corners(page, "tour"), read_problem("tsp76").points[tour] * [1, -1]
    scale = np.ptp(drawn[:, 0]) / np.ptp(points[:, 0])
    assert drawn - drawn[0] == pytest.approx((points - points[0]) * scale, abs=0.5)


def test_keys_and_the_pointer_move_through_the_frames(written, page):
    page.clock.install()
    written("solve", *ISLANDS.split())
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 3600)
    for key, frame in [("ArrowRight", 32), ("ArrowLeft", 31), ("Home", 1), ("ArrowLeft", 1)]:
        page.keyboard.press(key)
        assert position(page)[0] == frame
    for focused in ("play", "slider"):
        page.keyboard.press("Tab")
        assert page.evaluate("document.activeElement.id") == focused
        assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") == "solid"
        for key in ("End", "Space"):
            page.keyboard.press(key)
        page.clock.run_for(1000)
        page.keyboard.press("Space")
        page.clock.run_for(1000)
        page.keyboard.press("ArrowRight")
        assert position(page)[0] == 8
    page.keyboard.press("Space")
    page.clock.run_for(9000)
    assert (position(page)[0], page.get_attribute("#play", "aria-label")) == (32, "Play")
    page.locator(".chart").first.click()
    assert 12 < position(page)[0] < 18


@pytest.mark.parametrize(
    ("solver", "layers"),
    [
        ("elastic", {"ring"}),
        ("genetic --preset report-pure --set islands=8 --set population=10", {"island 8"}),
        ("ants", {"strong", "weak"}),
        ("exact --steps 40", {"whole", "fractional"}),
    ],
)
def test_the_page_shows_the_method_in_under_2_mb(written, page, solver, layers):
    written("solve", "tsp442", "-a", *solver.split())
    assert FILE.stat().st_size < 2_000_000
    assert position(page)[1] > 20
    assert layers <= legends_of_all_frames(page)


def test_a_page_says_when_it_has_fewer_frames(written, page, monkeypatch):
    written("solve", "tsp51", "-a", "elastic")
    assert (position(page)[1], "To stay" in page.inner_text("#notes")) == (MOST_FRAMES, False)
    monkeypatch.setattr(web_page, "_MOST_BYTES", 50_000)
    written("solve", "tsp51", "-a", "elastic")
    assert 2 < position(page)[1] < MOST_FRAMES
    assert f"only {position(page)[1]} frames" in page.inner_text("#notes")


@pytest.mark.parametrize(
    ("problem", "flags", "layers"),
    [
        (EXAMPLES / "deliveries.csv", "--salesmen 2 --steps 9", {"route 2", "depot"}),
        (EXAMPLES / "stops.csv", "-a nearest --open", {"in", "tour"}),
        (EXAMPLES / "roads.csv", "--revisit", {"tour"}),
        (CASES / "matrix_hhmm.csv", "-a genetic --steps 3", {"tour"}),
        ("tsp22", "-a elastic --skip 3 --steps 9 --seed 4", {"ring", "left out"}),
        ("tsp76", "-a eax --steps 6", {"median"}),
    ],
)
def test_any_problem_fits_a_phone_and_the_command_repeats_it(
    written, page, capsys, problem, flags, layers
):
    page.set_viewport_size({"width": 360, "height": 640})
    result = written("solve", problem, *flags.split())
    assert layers <= legends_of_all_frames(page)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    program, *words = shlex.split(page.inner_text("code"))
    again = json.loads(gentsp(capsys, *words, "--json")[1])
    assert (program, words[0]) == ("gentsp", "solve")
    assert (again["routes"], again["steps"]) == (result["routes"], result["steps"])


def test_a_policys_edits_are_listed_and_only_a_replay_repeats_them(written, page):
    Path("p.py").write_text("def f(step):\n    return {'mutation_probability': step.number // 20}")
    command = "solve", *ISLANDS.split(), "--policy", "p.py:f"
    result = written(*command)
    edits = texts(page, "#edits th, #edits td")
    assert edits[2:] == ["Generation 21", "Mutation prob. 0 → 1"]
    assert "policy's edits, so flags alone cannot" in page.inner_text("#repeat")
    assert written(*page.inner_text("code").split()[1:])["tour"] == result["tour"]
    assert (texts(page, "#edits th, #edits td"), position(page)[1]) == (edits, 32)
    written(*command, "--no-store")
    assert (texts(page, "code"), "not stored" in page.inner_text("#repeat")) == ([], True)


def test_a_users_solver_has_a_chart_for_each_figure(written, page):
    Path("s.py").write_text(
        "def search(problem, rng, heat=2.5):\n"
        "    for n in range(9):\n"
        f"        yield rng.permutation(problem.size), {{'heat': heat, '{HOSTILE}': n}}\n"
    )
    result = written("solve", "tsp22", "-a", "s.py:search", "--set", "heat=4")
    assert texts(page, "#charts h2 span") == ["Length by step", "heat", HOSTILE]
    assert "own code is unchanged" in page.inner_text("#repeat")
    assert written(*shlex.split(page.inner_text("code"))[1:])["tour"] == result["tour"]
    assert texts(page, "#parameters td") == ["0", "4"]


def test_a_time_limit_calls_for_a_replay_even_if_the_run_ends_at_once(written, page):
    result = written("solve", "tsp51", "-a", "lk", "--time-limit", 10**6, "--steps", 3)
    assert "readings of the clock" in page.inner_text("#repeat")
    assert written(*page.inner_text("code").split()[1:])["tour"] == result["tour"]


def test_a_finished_run_has_its_charts_and_says_how_to_get_its_frames(written, page, capsys):
    gentsp(capsys, "solve", *ISLANDS.split())
    result = written("resume")
    assert f"best {result['length']:,}" in texts(page, "#charts li")
    assert not page.is_visible("#slider")
    replay = re.search(r"gentsp (replay \S+)", page.inner_text("#notes"))[1]
    written(*replay.split())
    assert (position(page)[1], "not stored" in page.inner_text("#notes")) == (32, False)


def test_a_resumed_run_has_the_frames_since_then_and_its_live_edit(written, page):
    plan, writer = plan_of("tsp51", "ants", steps=20), CheckpointWriter()
    run = Run(plan, Controls(paused=True), writer=writer)
    run.edit({"ants": 3})
    run.begin()
    for steps in (1, 2, 3):
        run.controls.single_step()
        wait_until(lambda steps=steps: run.snapshot().steps == steps)
    run.stop(INTERRUPTED)
    assert run.wait(60)
    written("resume")
    assert texts(page, "#edits td") == ["Ants 25 → 3"]
    assert "live edits, so flags alone cannot" in page.inner_text("#repeat")
    assert "the frames before iteration 3 were not stored" in page.inner_text("#notes")
    assert position(page)[1] == 19


def test_a_tour_by_road_follows_the_roads_and_credits_them(written, page):
    write_stops(6)
    with running_server() as server:
        written("solve", "stops.csv", "--roads", server.url)
    assert len(corners(page, "tour")) > 7
    assert OPENSTREETMAP in page.inner_text("footer")


def test_users_text_stays_text_and_the_data_is_credited(written, page):
    names = ["</script><img onerror=alert(1)>", "<!--<script>", "{{ 7 * 7 }} &amp;", "é'\\"]
    rows = [f"{name},{45 + n // 2},{n % 2 - 73},Town" for n, name in enumerate(names)]
    source = Path(f"{HOSTILE}.csv")
    source.write_text("\n".join([f"name,lat,lon,{TOWN_HEADING}", *rows]), "utf-8")
    written("solve", source, "-a", "nearest")
    assert (page.inner_text("h1"), texts(page, "#map text")) == (HOSTILE, names)
    assert page.title().endswith(HOSTILE)
    assert shlex.split(page.inner_text("code"))[2].endswith(source.name)
    page.keyboard.press("Home")
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#title").endswith(tuple(names))
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)
    assert GEONAMES in page.inner_text("footer")
    policy = page.get_attribute("meta[http-equiv=Content-Security-Policy]", "content")
    assert policy.startswith("default-src 'none';")


@pytest.mark.parametrize("points", [[(0, 0)], [(0, 0), (0, 5)], [(1, 1)] * 5])
def test_a_map_without_an_area_is_drawn(page, points):
    run = to_the_end(Run(plan_of(Problem.from_points(points), "auto"), watched=True))
    export(FILE, outcome_of(run))
    page.goto(FILE.resolve().as_uri())
    assert (corners(page, "tour") > 0).all()
    assert "no file holds" in page.inner_text("#repeat")


def test_the_colours_follow_the_readers_choice(written, page):
    written("solve", "tsp22")
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        style = page.evaluate("({...getComputedStyle(document.body)})")
        text, ground = (int(style[key][4:].split(",")[0]) for key in ("color", "backgroundColor"))
        assert (text - ground if scheme == "dark" else ground - text) > 180
