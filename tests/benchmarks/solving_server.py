"""Solves on request: a line of JSON in, and one out. It uses only what every release offers."""

import hashlib
import json
import sys
import time

import gentsp_tui


def answer(request):
    problem, calls = request.pop("problem"), request.pop("calls", 1)
    if isinstance(problem, str):
        problem = gentsp_tui.read_problem(problem, metric=request.pop("metric", None))
    began = time.perf_counter()
    try:
        for _ in range(calls):
            result = gentsp_tui.solve(problem, **request)
    except gentsp_tui.InputError:  # This release lacks the solver.
        return None
    return {
        "seconds": time.perf_counter() - began,
        "length": result.length,
        "reason": result.stop_reason,
        "bound": getattr(result, "lower_bound", None),
        "tour": hashlib.sha256(str(list(result.tour)).encode()).hexdigest(),
        "routes": result.routes if len(getattr(result, "routes", ())) > 1 else None,
    }


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
