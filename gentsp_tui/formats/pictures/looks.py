"""How each kind of thing on a map looks, in the terminal and on paper.

Things that appear together differ in their line or their symbol, so that none needs its colour.
"""

from functools import cache
from typing import Literal, NamedTuple, TypeAlias

from gentsp_tui.formats.pictures.inks import Ink

Style: TypeAlias = Literal["solid", "dashed", "dashdot", "long dashes", "dotted"]

DASHES: dict[Style, tuple[float, ...]] = {
    "solid": (),
    "dashed": (3.5, 1.5),
    "dashdot": (5, 1.2, 1, 1.2),
    "long dashes": (9, 1.5),
    "dotted": (1, 1.4),
}
"""The lengths of the dashes and the gaps are multiples of the line's width."""
SERIES_STYLES: tuple[Style, ...] = "solid", "dashed", "dashdot", "long dashes"
_SERIES_SIGNS = ("•o", "o"), ("▲^", "^"), ("◆*", "D"), ("▼v", "v"), ("○+", "P"), ("★=", "*")


class Look(NamedTuple):
    name: str
    """A legend calls a layer by this name, unless the layer has its own."""
    ink: Ink
    symbol: str = ""
    """The terminal shows this character, or in ASCII the second one."""
    marker: str = ""
    """Paper shows this marker of matplotlib's."""
    style: Style = "solid"
    """The terminal draws every style but "dotted" as a solid line."""
    weight: float = 1.0
    """On paper, the width of a line or the size of a marker is multiplied by this."""
    switch: str = ""
    """The user hides the layer by this name."""
    covers: bool = False
    """In the terminal, the line clears the cells that it crosses."""
    in_key: bool = True
    """The terminal's key has little room, and explains only these layers."""


TOUR = Look("tour", Ink.TOUR, switch="tour", in_key=False)
FAINT_TOUR = TOUR._replace(ink=Ink.FAINT)
DOTTED_TOUR = Look("tour", Ink.TOUR, style="dotted", switch="tour")
OUTLINES = Look("", Ink.FAINT, weight=0.5)
LEADER = Look("", Ink.MUTED, weight=0.35)

CITY = Look("city", Ink.CITY, "•o", "o")
SELECTED = Look("selected", Ink.MARK, "◉@", "o", weight=2.2, in_key=False)
DEPOT = Look("depot", Ink.TITLE, "■#", "s", weight=2.2)
LEFT_OUT = Look("left out", Ink.ERROR, "×x", "X", weight=1.7)
DOUBTED = Look("named in a warning", Ink.WARNING, "!!", "d", weight=1.8, in_key=False)
NOTED = Look("marked", Ink.WARNING, "◆#", "D", weight=1.6, in_key=False)
FIRST_CITY = Look("start", Ink.GOOD, "◆#", "D", weight=1.6, in_key=False)
FIXED = Look("fixed", Ink.GOOD, weight=1.8, in_key=False)
FORBIDDEN = Look("forbidden", Ink.LINK, style="dashed", in_key=False)

RING = Look("ring", Ink.RING, style="dotted", weight=1.3, switch="ring", covers=True, in_key=False)
RING_POINTS = Look("ring point", Ink.RING, marker=".", weight=0.0, switch="ring", in_key=False)
LINKS = Look("links", Ink.LINK, weight=0.4, switch="links", in_key=False)
ANNOTATIONS = (
    Look("", Ink.GOOD, covers=True),
    Look("", Ink.LINK, weight=0.5, covers=True),
    Look("", Ink.TOUR, weight=1.7, covers=True),
)

KEPT = Look("kept", Ink.TOUR, in_key=False)
FAINT_KEPT = KEPT._replace(ink=Ink.FAINT)
FROM_A = Look("from A", Ink.TOUR, "aa")
FROM_B = Look("from B", Ink.RING, "bb", style="dashed")
FROM_NEITHER = Look("neither", Ink.ERROR, "**", "*", style="dashdot")
TAKEN_OUT = Look("out", Ink.ERROR, "×x", "X", style="dotted")
PUT_IN = Look("in", Ink.GOOD, "++", "P", weight=1.4)

IN_BOTH = Look("in both", Ink.FAINT, in_key=False)
ONLY_IN_A = Look("only in A", Ink.SERIES_1, weight=1.3, in_key=False)
ONLY_IN_B = Look("only in B", Ink.SERIES_2, style="dashed", weight=1.3, in_key=False)

HEAVY = Look("strong", Ink.TOUR, in_key=False)
LIGHT = Look("weak", Ink.RING, style="dotted", in_key=False)
SHARED = Look("shared", Ink.MUTED, weight=1.5)
ONE_TREE = Look("1-tree", Ink.SERIES_3, in_key=False)
LEAF = Look("leaf", Ink.WARNING, "◇+", "d", weight=1.6)
WHOLE = Look("whole", Ink.TOUR, in_key=False)
FRACTIONAL = Look("fractional", Ink.RING, style="dotted", weight=1.3)
CUT = Look("latest cut", Ink.WARNING, "◆#", "D", weight=1.6)
TEETH = Look("its teeth", Ink.WARNING, "◇+", "^", weight=1.8)
IN_A_WINDOW = Look("in a window", Ink.RING, weight=2.0, in_key=False)
WINDOW = Look("window", Ink.WARNING, "◆#", "D", weight=1.6)


@cache
def series(index: int) -> Look:
    """Give the look of one of several routes, or of several lines on a chart.

    There are five inks, six symbols and four styles, so the first sixty looks all differ.
    """
    symbol, marker = _SERIES_SIGNS[index % len(_SERIES_SIGNS)]
    style = SERIES_STYLES[index % len(SERIES_STYLES)]
    return Look("", Ink.series(index), symbol, marker, style, switch="tour")


def one_of_several(index: int) -> Look:
    """Give the look of one of several tours through the same cities, which need no symbol."""
    return series(index)._replace(symbol="", marker="")
