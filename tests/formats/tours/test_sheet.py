"""The sheet to take along, its links, and the map under a route."""

import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import parse_qs, urlsplit
from xml.etree import ElementTree

import numpy as np
import pytest

from gentsp_tui import Problem, read_problem, solve
from gentsp_tui.formats.geo.links import Navigation
from gentsp_tui.formats.geo.outlines import outlines_within
from gentsp_tui.formats.geo.writing import write_gpx
from gentsp_tui.formats.tours.sheet import write_sheet
from gentsp_tui.formats.tours.svg import write_svg
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.runs.result import evaluation_of
from tests.support import ROOT, evaluated

HOSTILE = "<script>alert(1)</script> & \"x\" onclick='y'"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def stops_in(link):
    query = parse_qs(urlsplit(link).query)
    texts = [*"".join(query.get("waypoints", [])).split("|"), *query["destination"]]
    return [tuple(map(float, text.split(","))) for text in texts if text]


@pytest.fixture
def plan():
    text = (ROOT / "docs/examples/deliveries.csv").read_text().replace("note", "address")
    cell = '"' + HOSTILE.replace('"', '""') + '"'
    Path("d.csv").write_text(text.replace("Café Olimpo", cell).replace("back door", cell))
    return evaluation_of(solve("d.csv", salesmen=2, skip=["Marché Jarry"], speed=25, steps=5))


def test_the_sheet_needs_nothing_else_and_users_text_stays_text(plan):
    page = Page(write_sheet(plan))
    assert not {"script", "link", "img", "iframe"} & {*page.tags}
    assert (page.tags.count("section"), page.tags.count("tr")) == (2, 23 + 4)
    assert page.text.count(HOSTILE) > 1 and "Left out: Marché Jarry" in page.text
    assert all(
        re.fullmatch(r"https://www\.google\.com/maps/dir/\?[-\w=&.,%]+", x) for x in page.links
    )
    for route, schedule in zip(plan.solution.routes, plan.schedules, strict=True):
        order = (
            f"{plan.problem.routing.shown_time(t)} · {plan.problem.label(c)}"
            for c, t in zip(route, schedule.start, strict=True)
        )
        assert re.search(".*".join(map(re.escape, order)), page.text, re.S)


@pytest.mark.parametrize("corner", [(5, 7), (-33, -170)])
def test_the_stretches_lead_through_every_stop_in_order(corner):
    problem = Problem.from_points(
        np.random.default_rng(0).random((15, 2)).round(5) + corner, "great-circle"
    )
    stretches = [stops_in(each.link) for each in Navigation(problem).stretches(np.arange(15))]
    assert np.allclose(np.concatenate(stretches), np.roll(problem.points, -1, axis=0))
    assert 3 <= max(map(len, stretches)) <= 4


def test_the_svg_has_numbers_and_the_gpx_has_addresses(plan):
    texts = [each.text for each in ElementTree.fromstring(write_svg(plan)).findall("{*}text")]
    numbers = [str(n) for route in plan.solution.routes for n in range(2, len(route) + 1)]
    assert [text for text in texts if text.isdecimal()] == [*numbers, "1"]
    stops = ElementTree.fromstring(write_gpx(plan)).findall("{*}rte/{*}rtept")
    assert HOSTILE in [stop.findtext("{*}cmt") for stop in stops]
    assert re.match(r"arrival: \d+:\d\d; .*service: \d+", stops[1].findtext("{*}desc"))


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_it_fits_a_phone_and_prints_a_page_for_each_salesman(plan, tmp_path):
    def chromium(page, *flags):
        offline = ("gpu", "quic", "background-networking", "component-update", "sync")
        command = ["chromium", "--headless", "--no-first-run", f"--user-data-dir={tmp_path}/c"]
        command += [f"--disable-{each}" for each in offline] + ["--no-sandbox"] * (
            os.geteuid() == 0
        )
        command += [*flags, (tmp_path / page).as_uri()]
        return subprocess.run(
            command, check=True, capture_output=True, text=True, timeout=120
        ).stdout

    Path("r.html").write_text(write_sheet(plan))
    measure = "document.body.append('wide:' + this.contentDocument.documentElement.scrollWidth)"
    Path("phone.html").write_text(
        f'<iframe src="r.html" width="360" height="9000" onload="{measure}"></iframe>'
    )
    assert "wide:360" in chromium("phone.html", "--allow-file-access-from-files", "--dump-dom")
    chromium("r.html", "--print-to-pdf=r.pdf")
    assert len(re.findall(rb"/Type /Page\b", Path("r.pdf").read_bytes())) == 3


def test_coasts_lie_where_they_should_on_both_sides_of_the_date_line():
    capes = [(66.08, -169.65), (65.64, -168.1), (51.37, 179.2), (60.4, 166.5), (-16.8, 179.9)]
    problem = Problem.from_points(capes, "great-circle")
    points = layout(problem).points
    pieces = outlines_within(problem, points.min(axis=0) - 3, points.max(axis=0) + 3)
    assert all(np.hypot(*(pieces[:, 0] - point).T).min() < 0.3 for point in points)
    assert np.hypot(*(pieces[:, 0] - pieces[:, 1]).T).max() < 3
    assert not len(outlines_within(problem, points[2] - (5, 20), points[2] - (0, 10)))


def test_a_town_and_a_flat_problem_get_no_outlines():
    def drawn(problem):
        return 'stroke="#c4cbd3"' in write_svg(evaluated(problem, np.arange(problem.size)))

    files = ROOT / "docs/examples/stops.csv", ROOT / "docs/examples/deliveries.csv", "tsp22"
    assert [drawn(read_problem(file)) for file in files] == [True, False, False]


def test_the_links_of_a_path_lead_to_a_first_stop_that_the_solver_chose():
    places = np.random.default_rng(0).random((6, 2)).round(5)
    best = evaluation_of(solve(Problem.from_points(places, "great-circle"), open=True))
    stretches = Navigation(best.problem).stretches(best.solution.tour)
    stops = np.concatenate([stops_in(each.link) for each in stretches])
    assert np.allclose(stops, places[best.solution.tour])
