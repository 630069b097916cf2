def search(problem, rng, skip=0):
    while True:
        for _ in range(skip):
            rng.random()
        edits = yield rng.permutation(problem.size), {"skip": skip}
        skip = edits.get("skip", skip)
