"""The sheet to take along and its links."""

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

from gentsp_tui import Problem, solve
from gentsp_tui.formats.geo.links import Navigation
from gentsp_tui.formats.geo.writing import write_gpx
from gentsp_tui.formats.tours.reading.files import parse_solution
from gentsp_tui.formats.tours.sheet.writing import write_sheet
from gentsp_tui.formats.tours.svg import write_svg
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.runs.result import evaluation_of
from tests.formats.pictures.reading import texts_in
from tests.support import ROOT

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
    assert (page.tags.count("section"), page.tags.count("input")) == (2, 23)
    assert page.text.count(HOSTILE) > 1 and "Left out: Marché Jarry" in page.text
    assert page.links[:2] == ["#route-1", "#route-2"]
    assert all(
        re.fullmatch(r"https://www\.google\.com/maps/dir/\?[-\w=&.,%]+", x) for x in page.links[2:]
    )
    for route in plan.routes:
        names = [re.escape(plan.problem.label(city)) for city in route.cities[1:]]
        times = map(plan.problem.routing.shown_time, route.schedule.start[1:])
        stops = (rf"{time}\s+\d+ {name}" for time, name in zip(times, names, strict=True))
        assert re.search(".*?".join(["last stop first", *names[::-1], *stops]), page.text, re.S)


def round_of(count, phone="+423 000 11 22", **keywords):
    rows = (
        f"Bäckerei Enzian {n};Landstrasse {n};Triesenberg;47.{n:03};9.5{n % 7};{n % 4 + 1};{n % 2};"
        f"{phone};Ramp is in the yard, behind the second gate"
        for n in range(1, count + 1)
    )
    header = "name;street;town;lat;lon;demand kg;pickup kg;phone;note\nDepot;;;47;9.5;;;;"
    Path("round.csv").write_text("\n".join([header, *rows]))
    return evaluation_of(solve("round.csv", depart="8:00", steps=1, **keywords))


def test_a_stop_has_what_its_driver_needs_and_no_headings():
    sheet = write_sheet(round_of(3, capacity=50))
    text = " ".join(Page(sheet).text.split())
    assert "Landstrasse 3, Triesenberg Drop 4 kg · Collect 1 kg Ramp is in the yard" in text
    assert "Load 9 kg at Depot" in text and "demand" not in text and "tel:+4230001122" in sheet


@pytest.mark.parametrize(
    ("typed", "dialled"),
    [
        ("+41 (0)79 123 45 67", "+41791234567"),
        ("079/123 45 67 (Anna)", "0791234567"),
        ("2331122 or 2331123", "2331122"),
        ("2331122/23", None),
        ("2331122 0791234567", None),
        ("ask at the desk", None),
    ],
)
def test_a_phone_number_is_a_link_only_if_it_is_clear(typed, dialled):
    page = Page(write_sheet(round_of(2, typed)))
    assert typed in page.text
    assert next((each[4:] for each in page.links if each.startswith("tel:")), None) == dialled


@pytest.mark.parametrize("corner", [(5, 7), (-33, -170)])
def test_the_stretches_lead_through_every_stop_in_order(corner):
    problem = Problem.from_points(
        np.random.default_rng(0).random((15, 2)).round(5) + corner, "great-circle"
    )
    navigation = Navigation(problem, Route(problem.routing, np.arange(15, dtype=np.int32)))
    stretches = [stops_in(each.link) for each in navigation.stretches()]
    assert np.allclose(np.concatenate(stretches), np.roll(problem.points, -1, axis=0))
    assert 3 <= max(map(len, stretches)) <= 4


def test_the_svg_has_numbers_and_the_gpx_has_addresses(plan):
    numbers = [n for route in plan.solution.routes for n in range(2, len(route) + 1)]
    assert sorted(int(x) for x in texts_in(write_svg(plan)) if x.isdecimal()) == sorted(
        [1, *numbers]
    )
    stops = ElementTree.fromstring(write_gpx(plan)).findall("{*}rte/{*}rtept")
    assert HOSTILE in [stop.findtext("{*}cmt") for stop in stops]
    assert re.match(r"arrival: \d+:\d\d; .*service: \d+", stops[1].findtext("{*}desc"))


def test_the_svg_and_the_sheets_map_hold_the_routes(plan):
    sheet = write_sheet(plan)
    for svg in (write_svg(plan), sheet[sheet.index("<svg") : sheet.index("</figure>")]):
        routes = parse_solution(svg, plan.problem).solution.routes
        assert list(map(list, routes)) == list(map(list, plan.solution.routes))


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
    # The codes and the map, which a driver can do without, may go on to a second page.
    long = write_sheet(round_of(25, capacity=99))
    Path("r.html").write_text(long + "<style>.ending { display: none }</style>")
    chromium("r.html", "--print-to-pdf=r.pdf")
    assert len(re.findall(rb"/Type /Page\b", Path("r.pdf").read_bytes())) == 1


def test_the_links_of_a_path_lead_to_a_first_stop_that_the_solver_chose():
    places = np.random.default_rng(0).random((6, 2)).round(5)
    best = evaluation_of(solve(Problem.from_points(places, "great-circle"), open=True))
    stretches = Navigation(best.problem, best.routes[0]).stretches()
    stops = np.concatenate([stops_in(each.link) for each in stretches])
    assert np.allclose(stops, places[best.solution.tour])
