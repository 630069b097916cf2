"""Requests to VROOM, and the replies that a program written for it reads."""

import itertools
import json
from pathlib import Path

from tests.solvers.routing.fleet_checker import Day, Stop, Van, brute_force, score_of
from tests.solvers.routing.fleet_days import as_request, plan_in_reply
from tests.support import gentsp

PLACES = [0, 100, 250, 400, -300, -150]
DAY = Day(
    legs=[[abs(a - b) for b in PLACES] for a in PLACES],
    cities=[
        Stop(),
        Stop(((0, 50), (900, 2000)), 60, (2, 1), (0, 0), skills=frozenset([7])),
        Stop(service=30, delivery=(0, 0), pickup=(3, 0)),
        Stop(service=30, delivery=(1, 2), pickup=(0, 0)),
        Stop(service=10, delivery=(0, 0)),
        Stop(service=10, delivery=(4, 0), source=4),
    ],
    depots={0},
    vans=[
        Van(capacity=(3, 2), shift=(0, 3000), breaks=((200, (500, 700)),), skills=frozenset([7])),
        Van(capacity=(4, 2), shift=(100, 2000)),
    ],
)


def reply_to(capsys, request):
    Path("request.json").write_text(json.dumps(request))
    assert gentsp(capsys, "solve", "request.json", "-o", "reply.vroom.json")[0] == 0
    return json.loads(Path("reply.vroom.json").read_text())


def test_the_reply_has_the_best_plan_and_its_figures_add_up(capsys):
    reply = reply_to(capsys, as_request(DAY))
    summary, best = reply["summary"], brute_force(DAY)
    assert score_of(DAY, plan_in_reply(reply)) == best
    assert (reply["code"], summary["cost"], summary["unassigned"]) == (0, best[1], 0)
    assert (summary["service"], summary["delivery"], summary["pickup"]) == (340, [7, 3], [7, 0])
    for route in reply["routes"]:
        van, steps = DAY.vans[route["vehicle"]], route["steps"]
        assert [step["type"] for step in steps].count("break") == len(van.breaks)
        assert all(
            a <= b for step in steps for a, b in zip(step["load"], van.capacity, strict=True)
        )
        for step, onward in itertools.pairwise(steps):
            leaving = step["arrival"] + step["waiting_time"] + step["setup"] + step["service"]
            assert onward["arrival"] == leaving + onward["duration"] - step["duration"]


def test_a_job_that_nobody_can_serve_is_unassigned_and_a_priority_decides_between_two(capsys):
    request = as_request(DAY) | {"shipments": []}
    request["vehicles"] = [request["vehicles"][1] | {"max_tasks": 1}]
    request["jobs"][2]["priority"] = 5
    reply = reply_to(capsys, request)
    assert plan_in_reply(reply) == {1: [3]}
    assert [each["id"] for each in reply["unassigned"]] == [1, 2]
