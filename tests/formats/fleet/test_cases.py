"""Small files of each form that a fleet comes in, with their right answers, and the benchmarks."""

import json
from pathlib import Path

import pytest

from gentsp_tui import InputError, read_problem, solve
from tests.solvers.routing.fleet_checker import score_of
from tests.solvers.routing.fleet_files import SETS, best_in, day_in, li_and_lim_in, text_of
from tests.support import DATA, gentsp

FLEETS = DATA / "fleets"
FULL_VANS = ["--metric", "manhattan", "--salesmen", 8, "--capacity", 100]


@pytest.mark.parametrize(
    ("name", "keywords", "length", "routes"),
    [
        ("shipments-matrix.json", {}, 7140, 1),
        ("second-window.json", {}, 7740, 1),
        ("release.csv", {"capacity": 500}, 163.0291, 2),
        ("zero-prize.vrp", {"constraints": True}, 129, 1),
        ("or-tools.json", {"constraints": True}, 173, 2),
        ("records-beside-matrix.json", {"constraints": True}, 173.41, 2),
        ("nested-places.json", {}, 55.4913, 1),
        ("home-location.json", {}, 55.4913, 1),
    ],
)
def test_the_right_plan(name, keywords, length, routes):
    result = solve(FLEETS / name, **keywords)
    assert (round(result.length, 4), len(result.routes), result.skipped) == (length, routes, [])


@pytest.mark.parametrize(
    ("name", "flags", "status", "said"),
    [
        ("shipments.json", "", 0, "6 stops, 5.609 km, load 1"),
        ("break.json", "", 0, "4 stops, 4.825 km, working 11:53 to 12:30, break at 12:00"),
        ("skills.json", "", 1, "'job 1' needs the skill '2'"),
        ("service.json", "--depart 8:00", 0, "8:00 to 8:27"),
        ("unix-times.json", "", 0, "8:00 to 10:34 UTC"),
        ("bike.json", "", 0, "without 'profile bicycle'"),
        ("cordeau.txt", "", 0, "6 cities, x/y, exact Euclidean, 4 vehicles of 2 kinds"),
    ],
)
def test_what_the_command_says(capsys, name, flags, status, said):
    found, out, err = gentsp(capsys, "solve", FLEETS / name, *flags.split())
    assert (found, said in out + err) == (status, True), out + err


@pytest.mark.parametrize(
    ("name", "cause"),
    [("flat-window.json", "'job 3' is not two numbers"), ("no-matrix-for-bike.json", "'bike'")],
)
def test_requests_that_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(FLEETS / name)


def test_vans_that_are_exactly_full_serve_every_stop(capsys):
    path = FLEETS / "full-vans.csv"
    assert gentsp(capsys, "length", path, FLEETS / "full-vans.sol", *FULL_VANS)[0] == 0
    assert gentsp(capsys, "solve", path, *FULL_VANS, "--set", "effort=3", "-o", "a.sol")[0] == 0
    assert gentsp(capsys, "length", path, "a.sol", *FULL_VANS)[0] == 0


@pytest.mark.parametrize("name", SETS)
def test_the_best_known_plans_are_feasible_at_their_cost(capsys, tsplib, name):
    paths = sorted(tsplib.parent.glob(f"routing/{name}/*.vrp.gz"))
    if not paths:
        pytest.skip("no folder of routing instances")
    for path in paths[:2]:
        plan, stated = best_in(text_of(best := Path(str(path).replace(".vrp", ".sol"))))
        (rounding, factor), flags = SETS[name], ["--metric", "dimacs"] * (name == "vrptw")
        status, out, _ = gentsp(capsys, "length", path, best, "--json", *flags)
        found = json.loads(out)["cost"] or json.loads(out)["length"]
        assert (status, factor * found) == (0, pytest.approx(stated, rel=1e-5))
        assert found == pytest.approx(score_of(day_in(text_of(path), rounding), plan)[1])


def test_li_and_lims_form():
    rows = ["2 10 1", "0 0 0 0 0 99 0 0 0", "1 3 0 7 0 99 1 0 2", "2 6 0 -7 0 99 1 1 0"]
    rows += "3 4 0 7 0 99 1 0 4", "4 7 0 -7 0 99 1 3 0"
    Path("t.txt").write_text(text := "\n".join(rows))
    result = solve("t.txt")
    plan = {van: route[1:] for van, route in enumerate(result.routes)}
    assert result.length == score_of(li_and_lim_in(text), plan)[1] == 18
