"""A fleet's plan in the app, and its run when it is interrupted."""

from gentsp_tui import read_problem
from gentsp_tui.roads.travel import as_asked
from gentsp_tui.runs.store.resume import latest_run, resumed
from tests.runs.store.test_store import interrupt, paused, step
from tests.support import ROOT, finished, plan_of, to_the_end
from tests.tui.driving import using


def deliveries():
    stops, vans = (ROOT / f"docs/examples/{name}.csv" for name in ("deliveries", "vans"))
    return as_asked(read_problem(stops), fleet=vans)


async def test_the_clock_has_each_vehicle_and_its_break_and_a_step_opens():
    async with using(deliveries(), size=(130, 42)) as user:
        await user.press("5", "s")
        await user.until("Ended")
        for text in ("Small 1: Depot", "─ Vehicles", "░ break", "░░"):
            await user.sees(text)
        await user.press("w")
        await user.sees("the routes shown")


def test_a_resumed_run_ends_like_one_left_alone():
    run = paused(plan_of(deliveries(), "ruin", steps=6))
    step(run, 2)
    interrupt(run)
    again, alone = to_the_end(resumed(latest_run())), finished(deliveries(), "ruin", steps=6)
    for key in ("routes", "vehicles", "cost", "details"):
        assert getattr(again.result(), key) == getattr(alone.result(), key)
