"""A picture: a character and an ink for each cell. The stylesheet gives each ink its colour."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np
from rich.cells import cell_len

from gentsp_tui.formats.pictures.inks import Ink

BRAILLE = 0x2800
DOT_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]], np.uint8)
"""Each dot of a braille character, which is four dots tall and two wide, has one of these bits."""


Span = tuple[str, Ink]
"""A span is a piece of a line. Its text is never read as markup."""


class Cells:
    def __init__(self, width: int, height: int) -> None:
        self.characters = np.full((height, width), " ", object)
        self.inks = np.zeros((height, width), np.uint8)

    def write(self, column: int, row: int, text: str, ink: Ink) -> None:
        """The first cell takes all of the text, so that wide characters keep their room."""
        self.characters[row, column : column + cell_len(text)] = ""
        self.characters[row, column] = text
        self.inks[row, column : column + cell_len(text)] = ink

    def lines(self) -> Iterator[list[Span]]:
        """Blanks take the ink before them: every change of ink costs bytes on a slow link."""
        columns = np.arange(self.inks.shape[1])
        last_inked = np.maximum.accumulate(np.where(self.characters == " ", 0, columns), axis=1)
        inks = np.take_along_axis(self.inks, last_inked, axis=1)
        for characters, row in zip(self.characters.tolist(), inks, strict=True):
            cuts = [0, *(np.flatnonzero(row[1:] != row[:-1]) + 1).tolist(), len(row)]
            yield [("".join(characters[a:b]), Ink(row[a])) for a, b in pairwise(cuts) if a < b]


@cache
def glyphs(ascii_only: bool) -> np.ndarray[tuple[int], np.dtype[np.object_]]:
    """Give the character for each pattern of dots."""
    drawn = [_nearest_ascii(bits) if ascii_only else chr(BRAILLE + bits) for bits in range(1, 256)]
    return np.array([" ", *drawn], object)


def _nearest_ascii(bits: int) -> str:
    """Give the ASCII character that looks most like these dots."""
    rows, columns = np.nonzero(DOT_BITS & bits)
    if len(rows) > 5:
        return "#"
    if np.ptp(rows) <= 1:
        return ("'-_" if np.ptp(columns) else "'..")[round(rows.mean() / 1.5)]
    slant = float(np.mean((rows - rows.mean()) * (columns - columns.mean())))
    if abs(slant) < 0.2:
        return "+" if np.ptp(columns) else "|"
    return "\\" if slant > 0 else "/"
