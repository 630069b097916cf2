"""The best tours that a watched run has had, or its pictures, for going back through."""

from typing import NamedTuple

from gentsp_tui.model.arrays import Cities

MOST_MOMENTS, MOST_BYTES = 1024, 32_000_000
_FEWEST = 4


class Moment(NamedTuple):
    step: int
    nodes: Cities
    length: float
    picture: object = None
    """It counts against the memory by its `nbytes`."""


class Timeline:
    """Every moment at first; then every second, every fourth, and so on; always the last two."""

    def __init__(self) -> None:
        self._numbered: list[tuple[int, Moment]] = []
        self._count, self._stride = 0, 1

    @property
    def moments(self) -> tuple[Moment, ...]:
        return tuple(moment for _, moment in self._numbered)

    def ends_with(self, nodes: Cities) -> bool:
        return bool(self._numbered) and self._numbered[-1][1].nodes is nodes

    def add(self, moment: Moment) -> None:
        kept = self._numbered
        if kept and kept[-1][1].step == moment.step:
            kept[-1] = kept[-1][0], moment
            return
        kept.append((self._count, moment))
        self._count += 1
        if len(kept) > 2 and kept[-3][0] % self._stride:
            del kept[-3]
        each = moment.nodes.nbytes + getattr(moment.picture, "nbytes", 0)
        while len(kept) > max(min(MOST_MOMENTS, MOST_BYTES // each), _FEWEST):
            self._stride *= 2
            kept[:-2] = [pair for pair in kept[:-2] if not pair[0] % self._stride]
