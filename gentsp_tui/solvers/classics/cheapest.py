"""Cheapest insertion, from the convex hull."""

import numpy as np

from gentsp_tui.kernels.classics.constructions import insert_cheapest
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.solvers.classics.construction import Built, Construction
from gentsp_tui.solvers.construction.explanation import insertion_stages
from gentsp_tui.solvers.explaining.captions import say
from gentsp_tui.solvers.explaining.stages import whole


class CheapestInsertion(Construction):
    title = "Cheapest insertion"
    summary = (
        "Starts with the convex hull, whose cities any shortest tour visits in that order. It then "
        "always adds the city that makes the smallest detour: about 15% above the optimum. With "
        "no coordinates, it starts with one city."
    )
    most_cities = 10_000

    def build(self, cities: Cities) -> Built:
        on_a_map = len(self.instance.points)
        hull = convex_hull(self.context.flat_points()) if on_a_map else cities[:1]
        order = np.append(hull, np.setdiff1d(cities, hull))
        following, behind = np.empty((2, len(cities)), np.int32)
        following[hull] = np.roll(hull, -1)
        detours = np.empty(len(cities), np.int64)
        insert_cheapest(
            self.costs, order, len(hull), following, behind, detours, self.workers.cancel
        )
        self.workers.check()
        tour = cities
        for place in range(1, len(tour)):
            tour[place] = following[tour[place - 1]]
        caption = say(
            "The tour begins as the convex hull, with {kept:count} and the length {length:length}."
            if on_a_map
            else "With no coordinates to give a hull, the tour begins as {first:city} alone.",
            first=int(hull[0]),
        )
        start = whole("Convex hull" if on_a_map else "Start", hull, caption)
        why = "The least detour is that of"
        return Built(tour, lambda: insertion_stages(tour, order, start, why))


def convex_hull(points: Reals) -> Cities:
    """List the hull's corners anticlockwise, or the two ends of points that lie in a line."""
    from scipy.spatial import ConvexHull, QhullError  # It is slow to import.

    try:
        return ConvexHull(points).vertices.astype(np.int32)
    except QhullError:
        return np.lexsort(points.T)[[0, -1]].astype(np.int32)
