"""One short use of each library that we stand on. `.ci/smoke` runs this on other versions."""

import json
from pathlib import Path

import pytest

from gentsp_tui import read_problem, solve
from tests.support import DATA, ROOT, gentsp
from tests.tui.driving import using


def test_a_proof_is_found_stored_and_opened_again(capsys):
    result = json.loads(gentsp(capsys, "solve", "tsp51", "-a", "exact", "--json")[1])
    assert (result["length"], result["stop_reason"]) == (426, "optimal")
    assert json.loads(gentsp(capsys, "resume", "--json")[1]) == result


def test_places_go_through_a_workbook(capsys):
    assert gentsp(capsys, "solve", DATA / "cases/places.kml", "-o", "route.xlsx")[0] == 0
    again = read_problem("route.xlsx")
    assert again.length(range(7)) == pytest.approx(964.7863, abs=1e-4)


def test_a_run_is_drawn_in_each_format(capsys):
    starts = {"png": b"\x89PNG", "svg": b"<svg", "pdf": b"%PDF", "gif": b"GIF", "html": b"<!DOC"}
    starts["run.html"] = b"<!DOC"
    outputs = [f"-omap.{suffix}" for suffix in starts]
    assert gentsp(capsys, "solve", ROOT / "docs/examples/stops.csv", *outputs)[0] == 0
    assert all(Path(f"map.{x}").read_bytes().startswith(start) for x, start in starts.items())


def test_roads_are_joined_by_their_shortest_ways():
    result = solve(ROOT / "docs/examples/roads.csv", revisit=True)
    assert len(result.walk) > len(result.tour)


@pytest.mark.parametrize("algorithm", ["elastic", "genetic"])
def test_the_reports_solvers(algorithm):
    assert 278 <= solve("tsp22", algorithm).length < 300


async def test_the_app_runs_a_solver_and_charts_it():
    async with using() as user:
        await user.press("3", "f", "s")
        await user.until("Ended")
        await user.sees("Length by generation")
        await user.press("o")
        await user.sees("tsp442")
