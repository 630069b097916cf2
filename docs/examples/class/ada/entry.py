import utils


def search(problem, rng):
    for first in range(problem.size):
        yield utils.tour_from(problem, first)
