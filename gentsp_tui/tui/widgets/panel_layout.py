"""Where the panels of a board go, to suit the room and the shape of the map."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from textual.geometry import Region, Size

MAP = "map"
_POPULATION = "population"
"""It is there to be scrolled through, so it gets half of a column, and is never below the map."""
_UNFOLDED = Size(110, 24)
_THREE_COLUMNS = 140
_SHORTEST_PANEL, _NARROWEST_PANEL = 8, 27
_WORTHWHILE = 1.3
"""All the other panels go below the map only if it grows by this factor."""


class Sidebar(NamedTuple):
    """The column at the left of a board."""

    titles: Mapping[str, str]
    """Each of the one or two panels has a title here, under its name."""
    width: int
    cut: int
    """The upper panel needs so many rows. A negative number gives those of the lower panel."""
    share: float = 0.0
    """The column takes this share of a wide screen, if that is more than `width`."""
    is_tabbed: bool = False
    """Whether it has any number of panels, which take turns under a row of tabs."""


def is_folded(size: Size) -> bool:
    return size.width < _UNFOLDED.width or size.height < _UNFOLDED.height


def arrange(
    size: Size, column: Sidebar, others: Sequence[str], side: str, aspect: float
) -> dict[str, Region]:
    """`aspect` is the cities' width over their height. When folded, only `side` is by the map."""
    left = list(column.titles)
    if is_folded(size):
        tabs, body = size.region.split_horizontal(1)
        is_at_the_left = side in (left[:1] if column.is_tabbed else left)
        width = column.width if is_at_the_left else size.width * 11 // 20
        beside, rest = body.split_vertical(min(width, size.width * 7 // 10))
        return {"tabs": tabs, side: beside, MAP: rest}
    if column.is_tabbed:
        strip, rest = size.region.split_vertical(max(column.width, int(column.share * size.width)))
        tabs, body = strip.split_horizontal(1)
        around = _below_map(rest, others) if others else {MAP: rest}
        return {"tabs": tabs, side if side in left else left[0]: body} | around
    if len(left) == 1 and len(others) > 1 and size.height - column.cut >= _SHORTEST_PANEL:
        left, others = [*left, others[-1]], others[:-1]
    strip, rest = size.region.split_vertical(max(column.width, int(column.share * size.width)))
    parts = strip.split_horizontal(column.cut) if len(left) > 1 else (strip,)
    places = _around_map(rest, others, size.width)
    if others and _POPULATION not in others and rest.width >= _NARROWEST_PANEL * len(others):
        wide = _below_map(rest, others)
        if _picture_width(wide[MAP], aspect) > _WORTHWHILE * _picture_width(places[MAP], aspect):
            places = wide
    return dict(zip(left, parts, strict=True)) | places


def _picture_width(panel: Region, aspect: float) -> float:
    """Give the width of the largest picture that fits. A cell is twice as tall as it is wide."""
    return min(panel.width, 2 * panel.height * aspect)


def _below_map(room: Region, others: Sequence[str]) -> dict[str, Region]:
    upper, lower = room.split_horizontal(-max(10, room.height * 7 // 20))
    return {MAP: upper} | dict(zip(others, _side_by_side(lower, [1] * len(others)), strict=True))


def _around_map(room: Region, others: Sequence[str], screen_width: int) -> dict[str, Region]:
    """The others stand beside a tall map on a wide screen; else one does, and the rest below."""
    if not others:
        return {MAP: room}
    if screen_width >= _THREE_COLUMNS:
        tall, stack = room.split_vertical(room.width * 14 // 25)
        cuts = _cuts(
            stack.height, [len(others) - 1 or 1 if name == _POPULATION else 1 for name in others]
        )
        rows = [Region(stack.x, top, stack.width, bottom - top) for top, bottom in cuts]
        return {MAP: tall} | dict(zip(others, rows, strict=True))
    upper, lower = room.split_horizontal(-max(10, room.height * 3 // 10))
    if len(others) == 1:
        return {MAP: upper, others[0]: lower}
    wide, beside = upper.split_vertical(upper.width * 14 // 25)
    cells = _side_by_side(
        lower, [3, 2][: len(others) - 1] if len(others) < 4 else [1] * (len(others) - 1)
    )
    return {MAP: wide} | dict(zip(others, [beside, *cells], strict=True))


def _side_by_side(room: Region, weights: Sequence[int]) -> list[Region]:
    cuts = _cuts(room.width, weights)
    return [Region(room.x + start, room.y, end - start, room.height) for start, end in cuts]


def _cuts(length: int, weights: Sequence[int]) -> list[tuple[int, int]]:
    return list(pairwise(length * part // sum(weights) for part in accumulate(weights, initial=0)))
