def tour_from(problem, first):
    tour, left = [first], set(range(problem.size)) - {first}
    while left:
        tour.append(min(left, key=lambda city: problem.distance(tour[-1], city)))
        left.remove(tour[-1])
    return tour
