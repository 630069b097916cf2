def search(problem, rng):
    tour = []
    for place in range(problem.size):
        tour[place] = place
    yield tour
