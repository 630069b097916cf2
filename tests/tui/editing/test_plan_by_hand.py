"""Seeing a plan and changing it, by keys."""

import re
from io import StringIO
from pathlib import Path

import pytest

from gentsp_tui import read_problem
from gentsp_tui.formats.fleet.editing import cells_of, fleet_to_edit, with_vehicle
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.solutions import moving
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.roads.travel import as_asked
from gentsp_tui.tui.editing import plan_moves
from tests.solvers.routing.fleet_checker import score_of
from tests.solvers.routing.fleet_days import random_day
from tests.solvers.routing.test_days_against_brute_force import plan_of, solved
from tests.support import ROOT, csv_rows
from tests.tui.driving import using
from tests.tui.panes.solving.test_fleets import deliveries


def alike_vans():
    return as_asked(read_problem(ROOT / "docs/examples/deliveries.csv"), salesmen=3, capacity=45)


async def until_another_plan(user, old=None):
    pane = await user.app.panes.called("solve")
    await user.until(lambda: pane.controller.run not in (None, old) and pane.live_run is None)
    await user.until(lambda: pane.snapshot is pane.controller.run.snapshot())
    return pane.best_evaluation()


@pytest.mark.parametrize("problem", [deliveries, alike_vans])
async def test_a_stop_is_moved_and_pinned_and_the_solver_mends_the_rest(problem):
    async with using(problem(), size=(80, 24)) as user:
        await user.press("5", "s")
        first, run = await until_another_plan(user), user.run
        await user.until(lambda: re.search(r"Stops +km +Working +Load", user.screen), 20)
        await user.press("h", "down", "down", "m")
        await user.sees("Its best place on each vehicle")
        screen, city = user.app.screen, int(first.solution.routes[0][2])
        await user.press("space", "p")
        await user.sees("◆")
        number = screen.versions.present.number_serving[city]
        assert number != first.routes[0].number
        await user.press("u", "u")
        assert screen.versions.present.length == first.length
        await user.press("U", "U", "s")
        await user.until("The mended plan")
        await user.press("space")
        mended = screen.versions.present
        await user.choose("e", "visiting order")
        await user.press("ctrl+u", "ctrl+k", *"mine.csv", "enter")
        await user.until(lambda: Path("mine.csv").exists() and user.app.screen is screen, 20)
        assert len(csv_rows("mine.csv")) == 24 + len(mended.routes)
        await user.press("x")
        shown, run = await until_another_plan(user, run), user.run
        assert shown.is_valid and shown.length == mended.length
        await user.press("s")
        assert (await until_another_plan(user, run)).number_serving[city] == number


async def test_a_change_of_the_fleet_shows_both_totals_and_the_plan_can_then_be_kept():
    async with using(deliveries(), size=(140, 40)) as user:
        await user.press("5", "s")
        first, run = await until_another_plan(user), user.run
        await user.choose("F", "small")
        await user.sees("Fixed cost")
        await user.fill("fixed_cost", "1")
        second, run = await until_another_plan(user, run), user.run
        assert second.cost < first.cost
        for title, plan in (("Total", second), ("Before", first)):
            await user.until(
                lambda t=title, p=plan: re.search(rf"{t} +24 .* {p.cost:.1f}", user.screen), 20
            )
        await user.press("K", *"10:30", "enter")
        third = await until_another_plan(user, run)
        await user.sees("No stop moved")
        await user.sees("✓")
        assert third.problem.day.now == 630 and third.cost <= second.cost + 1e-9
        await user.press("1", "down", "x")
        await user.sees("The earlier plan and any pins are dropped")


def test_each_best_place_is_the_cheapest_that_keeps_the_rules():
    tried = 0
    for seed in range(60):
        day = random_day(seed, 7, vans=3)
        if (
            day.fixed_edges
            or any(each.source for each in day.cities)
            or not (result := solved(day))
        ):
            continue
        plan, routes = result._evaluation, plan_of(day, result)
        for city in [c for route in routes.values() for c in route if c in day.stops][:2]:
            rest = {van: [c for c in route if c != city] for van, route in routes.items()}
            rest = {van: route for van, route in rest.items() if {*route} - day.depots}
            named = plan_moves.with_names(plan.problem, plan.solution)
            for placing in moving.placings(named, city):
                own = rest.get(placing.number, [])
                tries = ([*own[:p], city, *own[p:]] for p in range(len(own) + 1))
                scores = [s for t in tries if (s := score_of(day, rest | {placing.number: t}))]
                assert placing.plan.is_valid == bool(scores), seed
                if scores:
                    assert placing.plan.length == min(score[2] for score in scores), seed
                    tried += 1
    assert tried > 50


def test_a_vehicles_cells_read_back_as_the_same_vehicle():
    problem = deliveries()
    for place, vehicle in enumerate(problem.stop_data.fleet.kinds):
        bare = type(vehicle)(row=vehicle.row)
        again = with_vehicle(problem, place, bare, cells_of(problem, vehicle))
        assert again.routing.vehicles == problem.routing.vehicles
    with pytest.raises(InputError, match="another vehicle is called"):
        with_vehicle(problem, 5, vehicle, cells_of(problem, vehicle))
    with pytest.raises(InputError, match="not a range"):
        with_vehicle(problem, place, vehicle, cells_of(problem, vehicle) | {"shift": "8:00"})


def test_alike_vans_become_a_fleet_that_the_flags_fill_in():
    (van,) = fleet_to_edit(problem := alike_vans()).kinds
    more = with_vehicle(problem, 0, van, cells_of(problem, van) | {"count": "4"}).routing
    assert (more.salesmen, more.vehicles[0].capacity, more.balances) == (4, (45,), False)


def test_no_stop_is_pinned_to_a_vehicle_that_may_not_serve_it():
    stops = StringIO("name,x,y,skills\nDepot,0,0,\nA,1,0,cold\nB,0,1,\n")
    problem = as_asked(read_problem(stops), fleet=StringIO("name,skills\nCool,cold\nPlain,\n"))
    plan = plan_moves.with_names(problem, Solution.of([0, 1, 2], vehicles=[0]))
    pinned = plan_moves.with_pin_switched(plan, 1)
    own, other = (each.plan for each in plan_moves.places_for(pinned, 1))
    assert (own.problem.day.pins, other.problem.day.pins) == ({1: 0}, {})
    with pytest.raises(InputError, match="Plain may not serve A"):
        plan_moves.with_pin_switched(other, 1)


def test_a_fleet_does_not_bring_in_constraints_that_were_declined():
    problem = read_problem(ROOT / "docs/examples/deliveries.csv")
    problem = as_asked(problem, salesmen=2, constraints=False)
    van = fleet_to_edit(problem).kinds[0]
    with pytest.raises(InputError, match="switch them on first"):
        with_vehicle(problem, 0, van, cells_of(problem, van))
