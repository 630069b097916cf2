def search(problem, rng):
    yield rng.permutation(problem.size)
    while True:
        pass
