"""The credits for roads and towns, wherever a result has room for them."""

import json
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from gentsp_tui import read_problem
from gentsp_tui.roads.travel import as_asked
from tests.roads.osrm_server import running_server, write_stops
from tests.support import gentsp, read_tour
from tests.tui.driving import using

ROADS = "OpenStreetMap contributors", "ODbL", "openstreetmap.org/copyright"
TOWNS = "GeoNames", "CC BY 4.0"
LIST = "Lyon\nParis\nMarseille\nLille\nNantes\nToulouse\n"


@pytest.mark.parametrize("by_road", [False, True])
@pytest.mark.parametrize("towns", [False, True])
def test_a_stored_run_credits_just_the_data_that_it_used(capsys, by_road, towns):
    write_stops(6)
    if towns:
        Path("stops.csv").write_text(LIST)
    with running_server() as server:
        flags = ["--roads", server.url] if by_road else []
        printed = gentsp(capsys, "solve", "stops.csv", *flags)[1]
        outputs = (f"-or.{end}" for end in ("gpx", "geojson", "tour", "xlsx"))
        resumed = gentsp(capsys, "resume", *outputs)[1]
        measured = gentsp(capsys, "length", "stops.csv", "r.tour", *flags)[1]
    line = json.loads(Path("r.geojson").read_text())["features"][0]["properties"]
    notice = ElementTree.parse("r.gpx").find("{*}metadata/{*}copyright")
    texts = [
        printed,
        resumed,
        measured,
        line.get("attribution", ""),
        "" if notice is None else notice.get("author"),
        Path("r.tour").read_text("ascii"),
        openpyxl.load_workbook("r.xlsx").properties.description or "",
    ]
    for text in texts:
        assert {words in text for words in ROADS} == {by_road}
        assert {words in text for words in TOWNS} == {towns}
    problem = read_problem("stops.csv")
    assert read_tour("r.xlsx", problem).tolist() == read_tour("r.tour", problem).tolist()


async def test_the_qr_codes_show_both_credits_on_a_screen_of_80_by_24():
    Path("towns.txt").write_text(LIST)
    with running_server() as server:
        problem = as_asked(read_problem("towns.txt"), roads=server.url)
        async with using(problem, size=(80, 24)) as user:
            await user.sees("Enter accepts")  # The preview asks which towns are meant.
            await user.press("escape", "5", "s")
            await user.until("Ended")
            await user.choose("e", "QR")
            for words in ("Esc closes", "ODbL", "openstreetmap.org/copyright", "geonames.org"):
                await user.sees(words)
