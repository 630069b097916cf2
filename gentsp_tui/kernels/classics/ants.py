"""One ant's tour (Dorigo and Gambardella, 1997)."""

from gentsp_tui.kernels.compiler.jit import kernel
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, below, uniform
from gentsp_tui.model.arrays import Cities, Cities2D, Reals2D


@kernel
def walk(
    costs: Costs, near: Cities2D, appeal: Reals2D, stream: Stream, tour: Cities, place: Cities
) -> None:
    """Build a tour. Each next city is a free `near` one, drawn by `appeal`, or else the nearest.

    The free cities wait at the end of `tour`, and `place` tells where each city stands.
    """
    size = len(tour)
    for city in range(size):
        tour[city] = place[city] = city
    city = below(stream, size)
    for count in range(size):
        displaced = tour[count]
        tour[place[city]], place[displaced] = displaced, place[city]
        tour[count], place[city] = city, count
        total, onward = 0.0, -1
        for rank in range(near.shape[1]):
            total += appeal[city, rank] if place[near[city, rank]] > count else 0.0
        left = uniform(stream) * total
        for rank in range(near.shape[1]):
            if place[near[city, rank]] > count and left > 0.0:
                onward, left = near[city, rank], left - appeal[city, rank]
        if onward < 0:
            for free in tour[count + 1 :]:
                if onward < 0 or cost(costs, city, free) < cost(costs, city, onward):
                    onward = free
        city = onward
