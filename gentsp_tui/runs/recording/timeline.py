"""The best tours that a watched run has had, or its pictures, for going back through."""

from operator import itemgetter
from typing import NamedTuple

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.runs.recording.thinning import Thinned
from gentsp_tui.runs.stepping.encodings import Candidate

MOST_MOMENTS, MOST_PICTURES, MOST_BYTES = 1024, 256, 32_000_000
_FEWEST = 4


class Moment(NamedTuple):
    step: int
    candidate: Candidate
    picture: object = None

    @property
    def evaluation(self) -> Evaluation:
        return self.candidate.evaluation

    @property
    def solution(self) -> Solution:
        return self.candidate.solution


class Timeline(Thinned[tuple[int, Moment]]):
    """The moments are numbered as they come. The last two stay, to show what changed."""

    def __init__(self, most: int = MOST_MOMENTS) -> None:
        super().__init__(itemgetter(0), 2)
        self._most = most

    @property
    def moments(self) -> tuple[Moment, ...]:
        return tuple(moment for _, moment in self.items)

    def ends_with(self, nodes: Cities) -> bool:
        return bool(self.items) and self.items[-1][1].candidate.nodes is nodes

    def record(self, moment: Moment) -> None:
        number, last = self.items[-1] if self.items else (-1, None)
        if last is not None and last.step == moment.step:
            self.items[-1] = number, moment
            return
        each = moment.candidate.nodes.nbytes + _bytes_in(moment.picture)
        self.add((number + 1, moment), max(min(self._most, MOST_BYTES // each), _FEWEST))


def _bytes_in(picture: object) -> int:
    """Add up the arrays of a picture, which may lie in tuples and lists."""
    if isinstance(picture, tuple | list):
        return sum(map(_bytes_in, picture))
    return int(getattr(picture, "nbytes", 0))
