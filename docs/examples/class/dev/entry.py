import time

import gentsp_tui


def search(problem, rng):
    time.sleep(3)
    yield gentsp_tui.solve(problem).tour
