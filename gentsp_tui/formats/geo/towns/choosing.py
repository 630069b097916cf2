"""Which of several towns of one name is meant: by its size, and by the company that it keeps."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from gentsp_tui.formats.geo.towns.gazetteer import Town
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.distances.metrics import Metric

_PULL = 2.0
"""A town that lies ten times as far from the others has to be 10 ** _PULL times as large."""
_NEAR_KM = 60.0
_OTHER_NAME = 1.0
"""A town that only also goes by the name counts as so many powers of ten smaller."""
_MOST_CENTRES = 300


def likeliest(candidates: Sequence[Sequence[Town]]) -> list[Town]:
    """Choose one town of each list. Each large candidate is tried as the centre of them all."""
    towns = [town for own in candidates for town in own]
    starts = np.cumsum([0, *map(len, candidates)])
    places = np.array([(town.latitude, town.longitude) for town in towns])
    weights = np.log10([max(town.people, 500) for town in towns])
    weights -= [0.0 if town.by_main_name else _OTHER_NAME for town in towns]

    def remoteness(others: Reals) -> Reals:
        """Score how far each candidate lies from each of these places."""
        km = Metric.GREAT_CIRCLE.distances(others[:, None], places)
        return np.asarray(_PULL * np.log10(km + _NEAR_KM))

    def best(scores: Reals) -> list[int]:
        return [int(a + scores[a:b].argmax()) for a, b in pairwise(starts)]

    centres = places[np.argsort(-weights, kind="stable")[:_MOST_CENTRES]]
    scores = weights - remoteness(centres)
    chosen = best(scores[np.maximum.reduceat(scores, starts[:-1], axis=1).sum(axis=1).argmax()])
    if 1 < len(chosen) <= _MOST_CENTRES:  # Each is chosen again, against the others.
        apart = remoteness(places[chosen])
        own = apart[np.repeat(np.arange(len(chosen)), np.diff(starts)), np.arange(len(towns))]
        chosen = best(weights - (apart.sum(axis=0) - own) / (len(chosen) - 1))
    return [towns[each] for each in chosen]
