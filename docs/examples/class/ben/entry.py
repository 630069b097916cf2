import utils


def search(problem, rng):
    yield utils.by_angle(problem.points)
