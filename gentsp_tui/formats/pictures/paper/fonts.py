"""Fonts for users' texts, chosen by the characters that they have, and the sizes of texts."""

import contextlib
from functools import cache, lru_cache

import matplotlib
import numpy as np
from matplotlib.font_manager import (
    FontEntry,
    FontProperties,
    findSystemFonts,
    fontManager,
    get_font,
)
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import text_to_path

from gentsp_tui.model.arrays import Reals

_USUAL = "sans-serif"
_LINE_HEIGHT = 1.25


def font_for(text: str, size: float) -> FontProperties:
    """Give the usual font, with others of the machine's for the characters that it lacks."""
    families = [_USUAL]
    missing = set(map(ord, text)) - _characters(fontManager.findfont(FontProperties([_USUAL])))
    for entry in _installed() if missing else ():
        if found := missing & _characters(entry.fname):
            families.append(entry.name)
            missing -= found
        if not missing:
            break
    return FontProperties(families, size=size)


def is_truetype(font: FontProperties) -> bool:
    """Say whether all of its families have TrueType outlines, and not those of PostScript."""
    paths = (fontManager.findfont(FontProperties([family])) for family in font.get_family())
    tables = (get_font(path).get_sfnt_table("maxp") for path in paths)
    return all(table and table["version"][0] == 1 for table in tables)


@lru_cache(maxsize=1024)
def text_size(text: str, size: float) -> Reals:
    """Measure the width and the height of a line of text, in points."""
    width, height, _ = text_to_path.get_text_width_height_descent(text, font_for(text, size), False)
    return np.array([width, max(height, _LINE_HEIGHT * size)])


@cache
def _installed() -> list[FontEntry]:
    """List a plain face of each of the machine's fonts, with those without serifs first."""
    # matplotlib's own list is stored, and lacks the fonts that were installed since.
    for path in sorted({*findSystemFonts()} - {entry.fname for entry in fontManager.ttflist}):
        with contextlib.suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(path)
    plain = [
        entry
        for entry in fontManager.ttflist
        if entry.style == "normal"
        and entry.weight in ("normal", *range(300, 501))
        and not getattr(entry, "index", 0)
        and not entry.fname.startswith(matplotlib.get_data_path())
        and "lastresort" not in entry.name.lower().replace(" ", "")  # It has only placeholders.
    ]
    return sorted(
        plain,
        key=lambda font: ("Sans" not in font.name, "Mono" in font.name, font.name, font.fname),
    )


@cache
def _characters(path: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(str(path)).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
