"""Roads, the map beneath, QR codes and towns in the app, by keys."""

from pathlib import Path

import numpy as np
import zxingcpp

from gentsp_tui import Problem, read_problem
from gentsp_tui.formats.geo.links import Navigation
from gentsp_tui.formats.pictures import looks
from gentsp_tui.runs.exports.files import outcome_of
from tests.roads.osrm_server import running_server, write_stops
from tests.support import ROOT
from tests.tui.driving import using


def scanned(screen):
    """As a camera sees it: a cell is two modules, and all else on the screen is dark."""
    lines = [line.ljust(80) for line in screen.split("\n")]
    rows = [[cell in half for cell in line] for line in lines for half in ("█▀", "█▄")]
    image = np.kron(np.pad(np.array(rows), 6), np.full((6, 6), 255)).astype(np.uint8)
    return [code.text for code in zxingcpp.read_barcodes(image)]


async def test_every_link_can_be_scanned_off_a_screen_of_80_by_24():
    places = np.random.default_rng(0).random((9, 2)) - (34, 171)
    async with using(Problem.from_points(places, "great-circle"), size=(80, 24)) as user:
        await user.press("5", "s")
        await user.until("Ended")
        best, links = outcome_of(user.run).best, []
        stretches = Navigation(best.problem, best.routes[0]).stretches()
        await user.choose("e", "QR")
        for number in range(len(stretches)):
            await user.sees(f"Code {number + 1} of {len(stretches)}")
            links += scanned(user.screen)
            await user.press("right")
        assert links == [stretch.link for stretch in stretches]


async def test_roads_come_from_the_form_and_the_legs_follow_them():
    write_stops(8)
    with running_server() as server:
        async with using(read_problem("stops.csv")) as user:
            server.troubles = [404]
            url = server.url.replace("//", "//me:s3cr@")
            await user.fill("roads", url)
            await user.sees("HTTP 404")
            await user.press("escape")
            await user.fill("roads", url)
            await user.sees("time by car")
            assert "s3cr" not in user.screen
            await user.press("down", "right")
            await user.sees("time by bicycle")
            await user.press("down", "right")
            await user.sees("km by bicycle")
            assert all(login for _, _, login in server.requests)
            await user.press("escape", "5", "s")
            await user.until("Ended")
            await user.until(lambda: len(user.on_the_map(looks.TOUR).points) > 16, 20)
            assert "© OpenStreetMap" in user.screen
            await user.press("1")
            await user.fill("roads", "")
            await user.until(lambda: user.app.workspace.problem.roads is None, 20)


async def test_a_key_hides_the_coasts():
    def dots(screen):
        return sum("\u2800" < cell <= "\u28ff" for cell in screen)

    async with using(read_problem(ROOT / "docs/examples/stops.csv")) as user:
        await user.until(lambda: dots(user.screen) > 100, 20)
        await user.choose("l", "coasts")
        await user.until(lambda: dots(user.screen) < 10, 20)


async def test_the_preview_changes_which_town_is_meant():
    Path("towns.txt").write_text("Springfield\nChicago\nPeoria, IL\n")
    async with using(read_problem("towns.txt")) as user:
        await user.sees("Springfield, Illinois")
        before = user.app.workspace.problem.points.tolist()
        await user.sees("Decimal mark")  # The fields come after the rows and the warning.
        await user.press("down", "right")
        await user.until(
            lambda: (
                user.app.screen.found and "towns" in user.app.screen.found.problem.origin.options
            )
        )
        await user.press("enter")
        await user.until(lambda: user.app.workspace.problem.points.tolist() != before, 20)
        assert user.app.workspace.problem.points.tolist()[1:] == before[1:]


async def test_adding_a_stop_keeps_the_roads():
    write_stops(8)
    with running_server() as server:
        async with using(read_problem("stops.csv")) as user:
            await user.fill("roads", server.url)
            await user.sees("time by car")
            await user.press("escape", "E", "right", "space", "s")
            await user.press("ctrl+u", "ctrl+k", *"more.csv", "enter")
            await user.until(lambda: user.app.workspace.problem.size == 9, 20)
            assert user.app.workspace.problem.roads.km.shape == (9, 9)


def test_a_far_namesake_is_named():
    towns = ["Köln", "Bonn", "Essen", "Dortmund", "Bochum", "Wuppertal", "Krefeld", "Houston"]
    Path("towns.txt").write_text("\n".join(towns))
    assert "was taken for Houston, Texas" in str(read_problem("towns.txt").warnings)
